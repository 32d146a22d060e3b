"""Turn the logarithms of the measures into one score, and say where to cut it."""

import numpy as np

from ..._core.typing import Array
from ..._saved import Saved
from ..._stats.calibration import Calibration
from ..._stats.spread import MAD_TO_SD
from .core import BULK, FAR, LEAST_SPREAD, ORDINARY
from .measures import NAMES, NEIGHBORS, PATTERNS, SPAN

# The two joint measures have a narrow bulk with a long tail, so their spreads are wider at least.
_LEAST_SPREADS = np.full(len(NAMES), LEAST_SPREAD)
_LEAST_SPREADS[[NEIGHBORS, PATTERNS]] = 0.29, 0.22
# The ordinary four fifths of the curves reach at most this many spreads up. A normal sample does
# so when a tenth of it is outliers, so only a heavier tail than that widens the spread.
_ORDINARY_REACH = 1.2
# The bulk of a standard normal sample has this standard deviation.
_SD_OF_BULK = 0.955
# One step of a measure on rounded readings counts for at most this many spreads.
_SPREADS_IN_A_STEP = 2
# The patterns see most kinds of departure, so the other measures support them with this weight.
_SUPPORT = 0.25
# Once a single measure is far out, each further spread counts this many times.
_STEEPNESS = 2
# The measures of the rest also see harmless quirks, so this many spreads are taken off them.
_QUIRKS = 2
# By default this share of ordinary curves is flagged, within the next two bounds.
_USUAL_ALPHA = 0.02
# Mild outliers pass for a long tail. So the cut lies at most this many times as far out as four
# fifths of the ordinary curves reach.
_BEYOND_ORDINARY = 5.5
# The cut is never nearer than this, which about one clean Gaussian curve in 400 passes.
_NEAREST_CUT = 3.5


class Rule(Saved):
    """Adds up the measures, but lets a single large one flag a fault that the others miss.

    Logarithms come as (curves, measures, channels). Scores count from the median training curve.
    """

    def __init__(self, logs: Array, n_bundles: int, resolutions: Array) -> None:
        # A few curves often agree by chance, so their spreads are raised. Unlike a higher cut for
        # small samples, this does not hide gross outliers.
        by_chance = max(n_bundles - 1, 1) ** -0.5
        least = np.maximum(_LEAST_SPREADS, by_chance)[:, None].repeat(logs.shape[2], axis=1)
        # Most curves share one value of a measure that moves in steps. The next is still ordinary.
        one_step = np.log1p(resolutions / np.exp(np.median(logs[:, :NEIGHBORS], axis=0)))
        least[:NEIGHBORS] = np.maximum(least[:NEIGHBORS], one_step / _SPREADS_IN_A_STEP)
        self.centre, self.spread = _centre_and_spread(np.sort(logs, axis=0), least)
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
        # Curves that are far out must not widen the cut, or they would hide behind it.
        near = scores[scores >= middle - FAR]
        # One more curve is passed over, since the edge of a few is a matter of chance.
        share = max(ORDINARY - 1 / len(near), 0)
        reach = np.quantile(np.median(near) - near, share, method="lower")
        usual = max(calibration.cut(_USUAL_ALPHA), middle - _BEYOND_ORDINARY * reach)
        # What over a fifth of the curves do is ordinary, even if each does it in its own way.
        return float(min(usual, middle - _NEAREST_CUT, calibration.cut(1 - ORDINARY)))

    def _largest(self, logs: Array) -> Array:
        return ((logs - self.centre) / self.spread).max(axis=2)

    def _pooled(self, logs: Array) -> Array:
        z = self.standardise(logs)
        pointwise, neighbors = z[:, :NEIGHBORS].max(axis=1), z[:, NEIGHBORS]
        together = z[:, PATTERNS] + _SUPPORT * (pointwise + neighbors + z[:, SPAN])
        alone = _STEEPNESS * np.maximum(np.maximum(pointwise, neighbors) - FAR, 0)
        return np.maximum(together + alone, z[:, SPAN:].max(axis=1) - _QUIRKS)


def _centre_and_spread(logs: Array, least: Array) -> tuple[Array, Array]:
    """The mean and deviation of the bulk of the values, which the median and the MAD find."""
    gaps = np.abs(logs - np.median(logs, axis=0))
    kept = gaps < BULK * np.maximum(MAD_TO_SD * np.median(gaps, axis=0), least)
    centre = logs.mean(axis=0, where=kept)
    variance = ((logs - centre) ** 2).sum(axis=0, where=kept) / (kept.sum(axis=0) - 1).clip(1)
    tail = np.quantile(logs, ORDINARY, axis=0, method="lower") - centre
    return centre, np.max([np.sqrt(variance) / _SD_OF_BULK, tail / _ORDINARY_REACH, least], axis=0)
