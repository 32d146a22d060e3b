"""Quantiles of short windows of curves, and their ranks."""

from functools import lru_cache

import numpy as np

from .._core.typing import Array
from .jit import kernel, summing_kernel
from .window import LANES, order_rows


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
    Rows are sorted side by side, which for short windows is several times as fast as NumPy.
    """
    width = places[len(places) - 1] + 1
    tile = np.zeros((rows.shape[1], LANES), np.float32)
    window = np.empty((width, LANES), np.float32)
    from_tile, into_window = tile.reshape(-1), window.reshape(-1)
    for first in range(0, len(rows), LANES):
        size = min(LANES, len(rows) - first)
        for j in range(size):
            for t in range(rows.shape[1]):
                tile[t, j] = rows[np.uint64(first + j), t]
        for w in range(len(starts)):
            there = np.uint64(starts[w] * LANES)
            for u in range(width * LANES):
                into_window[u] = from_tile[there + np.uint64(u)]
            for s in range(len(swaps)):
                order_rows(window, swaps[s, 0], swaps[s, 1])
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
