"""Models of the reference at each grid point, which measure how far a reading is from it."""

from collections.abc import Callable
from typing import Self

import numpy as np
from sklearn.utils import check_random_state

from ..._core.parallel import Workers
from ..._core.typing import Array, Seed
from ..._input.curves import Curves
from ..._input.grid import Grid
from ..._kernels import pointwise as kernels
from ..._kernels.ranks import count_against
from ..._kernels.skewed import NORMAL_MAD, largest_skewed_projection, side_scales
from ..._kernels.sorting import sort_rows
from ..._saved import Saved
from ..._stats.moments import Moments
from ..._stats.spread import FLOOR, median_and_mad, settle

# A standardised variance or MAD below this is rounding error, as when two channels are copies.
_SINGULAR = 1e-11
# A side whose scale is this much smaller than the MAD holds nothing but ties and rounding errors.
_NO_SIDE = 1e-6


class PointwiseModel(Saved):
    """``centre`` and ``scale`` are (channels, points); depth is ``1 / (1 + outlyingness)``."""

    centre: Array
    scale: Array
    pinned: Array
    steps: float

    @property
    def inverse(self) -> Array:
        return 1 / np.maximum(self.scale, 1e-300)

    @property
    def shrink(self) -> Array:
        return self.inverse.min(axis=0)

    def outlyingness(self, deviation: Array) -> Array:
        """From deviations (curves, channels, points) to (curves, points)."""
        raise NotImplementedError

    def map(
        self, summarise: Callable[[Array, Array], Array], curves: Curves, workers: Workers
    ) -> Array:
        """Join ``summarise(deviation, outlyingness)`` over blocks of curves."""

        def work(rows: slice) -> Array:
            deviation = kernels.deviations(curves.values[rows], self.centre)
            return summarise(deviation, self.outlyingness(deviation))

        size = self.centre.size
        return workers.rows(work, len(curves), cost=self.steps * size, size=2 * size)


class Mahalanobis(PointwiseModel):
    """The squared distance from the pointwise mean and covariance (divisor n - 1)."""

    def __init__(self, curves: Curves, workers: Workers) -> None:
        self._learn(Moments.of(curves, workers), curves)

    @classmethod
    def from_moments(cls, moments: Moments) -> Self:
        """The model of curves that are known only by their moments."""
        model, mean = cls.__new__(cls), moments.mean
        # A point without spread is one that no curve leaves, so the mean can stand for them all.
        cls._learn(model, moments, Curves(mean.T[None], Grid.assumed(mean.shape[1:])))
        return model

    def _learn(self, moments: Moments, curves: Curves) -> None:
        self.moments, self.centre = moments, moments.mean
        self.scale, self.pinned = settle(moments.sd, self.centre, curves)
        self.steps = 4 + len(self.centre) / 2
        root = np.sqrt(np.einsum("cct->ct", moments.covariance))
        self.whitener = _whitener(moments.covariance, np.where(self.pinned, np.inf, root))

    def outlyingness(self, deviation: Array) -> Array:
        return kernels.squared_mahalanobis(deviation, self.inverse, self.whitener)

    @staticmethod
    def held_out(squared: Array, n: int) -> Array:
        """A member's squared distance from the other n - 1, by Sherman and Morrison."""
        left = np.maximum(1 - n * squared / (n - 1) ** 2, FLOOR**2)
        return n**2 * (n - 2) / (n - 1) ** 3 * squared / left


def _whitener(cov: Array, root: Array) -> Array:
    """W, as (channels, channels, points), with W'W the inverse of the correlation matrix."""
    if len(root) == 1:
        return np.ones(cov.shape)
    correlation = (cov / root / root[:, None]).T.copy()
    np.einsum("tcc->tc", correlation)[:] = 1
    variances, axes = np.linalg.eigh(correlation)
    roots = np.sqrt(np.where(variances > _SINGULAR, variances, FLOOR**2))
    return np.ascontiguousarray((axes / roots[:, None]).T)


