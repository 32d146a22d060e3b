"""Keep curves in a compact form, and find the kept curve that another is a rounded copy of."""

import numpy as np

from .._core.typing import Array
from .jit import kernel, summing_kernel
from .rounding import SINGLE, may_be_rounded, rounding_of

# The facts that ``outline`` gives for each channel of each curve, in their order.
LEVEL, STEP, LARGEST, GRAIN, PRECISION, FIRST_KEY, SECOND_KEY = range(7)
# Arithmetic in float64 may err by this share of the numbers that it works on.
ARITHMETIC = 1e-13
# The coarsest rounding that counts, that to six significant digits, errs by this share.
SIX_DIGITS = 5e-6
# A negligible difference is this share of a step. Float32 before a scaler or a PCA errs by less,
# as long as the readings lie within some ten thousand steps of 0.
NEGLIGIBLE = 1e-2

# Keys are clipped here, so that their sums stay finite.
_FAR = 1e200
# This many second keys are compared side by side. Mostly none of them is near.
_RUN = 64

_INFINITY_BITS = 0x7FF << 52
_MAGNITUDE_BITS = 2**63 - 1


@summing_kernel
def outline(values: Array, directions: Array, facts: Array, shapes: Array) -> bool:
    """Fill ``facts`` and ``shapes``, which have a row for each channel of each curve.

    A reading is ``LEVEL + STEP * shape``. The level is the reading nearest to 0, and the step is
    the geometric mean of the usual changes between points, so one absurd reading moves neither.
    The keys are projections on the two ``directions``. ``GRAIN`` is 1 where the readings may have
    been rounded, which ``find_rounding`` must then settle. Returns whether there is such a row.
    """
    n_points, any_rounded = values.shape[1], False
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
                    logs += change_bits[t] >> 32 if counts else 0
                    n_changes += counts
                end_bits[2] = logs // max(n_changes, 1) << 32
                limit = min(end_bits[2] + (8 << 52), _INFINITY_BITS)
                if most < limit - (1 << 52):  # no change is more than twice the largest reading
                    break
            level, largest = ends[0] if signs > 0 else -ends[0], ends[1]
            step = max(ends[2], 1e-36 * largest, 1e-300)  # so that every shape fits float32
            inverse = min(1 / step, 1e300)  # the bound keeps LLVM from dividing in the loop
            for t in range(n_points):
                shapes[i, c, t] = (row[t] - level) * inverse

            facts[i, c, LEVEL], facts[i, c, STEP], facts[i, c, LARGEST] = level, step, largest
            facts[i, c, FIRST_KEY], facts[i, c, SECOND_KEY] = first, second
            facts[i, c, GRAIN], facts[i, c, PRECISION] = may_be_rounded(row[n_points // 2]), 0.0
            any_rounded |= facts[i, c, GRAIN] > 0
    return any_rounded


@kernel
def find_rounding(values: Array, facts: Array) -> None:
    """Fill in by how much rounding may have moved each reading; see ``rounding_of``."""
    row = np.empty(values.shape[1])
    for i in range(len(values)):
        for c in range(values.shape[2]):
            if facts[i, c, GRAIN]:
                for t in range(len(row)):
                    row[t] = values[i, t, c]
                found = rounding_of(row, abs(facts[i, c, LEVEL]), facts[i, c, LARGEST])
                facts[i, c, GRAIN], facts[i, c, PRECISION] = found


@kernel
def boxes_around(facts: Array, distances: Array, grains: Array, n_points: int) -> Array:
    """Each curve's two keys, and how far from them those of a known copy can lie, as (3, curves).

    The channels are added up, each in the scale of its ``distances`` between close known curves.
    ``grains`` has the least and the greatest grain of the known curves in each channel.
    """
    # Rounding errors do not follow the signs of a key's weights, so they mostly cancel in it. Even
    # if each is as large as can be, four standard deviations bound their sum.
    boxes, negligible = np.empty((3, len(facts))), NEGLIGIBLE * min(4 / np.sqrt(3 * n_points), 1.0)
    for i in range(len(facts)):
        first = second = reach = 0.0
        for c in range(len(distances)):
            grain, largest, distance = facts[i, c, GRAIN], facts[i, c, LARGEST], distances[c]
            # Curves that are all rounded alike are equal, or else differ by more than rounding.
            alike = grain == grains[0, c] and grain == grains[1, c]
            rounding = 0.0 if alike else min(max(grain, grains[1, c]), SIX_DIGITS * largest)
            reach += negligible + min((rounding + ARITHMETIC * largest) / distance, _FAR)
            first += max(-_FAR, min(facts[i, c, FIRST_KEY] / distance, _FAR))
            second += max(-_FAR, min(facts[i, c, SECOND_KEY] / distance, _FAR))
        boxes[0, i], boxes[1, i], boxes[2, i] = first, second, reach
    return boxes


@kernel
def first_copies(
    filed: tuple[Array, Array, Array],
    known: tuple[Array, Array, Array],
    boxes: Array,
    facts: Array,
    shapes: Array,
    own_rows: bool,
) -> Array:
    """For each outlined curve, the first filed row that it equals at every point, or else -1.

    ``filed`` has the known rows in the order of their first key, and their two keys. ``known`` has
    their facts and shapes, and the distances that ``boxes`` were made with. ``own_rows`` says that
    the curves are the known ones.
    """
    rows, first_keys, second_keys = filed
    known_facts, known_shapes, distances = known
    found, starts = np.empty(len(facts), np.int64), np.empty(len(facts), np.int64)
    for i in range(len(facts)):
        found[i], starts[i] = i if own_rows else -1, 0
    # The binary searches advance in step and without a branch, so that none waits for another.
    size = len(rows)
    while size > 1:
        half = size >> 1
        for i in range(len(facts)):
            least = boxes[0, i] - boxes[2, i]
            starts[i] += half * (first_keys[np.uint64(starts[i] + half)] < least)
        size -= half
    for place in range(len(facts)):
        i, end = (rows[place], place) if own_rows else (place, len(rows))
        first, second, reach, top, same = boxes[0, i], boxes[1, i], boxes[2, i], starts[i], False
        while not same and top < end and first_keys[top] <= first + reach:
            k, top, n_near = top, min(top + _RUN, end), 0
            for u in range(k, top):
                n_near += abs(second_keys[np.uint64(u)] - second) <= reach
            while n_near and not same:
                while abs(second_keys[k] - second) > reach:
                    k += 1
                j, same, c = rows[k], abs(first_keys[k] - first) <= reach, 0
                while same and c < shapes.shape[1]:
                    level, known_level = facts[i, c, LEVEL], known_facts[j, c, LEVEL]
                    step, known_step = facts[i, c, STEP], known_facts[j, c, STEP]
                    negligible = NEGLIGIBLE * min(known_step, distances[c])
                    slack = negligible + ARITHMETIC * abs(known_level)
                    grain, largest = known_facts[j, c, GRAIN], known_facts[j, c, LARGEST]
                    # A flat line at a round number is no sign that digits were dropped.
                    if not known_step > ARITHMETIC * largest:
                        grain = min(grain, SINGLE * largest)
                    grain, lift, t = max(facts[i, c, GRAIN], grain), level - known_level, 0
                    precision = max(facts[i, c, PRECISION], known_facts[j, c, PRECISION])
                    while same and t < shapes.shape[2]:
                        x, y = step * shapes[i, c, t], known_step * known_shapes[j, c, t]
                        size = abs(level + x) + 1e-300
                        rounding = min(grain, precision * size) + 4 * SINGLE * abs(y)
                        same = abs(lift + (x - y)) <= slack + rounding or (x != x and y != y)
                        t += 1
                    c += 1
                found[i], k, n_near = j if same else found[i], k + 1, n_near - 1
    return found
