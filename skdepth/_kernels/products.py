"""Matrix products in which, unlike BLAS's, a row's result cannot depend on the other rows."""

import numpy as np

from .._core.typing import Array
from .jit import fusing_kernel, kernel, summing_kernel


@summing_kernel
def project(rows: Array, directions: Array) -> Array:
    """``rows @ directions.T``. Four directions share each pass over a row; the last may repeat."""
    out, last = np.empty((len(rows), len(directions))), len(directions) - 1
    for k in range(0, last + 1, 4):
        u = k + (k < last)
        v = u + (u < last)
        w = v + (v < last)
        for i in range(len(rows)):
            a = b = c = d = 0.0
            for t in range(rows.shape[1]):
                value = rows[i, t]
                a, b = a + value * directions[k, t], b + value * directions[u, t]
                c, d = c + value * directions[v, t], d + value * directions[w, t]
            out[i, k], out[i, u], out[i, v], out[i, w] = a, b, c, d
    return out


@fusing_kernel
def subtract_products(rows: Array, amounts: Array, directions: Array) -> None:
    """``rows -= amounts @ directions``. Four directions share each pass over a row."""
    last = len(directions) - 1
    for k in range(0, last + 1, 4):
        u, v, w = min(k + 1, last), min(k + 2, last), min(k + 3, last)
        for i in range(len(rows)):
            a, b = amounts[i, k], amounts[i, u] * (u > k)
            c, d = amounts[i, v] * (v > u), amounts[i, w] * (w > v)
            for t in range(rows.shape[1]):
                first = a * directions[k, t] + b * directions[u, t]
                rows[i, t] -= first + (c * directions[v, t] + d * directions[w, t])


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
