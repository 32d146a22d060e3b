"""How unusual a curve's mixture of small patterns is, wherever they occur."""

import numpy as np
from scipy.ndimage import uniform_filter1d

from ..._core.typing import Array
from ..._input.curves import Curves
from ..._kernels.departures import off_modes
from ..._kernels.patterns import CURVE
from ..._kernels.products import project
from ..._saved import Saved
from ..._stats.ordering import evenly_spaced
from ..._stats.patterns import LEVEL_CURVES, LevelShares
from ..._stats.standard_form import EvenGrid, Units, average_down
from .core import apart, find_core, first_largest, ridge_modes

# Longer curves are averaged down. This bounds the cost, and keeps the fine detail.
_MOST_POINTS = 1024
# Six dilations of 20 filters give 480 shares a channel.
_N_DILATIONS, _N_FILTERS = 6, 20
# Beyond this many channels they share the filters, which bounds the number of shares.
_FULL_CHANNELS = 8
# A share counts for at most this many deviations. One that the training curves hardly move
# would otherwise flag any curve that is a little larger than they are.
_FARTHEST = 4.0
# This is added to the distance, so that identical curves have a finite logarithm.
_CUSHION = 0.01
# The sizes of a filter's nine weights add up to this.
_FILTER_GAIN = 4


class Patterns(Saved):
    """A Mahalanobis distance, with a ridge, of a curve's pattern shares from those of the core.

    Attributes
    ----------
    member_logs
        The logarithm of that distance for each training curve, measured out of fold.
    """

    def __init__(self, sample: Curves, tolerance: Array, bundles: Array, folds: Array) -> None:
        self.units, self.even = Units(sample.values), EvenGrid(sample.grid.axes[0])
        self.points = sample.grid.axes[0]
        curves = self._standard(sample.values)
        self.examples = curves[evenly_spaced(len(curves), LEVEL_CURVES)]
        n_filters = np.clip(_N_FILTERS * _FULL_CHANNELS // sample.n_channels, 1, _N_FILTERS)
        rng = np.random.default_rng(0)
        self.filters = LevelShares(self.examples, rng, _N_DILATIONS, n_filters, (CURVE,), mix=False)
        # A level lies beyond what a change within the tolerance can make of a flat stretch.
        least = (_FILTER_GAIN * tolerance / self.units.unit).repeat(_N_DILATIONS)[:, None, None]
        levels = self.filters.levels
        levels[:] = np.copysign(np.maximum(np.abs(levels), least), levels)
        shares, step = self._shares(curves), 1 / curves.shape[2]
        z = (shares - shares.mean(axis=0)) / _deviations(shares, step) / np.sqrt(shares.shape[1])
        squares = z @ z.T
        lengths = squares.diagonal().copy()
        squares *= -2
        squares += lengths[:, None] + lengths
        core = find_core(apart(squares.clip(0, out=squares), bundles), _CUSHION)
        self.ellipsoid, self.member_logs = Ellipsoid(shares, core, step), np.empty(len(sample))
        for fold in np.unique(folds):
            others = folds != fold
            kept = core[others] if core[others].any() else np.ones(others.sum(), bool)
            self.member_logs[~others] = Ellipsoid(shares[others], kept, step).logs(shares[~others])

    def logs(self, values: Array) -> Array:
        return self.ellipsoid.logs(self._shares(self._standard(values)))

    def describe(self, values: Array) -> tuple[Array, Array, Array]:
        """Each curve's kind, channel and point.

        The squared distance is a sum over channels, filters and points, and this names its
        largest parts. The kind is roughness if they lie at the finest dilation, and else shape.
        """
        curves, every = self._standard(values), np.arange(len(values))
        n, p, n_points = curves.shape
        whitened, slopes = self.ellipsoid.parts(self._shares(curves))
        energy = (whitened**2).reshape(n, p, _N_DILATIONS, -1).sum(axis=3)
        channels, dilations = (
            first_largest(energy.sum(axis=2)),
            self.filters.plans[:_N_DILATIONS, 2],
        )
        rough = dilations[first_largest(energy[every, channels])] == 1
        usual, places = self.filters.above(self.examples).mean(axis=0, dtype=np.float32), []
        for curve, channel, slope in zip(curves, channels, slopes, strict=True):
            own = slice(channel * len(slope) // p, (channel + 1) * len(slope) // p)
            profile = slope[own].astype(np.float32) @ (
                self.filters.above(curve[None])[0, own] - usual[own]
            )
            # The place is the middle of the strongest tenth of the grid, not one noisy point.
            places.append(
                first_largest(uniform_filter1d(profile, n_points // 10 | 1, mode="constant"))
            )
        shares_of_grid = (self.points - self.points[0]) / (np.ptp(self.points) or 1)
        points = np.interp(
            np.divide(places, max(n_points - 1, 1)), shares_of_grid, np.arange(len(self.points))
        )
        return (
            np.where(rough & (dilations.max() > 1), "roughness", "shape"),
            channels,
            np.rint(points).astype(int),
        )

    def _standard(self, values: Array) -> Array:
        return average_down(self.even(self.units(values)), _MOST_POINTS)

    def _shares(self, curves: Array) -> Array:
        """The shares on a scale like the arcsine's, where those near 0 and 1 vary as the others."""
        halves = self.filters(curves)
        halves /= 2
        others = np.abs(0.5 - halves)
        np.sqrt(halves, out=halves)
        halves -= np.sqrt(others, out=others)
        return halves.astype(float)


class Ellipsoid(Saved):
    """The mean and the main modes of the core's shares.

    The deviations are those of all the curves, since the core's are too small in the very shares
    that set the others apart.
    """

    def __init__(self, shares: Array, core: Array, step: float) -> None:
        self.mean, self.inverse = shares[core].mean(axis=0), 1 / _deviations(shares, step)
        self.modes, self.kept = ridge_modes(self._standardise(shares[core]))

    def logs(self, shares: Array) -> Array:
        z = self._standardise(shares)
        lost = (project(z, self.modes) ** 2 * (1 - self.kept)).sum(axis=1)
        left = np.maximum(np.einsum("ik,ik->i", z, z) - lost, 0)
        return np.log(np.sqrt(left / z.shape[1]) + _CUSHION)

    def parts(self, shares: Array) -> tuple[Array, Array]:
        """The whitened shares, and the slope of the squared distance in each share."""
        whitened, slopes = self._standardise(shares), self._standardise(shares)
        off_modes(whitened, self.modes, 1 - np.sqrt(self.kept))
        off_modes(slopes, self.modes, 1 - self.kept)
        return whitened, slopes * self.inverse

    def _standardise(self, shares: Array) -> Array:
        z = shares - self.mean
        z *= self.inverse
        return z.clip(-_FARTHEST, _FARTHEST, out=z)


def _deviations(shares: Array, step: float) -> Array:
    """None is less than the share of one point, which is their resolution."""
    return np.sqrt(shares.var(axis=0) + step**2)
