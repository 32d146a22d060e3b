"""Sort the columns of a table, and remember where each value came from."""

import numpy as np

from .._core.typing import Array
from .jit import is_small, kernel

# A value finds its final place by looking this far to each side, so a bucket may hold one more.
_REACH = 6
# The buckets span the range of about this many of the values.
_SAMPLE = 48
# The buckets of more values than this would not fit in the processor's cache.
_IN_CACHE = 250_000
# NumPy sorts this many values mostly within its vector registers, faster than our buckets do.
_SHORT = 512
# This many rows of a table stay in the fastest cache while their columns are copied out.
_ROWS = 32


@kernel
def sort_with_order(values: Array, order: Array, spare: Array, work: Array) -> None:
    """Sort ``values`` in place, and write where each came from into ``order``.

    It is a counting sort into even buckets. Crowded buckets, among them the two for the tails,
    are sorted again in the same way, so heavy tails and ties cost one more pass instead of
    quadratic time. The last two arguments come from ``sorting_space``.
    """
    n = len(values)
    places, origins, stack, starts = work[:n], work[n:], work[2 * n :], work[3 * n + 2 :]
    for u in range(_REACH):
        spare[u], spare[n + _REACH + u] = -np.inf, np.inf
    for i in range(n):
        order[i] = i
    # Each round deals a part from ``values`` and ``order`` into ``spare`` and ``origins``.
    stack[0], stack[1], top, is_whole = 0, n, 2 if n else 0, True
    while top:
        top -= 2
        start, size = stack[top], stack[top + 1]
        part, part_origins = spare[_REACH + start :], origins[start:]
        for i in range(0 if is_whole else size):
            values[i], order[i] = part[i], part_origins[i]
        low = high = values[0]
        for i in range(0, size, max(1, size // _SAMPLE)):
            low, high = min(low, values[i]), max(high, values[i])
        span, n_equal = high - low, 0
        if not 0 < span < np.inf:  # split three ways: below, equal to and above ``low``
            high, span = low, 1.0
            for i in range(size):
                n_equal += not (values[i] < low or values[i] > low)
        if n_equal == size and not is_whole:
            continue
        # Too many buckets for the cache are reached in two rounds instead.
        inner = 0 if high == low else size + size // 2 if size < _IN_CACHE else size // 2048
        for i in range(size):
            share = (values[i] - low) / span
            share = share if share > 0 else 0.0  # as written, even a NaN stays in bounds
            place = 1 + np.int32((share if share < 1 else 1.0) * inner)
            places[i] = place - (values[i] < low) + (values[i] > high)
        for b in range(inner + 3):
            starts[b] = 0
        for i in range(size):
            starts[np.uint32(places[i])] += 1
        end, is_whole = 0, False
        for b in range(inner + 3):
            count, starts[b] = starts[b], end
            if count > _REACH + 1:
                stack[top], stack[top + 1] = start + end, count
                top += 2
            end += count
        for i in range(size):
            bucket = np.uint32(places[i])
            places[i] = starts[bucket]
            starts[bucket] += 1
        for i in range(size):
            slot = np.uint32(places[i])
            part[slot], part_origins[slot] = values[i], order[i]
    # A value moves up past each smaller one that follows it, and down past each larger one before
    # it. Counting them needs no branch, so it is several times as fast as an insertion sort.
    for i in range(n):
        value, final = spare[i + _REACH], i
        for u in range(_REACH):
            final = final + (spare[i + _REACH + 1 + u] < value) - (spare[i + u] > value)
        places[i] = final
    for i in range(n):
        slot = np.uint32(places[i])
        values[slot], order[slot] = spare[i + _REACH], origins[i]


@kernel
def sort_by_hint(values: Array, order: Array, spare: Array) -> bool:
    """Do what ``sort_with_order`` does, if ``order`` nearly sorts the values already.

    Smooth curves hardly change places from one point to the next. It is an insertion sort that
    gives up, and leaves the values as they were, once it has made more moves than steps.
    """
    n_moves, largest = -_REACH, -np.inf
    for i in range(len(values)):
        origin, place = order[i], np.uint64(i)
        value, one = values[np.uint32(origin)], np.uint64(1)
        if value >= largest:
            spare[place] = largest = value
            continue
        while place and spare[place - one] > value:
            spare[place], order[place] = spare[place - one], order[place - one]
            place, n_moves = place - one, n_moves + 1
        spare[place], order[place] = value, origin
        if n_moves > i:
            return False
    for i in range(len(values)):
        values[i] = spare[i]
    return True


@kernel
def sorting_space(n: int) -> tuple[Array, Array, Array]:
    """The last three arguments of ``sort_with_order``, for n values."""
    return np.empty(n, np.int32), np.empty(n + 2 * _REACH), np.empty(5 * n + 8, np.int32)


def sort_rows(rows: Array) -> None:
    """Sort each row in place."""
    if is_small(rows.size) or rows.shape[1] <= _SHORT:
        rows.sort()
    else:
        _sort_rows(rows)


@kernel
def _sort_rows(rows: Array) -> None:
    order, spare, work = sorting_space(rows.shape[1])
    for k in range(len(rows)):
        sort_with_order(rows[k], order, spare, work)


def copy_columns(table: Array, first: int, out: Array, start: int) -> None:
    """Write the columns from ``first`` on into the rows of ``out``, from place ``start`` on."""
    if is_small(table.size):
        out[:, start : start + len(table)] = table[:, first : first + len(out)].T
    else:
        _copy_columns(table, first, out, start)


@kernel
def _copy_columns(table: Array, first: int, out: Array, start: int) -> None:
    for top in range(0, len(table), _ROWS):
        size = min(_ROWS, len(table) - top)
        for k in range(len(out)):
            row, column = out[k, start + top :], np.uint64(first + k)
            for j in range(size):
                row[j] = table[np.uint64(top + j), column]
