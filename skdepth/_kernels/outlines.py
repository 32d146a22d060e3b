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
_LOG_2, _LEAST_POWER = math.log10(2), -300
_TENS = np.array([float(f"1e{power}") for power in range(_LEAST_POWER, 309)])


@summing_kernel
def outline(values: Array, directions: Array, facts: Array, shapes: Array) -> None:
    """Fill ``facts`` and ``shapes``, which have a row for each channel of each curve.

    A reading is ``LEVEL + STEP * shape``. The level is the reading nearest to 0, and the step is
    the geometric mean of the usual changes between points, so one absurd reading moves neither.
    If the readings are all float32, or all have six to nine significant digits, rounding may have
    moved each by ``GRAIN``, and by ``PRECISION`` times its size, which is infinite if they were
    rounded to fixed decimals. Otherwise both are 0. The keys are projections on the ``directions``.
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
                if most < limit - (1 << 52):  # no change is more than twice the largest reading
                    break
            level, largest = ends[0] if signs > 0 else -ends[0], ends[1]
            step = max(ends[2], 1e-36 * largest, 1e-300)  # so that every shape fits float32
            inverse = 1 / step
            for t in range(n_points):
                shapes[i, c, t] = (row[t] - level) * inverse

            top = _decade(largest, end_bits[1]) if largest > 1e-290 else 0.0
            decade = _decade(ends[0], end_bits[0]) if ends[0] > 1e-290 else 0.0
            end_bits[1] &= _INFINITY_BITS  # the power of 2 below the largest reading
            grain, precision = _rounding(row, decade, top, SINGLE * ends[1])
            facts[i, c, LEVEL], facts[i, c, STEP], facts[i, c, LARGEST] = level, step, largest
            facts[i, c, GRAIN], facts[i, c, PRECISION] = grain, precision
            facts[i, c, FIRST_KEY], facts[i, c, SECOND_KEY] = first, second


@kernel
def _rounding(row: Array, decade: float, top: float, single: float) -> tuple[float, float]:
    """The grain and the precision of a row whose sizes begin in ``decade`` and end in ``top``.

    ``single`` is the grain that float32 would have.
    """
    digit, t = _last_digit(row, decade), 0
    fine, coarse = digit * decade, _last_digit(row, top) * top
    # The largest readings may have no more digits than the smallest.
    while digit and t < len(row) and (abs(row[t]) < top or _is_whole(row[t] / (digit * top))):
        t += 1
    grain, precision = digit * (top if t == len(row) else decade) / 2, digit / 2
    if coarse > 2 * fine:  # with fixed decimals, small readings have fewer than six digits
        grain, precision = max(grain, coarse / 2), np.inf
    exact = True
    for x in row:
        error = abs(np.float32(x) - x)
        exact &= not error > 0
        # A float32 is printed with no more digits than it needs. If it needs the last, it is near.
        if not (exact or (digit and (not error > 0.51 * fine or _is_whole(x / fine / 10)))):
            return grain, precision
    again = 0.0 if exact else 1.0
    return max(grain, single) + again * single, max(precision, SINGLE) + again * SINGLE


@kernel
def _last_digit(row: Array, decade: float) -> float:
    """The greatest of 1e-5 to 1e-8 that, times ``decade``, divides every reading, or else 0."""
    places, t = 5, 0
    while decade and t < len(row) and places <= 8:
        units = row[t] / decade * _TENS[places - _LEAST_POWER]
        whole = _is_whole(units) and not 0 < abs(units) < 0.5
        places, t = (places, t + 1) if whole else (places + 1, t)
    return _TENS[-places - _LEAST_POWER] if t == len(row) else 0.0


@kernel
def _decade(size: float, bits: int) -> float:
    """The greatest power of ten up to a size, whose ``bits`` leave only two to choose from."""
    k = int(((bits >> 52) - 1022) * _LOG_2 - _LEAST_POWER)
    return _TENS[k - (_TENS[k] > size)]


@kernel
def _is_whole(number: float) -> bool:
    """Whether the number is whole but for the error of a product, or is a gap."""
    return not abs(number - np.rint(number)) > 1e-5 + 1e-15 * abs(number)


@kernel
def boxes_around(facts: Array, distances: Array, grains: Array) -> Array:
    """Each curve's two keys, and how far from them those of a known copy can lie, as (3, curves).

    The channels are added up, each in the scale of its ``distances`` between close known curves.
    ``grains`` has the least and the greatest grain of the known curves in each channel.
    """
    boxes = np.empty((3, len(facts)))
    for i in range(len(facts)):
        first = second = reach = 0.0
        for c in range(len(distances)):
            grain, largest, distance = facts[i, c, GRAIN], facts[i, c, LARGEST], distances[c]
            # Curves that are all rounded alike are equal, or else differ by more than rounding.
            alike = grain == grains[0, c] and grain == grains[1, c]
            rounding = 0.0 if alike else min(max(grain, grains[1, c]), SIX_DIGITS * largest)
            reach += NEGLIGIBLE + min((rounding + ARITHMETIC * largest) / distance, _FAR)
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
