"""Keys that put curves in the order of extremal depth."""

import numpy as np

from .._core.typing import Array
from .jit import kernel
from .sorting import sort_with_order, sorting_space

# Shares of time are stored as whole parts of this, so that they fit into 32 bits and tie exactly.
_WHOLE_TIME = 2**31


@kernel
def encode_profiles(levels: Array, weights: Array) -> Array:
    """Rows of integers whose lexicographic order runs from the most extreme curve up.

    On an even grid (no ``weights``) that is each curve's levels, sorted. Otherwise each
    distinct level is followed by the share of time spent above it, which is rounded to
    2**-31 so that the order of addition cannot break a tie.
    """
    m, n_points = levels.shape
    keys = np.zeros((m, 2 * n_points if len(weights) else n_points), np.uint32)
    row = np.empty(n_points)
    order, spare, work = sorting_space(n_points)
    for i in range(m):
        for t in range(n_points):
            row[t] = levels[i, t]
        sort_with_order(row, order, spare, work)
        k, left = 0, 1.0
        for t in range(n_points):
            if not len(weights):
                keys[i, t] = row[t]
                continue
            left -= weights[order[t]]
            if t + 1 == n_points or row[t + 1] != row[t]:
                keys[i, k], keys[i, k + 1] = row[t], max(left, 0.0) * _WHOLE_TIME + 0.5
                k += 2
    return keys
