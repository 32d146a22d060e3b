"""Turn the logarithms of a curve's measures into a p-value, by those of the curves before it."""

import copy
from typing import Self

import numpy as np
from scipy.special import ndtri

from .._core.typing import Array
from .._saved import Saved
from .._stats.calibration import Calibration

# A measure is counted from its median over this many curves, so the rule follows calm and rough
# spells. A burst of faults does not move it before it has filled half of them.
RECENT = 31
# A measure's spread is taken from this quantile, so one with a long tail counts for less.
_TAIL = 0.9
# A measure must grow by this much, in logarithm, to count as one spread.
_LEAST_SPREAD = 0.1
_FEW = 3.0
_FENCE = 2.0
# The spreads and the calibration are renewed after this many curves.
_RENEWAL = 8


class StreamRule(Saved):
    """The largest of a curve's measures, each in the spreads that it has lately had.

    Logarithms come as (curves, measures, channels), in time order. The last ``n_since`` of them
    are those since the last change, and they alone say what is usual now.
    """

    def __init__(self, logs: Array, n_since: int) -> None:
        parts = [part for part in np.split(logs, [max(len(logs) - n_since, 0)]) if len(part)]
        self.recent, self.excess = parts[-1][-RECENT:], np.concatenate(list(map(_excess, parts)))
        self.centre, self.limit = np.median(self.recent, axis=0), np.inf
        self.ordinary = np.ones(len(logs), bool)
        self._renew(np.quantile(self.excess, 0.75, axis=0) / ndtri(0.75))
        self._renew()

    def standardise(self, logs: Array) -> Array:
        """Each measure in spreads, in the channel where it is largest."""
        return self._standardise(logs - self.centre)

    def log_p_values(self, logs: Array) -> Array:
        return self.calibration.log_p_values(-self.standardise(logs).max(axis=1))

    def own_log_p_values(self) -> Array:
        """Those of the curves that it has learned from."""
        return self.calibration.log_p_values(-self._standardise(self.excess).max(axis=1))

    def learn(self, logs: Array) -> Self:
        """The rule after one more curve. This one stays as it is."""
        later = copy.copy(self)
        later.excess = np.concatenate([self.excess, logs - self.centre])
        later.recent = np.concatenate([self.recent[1 - RECENT :], logs])
        later.centre = np.median(later.recent, axis=0)
        if len(later.excess) % _RENEWAL == 0:
            later._renew()  # noqa: SLF001
        return later

    def _standardise(self, excess: Array) -> Array:
        return (excess / self.spread).max(axis=2) - self.usual

    def _renew(self, spread: Array | None = None) -> None:
        if spread is None:
            ordinary = self.excess[self._standardise(self.excess).max(axis=1) <= self.limit]
            spread = np.quantile(ordinary, _TAIL, axis=0) / ndtri(_TAIL)
        self.spread = spread.clip(max(_LEAST_SPREAD, _FEW / len(self.excess)))
        self.usual = np.median((self.excess / self.spread).max(axis=2), axis=0)
        self.calibration, self.limit = calibrate(self._standardise(self.excess).max(axis=1))


def calibrate(sizes: Array) -> tuple[Calibration, float]:
    sizes = np.sort(sizes)[::-1]
    low, high = np.quantile(sizes, [0.25, 0.75])
    shares = np.arange(1, len(sizes) + 1) / (len(sizes) + 1)
    reach = _FENCE * (high - low)
    bound = high + reach * np.log(0.25 / shares).clip(0) / np.log(25)
    return Calibration(-np.minimum(sizes, bound)), high + reach + 1e-9


def _excess(logs: Array) -> Array:
    """Each row less the median of the rows just before it. The first rows borrow later ones."""
    size = min(RECENT, len(logs) - 1)
    if not size:
        return 0 * logs
    rows = np.arange(len(logs))[:, None]
    others = (rows - size).clip(0) + np.arange(size)
    return logs - np.median(logs[others + (others >= rows)], axis=1)
