"""The seven measures that compare a curve with the training curves point by point."""

from enum import IntEnum
from typing import Self

import numpy as np

from ..._core.parallel import Workers
from ..._core.typing import Array
from ..._input.curves import Curves
from ..._kernels.departures import off_modes, pointwise_measures
from ..._kernels.pointwise import LARGE
from ..._kernels.products import project
from ..._saved import Saved
from ..._stats.spread import MAD_TO_SD, median_and_mad, settle
from .core import LEAST_SPREAD, MOST_MODES, ORDINARY, QUIETEST, ridge_modes
from .switches import ordinary_switches

# The modes are at most a third as many as the specimens or the readings, so that they leave a rest.
_FOR_EACH_MODE = 3


class Measure(IntEnum):
    """Each but the last is a summary of pointwise z-scores in one view of the curve."""

    LEVEL = 0  # root mean square; the curve itself
    SHAPE = 1  # root mean square; the curve minus its mean
    STEPS = 2  # root mean square; differences between neighbours
    JUMP = 3  # maximum; differences between neighbours
    SWING = 4  # maximum; differences over a tenth of the grid
    MODES = 5  # root mean square; what is left when the usual modes of variation are shrunk
    CALM = 6  # the inverse size of the curve's own steps, which is large for a stuck sensor


