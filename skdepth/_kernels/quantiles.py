"""Quantiles of short windows of curves, and their ranks."""

from functools import lru_cache

import numpy as np

from .._core.typing import Array
from .jit import kernel, summing_kernel

# This many rows are sorted side by side, which fills the vector registers eight times over.
_SIDE_BY_SIDE = 64


@lru_cache(maxsize=128)
def sorting_network(size: int) -> Array:
    """The pairs of places that Batcher's odd-even merge sort puts in order, one after another."""
    pairs, low = [np.empty((0, 2), int)], np.arange(size)
    for level in range((size - 1).bit_length()):
        run = 2**level
        for gap in run >> np.arange(level + 1):
            high = low + gap
            leads = (low // gap) % 2 == (gap < run)
            chosen = leads & (high < size) & (low // (2 * run) == high // (2 * run))
            pairs.append(np.column_stack([low[chosen], high[chosen]]))
    return np.concatenate(pairs).astype(np.uint16)


@summing_kernel
def window_quantiles(rows: Array, starts: Array, swaps: Array, places: Array, out: Array) -> None:
    """Sort windows of each row, and write the values at ``places``, as (rows, windows, places).

    ``swaps`` is a sorting network for the windows' width, and the last place is a window's last.
    Rows are sorted side by side, which for short windows is about three times as fast as NumPy.
    """
    width = places[len(places) - 1] + 1
    tile = np.empty((rows.shape[1], _SIDE_BY_SIDE), np.float32)
    window = np.empty((width, _SIDE_BY_SIDE), np.float32)
    lesser = np.empty(_SIDE_BY_SIDE, np.float32)
    for first in range(0, len(rows), _SIDE_BY_SIDE):
        size = min(_SIDE_BY_SIDE, len(rows) - first)
        lanes = (size + 31) // 32 * 32
        for j in range(lanes):
            row = np.uint64(first + j if j < size else first)
            for t in range(rows.shape[1]):
                tile[t, j] = rows[row, t]
        for w in range(len(starts)):
            for t in range(width):
                there = np.uint64(starts[w] + t)
                for j in range(lanes):
                    window[t, j] = tile[there, j]
            for s in range(len(swaps)):
                a, b = swaps[s, 0], swaps[s, 1]
                for j in range(lanes):
                    x, y = window[a, j], window[b, j]
                    lesser[j] = x if x < y else y
                    window[b, j] = x if x > y else y
                for j in range(lanes):  # a loop that writes to both rows does not vectorise
                    window[a, j] = lesser[j]
            for j in range(size):
                for k in range(len(places)):
                    out[np.uint64(first + j), w, k] = window[np.uint64(places[k]), j]


@kernel
def count_cuts_below(values: Array, cuts: Array, out: Array) -> None:
    """Add to ``out`` how many of its column's ``cuts`` lie below each value."""
    for i in range(len(values)):
        for k in range(len(cuts)):
            for j in range(values.shape[1]):
                out[i, j] += values[i, j] > cuts[k, j]
