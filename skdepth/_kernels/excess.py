"""How far a curve goes beyond a pair of bounding curves."""

import numpy as np

from .._core.typing import Array
from .jit import kernel

# This many curves are handled side by side, which fills the SIMD registers.
_LANES = 64


@kernel
def largest_excess(rows: Array, lower: Array, upper: Array, inverse: Array) -> Array:
    """For each row, the most that it passes a bound by, times ``inverse``.

    The last three have one row for all, or one for each. NaN in any of them is passed over.
    """
    out = np.full(len(rows), -np.inf)
    excess = np.empty((min(_LANES, len(rows)), rows.shape[1]))
    for first in range(0, len(rows), _LANES):
        size = min(_LANES, len(rows) - first)
        for j in range(size):
            row, k = rows[first + j], (first + j) % len(lower)
            for t in range(len(row)):
                excess[j, t] = max(row[t] - upper[k, t], lower[k, t] - row[t]) * inverse[k, t]
        largest = out[first:]
        for t in range(rows.shape[1]):  # across rows, as a running maximum does not vectorise
            for j in range(size):
                known, value = largest[j], excess[j, t]
                largest[j] = value if value > known else known
    return out
