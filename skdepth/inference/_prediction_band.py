"""A band that holds a whole new curve, by split conformal prediction."""

import math
import zlib
from typing import Any

import numpy as np
from sklearn.utils import check_random_state

from .._core.docstrings import documented
from .._core.estimator import check_finite, require_curves
from .._core.params import FLAG, check_params, number
from .._core.typing import Array, CurvesLike, Seed
from .._input.curves import Curves
from .._input.reading import read_curves
from .._input.tables import to_frame
from .._stats.ordering import sorted_places
from .._stats.spread import rounding_error, settle

# With m calibration curves, the coverage can only be a multiple of 1 / (m + 1). Up to three
# quarters of the sample are used if that brings it this close to what was asked for.
_CLOSE_ENOUGH = 0.015
# The seed of the split depends on this many curves, which is enough to tell two samples apart.
_ENOUGH_FOR_A_SEED = 16


@documented
def prediction_band(
    X: CurvesLike, coverage: float = 0.9, *, random_state: Seed = 0, as_frame: bool = False
) -> Any:
    """A band in which a new curve will lie, at all points and in all channels at once.

    About half of the curves give the band its shape: a median, and a spread below and above
    it, so that the band follows skewed data. The others decide how far to widen it. If the
    new curve comes from the same population as ``X``, it lies wholly inside with probability
    at least ``coverage``, whatever that population is. The probability is over both the new
    curve and the sample, so the band of one small sample may cover more or less.

    Parameters
    ----------
    X : curves of shape (n_curves, n_points) or (n_curves, n_points, n_channels)
        Independent curves. It takes at least ``1 / (1 - coverage)`` of them.
    coverage : float in (0, 1), default=0.9
        The probability that the band holds a new curve. To touch an edge is to be inside.
    random_state : int, RandomState or None, default=0
        Seeds the split of the sample. The order of the rows has no effect on it.
    as_frame : bool, default=False
        Return a DataFrame that carries the labels of the points and the channels.

    Returns
    -------
    ndarray, FDataGrid or DataFrame of shape (2, n_points) or (2, n_points, n_channels)
        Two curves that unpack as ``lower, upper``. They come in an ``FDataGrid`` for
        scikit-fda data. With ``as_frame`` they are the rows "lower" and "upper" of a
        DataFrame.

    See Also
    --------
    central_region : Describes the sample itself, and holds fewer new curves than it says.
    envelope_test : Tests one curve against many.
    skdepth.plotting.BandDisplay : Draws the band, and marks where curves leave it.

    References
    ----------
    {diquigiovanni_2022}

    Examples
    --------
    >>> from skdepth import prediction_band
    >>> from skdepth.datasets import make_gaussian_curves
    >>> lower, upper = prediction_band(make_gaussian_curves(1000, random_state=0))
    >>> new = make_gaussian_curves(1000, random_state=1)
    >>> print(((lower <= new) & (new <= upper)).all(axis=1).mean().round(1))
    0.9
    """
    rules = {"coverage": number(0, 1), "as_frame": FLAG}
    check_params(
        "prediction_band", rules, coverage=coverage, random_state=random_state, as_frame=as_frame
    )
    curves = read_curves(X)
    m = _calibration_size(len(curves), coverage)
    rows = _shuffled_rows(curves, random_state)
    median, below, above = _median_and_spreads(curves.take(rows[m:]))
    steps = curves.values[rows[:m]] - median
    with np.errstate(over="ignore"):
        widths = np.maximum(-steps / below, steps / above).max(axis=(1, 2))
        width = np.sort(widths)[_rank(m, coverage) - 1]
        band = np.stack([median - width * below, median + width * above])
    # A reading that ties with the calibration curve on the edge must not be rounded out of it.
    slack = rounding_error(np.maximum(np.abs(band), np.abs(median))) * (width > 0)
    band = check_finite(band + slack * np.array([-1, 1])[:, None, None], "prediction_band")
    names = ["lower", "upper"]
    return to_frame(band, curves.labels, names) if as_frame else curves.like_input(band, names)


def _rank(m: Any, coverage: float) -> Any:
    """Which of m calibration curves, counted from the most central, lies on the band's edge."""
    return np.maximum(np.ceil((m + 1) * coverage - 1e-9), 1).astype(int)


def _calibration_size(n: int, coverage: float) -> int:
    least = max(1, math.ceil(coverage / (1 - coverage) - 1e-9))
    require_curves(n, least + 1, f"prediction_band with coverage={coverage:g}")
    sizes = np.arange(max(least, n // 2), max(least, 3 * n // 4) + 1)
    excess = _rank(sizes, coverage) / (sizes + 1) - coverage
    return int(sizes[np.argmin(excess.clip(min(_CLOSE_ENOUGH, (1 - coverage) / 5)))])


def _shuffled_rows(curves: Curves, random_state: Seed) -> Array:
    """The rows in a random order that depends neither on their present order nor on the units.

    The curves are sorted and then shuffled. A fixed shuffle would always put, say, the lowest
    curve into the same half, and so bias the coverage. The seed therefore also depends on a few
    leading digits of the data, which makes the shuffle differ from one sample to the next.
    """
    order = np.argsort(sorted_places(curves))
    some = curves.values[order[:: math.ceil(len(order) / _ENOUGH_FOR_A_SEED)]]
    steps = some - some.min(axis=0)
    shares = (steps / steps.max(axis=(0, 1), initial=1e-300)).mean(axis=(1, 2))
    # The factor is irrational, so that counts do not fall on the edge between two integers.
    digits = np.rint(100 * np.pi * shares).astype("<i4")
    seed = check_random_state(random_state).randint(2**31 - 1), zlib.crc32(digits.tobytes())
    return np.random.default_rng(seed).permutation(order)


def _median_and_spreads(curves: Curves) -> tuple[Array, Array, Array]:
    """The median, and the mean deviation below it and above it, each (points, channels)."""
    median = np.median(curves.values, axis=0)
    steps = curves.values - median
    both = settle(np.abs(steps).mean(axis=0).T, median.T, curves)[0].T
    # Each side gets one more curve that lies at the usual distance, so that no spread is 0.
    below, above = (
        ((sign * steps).clip(0).sum(axis=0) + both) / (len(curves) / 2 + 1) for sign in (-1, 1)
    )
    # A few curves have next to no spread where they cross, which would blow the whole band up.
    # Up to three get the mean spread at every point, and that fades out by ten.
    pooled = np.interp(len(curves), [3, 10], [1, 0])
    below, above = ((1 - pooled) * side + pooled * both.mean(axis=0) for side in (below, above))
    # Counts give many points the same spread. Calibration curves would then tie for the edge, and
    # the band would cover too much. Making every spread a millionth different prevents that.
    nudges = 1 + 1e-6 * np.linspace(0, 1, 2 * median.size).reshape(2, *median.shape)
    return median, below * nudges[0], above * nudges[1]
