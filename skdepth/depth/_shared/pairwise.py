"""The base of depths that compare a curve with each reference curve in turn."""

from collections.abc import Callable

import numpy as np

from ..._core.parallel import Workers
from ..._core.typing import Array
from ..._core.work import check_work
from ..._input.curves import Curves
from ..._saved import Saved
from ..._stats.spread import median_and_mad
from .costly import CostlyDepth

# Coordinates are clipped here, so that sums of their squares cannot overflow.
_LARGE = 1e100


class DistanceDepth(CostlyDepth):
    """A depth that compares a curve with each reference curve, and averages the results."""

    # The cost of comparing one pair of readings. It is under a step because the loops are
    # vectorised.
    _steps_per_value = 0.1
    _own_term = 0.0  # what a reference curve adds to its own sum

    def _sums(self, values: Array) -> Array:
        """For a block of curves, the sums over the reference as (curves, channels)."""
        raise NotImplementedError

    def _depth(self, means: Array) -> Array:
        return means

    def _transform(self, curves: Curves) -> Array:
        return self._over(curves, lambda sums: sums / self.n_samples_fit_)

    def _hold_out(self, curves: Curves) -> Array:
        self._fit(curves)
        return self._over(curves, lambda sums: (sums - self._own_term) / (len(curves) - 1))

    def _over(self, curves: Curves, mean: Callable[[Array], Array]) -> Array:
        return self._depth(mean(self._in_blocks(self._sums, curves))).mean(axis=1, keepdims=True)

    def _in_blocks(self, work: Callable[[Array], Array], curves: Curves) -> Array:
        return self._workers.rows(
            lambda rows: work(curves.values[rows]),
            len(curves),
            cost=self._checked_cost(curves),
            size=max(curves.table.shape[1], min(self.n_samples_fit_, 2**13)),
        )

    def _checked_cost(self, curves: Curves) -> float:
        cost = self.n_samples_fit_ * (curves.n_points + 30) * curves.n_channels
        check_work(self, cost * self._steps_per_value * len(curves))
        return cost * self._steps_per_value


class L2Coordinates(Saved):
    """Coordinates in which Euclidean distance is the weighted L2 distance divided by ``unit``.

    Centring and scaling first keep every square clear of overflow and underflow.
    """

    def __init__(self, curves: Curves, workers: Workers, *, pool_channels: bool) -> None:
        self.centre, mad = median_and_mad(curves, workers)
        unit = mad.max(axis=1)
        for c in np.flatnonzero(unit == 0):
            unit[c] = np.abs(curves.values[:, :, c] - self.centre[c]).max()
        self.unit = np.full_like(unit, unit.max()) if pool_channels else unit
        self.unit[self.unit == 0] = 1
        self.roots = np.sqrt(curves.weights)

    def __call__(self, values: Array) -> Array:
        """(channels, curves, points)."""
        with np.errstate(over="ignore"):
            z = np.subtract(values.transpose(2, 0, 1), self.centre[:, None], order="C")
            z /= self.unit[:, None, None]
        z *= self.roots
        return z.clip(-_LARGE, _LARGE, out=z)

    def joined(self, values: Array) -> Array:
        """One row for each curve, channel after channel."""
        channels = self(values)
        return channels[0] if len(channels) == 1 else np.hstack(list(channels))