class Departures(Saved):
    """Robust pointwise centres and scales in each view, and the main modes of the sample's core.

    ``whole`` is the fit to the whole sample, if this is one to the curves outside a fold.
    """

    def __init__(
        self, curves: Curves, tolerance: Array, n_bundles: int, whole: Self | None = None
    ) -> None:
        self.weights = curves.weights
        # Changes over a tenth of the grid see past the noise, and yet ignore the curve's level.
        self.lag = max(1, min(curves.n_points - 1, max(2, curves.n_points // 10)))
        views = self._views(curves.values)
        self.centres, self.scales, pinned = zip(*(_fit_view(v, curves) for v in views), strict=True)
        level = self.centres[0], self.scales[0], pinned[0]
        self.least: Array = ordinary_switches(curves, *level) if whole is None else whole.least
        self.scales = tuple(np.maximum(scale, self.least) for scale in self.scales)
        # The cushion is added before taking logarithms, so that a measure near 0 does not vary
        # wildly. It is larger where readings are mostly one value, as measures then move in jumps.
        self.cushion = 0.05 + 3 * pinned[0].mean(axis=1)
        self.unit = self.scales[0].mean(axis=1, keepdims=True)
        # A channel that varies by less than its tolerance has no say in the joint measures.
        self.unit[self.unit[:, 0] < tolerance] = np.inf
        steps = np.median(np.abs(views[2]).mean(axis=2), axis=0)
        self.step = np.where(
            pinned[2].all(axis=1), np.inf, np.maximum(steps, self.scales[2].mean(axis=1))
        )
        if whole is not None:
            # These two only set a measure's origin, and they jump when a point loses its spread.
            # Unless all fits share them, every new curve can look calmer than the training curves.
            self.step, self.cushion = whole.step, whole.cushion
        self.core_mean = np.zeros(curves.table.shape[1])
        self._fit_modes(curves, min(n_bundles, len(self.core_mean)) // _FOR_EACH_MODE)

    def logs(self, values: Array) -> tuple[Array, Array]:
        """The logarithm of each measure, as (curves, measures, channels), and the curves' rows.

        The rows may have been shrunk along the modes.
        """
        sizes, rows = self._measure(values)
        measures = np.empty((len(values), len(Measure), values.shape[2]))
        measures[:, : Measure.MODES] = sizes[:, :-1]
        measures[:, Measure.MODES] = self._size_off_modes(rows)
        with np.errstate(over="ignore", invalid="ignore"):
            measures[:, Measure.CALM] = np.fmin(sizes[:, -1] / self.step, LARGE)
        logs = np.log(measures + self.cushion)
        logs[:, Measure.CALM] *= -1
        return logs, rows

    def rows(self, values: Array) -> Array:
        """Deviations from the core's mean, whose Euclidean geometry is that of the curves."""
        return self._measure(values)[1]

    def resolutions(self, gaps: Array) -> Array:
        """By how much each measure moves at the least, as (measures, channels).

        ``gaps`` is the least gap between two readings at each point, or infinite if all agree.
        Readings that were rounded, as to whole degrees, make the two maxima move in steps of the
        rounding. The other measures are means over many points, and move smoothly.
        """
        rounding = np.median(np.nan_to_num(gaps, posinf=0), axis=0)
        steps = np.zeros((len(Measure), len(rounding)))
        for measure, scale in zip((Measure.JUMP, Measure.SWING), self.scales[2:], strict=True):
            steps[measure] = rounding / np.median(scale, axis=1)
        return steps

    def profiles(self, values: Array, channels: Array) -> dict[Measure, Array]:
        """What each measure summarises, as (curves, points), in one channel of each curve."""
        n, n_points, p = values.shape
        z, own = np.empty((n, p, 4, n_points)), (np.arange(n), channels)
        rows = self._measure(values, z)[1]
        off_modes(rows, self.modes, self.shrink)
        level, shape, steps, swings = (
            z[(*own, view)][:, : centre.shape[1]] for view, centre in enumerate(self.centres)
        )
        modes = rows.reshape(n, p, n_points)[own] / np.sqrt(self.weights)
        readings = values[own[0], :, channels]
        own_steps = np.diff(readings, axis=1) if n_points > 1 else 0 * readings
        return dict(
            zip(Measure, [level, shape, steps, steps, swings, modes, own_steps], strict=True)
        )

    def _measure(self, values: Array, profiles: Array | None = None) -> tuple[Array, Array]:
        """The kernel's measures, and the curves' rows."""
        if profiles is None:
            profiles = np.empty((1, values.shape[2], 4, values.shape[1]))
        fitted = self.weights, self.centres, self.scales, self.unit
        sizes, deviations = pointwise_measures(values, *fitted, profiles)
        rows = deviations.reshape(len(values), -1)
        rows -= self.core_mean
        return sizes, rows

    def _size_off_modes(self, rows: Array) -> Array:
        """Each channel's size, after whitening by the core's covariance plus a ridge."""
        if len(self.unit) == 1:  # Pythagoras' theorem then saves half of the work
            lost = project(rows, self.modes) ** 2 * (1 - (1 - self.shrink) ** 2)
            left = np.einsum("it,it->i", rows, rows) - lost.sum(axis=1)
            return np.sqrt(np.maximum(left, 0))[:, None]
        off_modes(rows, self.modes, self.shrink)
        return np.sqrt((rows**2).reshape(len(rows), len(self.unit), -1).sum(axis=2))

    def _fit_modes(self, curves: Curves, n_modes: int) -> None:
        """Principal components of the core: the curves most ordinary by the other measures."""
        sizes, rows = self._measure(curves.values)
        logs = np.log(sizes[:, :-1] + self.cushion)
        excess = logs - np.median(logs, axis=0)
        spreads = (MAD_TO_SD * np.median(np.abs(excess), axis=0)).clip(LEAST_SPREAD)
        worst = (excess / spreads).max(axis=(1, 2)).round(6)  # so that rounding does not decide
        self.core = worst <= np.quantile(worst, ORDINARY, method="lower")
        core = rows[self.core]
        self.core_mean = core.mean(axis=0)
        core -= self.core_mean
        self.modes, kept = ridge_modes(core, min(max(n_modes, 1), MOST_MODES))
        self.shrink = 1 - np.sqrt(kept)

    def _views(self, values: Array) -> list[Array]:
        x = values.transpose(0, 2, 1).copy()
        if x.shape[2] == 1:  # a single point has a level and nothing else
            return [x, x - x, x - x, x - x]
        centred = x - (x * self.weights).sum(axis=2, keepdims=True)
        return [x, centred, x[..., 1:] - x[..., :-1], x[..., self.lag :] - x[..., : -self.lag]]


def _fit_view(view: Array, curves: Curves) -> tuple[Array, Array, Array]:
    readings = curves.with_values(view.transpose(0, 2, 1))
    centre, mad = median_and_mad(readings, Workers())
    # Differences of large readings keep the rounding errors of those readings.
    size = np.abs(np.median(curves.values[:: max(1, len(curves) // 9)], axis=0)).max(axis=0)
    scale, pinned = settle(MAD_TO_SD * mad, centre, readings, size[:, None])
    return centre, np.maximum(scale, QUIETEST * scale.mean(axis=1, keepdims=True)), pinned
