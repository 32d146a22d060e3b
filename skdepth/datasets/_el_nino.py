"""Sea surface temperatures off Peru."""

from importlib.resources import files

import numpy as np
import pandas as pd
from sklearn.utils import Bunch

_DESCRIPTION = """\
Monthly mean sea surface temperature, in degrees Celsius, of the Niño 1+2 region of the
Pacific (0-10 degrees South, 90-80 degrees West), for each year from 1950 to 2010.

Source: the ERSST.V3B data of the National Oceanic and Atmospheric Administration's
National Weather Service, as distributed with statsmodels. Public domain.
"""


def load_el_nino(*, as_frame: bool = False) -> Bunch:
    """Monthly sea surface temperatures in the Niño 1+2 region, one curve a year.

    The data are NOAA's (ERSST.V3B, public domain), as distributed with statsmodels.

    Parameters
    ----------
    as_frame : bool, default=False
        Give ``data`` as a DataFrame indexed by year, so that plots label curves by year.

    Returns
    -------
    Bunch
        ``data`` of shape (61, 12) in degrees Celsius, ``years``, ``grid`` (the months 1 to
        12), ``feature_names`` and ``DESCR``.

    See Also
    --------
    make_outlier_curves : Simulated curves whose outliers are known.

    Examples
    --------
    >>> from skdepth.datasets import load_el_nino
    >>> load_el_nino().data.shape
    (61, 12)
    """
    header, *rows = files(__package__).joinpath("el_nino.csv").read_text("utf-8").splitlines()
    table = np.loadtxt(rows, delimiter=",")
    years, months = table[:, 0].astype(int), header.title().split(",")[1:]
    data = table[:, 1:].copy()
    if as_frame:
        data = pd.DataFrame(data, pd.Index(years, name="year"), months)
    return Bunch(
        data=data, years=years, grid=np.arange(1, 13), feature_names=months, DESCR=_DESCRIPTION
    )
