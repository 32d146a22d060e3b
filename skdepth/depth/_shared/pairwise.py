"""What the depths share that compare a curve with each reference curve in turn."""

import numpy as np

from ..._core.parallel import Workers
from ..._core.params import NONE, POSITIVE, number
from ..._core.typing import Array
from ..._input.curves import Curves
from ..._saved import Saved
from ..._stats.spread import median_and_mad
from .costly import CostlyDepth

# Coordinates are clipped here, so that sums of their squares cannot overflow.
_LARGE = 1e100


class BandwidthDepth(CostlyDepth):
    """A depth that weighs each reference curve by a Gaussian kernel of its distance."""

    _constraints = {"quantile": number(0, 1), "bandwidth": POSITIVE | NONE}

    def __init__(
        self,
        *,
        quantile: float = 0.15,
        bandwidth: float | None = None,
        max_work: float = 1e12,
        n_jobs: int | None = None,
        verbose: bool = False,
    ) -> None:
        super().__init__(max_work=max_work, n_jobs=n_jobs, verbose=verbose)
        self.quantile = quantile
        self.bandwidth = bandwidth

    def _least_curves(self, curves: Curves) -> int:
        return 2


def pair_cost(n_reference: int, curves: Curves) -> float:
    """The steps for one curve. A pair of readings takes a tenth, as the loops are vectorised."""
    return n_reference * (curves.n_points + 30) * curves.n_channels * 0.1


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
