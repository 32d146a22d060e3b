"""Order the curves of a pooled sample from the most extreme up (Myllymäki et al., 2017).

Each measure takes a table with a curve in each row, and weights for its columns that sum to 1. It
gives each curve a number in [0, 1], which is small if the curve is extreme.
"""

import numpy as np

from .._core.typing import Array
from .._kernels.profiles import encode_profiles
from .._kernels.ranks import sort_and_count
from .._stats.rank_sum import midranks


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


MEASURES = {"erl": extreme_rank_length, "area": area}