class _AlongDirections(PointwiseModel):
    """Looks along the channels' axes and random directions.

    The directions are drawn after dividing each channel by its MAD, so units change nothing.
    """

    def __init__(self, curves: Curves, workers: Workers, n_directions: int, seed: Seed) -> None:
        p = curves.n_channels
        self.centre, mad = median_and_mad(curves, workers)
        self.scale, self.pinned = settle(mad, self.centre, curves)
        drawn = check_random_state(seed).standard_normal((n_directions * (p > 1), p))
        self.directions = np.vstack([np.eye(p), drawn / np.linalg.norm(drawn, axis=1)[:, None]])
        self.steps = 4 + len(self.directions) / 3

    def _projections(self, values: Array, points: slice) -> Callable[[Array], Array]:
        """A function from a direction to the readings along it, (points, curves)."""
        centre, inverse = self.centre[:, points].copy(), self.inverse[:, points].copy()
        deviation = kernels.deviations(values[:, points].copy(), centre)
        return lambda direction: kernels.along(deviation, inverse, direction)


class Projection(_AlongDirections):
    """The largest ``|projection - median| / MAD``; exact for one channel."""

    def __init__(self, curves: Curves, workers: Workers, n_directions: int, seed: Seed) -> None:
        super().__init__(curves, workers, n_directions, seed)
        n, n_points, p = curves.values.shape
        self.medians = np.zeros((len(self.directions), n_points))
        self.mads = np.ones_like(self.medians)
        drawn = self.directions[p:]

        def measure(points: slice) -> Array:
            along = self._projections(curves.values, points)
            return np.stack([kernels.medians_and_mads(along(d)) for d in drawn], axis=1)

        if len(drawn):
            found = workers.rows(measure, n_points, cost=25 * n * len(drawn), size=n * p)
            self.medians[p:], mads = found.T
            # A pinned channel has no MAD of its own, so it adds the stand-in from ``settle``.
            lent = np.sqrt(drawn**2 @ self.pinned)
            self.mads[p:] = np.maximum(np.where(mads > _SINGULAR, mads, FLOOR), lent)

    def outlyingness(self, deviation: Array) -> Array:
        return kernels.largest_projection(
            deviation, self.inverse, self.directions, self.medians, self.mads
        )


class Skewed(_AlongDirections):
    """As ``Projection``, but with one scale below the median and another above it."""

    def __init__(self, curves: Curves, workers: Workers, n_directions: int, seed: Seed) -> None:
        super().__init__(curves, workers, n_directions, seed)
        n, n_points, p = curves.values.shape

        def measure(points: slice) -> Array:
            along, found = self._projections(curves.values, points), []
            for direction in self.directions:
                rows = along(direction)
                medians, mads = kernels.medians_and_mads(rows).T.copy()  # this sorts the rows
                found.append(np.column_stack([medians, mads, side_scales(rows, medians)]))
            return np.stack(found, axis=1)

        found = workers.rows(measure, n_points, cost=30 * n * len(self.directions), size=n * p)
        self.medians, mads, *sides = np.ascontiguousarray(found.T)
        # Ties can leave one side without a scale, which then falls back on the MAD of both.
        # A pinned channel has no MAD either, and adds the stand-in that ``settle`` gave it.
        both = np.where(mads > _SINGULAR, NORMAL_MAD * mads, FLOOR)
        least = np.sqrt(self.directions**2 @ self.pinned)
        self.lower, self.upper = (
            np.maximum(np.where(side > _NO_SIDE * both, side, both), least) for side in sides
        )

    def outlyingness(self, deviation: Array) -> Array:
        return largest_skewed_projection(
            deviation, self.inverse, self.directions, self.medians, self.lower, self.upper
        )


class Halfspace(_AlongDirections):
    """The random Tukey depth at each point, for several channels."""

    def __init__(self, curves: Curves, workers: Workers, n_directions: int, seed: Seed) -> None:
        super().__init__(curves, workers, n_directions, seed)
        self.reference = curves.values.copy()

    def least_counts(self, curves: Curves, workers: Workers) -> Array:
        """The fewest reference readings in a closed halfspace, (points, curves)."""
        n = len(self.reference)

        def count(points: slice) -> Array:
            known = self._projections(self.reference, points)
            new = self._projections(curves.values, points)
            most = np.zeros((points.stop - points.start, len(curves)), np.int32)
            for direction in self.directions:
                ordered = known(direction)
                sort_rows(ordered)
                most = np.maximum(most, np.maximum(*count_against(ordered, new(direction))))
            return n - most

        size = n + len(curves)
        return workers.rows(
            count, curves.n_points, cost=30 * size * len(self.directions), size=size
        )
