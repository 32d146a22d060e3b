"""Compare a few neighbouring values at once.

Numba turns only long loops into SIMD instructions, so these short ones are written in LLVM's own
vector operations. LLVM translates them for whichever processor it runs on.
"""

from typing import Any

import numpy as np
from llvmlite import ir
from numba import config, types
from numba.core import cgutils
from numba.extending import intrinsic

WINDOW = 8
LANES = 16


def _count_in_python(column: Any, first: Any, value: float) -> tuple[int, int]:
    window = column[first : first + WINDOW]
    return (window < value).sum(), (window <= value).sum()


@intrinsic
def _count_in_vectors(_: Any, column: Any, first: Any, value: Any) -> Any:
    """How many of ``column[first : first + WINDOW]`` are below the value, and how many at most it.

    Kernels call it as ``count_in_window(column, first, value)``. The column must hold contiguous
    floats, and the caller must keep the whole window inside it, since nothing checks that.
    """
    if not (column.layout == "C" and column.dtype == types.float64):
        return None
    signature = types.UniTuple(types.int64, 2)(column, types.int64, types.float64)

    def generate(context: Any, builder: Any, _: Any, arguments: Any) -> Any:
        array, place, number = arguments
        start = builder.gep(context.make_array(column)(context, builder, array).data, [place])
        floats = ir.VectorType(ir.DoubleType(), WINDOW)
        window = builder.load(builder.bitcast(start, floats.as_pointer()), align=1)
        repeated = ir.Constant(floats, None)
        for lane in range(WINDOW):
            repeated = builder.insert_element(repeated, number, ir.IntType(32)(lane))

        def count(comparison: str) -> Any:
            holds = builder.fcmp_ordered(comparison, window, repeated)
            n_true = builder.ctpop(builder.bitcast(holds, ir.IntType(WINDOW)))
            return builder.zext(n_true, ir.IntType(64))

        return context.make_tuple(builder, signature.return_type, [count("<"), count("<=")])

    return signature, generate


def _order_in_python(table: Any, a: Any, b: Any) -> None:
    table[[a, b]] = np.sort(table[[a, b]], axis=0)


@intrinsic
def _order_in_vectors(_: Any, table: Any, a: Any, b: Any) -> Any:
    """Put the lesser of two values into row ``a``, and the greater into row ``b``, in each column.

    Kernels call it as ``order_rows(table, a, b)``, on contiguous float32 in ``LANES`` columns,
    none of which may be NaN.
    """

    def generate(context: Any, builder: Any, _: Any, arguments: Any) -> None:
        data = context.make_array(table)(context, builder, arguments[0]).data
        floats = ir.VectorType(ir.FloatType(), LANES)
        rows = builder.bitcast(data, floats.as_pointer())
        places = [builder.gep(rows, [row]) for row in arguments[1:]]
        pair = [builder.load(place, align=1) for place in places]
        # Of a comparison and a choice LLVM makes a masked store, which is six times as slow.
        for place, name in zip(places, ("minnum", "maxnum"), strict=True):
            choose = cgutils.get_or_insert_function(
                builder.module, ir.FunctionType(floats, [floats] * 2), f"llvm.{name}.v{LANES}f32"
            )
            builder.store(builder.call(choose, pair, fastmath=["nnan"]), place, align=1)

    return types.none(table, types.int64, types.int64), generate


count_in_window = _count_in_python if config.DISABLE_JIT else _count_in_vectors
order_rows = _order_in_python if config.DISABLE_JIT else _order_in_vectors
