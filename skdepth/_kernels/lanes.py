"""Vectors of numbers that a kernel holds in registers. Only kernels can call these functions.

Numba vectorises plain loops, but it ends each with a slow sum over the lanes, and it does not find
the instruction that multiplies small integers in pairs. These functions are written in LLVM's
portable operations, so they give the same results on every processor.
"""

from collections.abc import Iterable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, models, register_model

# A vector holds this many floats or sums, of 32 bits each, or twice as many bytes.
LANES = 16

_INT = ir.IntType(32)


class Vector(types.Type):
    def __init__(self, dtype: Any) -> None:
        self.dtype = dtype
        super().__init__(f"Vector({dtype})")


@register_model(Vector)
class _VectorModel(models.PrimitiveModel):
    def __init__(self, manager: Any, vector: Vector) -> None:
        lane = manager.lookup(vector.dtype).get_value_type()
        count = 2 * LANES if vector.dtype == types.int8 else LANES
        super().__init__(manager, vector, ir.VectorType(lane, count))


@intrinsic
def zeros(_: Any) -> Any:
    """A vector of sums, all 0."""
    return Vector(types.int32)(), lambda *_: ir.Constant(ir.VectorType(_INT, LANES), None)


@intrinsic
def load(_: Any, table: Any, row: Any, start: Any) -> Any:
    """The vector that begins at ``table[row, start]``. The caller keeps it within the row."""

    def build(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.load(_address(context, builder, table, args), align=1)

    return Vector(table.dtype)(table, types.intp, types.intp), build


@intrinsic
def store(_: Any, table: Any, row: Any, start: Any, vector: Any) -> Any:
    """The reverse of ``load``."""

    def build(context: Any, builder: Any, signature: Any, args: Any) -> None:
        builder.store(args[3], _address(context, builder, table, args), align=1)

    return types.none(table, types.intp, types.intp, Vector(table.dtype)), build


@intrinsic
def doubled(_: Any, sums: Any) -> Any:
    """``2 * sums``."""
    return sums(sums), lambda _, builder, signature, args: builder.add(args[0], args[0])


@intrinsic
def sum_less(_: Any, a: Any, b: Any, c: Any, less: Any) -> Any:
    """``a + b + c - less``, for vectors of floats."""

    def build(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.fsub(builder.fadd(builder.fadd(args[0], args[1]), args[2]), args[3])

    return a(a, b, c, less), build


@intrinsic
def count_if_above(_: Any, sums: Any, values: Any, level: Any) -> Any:
    """``sums + (values > level)``, for a single ``level``."""

    def build(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        first = builder.insert_element(args[1], args[2], _INT(0))
        above = builder.fcmp_ordered(">", args[1], _pick(builder, first, first, [0] * LANES))
        return builder.add(args[0], builder.zext(above, args[0].type))

    return sums(sums, values, values.dtype), build


@intrinsic
def add_products(_: Any, sums: Any, left: Any, right: Any) -> Any:
    """Multiply two vectors of bytes, and add two of the products to each sum."""

    def build(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        both = builder.mul(*(builder.sext(v, ir.VectorType(_INT, 2 * LANES)) for v in args[1:]))
        even, odd = (_pick(builder, both, both, range(k, 2 * LANES, 2)) for k in (0, 1))
        return builder.add(args[0], builder.add(even, odd))

    return sums(sums, left, right), build


@intrinsic
def totals(_: Any, a: Any, b: Any, c: Any, d: Any) -> Any:
    """The total of each of four vectors of sums, which are folded together to save steps."""

    def build(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        def fold(left: Any, right: Any, run: int) -> Any:
            """Interleave runs of the two vectors, and add up neighbouring runs of each."""
            low = [k // run % 2 * (LANES - run) + k for k in range(LANES)]
            halves = (_pick(builder, left, right, (k + s for k in low)) for s in (0, run))
            return builder.add(*halves)

        sums = fold(fold(args[0], args[1], 1), fold(args[2], args[3], 1), 2)
        for half in (8, 4):
            parts = (_pick(builder, sums, sums, range(s, s + half)) for s in (0, half))
            sums = builder.add(*parts)
        four = [builder.extract_element(sums, _INT(k)) for k in range(4)]
        return context.make_tuple(builder, signature.return_type, four)

    return types.UniTuple(types.int32, 4)(a, b, c, d), build


def _address(context: Any, builder: Any, table: Any, args: Any) -> Any:
    """A pointer to a vector, from the array, row and start that ``args`` begin with."""
    array = context.make_array(table)(context, builder, args[0])
    first = cgutils.get_item_pointer(context, builder, table, array, args[1:3])
    return builder.bitcast(first, context.get_value_type(Vector(table.dtype)).as_pointer())


def _pick(builder: Any, left: Any, right: Any, lanes: Iterable[int]) -> Any:
    """These lanes of two vectors that are laid end to end."""
    lanes = list(lanes)
    return builder.shuffle_vector(left, right, ir.Constant(ir.VectorType(_INT, len(lanes)), lanes))
