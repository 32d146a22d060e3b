"""Quadratic forms whose result for one row cannot depend on the other rows."""

import numpy as np

from .._core.typing import Array
from .jit import summing_kernel

# So many rows stay in the fastest cache while the matrix passes over them.
_ROWS = 8


@summing_kernel
def sums_over_pairs(rows: Array, triangle: Array) -> Array:
    """For each row ``a``, the sum of ``a[j] * a[k] * matrix[j, k]`` over the pairs ``k < j``.

    ``triangle`` holds the part of the matrix below the diagonal, one row after another.
    """
    out = np.zeros(len(rows))
    for first in range(0, len(rows), _ROWS):
        for j in range(1, rows.shape[1]):
            line = triangle[j * (j - 1) // 2 :]
            for i in range(first, min(first + _ROWS, len(rows))):
                row, total = rows[i], 0.0
                for k in range(j):
                    total += line[k] * row[k]
                out[i] += total * row[j]
    return out
