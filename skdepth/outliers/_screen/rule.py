"""Turn the logarithms of the measures into one score, and say where to cut it."""

import numpy as np
from scipy.special import ndtri

from ..._core.typing import Array
from ..._saved import Saved
from ..._stats.calibration import Calibration
from ..._stats.spread import MAD_TO_SD
from .core import LEAST_SPREAD, ORDINARY
from .measures import NAMES, NEIGHBORS, PATTERNS, SPAN

# The two joint measures have a narrow bulk with a long tail, so their spreads are wider at least.
_LEAST_SPREADS = np.full(len(NAMES), LEAST_SPREAD)
_LEAST_SPREADS[[NEIGHBORS, PATTERNS]] = 0.25, 0.2
# One step of a measure on rounded readings counts for at most this many spreads.
_SPREADS_IN_A_STEP = 2
# The patterns see most kinds of departure, so the other measures support them with this weight.
_SUPPORT = 1 / 3
# Beyond this many spreads a measure also counts by its square, so that it can flag a curve alone.
_NOTABLE = 2
# The measures of the rest also see harmless quirks, so this many spreads are taken off them.
_QUIRKS = 1.5
# By default this share of ordinary curves is flagged, within the bounds that ``_CUT`` sets.
_USUAL_ALPHA = 0.025
# Mild outliers pass for a long tail, so the cut lies at most this many of the scores' deviations
# out. It is also at least this far out, which about one clean Gaussian curve in 300 passes.
_CUT = 4
# The scores' deviation is measured on those that lie within this many of it.
_REACH = 2.75


class Rule(Saved):
    """Adds up the measures, but lets a single large one flag a fault that the others miss.

    Logarithms come as (curves, measures, channels). Scores count from the median training curve.
    """

    def __init__(self, logs: Array, n_bundles: int, resolutions: Array) -> None:
        self.centre = centre = np.median(logs, axis=0)
        # A few curves often agree by chance, so their spreads are raised. Unlike a higher cut for
        # small samples, this does not hide gross outliers.
        least = np.maximum(_LEAST_SPREADS, n_bundles**-0.5)[:, None]
        # Most curves share one value of a measure that moves in steps. The next is still ordinary.
        one_step = np.log1p(resolutions / np.exp(centre))
        least = np.maximum(least, one_step / _SPREADS_IN_A_STEP)
        self.spread = np.maximum(_spread(logs - centre), least)
        # The largest of many channels is large by chance, so its usual size is taken off.
        self.usual = np.median(self._largest(logs), axis=0)
        self.typical = np.median(self._pooled(logs))

    def standardise(self, logs: Array) -> Array:
        """Each measure in spreads, in the channel where it is largest."""
        return self._largest(logs) - self.usual

    def scores(self, logs: Array) -> Array:
        return self.typical - self._pooled(logs)

    def cut(self, scores: Array, calibration: Calibration) -> float:
        """The score below which a curve is flagged by default, given the training curves'."""
        middle = np.median(scores)
        farthest = middle - _CUT * _deviation(np.maximum(middle - scores, 0))
        usual = np.clip(calibration.cut(_USUAL_ALPHA), farthest, middle - _CUT)
        # What over a fifth of the curves do is ordinary, even if each does it in its own way.
        return float(min(usual, calibration.cut(1 - ORDINARY)))

    def _largest(self, logs: Array) -> Array:
        return ((logs - self.centre) / self.spread).max(axis=2)

    def _pooled(self, logs: Array) -> Array:
        z = self.standardise(logs)
        pointwise, neighbors = z[:, :NEIGHBORS].max(axis=1), z[:, NEIGHBORS]
        large = (pointwise - _NOTABLE).clip(0) ** 2 + (neighbors - _NOTABLE).clip(0) ** 2
        together = z[:, PATTERNS] + _SUPPORT * (pointwise + neighbors + z[:, SPAN] + large)
        return np.maximum(together, z[:, SPAN:].max(axis=1) - _QUIRKS)


def _spread(excess: Array) -> Array:
    """A robust deviation of values less their median, widened if the ordinary ones have a tail."""
    # One more curve is passed over, since the edge of a few is a matter of chance.
    edge = np.quantile(excess, max(ORDINARY - 1 / len(excess), 0), axis=0, method="lower")
    return np.maximum(MAD_TO_SD * np.median(np.abs(excess), axis=0), edge / ndtri(ORDINARY))


def _deviation(shortfalls: Array) -> float:
    """The standard deviation, at least 1, that the scores have below their median.

    Scores that are far out must not widen it, or they would hide behind the cut. So it starts at
    1, and grows only as long as that brings further scores within reach.
    """
    deviation, wider = 0.0, 1.0
    while wider > deviation:
        deviation, near = wider, shortfalls[shortfalls <= _REACH * wider]
        wider = float(np.sqrt(2 * np.mean(near**2)))  # half of the shortfalls are zero
    return deviation
