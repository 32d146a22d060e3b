"""Robust summaries of a sample of curves: its median, trimmed mean and central region."""

from typing import Any

import numpy as np

from ._curves import Curves, read_curves
from ._params import NONE, ORDERING, check_params, count_of, number
from ._typing import Array, CurvesLike
from .depth._base import BaseDepth, count_tied_for_last, warn_cannot_rank
from .depth._wrapping import fresh_depth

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
    return _mean(curves, shares_kept(_centralities(curves, depth).min(axis=0), 1))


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


def envelope(values: Array) -> Array:
    """The pointwise least and greatest values, stacked."""
    return np.stack([values.min(axis=0), values.max(axis=0)])


def shares_kept(depths: Array, n_kept: int) -> Array:
    """1 for each of the deepest, 0 for the rest, and what is left for those at the cut."""
    cut = np.sort(depths)[-n_kept]
    tied = np.isclose(depths, cut, rtol=1e-12, atol=0)
    deeper = (depths > cut) & ~tied
    return deeper + tied * (n_kept - deeper.sum()) / tied.sum()


def trimming_weights(curves: Curves, trim: float, depth: Any, stepwise: bool = False) -> Array:
    """Each curve's weight after trimming."""
    n_sides = 1 if depth is None or isinstance(depth, BaseDepth) else 2
    to_drop = min(count_of(trim, len(curves)), len(curves) - 1) // n_sides
    weights, rows = np.zeros(len(curves)), np.arange(len(curves))
    if not to_drop:
        return weights + 1
    sides = _centralities(curves, depth)
    while stepwise:
        last = np.array([shares_kept(side, len(rows) - 1) < 1 for side in sides])
        if last.sum(axis=1).max() >= to_drop:
            break
        to_drop -= last.sum(axis=1).max()
        rows = rows[~last.any(axis=0)]
        sides = _centralities(curves.take(rows), depth)
    kept = [shares_kept(side, len(rows) - to_drop) for side in sides]
    weights[rows] = np.min(kept, axis=0)
    check_cut(fresh_depth(depth), curves.take(rows) if stepwise else curves, sides, kept)
    return weights


def check_cut(depth: Any, curves: Curves, sides: Array, kept: list[Array]) -> None:
    """Warn if many different curves tie for least deep, and so none of them is left out."""
    for side, shares in zip(sides, kept, strict=True):
        n_tied = count_tied_for_last(side, curves)
        if 0 < n_tied < len(curves) and shares[side == side.min()].all():
            warn_cannot_rank(depth, f"{n_tied} tie for last place, so all are kept in part")
            return


def _centralities(curves: Curves, depth: Any) -> Array:
    """One row for a depth, and one for each side of an extremality. Larger is more central."""
    model = fresh_depth(depth)
    columns = model._fit_columns(curves)
    return model._to_depth(columns)[None] if isinstance(model, BaseDepth) else -columns.T


def weighted_mean(curves: Curves, weights: Array) -> Array:
    kept = weights > 0
    return np.tensordot(weights[kept] / weights.sum(), curves.values[kept], 1)


def _mean(curves: Curves, weights: Array) -> Any:
    mean = curves.like_input(weighted_mean(curves, weights)[None])
    return mean if curves.fdata is not None else mean[0]
