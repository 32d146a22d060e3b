"""Exact products of features that are rounded to bytes."""

import numpy as np

from .._core.typing import Array
from .jit import kernel
from .lanes import LANES, add_products, load, totals, zeros

# A vector holds this many bytes, so rows are padded to a multiple of it.
WIDTH = 2 * LANES

# Strips of this many columns of this many rows stay in the cache, and their sums fit 32 bits.
_STRIP, _TILE = 4096, 64


def byte_products(rows: Array, others: Array) -> Array:
    """``rows @ others.T`` for bytes. It is exact, so a row's result cannot depend on its batch."""
    out = np.zeros((len(rows), len(others)))
    _add_byte_products(padded(rows), padded(others), others is rows, out)
    return out


def padded(rows: Array) -> Array:
    extra = -rows.shape[1] % WIDTH
    return np.pad(rows, [(0, 0), (0, extra)]) if extra else np.ascontiguousarray(rows)


@kernel
def _add_byte_products(rows: Array, others: Array, symmetric: bool, out: Array) -> None:
    """Two rows meet four others in each pass. Past the end, the last one is read again."""
    last_row, last = len(rows) - 1, len(others) - 1
    for start in range(0, rows.shape[1], _STRIP):
        stop = min(start + _STRIP, rows.shape[1])
        for tile in range(0, len(others), _TILE):
            for i in range(tile if symmetric else 0, len(rows), 2):
                i1 = min(i + 1, last_row)
                for j in range(tile, min(tile + _TILE, len(others)), 4):
                    j1, j2, j3 = min(j + 1, last), min(j + 2, last), min(j + 3, last)
                    a0 = a1 = a2 = a3 = b0 = b1 = b2 = b3 = zeros()
                    for t in range(start, stop, WIDTH):
                        a, b = load(rows, i, t), load(rows, i1, t)
                        x0, x1 = load(others, j, t), load(others, j1, t)
                        x2, x3 = load(others, j2, t), load(others, j3, t)
                        a0, b0 = add_products(a0, a, x0), add_products(b0, b, x0)
                        a1, b1 = add_products(a1, a, x1), add_products(b1, b, x1)
                        a2, b2 = add_products(a2, a, x2), add_products(b2, b, x2)
                        a3, b3 = add_products(a3, a, x3), add_products(b3, b, x3)
                    first, second = totals(a0, a1, a2, a3), totals(b0, b1, b2, b3)
                    for k in range(4):
                        if j + k <= last:
                            out[i, j + k] += first[k]
                            out[i1, j + k] += second[k] * (i1 - i)
    for i in range(len(rows) if symmetric else 0):
        for j in range(i):
            out[j, i] = out[i, j]
