"""Order the curves of a pooled sample from the most extreme up, and judge the first of them.

The measures are those of Myllymäki et al. (2017). Each gives each curve a number in [0, 1], which
is small if the curve is extreme. Those that rest on ranks take a table with a curve in each row,
and weights for its columns that sum to 1.
"""

import math
from typing import NamedTuple

import numpy as np

from .._core.params import count_of, number, one_of
from .._core.typing import Array
from .._input.warning import warn
from .._kernels.profiles import encode_profiles
from .._kernels.ranks import sort_and_count
from .._stats.rank_sum import midranks
from .._stats.trimming import envelope
from ._design import to_unit_range

# Of fewer curves than this, one often passes the range of the others by chance.
_ENOUGH_FOR_A_RANGE = 200
# Numbers of standard deviations that are closer than this differ only by rounding, and tie.
_TIE = 1e-6


class Verdict(NamedTuple):
    """The first curve's measure, every curve's p-value, the band, and where the first leaves it.

    ``outside`` is (rows, columns), and ``band`` is two such arrays: the lower and the upper edge.
    """

    statistic: float
    pvalues: Array
    band: Array
    outside: Array

    def times(self, factors: Array) -> "Verdict":
        """The verdict on curves that are multiplied by these factors."""
        band = np.where(factors < 0, self.band[::-1], self.band) * factors
        outside = np.full(band.shape[1:], self.outside)
        return Verdict(self.statistic, self.pvalues, band, outside)


def extreme_rank_length(table: Array, weights: Array) -> Array:
    """Of two curves, the more extreme is longer at the most extreme rank at which they differ."""
    n = len(table)
    below, above = sort_and_count(table.T.copy())
    levels = np.ascontiguousarray((n - np.abs(below - above)).T)
    keys = np.sort(levels) if np.ptp(weights) == 0 else encode_profiles(levels, weights)
    # As big-endian bytes, whole rows sort in lexicographic order.
    keys = keys.astype(">u4")
    return midranks(keys.view(f"S{keys[0].nbytes}")[:, 0]) / n


def area(table: Array, weights: Array) -> Array:
    """The most extreme rank, minus the area by which the curve's continuous ranks pass it."""
    n = len(table)
    ranks = _continuous_ranks(table)
    ranks = np.minimum(ranks, n - ranks)
    # A rank is never 0, though that of a far outlier can underflow to it.
    extreme = np.ceil(ranks.min(axis=1)).clip(1)
    passed = np.ascontiguousarray((extreme[:, None] - ranks).clip(0) * weights)
    # Rounding keeps the order of addition from breaking a tie.
    return (extreme - passed.sum(axis=1).round(12)) / n


def _continuous_ranks(table: Array) -> Array:
    """Ranks from 0 to n that also say where a value lies between its two neighbours."""
    n, y = len(table), table.T.copy()
    below, above = sort_and_count(y)
    places = np.full(y.shape, 0.5) + np.arange(n)
    if n > 2:
        # Only tied values divide 0 by 0, and those get their mid-rank below.
        with np.errstate(all="ignore"):
            places[:, 1:-1] += (y[:, 1:-1] - y[:, :-2]) / (y[:, 2:] - y[:, :-2]) - 0.5
            places[:, 0] = np.exp(-(y[:, 1] - y[:, 0]) / (y[:, -1] - y[:, 1]))
            places[:, -1] = n - np.exp(-(y[:, -1] - y[:, -2]) / (y[:, -2] - y[:, 0]))
    tied = below + above < n - 1
    return np.where(tied, (n + below - above) / 2, np.take_along_axis(places, below, axis=1)).T


BY_RANKS = {"erl": extreme_rank_length, "area": area}
RULES = {"alpha": number(0, 1), "measure": one_of(*BY_RANKS, "max")}


def compare(pooled: Array, point_weights: Array, alpha: float, measure: str) -> Verdict:
    """Judge the first curve. Each is (rows, points * channels), and is ranked as one long curve."""
    if measure == "max":
        steps, unit = to_unit_range(pooled)
        mean = steps.mean(axis=0)
        verdict = compare_deviations(steps - mean, steps.std(axis=0, keepdims=True), alpha)
        return verdict._replace(band=pooled.min(axis=0) + unit * (mean + verdict.band))
    n, n_rows, n_columns = pooled.shape
    weights = np.tile(point_weights.repeat(n_columns // len(point_weights)), n_rows)
    measures = BY_RANKS[measure](pooled.reshape(n, -1), weights / weights.sum())
    pvalues, kept = _rank(measures, alpha)
    band = envelope(pooled[kept])
    return Verdict(measures[0], pvalues, band, (pooled[0] < band[0]) | (pooled[0] > band[1]))


def compare_deviations(steps: Array, spread: Array, alpha: float) -> Verdict:
    """A curve is as extreme as its largest distance from 0, in units of the spread.

    The spread is (1, rows, columns), unless each curve has its own.
    """
    sizes = np.abs(steps)
    sizes /= spread + (spread == 0)
    statistic, pvalues, limit = rank_largest(sizes.max(axis=(1, 2)), alpha)
    return Verdict(statistic, pvalues, limit * np.array([-spread[0], spread[0]]), sizes[0] > limit)


def rank_largest(sizes: Array, alpha: float) -> tuple[float, Array, float]:
    """The first size as a measure, each one's p-value, and the largest that the test would keep."""
    pvalues, kept = _rank(-sizes, alpha, _TIE)
    return 1 / (1 + sizes[0]), pvalues, sizes[kept].max()


def _rank(measures: Array, alpha: float, tie: float = 0) -> tuple[Array, Array]:
    """Each curve's p-value, and whether the test would keep it."""
    n, n_as_extreme = len(measures), np.sort(measures).searchsorted(measures + tie, "right")
    return n_as_extreme / n, n_as_extreme > min(count_of(alpha, n), n - 1)


def far_outside(pooled: Array) -> bool:
    """Whether the first curve passes the range of the others by a quarter of that range."""
    low, high = pooled[1:].min(axis=0), pooled[1:].max(axis=0)
    excess = np.maximum(pooled[0] - high, low - pooled[0])
    return len(pooled) >= _ENOUGH_FOR_A_RANGE and (excess > (high - low) / 4)[high > low].any()


def warn_of_hidden_peak(cure: str) -> None:
    warn(
        "At some point the observed curve lies far beyond chance, but measure='erl' sees only "
        "ranks, and too many curves are the most extreme somewhere. If narrow peaks matter, use "
        f"measure={cure!r}."
    )


def warn_if_too_few(n_simulated: int, alpha: float, what: str) -> None:
    """Warn if not even the most extreme curve could be rejected."""
    if not count_of(alpha, n_simulated + 1):
        least = math.ceil(1 / alpha - 1 - 1e-9)
        warn(
            f"With {n_simulated} {what} the p-value cannot fall to alpha={alpha:g}, so the band "
            f"is never left. Use at least {least}, and 999 if you can."
        )
