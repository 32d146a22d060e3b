"""Matrix products in which, unlike BLAS's, a row's result cannot depend on the other rows."""

import numpy as np

from .._core.typing import Array
from .jit import kernel, summing_kernel


@summing_kernel
def project(rows: Array, directions: Array) -> Array:
    """``rows @ directions.T``."""
    out = np.empty((len(rows), len(directions)))
    for i in range(len(rows)):
        for k in range(len(directions)):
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
