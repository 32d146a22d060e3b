"""Robust summaries of a sample of curves: its median, trimmed mean and central region."""

from typing import Any

from ._core.params import NONE, ORDERING, check_params, number
from ._core.typing import Array, CurvesLike
from ._input.curves import Curves
from ._input.reading import read_curves
from ._stats.trimming import envelope, shares_kept, weighted_mean
from .depth._shared.trimming import centralities, trimming_weights

__all__ = ["central_region", "depth_median", "trimmed_mean"]

_RULES = {"depth": ORDERING | NONE, "coverage": number(0, 1, "(]")}


def depth_median(X: CurvesLike, depth: Any = None) -> Any:
    """The deepest curve, or the mean of those that tie for deepest.

    Parameters
    ----------
    X : curves
        The sample.
    depth : depth or Extremality, default=None
        None is :class:`ModifiedBandDepth`. By an :class:`Extremality`, the deepest curve
        is the one whose larger extremality is least.

    Returns
    -------
    ndarray or FDataGrid
        An array shaped as one row of ``X``; an ``FDataGrid`` of one curve for scikit-fda data.

    Examples
    --------
    >>> from skdepth import depth_median
    >>> depth_median([[0, 0], [1, 2], [50, 90]])
    array([1., 2.])
    """
    check_params("depth_median", _RULES, depth=depth)
    curves = read_curves(X)
    return _mean(curves, shares_kept(centralities(curves, depth).min(axis=0), 1))


def trimmed_mean(
    X: CurvesLike, trim: float = 0.2, depth: Any = None, *, stepwise: bool = False
) -> Any:
    """The mean of the ``n - floor(n * trim)`` deepest curves.

    Curves that tie at the cut share the places left, so the order of the rows is of no
    account.

    Parameters
    ----------
    X : curves
        The sample.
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
    ndarray or FDataGrid
        An array shaped as one row of ``X``; an ``FDataGrid`` of one curve for scikit-fda data.

    Examples
    --------
    >>> from skdepth import trimmed_mean
    >>> trimmed_mean([[-9, -9], [0, 0], [1, 2], [2, 4], [50, 90]], trim=0.4)
    array([1., 2.])
    """
    check_params("trimmed_mean", _RULES, trim=trim, depth=depth, stepwise=stepwise)
    curves = read_curves(X)
    return _mean(curves, trimming_weights(curves, trim, depth, stepwise))


def central_region(X: CurvesLike, coverage: float = 0.5, depth: Any = None) -> Any:
    """The envelope of the ``ceil(n * coverage)`` deepest curves, and of any tied with them.

    Parameters
    ----------
    X : curves
        The sample.
    coverage : float in (0, 1], default=0.5
        The share of curves to hold.
    depth : depth or Extremality, default=None
        None is :class:`ModifiedBandDepth`. An :class:`Extremality` leaves equal tails out
        below and above, which no depth promises.

    Returns
    -------
    ndarray or FDataGrid
        Two curves, the lower edge and the upper; an ``FDataGrid`` for scikit-fda data.

    Examples
    --------
    >>> from skdepth import central_region
    >>> lower, upper = central_region([[-9, -9], [0, 1], [1, 2], [2, 3], [50, 90]], 0.6)
    >>> lower, upper
    (array([0., 1.]), array([2., 3.]))
    """
    check_params("central_region", _RULES, coverage=coverage, depth=depth)
    curves = read_curves(X)
    central = curves.values[trimming_weights(curves, 1 - coverage, depth) > 0]
    return curves.like_input(envelope(central), ["lower", "upper"])


def _mean(curves: Curves, weights: Array) -> Any:
    mean = curves.like_input(weighted_mean(curves, weights)[None])
    return mean if curves.fdata is not None else mean[0]
