"""Three measures of a curve's rest: what is left of it when the main modes are taken off.

Smooth, collinear curves such as spectra leave a rest that is far smaller than their spread. Faults
that no pointwise measure sees stand out in it.
"""

from enum import IntEnum
from typing import Self

import numpy as np

from ..._core.typing import Array
from ..._input.curves import Curves
from ..._kernels.departures import off_modes, rest_sums
from ..._saved import Saved
from ..._stats.spread import FLOOR
from .core import QUIETEST
from .departures import Departures

# A shift is measured in points, and one of under this many is within any instrument's play.
_LEAST_SHIFT = 0.2


class Rest(IntEnum):
    """The measures."""

    SPAN = 0  # the size of the rest, against what is usual at the curve's amplitude
    SHIFT = 1  # by how many points the rest says that the curve is moved along the axis
    SPIKE = 2  # the rest's largest second difference, against its mean one


class Residuals(Saved):
    """The usual size of the core's rests at each point, and the rest that a small shift leaves.

    ``whole`` is the fit to the whole sample, if this is one to the curves outside a fold.
    """

    def __init__(self, curves: Curves, departures: Departures, whole: Self | None = None) -> None:
        self.departures = departures
        rests = self.rests(departures.rows(curves.values[departures.core]))
        scales = [np.abs(view).mean(axis=0) for view in (rests, _bends(rests))]
        # Fewer curves are fitted more closely, so all fits share the size, as they do the cushion.
        sizes = np.mean(scales, axis=2, keepdims=True) + FLOOR / np.sqrt(curves.n_points)
        self.sizes: Array = sizes if whole is None else whole.sizes
        factors = 1 / (self.sizes * (scales / sizes + QUIETEST))
        # Where all curves take the same steps, the pointwise measures see any departure.
        factors[:, np.isinf(departures.step)] = 0
        self.per_rest, self.per_bend = factors
        earlier, later = self.shifted(np.array([-0.5, 0.5]))
        slope = (later - earlier) * self.per_rest
        # The 1 shrinks a shift that the noise would hide, and makes that of a flat curve 0.
        self.per_shift = slope / ((slope**2).sum(axis=1, keepdims=True) + 1)
        self.amplitude, self.power = departures.scales[0].mean(axis=1), np.zeros(curves.n_channels)

    def allow_for_amplitude(self, values: Array, spans: Array) -> Array:
        """Learn with which power of its amplitude a curve's rest grows, and take that off the span.

        The power is near 1 where a gain or scatter multiplies the whole curve, and near 0 where
        large and small curves have the same noise. ``spans`` are the logarithms of the sample's
        curves when left out, since the modes fit the noisiest of their own curves too well.
        """
        core = self.departures.core
        amplitudes = self._sums(self.rests(self.departures.rows(values)), values)[-1]
        usual = np.median(amplitudes[core], axis=0).clip(FLOOR)
        logs = np.log(amplitudes / usual + self.departures.cushion)
        x = logs[core] - logs[core].mean(axis=0)
        self.power = ((x * spans[core]).sum(axis=0) / ((x * x).sum(axis=0) + FLOOR)).clip(0, 1)
        self.amplitude *= usual
        return spans - self.power * logs

    def logs(self, values: Array, rows: Array) -> Array:
        """The logarithm of each measure, as (curves, measures, channels). ``rows`` is spoilt."""
        size, shift, largest, mean, amplitude = self._sums(self.rests(rows), values)
        cushion = self.departures.cushion
        measures = np.empty((len(values), len(Rest), values.shape[2]))
        measures[:, Rest.SPAN] = (size + cushion) / (amplitude + cushion) ** self.power
        measures[:, Rest.SHIFT] = shift + _LEAST_SHIFT
        measures[:, Rest.SPIKE] = largest / (mean + QUIETEST) + cushion
        return np.log(measures)

    def resolutions(self, gaps: Array) -> Array:
        """By how much each measure moves when one reading does by the least of these gaps.

        Where readings are rounded more coarsely than they waver, most rests are all but zero, and
        one reading that tips over is many times the usual rest. The result is (measures, channels).
        """
        least = np.nan_to_num(gaps.min(axis=0), posinf=0)[:, None]
        tip = least / self.departures.unit * np.sqrt(self.departures.weights)
        steps = np.zeros((len(Rest), len(tip)))
        steps[Rest.SPAN] = (tip * self.per_rest).max(axis=1) / np.sqrt(tip.shape[1])
        steps[Rest.SPIKE] = 2 * (tip * self.per_bend).max(axis=1)
        return steps

    def rests(self, rows: Array) -> Array:
        """Take the modes off the rows, in place, and shape them as (curves, channels, points)."""
        modes = self.departures.modes
        off_modes(rows, modes, np.ones(len(modes)))
        return rows.reshape(len(rows), len(self.departures.unit), -1)

    def profiles(self, values: Array, channels: Array) -> tuple[Array, Array]:
        """In one channel of each curve, the scaled rest and the size of its second differences."""
        rests = self.rests(self.departures.rows(values))[np.arange(len(values)), channels]
        return rests * self.per_rest[channels], _bends(rests) * self.per_bend[channels]

    def shifted(self, lags: Array) -> Array:
        """What moving the median curve by each of these numbers of points adds to its rest."""
        median, points = self.departures.centres[0], np.arange(self.per_rest.shape[1])
        moved = np.stack([np.interp(points - lags[:, None], points, row) for row in median], axis=1)
        rows = (moved - median) / self.departures.unit * np.sqrt(self.departures.weights)
        return self.rests(rows.reshape(len(lags), -1))

    def _sums(self, rests: Array, values: Array) -> Array:
        factors = self.per_rest, self.per_shift, self.per_bend
        return rest_sums(rests, factors, values, self.departures.weights, self.amplitude)


def _bends(rests: Array) -> Array:
    """The size of the second difference at each point, which is 0 at the two ends."""
    bends = np.zeros(rests.shape)
    np.abs(np.diff(rests, 2), out=bends[..., 1:-1])
    return bends
