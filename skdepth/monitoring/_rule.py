"""Turn the logarithms of a curve's measures into a p-value, by those of the curves before it."""

import copy
from typing import Self

import numpy as np
from scipy.special import ndtri

from .._core.typing import Array
from .._saved import Saved
from .._stats.calibration import Calibration
from ..outliers._screen.core import LEAST_SPREAD
from ..outliers._screen.measures import NAMES, NEIGHBORS, PATTERNS, SPAN

# A measure is counted from its median over this many ordinary curves, so the rule follows calm
# and rough spells, and a burst of faults does not move it.
_RECENT = 31
# A measure's spread is taken from this quantile, so one with a long tail counts for less.
_TAIL = 0.9
# A spread from n curves is at least this over n, since a few curves often agree by chance.
_FEW = 3.0
# The measures that span all channels have a narrow bulk and a long tail even on Gaussian curves,
# so they must grow by twice as much.
_JOINT = [NEIGHBORS, PATTERNS]
# These each look for one rare fault, and are noise for all others, so they count half.
_SPECIALISTS = [NEIGHBORS, *range(SPAN, len(NAMES)), -1]
# The largest of many normal scores has a Gumbel distribution, whose 99th percentile lies safely
# within this many interquartile ranges above the upper quartile. Curves beyond are not ordinary.
_FENCE = 2.4
# The spreads and the calibration are renewed after this many curves.
_RENEWAL = 16


class StreamRule(Saved):
    """The largest of a curve's measures, each in the spreads that it has lately had.

    Logarithms come as (curves, measures, channels), in time order. The last ``n_since`` of them
    are those since the last change, and they alone say what is usual now.

    Attributes
    ----------
    excess
        Each curve's logarithms less the median of those just before it.
    centre, spread
        The usual logarithm of each measure now, and the spread of its growth.
    limit
        The size beyond which a curve is not counted as ordinary.
    """

    def __init__(self, logs: Array, n_since: int) -> None:
        parts = [part for part in np.split(logs, [max(len(logs) - n_since, 0)]) if len(part)]
        self.excess = np.concatenate(list(map(_excess, parts)))
        self._renew(self.excess, 0.75)  # a quartile withstands the faults, and finds them
        self._renew(self.excess[self._are_ordinary(self.excess)], _TAIL)
        ordinary = self._are_ordinary(self.excess[-len(parts[-1]) :])
        self.recent = parts[-1][ordinary | ~ordinary.any()][-_RECENT:]
        if len(parts) > 1:  # a few curves do not show that the new normal is calmer than the old
            rougher = np.maximum(*(np.median(part[-_RECENT:], axis=0) for part in parts))
            self.recent = np.concatenate([[rougher] * _RECENT, self.recent])[-_RECENT:]
        self.centre = np.median(self.recent, axis=0)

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
        if self._are_ordinary(later.excess[-1:])[0]:
            later.recent = np.concatenate([self.recent[1 - _RECENT :], logs])
            later.centre = np.median(later.recent, axis=0)
        if len(later.excess) % _RENEWAL == 0:
            later._renew(later.excess[self._are_ordinary(later.excess)], _TAIL)  # noqa: SLF001
        return later

    def _standardise(self, excess: Array) -> Array:
        return (_growth(excess) / self.spread).max(axis=2) - self.usual

    def _are_ordinary(self, excess: Array) -> Array:
        return self._standardise(excess).max(axis=1) <= self.limit

    def _renew(self, ordinary: Array, level: float) -> None:
        spread = np.quantile(_growth(ordinary), level, axis=0) / ndtri(level)
        spread = spread.clip(max(LEAST_SPREAD, _FEW / len(self.excess)))
        spread[_JOINT] = spread[_JOINT].clip(2 * LEAST_SPREAD)
        # The last measure, stillness, is 0 for nearly all curves, so it borrows the others' spread.
        spread[-1] = spread[-1].clip(np.median(spread[:-1], axis=0))
        spread[_SPECIALISTS] *= 2
        self.spread = spread
        # The largest of many channels is large by chance, so its usual size is taken off.
        largest = (_growth(self.excess) / self.spread).max(axis=2)
        self.usual = np.median(largest, axis=0)
        self.calibration, self.limit = calibrate((largest - self.usual).max(axis=1))


def calibrate(sizes: Array) -> tuple[Calibration, float]:
    """P-values for maxima, and the limit of the ordinary ones.

    A stream's faults may be frequent, and nothing labels them. So each size is believed only as
    far out as an exponential tail from the upper quartile through the limit would put it.
    """
    sizes = np.sort(sizes)[::-1]
    low, high = np.quantile(sizes, [0.25, 0.75])
    reach, shares = _FENCE * (high - low), np.arange(1, len(sizes) + 1) / (len(sizes) + 1)
    bound = high + reach * np.log(0.25 / shares).clip(0) / np.log(0.25 / 0.01)
    return Calibration(-np.minimum(sizes, bound)), high + reach + 1e-9


def _growth(excess: Array) -> Array:
    """The square root of each measure against its usual size, which is nearly normal.

    It is 0 at the usual size, and rises there as the logarithm does.
    """
    return 2 * np.expm1(excess / 2)


def _excess(logs: Array) -> Array:
    """Each row less the median of the rows before it. The first rows borrow later ones."""
    size = min(_RECENT, len(logs) - 1)
    if not size:
        return 0 * logs
    rows = np.arange(len(logs))
    others = (rows - size).clip(0) + np.arange(size)[:, None]
    return logs - np.median(logs[others + (others >= rows)], axis=0)
