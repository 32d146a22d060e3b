"""Keep curves in a compact form, and find the kept curve that another is a rounded copy of."""

import math

import numpy as np

from .._core.typing import Array
from .jit import kernel, summing_kernel

# The facts that ``outline`` gives for each channel of each curve, in their order.
LEVEL, STEP, LARGEST, GRAIN, PRECISION, FIRST_KEY, SECOND_KEY = range(7)
# Arithmetic in float64 may err by this share of the numbers that it works on.
ARITHMETIC = 1e-13
# Rounding to float32 errs by this share.
SINGLE = 2.0**-24

_INFINITY_BITS = 0x7FF << 52
_MAGNITUDE_BITS = 2**63 - 1


@summing_kernel
def outline(values: Array, directions: Array, facts: Array, shapes: Array) -> None:
    """Fill ``facts`` and ``shapes``, which have a row for each channel of each curve.

    A reading is ``LEVEL + STEP * shape``. The level is the reading nearest to 0, and the step is
    the geometric mean of the usual changes between points, so one absurd reading moves neither.
    If the readings are all float32, or all have six to nine significant digits, rounding may have
    moved each by ``GRAIN``, and by ``PRECISION`` times its size. Otherwise both are 0. The keys
    are projections on the two ``directions``.
    """
    n_points = values.shape[1]
    row, changes, ends = np.empty(n_points + 1), np.empty(n_points), np.empty(3)
    # The bits of a positive float grow as its logarithm does, and integers compare in SIMD lanes.
    bits, change_bits, end_bits = row.view(np.int64), changes.view(np.int64), ends.view(np.int64)
    for i in range(len(values)):
        for c in range(values.shape[2]):
            for t in range(n_points):
                row[t] = values[i, t, c]
            first = second = signs = 0.0
            least, most, row[n_points] = _INFINITY_BITS - 1, 0, row[n_points - 1]
            for t in range(n_points):
                x = row[t] if row[t] == row[t] else 0.0
                first, second = first + x * directions[0, t], second + x * directions[1, t]
                signs += 1.0 if x > 0 else -1.0 if x < 0 else 0.0
                changes[t] = abs(row[t + 1] - row[t])
                size = bits[t] & _MAGNITUDE_BITS
                least, most = min(least, size), max(most, size if size < _INFINITY_BITS else 0)
            end_bits[0], end_bits[1], limit = min(least, most), most, _INFINITY_BITS
            # Twice, and then without the changes of over 256 steps. A literal 2 compiles twice.
            for _ in range(len(directions)):
                logs = n_changes = 0
                for t in range(n_points):
                    counts = 0 < change_bits[t] < limit
                    logs, n_changes = logs + (change_bits[t] >> 32) * counts, n_changes + counts
                end_bits[2] = logs // max(n_changes, 1) << 32
                limit = min(end_bits[2] + (8 << 52), _INFINITY_BITS)
            level, largest = ends[0] if signs > 0 else -ends[0], ends[1]
            step = max(ends[2], 1e-36 * largest, 1e-300)  # so that every shape fits float32
            inverse = 1 / step
            for t in range(n_points):
                shapes[i, c, t] = (row[t] - level) * inverse

            grain = precision = 0.0
            if ends[0] > 1e-290:
                decade = 10.0 ** math.floor(math.log10(ends[0]))
                scale, t = 1e5 / decade, 0
                while t < n_points and scale * decade < 2e8:
                    scale, t = (scale, t + 1) if _is_whole(row[t] * scale) else (10 * scale, t)
                if t == n_points:
                    # The largest readings may have no more digits than the smallest.
                    top, t = 10.0 ** math.floor(math.log10(largest)), 0
                    coarse = scale * decade / top
                    while t < n_points and (abs(row[t]) < top or _is_whole(row[t] * coarse)):
                        t += 1
                    grain = 0.5 / (coarse if t == n_points else scale)
                    precision = 0.5 / (scale * decade)
            t = 0
            while t < n_points and not abs(np.float32(row[t]) - row[t]) > 0:
                t += 1
            if t == n_points:
                end_bits[1] &= _INFINITY_BITS  # the power of 2 below the largest reading
                grain, precision = max(grain, SINGLE * ends[1]), max(precision, SINGLE)
            facts[i, c, LEVEL], facts[i, c, STEP], facts[i, c, LARGEST] = level, step, largest
            facts[i, c, GRAIN], facts[i, c, PRECISION] = grain, precision
            facts[i, c, FIRST_KEY], facts[i, c, SECOND_KEY] = first, second


@kernel
def _is_whole(number: float) -> bool:
    """Whether the number is whole but for the error of a product, or is a gap."""
    return not abs(number - np.rint(number)) > 1e-5 + 1e-15 * abs(number)


@kernel
def first_copies(
    shelves: tuple[Array, Array, Array, Array],
    known: tuple[Array, Array, Array, Array],
    boxes: Array,
    facts: Array,
    shapes: Array,
    own_rows: bool,
) -> Array:
    """For each outlined curve, the first known row that it equals at every point, or else -1.

    ``shelves`` has the known rows, their two keys, and the greatest first key of each shelf. The
    shelves are sorted by the first key, and each of them by the second. ``known`` has the facts
    and shapes of those curves, the difference that is always allowed, and their grains. ``boxes``
    has each curve's two keys, and how far from them a copy can lie. ``own_rows`` says that the
    curves are the known ones.
    """
    rows, first_keys, second_keys, ends = shelves
    known_facts, known_shapes, slacks, grains = known
    found = np.empty(len(facts), np.int64)
    for i in range(len(facts)):
        first, second, reach = boxes[0, i], boxes[1, i], boxes[2, i]
        found[i], shelf, more = -1, _count_below(ends, first - reach), True
        while more and shelf < len(ends):
            k = _count_below(second_keys[shelf], second - reach)
            while found[i] < 0 and k < rows.shape[1] and second_keys[shelf, k] <= second + reach:
                j, same, c = rows[shelf, k], abs(first_keys[shelf, k] - first) <= reach, 0
                while same and c < shapes.shape[1] and not (own_rows and j == i):
                    level, step = facts[i, c, LEVEL], facts[i, c, STEP]
                    lift, known_step = level - known_facts[j, c, LEVEL], known_facts[j, c, STEP]
                    grain, t = max(facts[i, c, GRAIN], grains[j, c]), 0
                    precision = max(facts[i, c, PRECISION], known_facts[j, c, PRECISION])
                    while same and t < shapes.shape[2]:
                        x, y = step * shapes[i, c, t], known_step * known_shapes[j, c, t]
                        rounding = min(grain, precision * abs(level + x)) + 4 * SINGLE * abs(y)
                        same = abs(lift + (x - y)) <= slacks[j, c] + rounding or (x != x and y != y)
                        t += 1
                    c += 1
                found[i], k = j if same else -1, k + 1
            shelf, more = shelf + 1, found[i] < 0 and ends[shelf] <= first + reach
    return found


@kernel
def _count_below(ordered: Array, value: float) -> int:
    """A binary search without a branch, which the processor would mispredict half of the time."""
    start, size = 0, len(ordered)
    while size > 1:
        half = size >> 1
        start, size = start + half * (ordered[start + half - 1] < value), size - half
    return start + (ordered[start] < value)
