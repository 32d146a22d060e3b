"""Three measures of a curve's rest: what is left of it when the main modes are taken off.

Smooth, collinear curves such as spectra leave a rest that is far smaller than their spread. Faults
that no pointwise measure sees stand out in it.
"""

from enum import IntEnum
from typing import Self

import numpy as np

from ..._core.typing import Array
from ..._input.curves import Curves
from ..._kernels.departures import off_modes, residual_measures
from ..._kernels.pointwise import LARGE
from ..._saved import Saved
from ..._stats.spread import FLOOR
from .departures import Departures

# A shift is measured in points, and one of under this many is within any instrument's play.
_LEAST_SHIFT = 0.2
# A curve's own noise is taken to be at least this, where the usual noise is about 1.
_LEAST_NOISE = 0.3


class Rest(IntEnum):
    """The measures."""

    SPAN = 0  # the size of the rest, against the curve's own amplitude
    SHIFT = 1  # by how many points the rest says that the curve is moved along the axis
    SPIKE = 2  # the rest's largest second difference, against its mean one


class Residuals(Saved):
    """The usual size of the core's rests at each point, and the rest that a small shift leaves.

    ``whole`` is the fit to the whole sample, if this is one to the curves outside a fold.
    """

    def __init__(self, curves: Curves, departures: Departures, whole: Self | None = None) -> None:
        self.departures, core = departures, curves.values[departures.core]
        rests = self.rests(departures.rows(core))
        scales = np.zeros((2, *rests.shape[1:]))
        scales[0], scales[1, :, :-2] = (np.abs(np.diff(rests, k)).mean(axis=0) for k in (0, 2))
        # Fewer curves are fitted more closely, so all fits share the size, as they do the cushion.
        sizes = scales.mean(axis=2, keepdims=True) + FLOOR / np.sqrt(curves.n_points)
        self.sizes: Array = sizes if whole is None else whole.sizes
        self.factors = np.zeros((3, *rests.shape[1:]))
        self.factors[::2] = 1 / (self.sizes * (scales / sizes + 0.5))
        # Where all curves take the same steps, the pointwise measures see any departure.
        self.factors[:, np.isinf(departures.step)] = 0
        slope = self._shifted(np.array([-0.5, 0.5]))
        slope = (slope[1] - slope[0]) * self.factors[0]
        self.factors[1] = slope * self.factors[0] / ((slope**2).sum(axis=1, keepdims=True) + 1)
        variances = self._summaries(core, rests)[4]
        self.variance: Array = np.median(variances, axis=0) if whole is None else whole.variance

    def logs(self, values: Array, rows: Array) -> Array:
        """The logarithm of each measure, as (curves, measures, channels). It overwrites the rows."""
        squares, along, largest, total, variance = self._summaries(values, self.rests(rows))
        n_points, cushion = values.shape[1], self.departures.cushion
        with np.errstate(all="ignore"):
            amplitude = np.sqrt(np.fmin(variance / self.variance, LARGE)) + cushion
        measures = np.empty((len(values), len(Rest), values.shape[2]))
        measures[:, Rest.SPAN] = np.sqrt(squares / n_points) / amplitude + cushion
        measures[:, Rest.SHIFT] = np.abs(along) + _LEAST_SHIFT
        measures[:, Rest.SPIKE] = largest / (total / n_points + _LEAST_NOISE) + cushion
        return np.log(measures)

    def rests(self, rows: Array) -> Array:
        """Take the modes off the rows, in place, and shape them as (curves, channels, points)."""
        modes = self.departures.modes
        off_modes(rows, modes, np.ones(len(modes)))
        return rows.reshape(len(rows), len(self.departures.unit), -1)

    def profiles(self, values: Array, channels: Array) -> tuple[Array, Array]:
        """In one channel of each curve, the scaled rest and the size of its second differences."""
        rests = self.rests(self.departures.rows(values))[np.arange(len(values)), channels]
        bends = np.zeros(rests.shape)
        bends[:, 1:-1] = np.abs(np.diff(rests, 2)) * self.factors[2, channels, :-2]
        return rests * self.factors[0, channels], bends

    def shifts(self, channel: int) -> Array:
        """The scaled rests of the median curve, moved either way by up to a fifth of the grid."""
        lags = np.sqrt(2) ** np.arange(-6, 2 * np.log2(max(self.factors.shape[2] / 5, 1)) + 1)
        return self._shifted(np.r_[lags, -lags])[:, channel] * self.factors[0, channel]

    def _shifted(self, lags: Array) -> Array:
        """What moving the median curve by each of these numbers of points adds to its rest."""
        median, points = self.departures.centres[0], np.arange(self.factors.shape[2])
        moved = np.stack([np.interp(points - lags[:, None], points, row) for row in median], axis=1)
        rows = (moved - median) / self.departures.unit * np.sqrt(self.departures.weights)
        return self.rests(rows.reshape(len(lags), -1))

    def _summaries(self, values: Array, rests: Array) -> Array:
        out = np.empty((*rests.shape[:2], 5))
        residual_measures(values, self.departures.weights, rests, self.factors, out)
        return out.transpose(2, 0, 1)
