"""The longest stretch that a curve spends inside, or outside, each band of two curves.

Arguments are those of ``bands`` and ``corrected``.
"""

import numpy as np

from .._core.typing import Array
from .jit import kernel

# Runs are counted for this many curves side by side, few enough to stay in the fastest cache.
_TILE = 256


@kernel
def sum_longest_runs(
    ranks: Array, low: Array, high: Array, cells: Array, inside: bool, part: int, n_parts: int
) -> Array:
    """For each scored curve, the sum over all pairs of the longest run's length.

    The second curve of the pair runs over a tile of fixed size, so that the counters
    of a whole tile advance in a few SIMD instructions.
    """
    n_points, n = ranks.shape
    totals = np.zeros(len(low))
    # 1 above the scored curve, 2 below: it is outside a band where both curves share a bit.
    sides = np.zeros((-(-n // _TILE), n_points, _TILE), np.uint8)
    run, longest = np.zeros(_TILE, cells.dtype), np.zeros(_TILE, cells.dtype)
    nothing = run[0]
    for q in range(len(low)):
        for tile in range(len(sides)):
            for t in range(n_points):
                row, under, over = ranks[t, tile * _TILE :], low[q, t], high[q, t]
                for j in range(min(_TILE, len(row))):
                    sides[tile, t, j] = (row[j] >= over) + 2 * (row[j] < under)
        for tile in range(len(sides)):
            first, stop = tile * _TILE, min((tile + 1) * _TILE, n)
            for i in range(part, stop - 1, n_parts):
                for j in range(_TILE):
                    run[j] = longest[j] = nothing
                for t in range(n_points):
                    side, cell = sides[i // _TILE, t, i % _TILE], cells[t]
                    for j in range(_TILE):
                        run[j] += cell
                        run[j] = run[j] if (sides[tile, t, j] & side == 0) == inside else nothing
                        longest[j] = max(longest[j], run[j])
                total = nothing + np.int64(0)
                for length in longest[max(0, i + 1 - first) : stop - first]:
                    total += length
                totals[q] += total
    return totals
