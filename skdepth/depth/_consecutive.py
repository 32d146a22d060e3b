"""Depths that follow runs of points (López-Pintado and Jörnsten, 2007, section 3.2)."""

import math

from .._core.typing import Array
from .._core.work import check_work
from .._input.curves import Curves
from .._kernels.runs import sum_longest_runs
from ._shared.costly import CostlyDepth
from ._shared.masks import RankedReference


class _ConsecutiveDepth(CostlyDepth):
    _needs_ordered_points = True

    def _least_curves(self, curves: Curves) -> int:
        return 2

    def _fit(self, curves: Curves) -> None:
        self._reference = RankedReference(curves, self._workers)

    def _longest_runs(self, curves: Curves, *, inside: bool) -> Array:
        """The length of each curve's longest run inside, or outside, summed over the bands."""
        n, cells = self.n_samples_fit_, self._reference.cells

        def total(ranks: Array, low: Array, high: Array, part: int, n_parts: int) -> Array:
            return sum_longest_runs(ranks, low, high, cells, inside, part, n_parts)

        cost = n * (n + 256) * curves.table.shape[1] * cells.itemsize / 50
        check_work(self, cost * len(curves))
        runs = self._reference.totals(curves, total, cost, self._workers)
        return runs.mean(axis=1, keepdims=True) / curves.grid.cells.sum()

    def _share(self, credit: Array, own: int) -> Array:
        # A curve lies wholly inside each band that it helps to form, so those are taken off.
        others = self.n_samples_fit_ - own
        return (credit - own * others).clip(0) / math.comb(others, 2)


class ConsecutiveInsideDepth(_ConsecutiveDepth):
    r"""The mean length of a curve's longest stay inside a band (GBD_I).

    .. math:: GBD_I(x) = \binom{n}{2}^{-1} \sum_{i<j} \lambda(S_{ij})

    Here :math:`S_{ij}` is the longest interval on which :math:`x` stays between :math:`R_i` and
    :math:`R_j`. A curve that weaves in and out of the bands scores low, so this depth finds rough
    curves among smooth ones.

    Attributes
    ----------
    {depth_attributes}

    See Also
    --------
    ConsecutiveOutsideDepth : Measures the longest stay outside a band.
    ModifiedBandDepth : Adds up all the time inside a band.

    Notes
    -----
    {notation}
    {length}

    References
    ----------
    {lopez_pintado_2007}

    Examples
    --------
    >>> from skdepth import ConsecutiveInsideDepth
    >>> R = [[0, 4, 4, 2, 4], [4, 1, 0, 3, 2], [1, 5, 1, 1, 2], [2, 3, 1, 2, 2]]
    >>> ConsecutiveInsideDepth().fit(R).score_samples([[3, 4, 1, 2, 4]]).round(3)
    array([0.733])
    """

    def _depths(self, curves: Curves, own: int) -> Array:
        return self._share(self._longest_runs(curves, inside=True), own)


class ConsecutiveOutsideDepth(_ConsecutiveDepth):
    r"""One minus the mean length of a curve's longest excursion from a band (GBD_O).

    .. math:: GBD_O(x) = 1 - \binom{n}{2}^{-1} \sum_{i<j} \lambda(S_{ij})

    Here :math:`S_{ij}` is the longest interval on which :math:`x` stays outside the band of
    :math:`R_i` and :math:`R_j`. Short excursions cost little, so this depth forgives noise and
    finds lasting shifts.

    Attributes
    ----------
    {depth_attributes}

    See Also
    --------
    ConsecutiveInsideDepth : Measures the longest stay inside a band.
    ModifiedBandDepth : Adds up all the time inside a band.

    Notes
    -----
    {notation}
    {length}

    References
    ----------
    {lopez_pintado_2007}

    Examples
    --------
    >>> from skdepth import ConsecutiveOutsideDepth
    >>> R = [[0, 4, 4, 2, 4], [4, 1, 0, 3, 2], [1, 5, 1, 1, 2], [2, 3, 1, 2, 2]]
    >>> ConsecutiveOutsideDepth().fit(R).score_samples([[3, 4, 1, 2, 4]]).round(3)
    array([0.833])
    """

    def _depths(self, curves: Curves, own: int) -> Array:
        excursions = self._longest_runs(curves, inside=False)
        return self._share(math.comb(self.n_samples_fit_, 2) - excursions, own)
