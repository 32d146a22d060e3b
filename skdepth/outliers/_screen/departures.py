"""The measures of departure that ``OutlierScreen`` takes of a curve.

Arrays are (curves, channels, points) here, so that sums run along contiguous memory.
"""

from enum import IntEnum

import numpy as np

from ..._core.parallel import Workers
from ..._core.typing import Array
from ..._input.curves import Curves
from ..._kernels.pointwise import LARGE
from ..._kernels.products import project
from ..._saved import Saved
from ..._stats.spread import median_and_mad, settle

MAD_TO_SD = 1.4826
# A quiet stretch of the grid is not believed to be quieter than this share of the mean.
_QUIETEST = 0.2
_CORE = 0.8
_RIDGE = 0.01
_MOST_MODES = 64


class Measure(IntEnum):
    """Each but the last is a summary of pointwise z-scores in one view of the curve."""

    LEVEL = 0  # root mean square; the curve itself
    SHAPE = 1  # root mean square; the curve less its mean
    STEPS = 2  # root mean square; differences between neighbours
    JUMP = 3  # maximum; differences between neighbours
    SWING = 4  # maximum; differences over a tenth of the grid
    MODES = 5  # root mean square; what is left when the usual modes of variation are shrunk
    CALM = 6  # the inverse size of the curve's own steps, which is large for a stuck sensor


class Departures(Saved):
    """Robust pointwise centres and scales in each view, and the sample's main modes."""

    def __init__(self, curves: Curves) -> None:
        self.weights = curves.weights
        self.lag = max(1, min(curves.n_points - 1, max(2, curves.n_points // 10)))
        views = self._views(curves.values)
        self.centres, self.scales, pinned = zip(*(_fit_view(v, curves) for v in views), strict=True)
        # Where readings are mostly one value, measures are coarse, and so are their ratios.
        self.cushion = 0.05 + 3 * pinned[0].mean(axis=1)
        self.unit = self.scales[0].mean(axis=1, keepdims=True)
        steps = np.median(np.abs(views[2]).mean(axis=2), axis=0)
        self.step = np.where(
            pinned[2].all(axis=1), np.inf, np.maximum(steps, self.scales[2].mean(axis=1))
        )
        self.modes = np.zeros((0, curves.table.shape[1]))
        self.core_mean = np.zeros(curves.table.shape[1])
        self._fit_modes(curves)

    def logs(self, values: Array) -> Array:
        """The logarithm of each measure, as (curves, measures, channels)."""
        views = self._views(values)
        level, shape, steps, swings = self._z_scores(views)
        measures = [
            self._rms(level),
            self._rms(shape),
            self._rms(steps),
            np.abs(steps).max(axis=2),
            np.abs(swings).max(axis=2),
            self._rms(self._off_modes(views[0])),
            _ratio(np.abs(views[2]).mean(axis=2), self.step),
        ]
        logs = np.log(np.stack(measures, axis=1) + self.cushion)
        logs[:, Measure.CALM] *= -1
        return logs

    def profiles(self, curve: Array, channel: int) -> dict[Measure, Array]:
        """What each measure summarises, point by point, for one curve (points, channels)."""
        views = self._views(curve[None])
        level, shape, steps, swings = self._z_scores(views)
        found = [level, shape, steps, steps, swings, self._off_modes(views[0]), views[2]]
        return {measure: values[0, channel] for measure, values in zip(Measure, found, strict=True)}

    def _views(self, values: Array) -> list[Array]:
        x = values.transpose(0, 2, 1).copy()
        if x.shape[2] == 1:  # a single point has a level and nothing else
            return [x, x - x, x - x, x - x]
        centred = x - (x * self.weights).sum(axis=2, keepdims=True)
        return [x, centred, x[..., 1:] - x[..., :-1], x[..., self.lag :] - x[..., : -self.lag]]

    def _z_scores(self, views: list[Array]) -> list[Array]:
        parts = zip(views, self.centres, self.scales, strict=True)
        return [_ratio(view - centre, scale) for view, centre, scale in parts]

    def _rms(self, z: Array) -> Array:
        weights = self.weights
        if z.shape[2] < len(weights):
            weights = (weights[1:] + weights[:-1]) / 2
        return np.sqrt((z * z * weights).sum(axis=2))

    def _coordinates(self, x: Array) -> Array:
        """Rows, across all channels, whose Euclidean geometry is that of the curves."""
        z = _ratio(x - self.centres[0], self.unit) * np.sqrt(self.weights)
        return z.reshape(len(x), -1) - self.core_mean

    def _off_modes(self, x: Array) -> Array:
        """The curves whitened by the core's covariance plus a ridge."""
        rows = self._coordinates(x)
        if len(self.modes):
            rows -= project(project(rows, self.modes), self.shrinkers)
        return rows.reshape(x.shape) / np.sqrt(self.weights)

    def _fit_modes(self, curves: Curves) -> None:
        """Principal components of the core: the curves that the other measures find plainest."""
        logs = self.logs(curves.values)[:, : Measure.MODES]
        excess = logs - np.median(logs, axis=0)
        worst = (excess / np.median(np.abs(excess), axis=0).clip(0.02)).max(axis=(1, 2)).round(6)
        core = curves.values[worst <= np.quantile(worst, _CORE, method="lower")]
        rows = self._coordinates(core.transpose(0, 2, 1))
        self.core_mean = rows.mean(axis=0)
        _, sizes, modes = np.linalg.svd(rows - self.core_mean, full_matrices=False)
        variances = sizes**2 / len(core)
        ridge = _RIDGE * max(variances.sum(), 1e-6)
        n_modes = min(_MOST_MODES, int((variances > ridge / 100).sum()))
        self.modes = modes[:n_modes].copy()
        self.shrinkers = (
            self.modes.T * (1 - np.sqrt(ridge / (variances[:n_modes] + ridge)))
        ).copy()


def _fit_view(view: Array, curves: Curves) -> tuple[Array, Array, Array]:
    readings = curves.with_values(view.transpose(0, 2, 1))
    centre, mad = median_and_mad(readings, Workers())
    # Differences of large readings keep the rounding errors of those readings.
    size = np.abs(np.median(curves.values[:: max(1, len(curves) // 9)], axis=0)).max(axis=0)
    scale, pinned = settle(MAD_TO_SD * mad, centre, readings, size[:, None])
    return centre, np.maximum(scale, _QUIETEST * scale.mean(axis=1, keepdims=True)), pinned


def _ratio(numerator: Array, denominator: Array) -> Array:
    with np.errstate(over="ignore"):
        ratio = numerator / denominator
    return np.minimum(np.maximum(ratio, -LARGE, out=ratio), LARGE, out=ratio)
