"""Robust distances from the minimum covariance determinant (MCD)."""

import math

import numpy as np
from scipy.special import chdtr, chdtri
from sklearn.utils import check_random_state

from .._core.typing import Array, Seed
from .._kernels.mcd import concentrate, fit_subset, squared_distances
from .._saved import Saved

# The search needs one start that is free of outliers. In two or three dimensions, with up to half
# the points outlying, a hundred starts almost surely include one.
_N_STARTS = 100
# As in FastMCD, the ten best starts are refined until they converge.
_N_FINALISTS = 10
# The starts are compared on at most this many points, so their cost does not grow with the sample.
_SEARCH_SIZE = 600
# Every step lowers the determinant, so refinement ends by itself. This is only a safeguard.
_MOST_STEPS = 100
# Standardised values are clipped here, so that sums of their squares cannot overflow.
_LARGE = 1e60


class RobustDistance(Saved):
    """Squared Mahalanobis distances from the raw MCD of ``points``, found by FastMCD.

    Columns are standardised first, so units change nothing, and the search sees the rows
    in sorted order, so their order changes nothing either.

    Parameters
    ----------
    points
        One point in each row.
    support_fraction
        The share of points in the subset. None is the most robust, (n + q + 1) / 2 points.
    random_state
        Seeds the starting subsets.
    reweight
        Refit on the points within the 97.5% ellipsoid, and make the result consistent
        at the normal distribution.
    resolution
        A standard deviation to add to every column, for points that lie on a lattice.
    """

    def __init__(
        self,
        points: Array,
        support_fraction: float | None,
        random_state: Seed,
        *,
        reweight: bool = False,
        resolution: float = 0.0,
    ) -> None:
        n, q = points.shape
        self.centre = np.median(points, axis=0)
        steps = np.abs(points - self.centre).T
        self.scale = np.array([np.median(s[s > 0]) if s.any() else 1.0 for s in steps])
        # A column of mere rounding errors must not be blown up to the size of the others.
        self.scale = np.maximum(self.scale, 1e-9 * min(1.0, self.scale.max()))
        columns = self._standardise(points[np.lexsort(points.T)])
        wanted = (n + q + 1) / 2 if support_fraction is None else support_fraction * n
        size = min(n, max(q + 1, math.ceil(wanted - 1e-9)))
        support = _search(columns, size, check_random_state(random_state))
        self._fit(columns, support, resolution)
        if reweight:
            squared = squared_distances(columns, self.mean, self.factor)
            kept = np.flatnonzero(squared * consistency(size / n, q) <= chdtri(q, 0.025))
            self._fit(columns, kept.astype(np.int32), resolution)
            self.factor /= np.sqrt(consistency(0.975, q))

    def _fit(self, columns: Array, subset: Array, resolution: float) -> None:
        self.mean, self.factor, _ = fit_subset(columns, subset)
        if resolution:
            roots = np.vstack([self.factor.T, np.diag(resolution / self.scale)])
            self.factor = np.transpose(np.linalg.qr(roots)[1]).copy()

    @property
    def location(self) -> Array:
        return self.centre + self.scale * self.mean

    @property
    def covariance(self) -> Array:
        root = self.scale[:, None] * self.factor
        return root @ root.T

    def squared(self, points: Array) -> Array:
        return squared_distances(self._standardise(points), self.mean, self.factor)

    def _standardise(self, points: Array) -> Array:
        z = np.clip((points - self.centre) / self.scale, -_LARGE, _LARGE)
        return np.ascontiguousarray(z.T)


def consistency(share: float, q: int) -> float:
    """The variance of the central ``share`` of a standard normal in q dimensions."""
    return float(chdtr(q + 2, chdtri(q, 1 - share)) / share)


def _search(columns: Array, size: int, rng: np.random.RandomState) -> Array:
    """Improve many small random subsets by two steps each, then refine the best few fully."""
    q, n = columns.shape
    if size == n:
        return np.arange(n, dtype=np.int32)
    sample = rng.permutation(n)[: max(_SEARCH_SIZE, 10 * q)].astype(np.int32)
    starts = np.array(
        [_distinct(rng.random_sample(q + 1), len(sample)) for _ in range(_N_STARTS)], np.int32
    )
    subsets, log_dets = concentrate(
        np.ascontiguousarray(columns[:, sample]), starts, size * len(sample) // n, 2
    )
    finalists = sample[subsets[np.argsort(log_dets.round(8), kind="stable")[:_N_FINALISTS]]]
    subsets, log_dets = concentrate(columns, finalists, size, _MOST_STEPS)
    return subsets[np.argmin(log_dets.round(8))]


def _distinct(draws: Array, n: int) -> list[int]:
    """Distinct integers below n from as many uniform draws, by Floyd's algorithm."""
    chosen: list[int] = []
    for top, draw in enumerate(draws.tolist(), n - len(draws)):
        pick = int(draw * (top + 1))
        chosen.append(top if pick in chosen else pick)
    return chosen
