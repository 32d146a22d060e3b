"""Exact products of features that are rounded to bytes.

Processors have an instruction that multiplies small integers and adds them in pairs, which is
faster than BLAS is with floats. Numba does not find it in a plain loop, so the innermost loop is
written in LLVM's portable operations.
"""

from itertools import product
from typing import Any

import numba
import numpy as np
from llvmlite import ir
from numba.core import cgutils
from numba.extending import intrinsic

from .._core.parallel import Workers
from .._core.typing import Array
from .jit import kernel

# The widest vector holds this many bytes, so rows are padded to a multiple of it.
_WIDTH = 32

# Strips of this many columns of this many rows stay in the cache, and their sums fit 32 bits.
_STRIP, _TILE = 4096, 64

# About this many bytes are multiplied in a nanosecond.
BYTES_A_STEP = 50


def byte_products(rows: Array, others: Array, workers: Workers) -> Array:
    """``rows @ others.T`` for bytes. It is exact, so a row's result cannot depend on its batch."""
    if numba.config.DISABLE_JIT:
        return rows.astype(float) @ others.T
    out, symmetric, left = np.zeros((len(rows), len(others))), others is rows, padded(rows)
    right = left if symmetric else padded(others)

    def fill(part: slice) -> None:
        _add_products(left, right, part.start, part.stop, symmetric, out)

    list(workers.map(fill, len(others), cost=left.size / BYTES_A_STEP))
    return out


def padded(rows: Array) -> Array:
    zeros = np.zeros((len(rows), -rows.shape[1] % _WIDTH), rows.dtype)
    return np.ascontiguousarray(np.hstack([rows, zeros]) if zeros.size else rows)


@kernel
def byte_squares(rows: Array) -> Array:
    """Each row's product with itself."""
    out = np.zeros(len(rows), np.int64)
    for i in range(len(rows)):
        total = np.int64(0)
        for t in range(rows.shape[1]):
            total += np.int64(rows[i, t]) * np.int64(rows[i, t])
        out[i] = total
    return out


@kernel
def _add_products(
    rows: Array, others: Array, first: int, end: int, symmetric: bool, out: Array
) -> None:
    """Fill the columns from ``first`` to ``end``. If ``symmetric``, half are mirrored instead.

    Two rows meet four others in each pass. Past the end, the last one is read again.
    """
    for start in range(0, rows.shape[1], _STRIP):
        stop = min(start + _STRIP, rows.shape[1])
        for tile in range(first, end, _TILE):
            last = min(tile + _TILE, end) - 1
            for i in range(tile if symmetric else 0, len(rows), 2):
                two = i, min(i + 1, len(rows) - 1)
                for j in range(tile, last + 1, 4):
                    four = j, min(j + 1, last), min(j + 2, last), min(j + 3, last)
                    sums = _sums_of_products(rows, two, others, four, start, stop)
                    for a in range(1 + two[1] - i):
                        for b in range(1 + four[3] - j):
                            if not symmetric or i + a >= j + b:
                                out[i + a, j + b] += sums[4 * a + b]
    for i in range(first, len(rows) if symmetric else 0):
        for j in range(first, min(i, end)):
            out[j, i] = out[i, j]


@intrinsic
def _sums_of_products(
    _: Any, rows: Any, some: Any, others: Any, some_others: Any, start: Any, stop: Any
) -> Any:
    """``rows[i, start:stop] @ others[j, start:stop]`` for each i and each j of two tuples."""
    int32, n_sums = ir.IntType(32), len(some) * len(some_others)

    def build(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        # Each running sum must fit one register.
        lanes = _WIDTH // (2 if "+avx512bw" in context.codegen().magic_tuple()[2] else 4)
        half, whole = ir.VectorType(int32, lanes), ir.VectorType(int32, 2 * lanes)

        def vectors(kind: Any, table: Any, numbers: Any, column: Any) -> Any:
            array = context.make_array(kind)(context, builder, table)
            for row in cgutils.unpack_tuple(builder, numbers):
                place = cgutils.get_item_pointer(context, builder, kind, array, [row, column])
                place = builder.bitcast(place, ir.VectorType(ir.IntType(8), 2 * lanes).as_pointer())
                yield builder.sext(builder.load(place, align=1), whole)

        sums = [cgutils.alloca_once_value(builder, half(None)) for _ in range(n_sums)]
        with cgutils.for_range_slice(builder, args[4], args[5], args[4].type(2 * lanes)) as (t, _):
            left = vectors(rows, args[0], args[1], t)
            pairs = product(left, vectors(others, args[2], args[3], t))
            for total, pair in zip(sums, pairs, strict=True):
                both = builder.mul(*pair)
                picks = (half(list(range(k, 2 * lanes, 2))) for k in (0, 1))
                even, odd = (builder.shuffle_vector(both, both, pick) for pick in picks)
                builder.store(builder.add(builder.load(total), builder.add(even, odd)), total)
        add_up = cgutils.get_or_insert_function(
            builder.module, ir.FunctionType(int32, [half]), f"llvm.vector.reduce.add.v{lanes}i32"
        )
        totals = [builder.call(add_up, [builder.load(total)]) for total in sums]
        return context.make_tuple(builder, signature.return_type, totals)

    result = numba.types.UniTuple(numba.int32, n_sums)
    return result(rows, some, others, some_others, numba.intp, numba.intp), build
