"""Matrix products in which, unlike BLAS's, a row's result cannot depend on the other rows."""

import numpy as np

from .._core.typing import Array
from .jit import kernel, summing_kernel


@summing_kernel
def project(rows: Array, directions: Array) -> Array:
    """``rows @ directions.T``. Four directions share each pass over a row."""
    out, n_grouped = np.empty((len(rows), len(directions))), len(directions) // 4 * 4
    for k in range(0, n_grouped, 4):
        for i in range(len(rows)):
            a = b = c = d = 0.0
            for t in range(rows.shape[1]):
                value = rows[i, t]
                a, b = a + value * directions[k, t], b + value * directions[k + 1, t]
                c, d = c + value * directions[k + 2, t], d + value * directions[k + 3, t]
            out[i, k], out[i, k + 1], out[i, k + 2], out[i, k + 3] = a, b, c, d
    for k in range(n_grouped, len(directions)):
        for i in range(len(rows)):
            total = 0.0
            for t in range(rows.shape[1]):
                total += rows[i, t] * directions[k, t]
            out[i, k] = total
    return out


@kernel
def project_reproducibly(rows: Array, columns: Array) -> Array:
    """``rows @ columns``, summed in order.

    Ranked projections need this: a reference curve must tie with its own stored projection
    on whichever machine loads the fitted depth.
    """
    out = np.zeros((len(rows), columns.shape[1]))
    for i in range(len(rows)):
        for t in range(len(columns)):
            value = rows[i, t]
            for k in range(columns.shape[1]):
                out[i, k] += value * columns[t, k]
    return out
