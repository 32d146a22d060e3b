"""Turn the logarithms of the measures into one score."""

import numpy as np

from ..._core.typing import Array
from ..._saved import Saved
from ..._stats.spread import MAD_TO_SD
from .core import BULK, ORDINARY
from .departures import Measure

NAMES = [*(measure.name.lower() for measure in Measure), "neighbors", "patterns"]
NEIGHBORS, PATTERNS = len(Measure), len(Measure) + 1

# A measure must grow by this much, in logarithm, to count as one spread. The last two need more,
# as clean Gaussian curves give them a narrow bulk with a long tail.
_LEAST_SPREAD = np.array([0.1] * len(Measure) + [0.25, 0.2])
# A spread from n curves is raised to at least this over n, since a few curves often agree by
# chance. Unlike a higher cut for small samples, this does not hide gross outliers.
_FEW = 3.0
# The ordinary four fifths of the curves reach at most this many spreads up. A normal sample does
# so when an eighth of it is outliers, so only a heavier tail than that widens the spread.
_ORDINARY_REACH = 1.35
# One step of a measure on rounded readings counts for at most this many spreads.
_SPREADS_IN_A_STEP = 2
# The standard deviation of a standard normal that is truncated at 2.5 on each side.
_TRUNCATED_SD = 0.955
# The patterns alone rank nearly as well as the sum, so they outweigh the other two together.
# The divisor gives the sum a spread of about 1 on real curves.
_PATTERN_WEIGHT, _DIVISOR = 4, 5
# Past three spreads a single measure is evidence by itself, and each further spread counts
# twice. With no support from the others, it reaches the cut at about four and a half.
ALONE, _STEEPNESS = 3, 2
# This cut flags under 1% of clean Gaussian curves, and about 2% of ordinary real ones.
CUT = 3.3


class PooledRule(Saved):
    """Adds up the measures, but lets a single large one flag a fault that the others miss.

    With P for the patterns, N for the neighbours and O for the largest of the other seven, all
    standardised, the score is minus ``(4 P + N + O) / 5 + 2 max(0, N - 3, O - 3)``, counted from
    the training curves' median. Logarithms come as (curves, measures, channels).
    """

    def __init__(self, logs: Array, n_units: int, resolutions: Array) -> None:
        least = np.maximum(_LEAST_SPREAD, _FEW / n_units)[:, None].repeat(logs.shape[2], axis=1)
        # Most curves share one value of a measure that moves in steps. The next is still ordinary.
        one_step = np.log1p(resolutions / np.exp(np.median(logs[:, :NEIGHBORS], axis=0)))
        least[:NEIGHBORS] = np.maximum(least[:NEIGHBORS], one_step / _SPREADS_IN_A_STEP)
        self.centre, self.spread = _centre_and_spread(np.sort(logs, axis=0), least)
        # The largest of many channels is large by chance, so its usual size is taken off.
        self.usual = np.median(self._largest(logs), axis=0)
        self.usual_sum = np.median(self._terms(logs)[0])

    def standardise(self, logs: Array) -> Array:
        """Each measure in spreads, in the channel where it is largest."""
        return self._largest(logs) - self.usual

    def scores(self, logs: Array) -> Array:
        pooled, alone = self._terms(logs)
        return self.usual_sum - pooled - alone

    def _largest(self, logs: Array) -> Array:
        return ((logs - self.centre) / self.spread).max(axis=2)

    def _terms(self, logs: Array) -> tuple[Array, Array]:
        z = self.standardise(logs)
        pointwise, neighbors = z[:, :NEIGHBORS].max(axis=1), z[:, NEIGHBORS]
        pooled = (_PATTERN_WEIGHT * z[:, PATTERNS] + neighbors + pointwise) / _DIVISOR
        return pooled, _STEEPNESS * np.maximum(np.maximum(pointwise, neighbors) - ALONE, 0)


def _centre_and_spread(logs: Array, least: Array) -> tuple[Array, Array]:
    """The median and MAD, made efficient by two rounds of a trimmed mean and deviation."""
    centre = np.median(logs, axis=0)
    # The 70% quantile stands in for the MAD when most curves are exactly alike.
    upper = np.quantile(logs, 0.7, axis=0) - centre
    spread = np.maximum(
        MAD_TO_SD * np.maximum(np.median(np.abs(logs - centre), axis=0), upper), least
    )
    for _ in range(2):
        kept = np.abs(logs - centre) < BULK * spread
        centre = logs.mean(axis=0, where=kept)
        variance = ((logs - centre) ** 2).sum(axis=0, where=kept) / (kept.sum(axis=0) - 1).clip(1)
        spread = np.maximum(np.sqrt(variance) / _TRUNCATED_SD, least)
    tail = np.quantile(logs, ORDINARY, axis=0, method="lower") - centre
    return centre, np.maximum(spread, tail / _ORDINARY_REACH)
