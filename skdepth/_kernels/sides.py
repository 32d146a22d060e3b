"""Count the reference curves that stay on one side of a curve. Arguments are those of ``bands``."""

import numpy as np

from .._core.typing import Array
from .jit import kernel

# A tile of this many curves stays in the fastest cache, and this many points share one pass.
_TILE = 128
_POINTS = 8


@kernel
def count_one_sided(ranks: Array, low: Array, high: Array, part: int, n_parts: int) -> Array:
    """For each scored curve, the reference curves nowhere above it, and nowhere below it.

    A curve is nowhere above if ``rank - high`` is always negative, so the AND of those
    differences keeps the sign bit; nowhere below if the OR of ``rank - low`` lacks it.
    A tile of the reference stays in cache while all scored curves pass over it.
    """
    n_points, n = ranks.shape
    narrow, n_rows = ranks.dtype.type, -(-n_points // _POINTS) * _POINTS
    counts, tile = np.zeros((len(low), 2)), np.zeros((n_rows, _TILE), ranks.dtype)
    cuts, signs = np.empty((2, n_rows), ranks.dtype), np.empty((2, _TILE), ranks.dtype)
    for first in range(part * _TILE, n, n_parts * _TILE):
        size = min(_TILE, n - first)
        for t in range(n_rows):  # repeating the last point is harmless
            for j in range(size):
                tile[t, j] = ranks[min(t, n_points - 1), first + j]
        for q in range(len(low)):
            for t in range(n_points):
                cuts[0, t], cuts[1, t] = high[q, t], low[q, t]
            for t in range(n_points, n_rows):
                cuts[0, t], cuts[1, t] = high[q, n_points - 1], low[q, n_points - 1]
            for j in range(_TILE):
                signs[0, j], signs[1, j] = -1, 0
            for group in range(n_rows // _POINTS):
                for j in range(_TILE):
                    under, over = signs[0, j], signs[1, j]
                    for u in range(_POINTS):
                        t = _POINTS * group + u
                        under = narrow(under & (tile[t, j] - cuts[0, t]))
                        over = narrow(over | (tile[t, j] - cuts[1, t]))
                    signs[0, j], signs[1, j] = under, over
            n_under = n_over = 0
            for j in range(size):
                n_under, n_over = n_under + (signs[0, j] < 0), n_over + (signs[1, j] >= 0)
            counts[q, 0] += n_under
            counts[q, 1] += n_over
    return counts
