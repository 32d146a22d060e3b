"""Robust summaries of a sample of curves: its median, trimmed mean and central region."""

from typing import Any

from ._core.docstrings import documented
from ._core.params import FLAG, NONE, ORDERING, check_params, number
from ._core.typing import Array, CurvesLike
from ._input.curves import Curves
from ._input.foreign import takes_gaps
from ._input.reading import read_curves
from ._input.tables import to_frame
from ._stats.trimming import envelope, shares_kept, weighted_mean
from .depth._shared.trimming import centralities, trimming_weights

__all__ = ["central_region", "depth_median", "trimmed_mean"]

_CONSTRAINTS = {"depth": ORDERING | NONE, "coverage": number(0, 1, "(]"), "as_frame": FLAG}


@documented
def depth_median(X: CurvesLike, depth: Any = None, *, as_frame: bool = False) -> Any:
    """The deepest curve, or the mean of those that tie for deepest.

    Parameters
    ----------
    depth : depth or Extremality, default=None
        None is :class:`ModifiedBandDepth`. By an :class:`Extremality`, the deepest curve
        is the one whose larger extremality is least.

    Returns
    -------
    ndarray, FDataGrid or Series of shape (n_points,) or (n_points, n_channels)
        One curve: an array, or an ``FDataGrid`` for scikit-fda data. With ``as_frame`` it is
        a Series indexed by the points' labels.

    See Also
    --------
    trimmed_mean : A robust centre that averages many curves, and so is smoother.

    References
    ----------
    {lopez_pintado_2006}

    Examples
    --------
    >>> from skdepth import depth_median
    >>> depth_median([[0, 0], [1, 2], [50, 90]])
    array([1., 2.])
    """
    check_params("depth_median", _CONSTRAINTS, depth=depth, as_frame=as_frame)
    curves = _read(X, depth)
    return _mean(curves, shares_kept(centralities(curves, depth).min(axis=0), 1), as_frame)


@documented
def trimmed_mean(
    X: CurvesLike,
    trim: float = 0.2,
    depth: Any = None,
    *,
    stepwise: bool = False,
    as_frame: bool = False,
) -> Any:
    """Average the most central curves, and leave out the rest.

    The ``n - floor(n * trim)`` deepest curves are kept. Curves that tie at the cut share the
    remaining weight equally, so the order of the rows does not matter.

    Parameters
    ----------
    trim : float in [0, 1), default=0.2
        The share of curves to leave out.
    depth : depth or Extremality, default=None
        None is :class:`ModifiedBandDepth`. An :class:`Extremality` trims
        ``floor(n * trim / 2)`` curves from the bottom, and as many from the top.
    stepwise : bool, default=False
        Drop the least deep curve, compute the depths again, and repeat, so that outliers
        stop bending the depths of the others (López-Pintado and Jörnsten, 2007).

    Returns
    -------
    ndarray, FDataGrid or Series of shape (n_points,) or (n_points, n_channels)
        One curve: an array, or an ``FDataGrid`` for scikit-fda data. With ``as_frame`` it is
        a Series indexed by the points' labels.

    See Also
    --------
    depth_median : The deepest curve alone.
    scipy.stats.trim_mean : Trims each point separately, and so mixes parts of different curves.

    References
    ----------
    {fraiman_2001}
    {lopez_pintado_2006}

    Examples
    --------
    >>> from skdepth import trimmed_mean
    >>> trimmed_mean([[-9, -9], [0, 0], [1, 2], [2, 4], [50, 90]], trim=0.4)
    array([1., 2.])
    """
    check_params(
        "trimmed_mean", _CONSTRAINTS, trim=trim, depth=depth, stepwise=stepwise, as_frame=as_frame
    )
    curves = _read(X, depth)
    return _mean(curves, trimming_weights(curves, trim, depth, stepwise), as_frame)


@documented
def central_region(
    X: CurvesLike, coverage: float = 0.5, depth: Any = None, *, as_frame: bool = False
) -> Any:
    """Find the band that holds the most central curves of a sample.

    It is the pointwise range of the ``ceil(n * coverage)`` deepest curves, and of any that tie
    with them.

    Parameters
    ----------
    coverage : float in (0, 1], default=0.5
        The share of curves to hold.
    depth : depth or Extremality, default=None
        None is :class:`ModifiedBandDepth`. An :class:`Extremality` leaves equal tails out
        below and above, which no depth promises.

    Returns
    -------
    ndarray, FDataGrid or DataFrame of shape (2, n_points) or (2, n_points, n_channels)
        Two curves that unpack as ``lower, upper``. They come in an ``FDataGrid`` for
        scikit-fda data. With ``as_frame`` they are the rows "lower" and "upper" of a
        DataFrame.

    See Also
    --------
    prediction_band : A band for new curves, which must be wider.

    References
    ----------
    {sun_2011}

    Examples
    --------
    >>> from skdepth import central_region
    >>> lower, upper = central_region([[-9, -9], [0, 1], [1, 2], [2, 3], [50, 90]], 0.6)
    >>> lower, upper
    (array([0., 1.]), array([2., 3.]))
    """
    check_params("central_region", _CONSTRAINTS, coverage=coverage, depth=depth, as_frame=as_frame)
    curves = _read(X, depth)
    central = curves.values[trimming_weights(curves, 1 - coverage, depth) > 0]
    edges, names = envelope(central), ["lower", "upper"]
    return to_frame(edges, curves.labels, names) if as_frame else curves.like_input(edges, names)


def _read(X: CurvesLike, depth: Any) -> Curves:
    return read_curves(X, gaps=takes_gaps(depth))


def _mean(curves: Curves, weights: Array, as_frame: bool) -> Any:
    values = weighted_mean(curves, weights)[None]
    if as_frame:
        return to_frame(values, curves.labels).iloc[0].rename(None)
    mean = curves.like_input(values)
    return mean if curves.fdata is not None else mean[0]
