"""Turn the logarithms of the measures into one score."""

import numpy as np

from ..._core.typing import Array
from ..._saved import Saved
from ..._stats.calibration import Calibration
from ..._stats.spread import MAD_TO_SD
from .core import BULK, ORDINARY
from .measures import NEIGHBORS, PATTERNS

# A measure must grow by this much, in logarithm, to count as one spread. The last two need more,
# as clean Gaussian curves give them a narrow bulk with a long tail.
_LEAST_SPREAD = np.array([0.1] * NEIGHBORS + [0.25, 0.2] + [0.1] * 3)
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
# The default cut.
_CUT = 3.6


class SoftMaximum(Saved):
    """Scores a curve by its largest measure, to which the next largest add a little.

    Logarithms come as (curves, measures, channels).
    """

    def __init__(self, logs: Array, n_bundles: int, resolutions: Array) -> None:
        least = np.maximum(_LEAST_SPREAD, _FEW / n_bundles)[:, None].repeat(logs.shape[2], axis=1)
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

    def cut(self, calibration: Calibration) -> float:
        """The score below which a curve is flagged by default."""
        return -_CUT

    def _largest(self, logs: Array) -> Array:
        return ((logs - self.centre) / self.spread).max(axis=2)

    def _pooled(self, logs: Array) -> Array:
        z = self.standardise(logs)
        pointwise, neighbors = z[:, :NEIGHBORS].max(axis=1), z[:, NEIGHBORS]
        pooled = (4 * z[:, PATTERNS] + neighbors + pointwise) / 5
        fine = z[:, PATTERNS + 1 :].max(axis=1) - 2
        return pooled + np.maximum(2 * (z[:, :PATTERNS].max(axis=1) - 3), fine).clip(0)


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
