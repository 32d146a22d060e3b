"""Simplicial depth (Liu, 1990)."""

import math

import numpy as np
from sklearn.utils import check_random_state
from sklearn.utils.random import sample_without_replacement

from .._core.params import NONE, whole
from .._core.typing import Array, Seed
from .._core.work import check_work
from .._input.curves import Curves
from .._kernels.simplices import count_listed, count_triangles, in_hull, list_subsets
from ..base import BaseDepth

_WAY_OUT = "n_simplices=10_000 to sample simplices, ModifiedBandDepth for curves"


class SimplicialDepth(BaseDepth):
    r"""The share of closed simplices of reference points that hold a point.

    .. math:: SD(x) = \binom{n}{d+1}^{-1} \sum_{i_0 < \dots < i_d}
              I\{x \in \operatorname{conv}(R_{i_0}, \dots, R_{i_d})\}

    Each row, with all its channels, is one point in d dimensions, so this suits a few
    features and not long curves. Up to two dimensions it is exact in O(n log n) a point.
    Above that it tries every simplex, unless you ask for a sample of them.

    Parameters
    ----------
    n_simplices : int, default=None
        Above two dimensions, estimate the depth from this many random simplices. The
        standard error is at most ``0.5 / sqrt(n_simplices)``.
    random_state : int, RandomState or None, default=0
        Seeds the simplices, which are drawn at ``fit``.

    Attributes
    ----------
    {depth_attributes}

    See Also
    --------
    SpatialDepth : A depth of points that stays fast in many dimensions.
    BandDepth : The same idea for curves, with bands in place of simplices.

    Notes
    -----
    {notation}
    {indicator}

    References
    ----------
    {liu_1990}

    Examples
    --------
    >>> from skdepth import SimplicialDepth
    >>> square = [[0, 0], [0, 4], [4, 0], [4, 4]]
    >>> SimplicialDepth().fit(square).score_samples([[2, 2], [1, 2], [5, 5]])
    array([1. , 0.5, 0. ])
    """

    _constraints = {"n_simplices": whole(1) | NONE}

    def __init__(
        self,
        *,
        n_simplices: int | None = None,
        random_state: Seed = 0,
        max_work: float = 1e12,
        n_jobs: int | None = None,
        verbose: bool = False,
    ) -> None:
        super().__init__(n_jobs=n_jobs, verbose=verbose)
        self.max_work = max_work
        self.n_simplices = n_simplices
        self.random_state = random_state

    def _least_curves(self, curves: Curves) -> int:
        return curves.table.shape[1] + 1

    def _fit(self, curves: Curves) -> None:
        self._points = curves.table.copy()
        n, d = self._points.shape
        self._sampled = None
        if d > 2 and self.n_simplices is not None:
            rng = check_random_state(self.random_state)
            draws = range(self.n_simplices)
            self._sampled = np.array(
                [sample_without_replacement(n, d + 1, random_state=rng) for _ in draws],
                np.int64,
            )
        elif d > 2:
            check_work(self, self._n_subsets(n), _WAY_OUT)

    def _transform(self, curves: Curves) -> Array:
        total = self._n_subsets(len(self._points)) if self._sampled is None else len(self._sampled)
        return self._count(curves.table)[:, None] / total

    def _hold_out(self, curves: Curves) -> Array:
        if self.n_simplices is not None:
            return super()._hold_out(curves)
        self._fit(curves)
        n, d = self._points.shape
        return (self._count(curves.table)[:, None] - math.comb(n - 1, d)) / self._n_subsets(n - 1)

    def _n_subsets(self, n: int) -> float:
        return float(min(math.comb(n, self._points.shape[1] + 1), 10**300))

    def _count(self, points: Array) -> Array:
        n, d = self._points.shape
        if d == 1:
            line = np.sort(self._points[:, 0])
            below = line.searchsorted(points[:, 0])
            above = n - line.searchsorted(points[:, 0], "right")
            return self._n_subsets(n) - (below * (below - 1.0) + above * (above - 1.0)) / 2
        if d == 2:
            check_work(self, 30 * n * len(points))
            return self._workers.rows(
                lambda rows: count_triangles(points[rows], self._points),
                len(points),
                cost=30 * n,
            )
        if self._sampled is not None:
            return self._count_among(points, len(self._sampled))
        counts = self._workers.rows(
            lambda rows: np.array([self._count_if_on_hull(point) for point in points[rows]]),
            len(points),
            cost=2e4 + n * d**2,
        )
        inside = np.isnan(counts)
        if inside.any():
            counts[inside] = self._count_among(points[inside], math.comb(n, d + 1))
        return counts

    def _count_if_on_hull(self, point: Array) -> float:
        """Outside the others' hull, only simplices with the point as a corner hold it."""
        others = np.flatnonzero((self._points != point).any(axis=1))
        if in_hull(point, self._points, others):
            return math.nan
        return self._n_subsets(len(self._points)) - self._n_subsets(len(others))

    def _count_among(self, points: Array, n_simplices: int) -> Array:
        n, d = self._points.shape
        cost = len(points) * (20 + (d + 1) ** 3)
        check_work(self, cost * n_simplices, _WAY_OUT)

        def count(block: slice) -> Array:
            if self._sampled is not None:
                return count_listed(points, self._points, self._sampled[block])
            first = _nth_subset(block.start, n, d + 1)
            subsets = list_subsets(first, n, block.stop - block.start)
            return count_listed(points, self._points, subsets)

        blocks = self._workers.map(count, n_simplices, cost=cost, size=d + 1)
        return sum(blocks, np.zeros(len(points)))


def _nth_subset(index: int, n: int, size: int) -> Array:
    """The subset of ``range(n)`` at this place in lexicographic order."""
    subset: list[int] = []
    candidate = 0
    while len(subset) < size:
        starting_here = math.comb(n - candidate - 1, size - len(subset) - 1)
        if index < starting_here:
            subset.append(candidate)
        else:
            index -= starting_here
        candidate += 1
    return np.array(subset, np.int64)
