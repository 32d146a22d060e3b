"""Views of a curve: forms of it in which classes may differ more plainly than in its readings.

``View`` gives one named view as ``Curves``, for depths to be fitted on. ``scale_views`` gives the
slopes and bends at every scale at once, as plain arrays.
"""

from collections.abc import Iterator
from functools import lru_cache

import numpy as np

from .._core.parallel import Workers
from .._core.typing import Array
from .._input.curves import Curves
from .._input.grid import Grid
from .._kernels.pointwise import LARGE
from .._kernels.quantiles import sorting_network, window_quantiles
from .._kernels.stencils import apply_stencils
from .._saved import Saved
from .._stats.spread import channel_spreads, rounding_error
from .._stats.standard_form import average_down
from .._stats.stencils import stencils

# Each view, and the fewest grid points that it needs. The first four keep the grid; the
# others ignore when things happen, so they serve curves that are not aligned in time.
LEAST_POINTS = {
    "curve": 1,
    "centered": 2,
    "slope": 2,
    "curvature": 3,
    "sorted_values": 2,
    "sorted_steps": 3,
    "spectrum": 3,
}
ON_THE_GRID = ("curve", "centered", "slope", "curvature")
_ORDERS = {"slope": 1, "curvature": 2}
# Views average longer curves down to this many points, which bounds their time and memory.
# The filters still read every point.
_MOST_VIEW_POINTS = 2048

# Intervals go down to a sixteenth of the grid, as narrower ones are left to the pointwise experts.
# Wide intervals get more quantiles, because their values are the steadiest when curves shift.
_QUANTILES_BY_DEPTH = (17, 9, 5, 3, 3)


class View(Saved):
    """One view, with every channel scaled to vary by 1 between the training curves."""

    def __init__(self, name: str, curves: Curves) -> None:
        self.name = name
        if name in _ORDERS:
            window = min(11, max(5, curves.n_points // 6 | 1))  # about a sixth of a short grid
            self.stencils = stencils(curves.grid.axes[0], _ORDERS[name], window)
        self.unit = channel_spreads(curves)
        self.unit[self.unit <= rounding_error(np.abs(curves.values).max(axis=(0, 1)))] = np.inf
        self.spread = np.ones(curves.n_channels)
        spread = channel_spreads(self(curves))
        self.spread = np.where(spread > self._noise(curves), spread, np.inf)

    def __call__(self, curves: Curves) -> Curves:
        def scaled(rows: slice) -> Array:
            return self._unscaled(curves.take(rows)) / self.spread

        size = curves.table.shape[1]
        values = Workers().rows(scaled, len(curves), cost=20 * size, size=4 * size)
        grid = curves.grid if self.name in ON_THE_GRID else Grid.assumed(values.shape[1:2])
        return Curves(values, grid, groups=curves.groups)

    def _noise(self, curves: Curves) -> Array:
        """The spread that rounding alone would give, as in the slopes of parallel lines."""
        error = rounding_error(np.median(np.abs(curves.values).max(axis=1), axis=0)) / self.unit
        if self.name in _ORDERS:
            return error * np.abs(self.stencils[1]).sum(axis=1).max()
        return np.sqrt(error) if self.name == "spectrum" else error

    def _unscaled(self, curves: Curves) -> Array:
        with np.errstate(over="ignore"):
            x = (curves.values / self.unit).clip(-LARGE, LARGE)
        if self.name in _ORDERS:
            return apply_stencils(x, *self.stencils)
        if self.name in ("centered", "spectrum"):
            x -= (x * curves.weights[:, None]).sum(axis=1, keepdims=True)
        if self.name in ON_THE_GRID:
            return x
        if self.name == "spectrum":  # the root evens out the spread of large and small amplitudes
            return np.sqrt(np.abs(np.fft.rfft(x, axis=1, norm="forward"))[:, 1:])
        return np.sort(np.diff(x, axis=1) if self.name == "sorted_steps" else x, axis=1)


def scale_views(curves: Array) -> Iterator[tuple[int, Array]]:
    """The curve, with lag 0, and its first and second differences at lags 1, 2, 4, ...

    Differences at lag s follow a moving mean of s points, so every (s/2)-th of them is enough.
    The lags stop at a sixth of the grid, where a second difference spans half of it.
    """
    curves = average_down(curves, _MOST_VIEW_POINTS)
    yield 0, curves
    lag, means = 1, curves
    while lag == 1 or 6 * lag <= curves.shape[2]:
        gap = min(lag, 2)  # the lag, counted in the points that are left
        first = means[..., gap:] - means[..., :-gap]
        second = first[..., gap:] - first[..., :-gap]
        yield from ((lag, view) for view in (first, second) if view.size)
        means = (means[..., gap:] + means[..., :-gap])[..., ::gap] / 2
        lag *= 2


def interval_quantiles(view: Array) -> Iterator[Array]:
    """Quantiles in half-overlapping dyadic intervals, after QUANT (Dempster et al. 2024).

    They come in single precision, as (curves, features), for one width after another.
    """
    n_points = view.shape[2]
    rows = np.ascontiguousarray(view, np.float32).reshape(-1, n_points)
    for starts, swaps, places in _windows(n_points):
        out = np.empty((len(rows), len(starts), len(places)), np.float32)
        window_quantiles(rows, starts, swaps, places, out)
        yield out.reshape(len(view), -1)


@lru_cache(maxsize=64)
def _windows(n_points: int) -> list[tuple[Array, Array, Array]]:
    """For each width: where its intervals start, how they are sorted, and the quantiles' places."""
    windows = []
    for depth, most in enumerate(_QUANTILES_BY_DEPTH):
        width, last = n_points >> depth, 2 ** (depth + 1) - 2
        if depth and width < 2:
            break
        starts = np.arange(last + 1) * (n_points - width) // max(last, 1)
        steps = min(most, width) - 1
        places = (np.arange(steps + 1) * (width - 1) + steps // 2) // max(steps, 1)
        windows.append((starts, sorting_network(width), places))
    return windows
