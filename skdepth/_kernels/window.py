"""Compare one value with eight neighbouring ones at once.

Numba turns only long loops into SIMD instructions, so this short one is written in LLVM's own
vector operations. LLVM translates them for whichever processor it runs on.
"""

from typing import Any

from llvmlite import ir
from numba import config, types
from numba.extending import intrinsic

WINDOW = 8


def _in_python(column: Any, first: Any, value: float) -> tuple[int, int]:
    window = column[first : first + WINDOW]
    return (window < value).sum(), (window <= value).sum()


@intrinsic
def _in_vectors(_: Any, column: Any, first: Any, value: Any) -> Any:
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


count_in_window = _in_python if config.DISABLE_JIT else _in_vectors
