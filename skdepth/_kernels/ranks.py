"""Sort each column of a table, and count the values below and above a given one."""

import numpy as np

from .._typing import Array
from .jit import kernel

_SMALL_BUCKET = 24
_SAMPLE = 48
GROUP = 8  # columns that share a cache line, and that are always summed together


@kernel
def sort_with_order(values: Array, order: Array, spare: Array, work: Array) -> None:
    """Sort ``values`` in place, and write where each came from into ``order``.

    A counting sort into even buckets between the ends of a sample. Crowded buckets,
    among them the two for the tails, are sorted again in the same way, so heavy tails
    and ties cost one more pass instead of quadratic time. One insertion sort finishes.

    For n values, ``spare`` holds n floats and ``work`` 5n + 8 int32.
    """
    n = len(values)
    for i in range(n):
        order[i] = i
    bucket, spare_order, stack, ends = (
        work[:n],
        work[n : 2 * n],
        work[2 * n :],
        work[3 * n + 2 :],
    )
    stack[0], stack[1], top = 0, n, 2 if n > _SMALL_BUCKET else 0
    while top:
        top -= 2
        start, size = stack[top], stack[top + 1]
        part, part_order = values[start : start + size], order[start : start + size]
        low = high = part[0]
        for i in range(0, size, max(1, size // _SAMPLE)):
            low, high = min(low, part[i]), max(high, part[i])
        span = high - low
        if not 0 < span < np.inf:  # split three ways: below, equal to and above ``low``
            high, span = low, 1.0
            n_equal = 0
            for i in range(size):
                n_equal += not (part[i] < low or part[i] > low)
            if n_equal == size:
                continue
        inner = 2 * size if high > low else 0
        for i in range(size):
            value = spare[i] = part[i]
            spare_order[i] = part_order[i]
            share = (value - low) / span
            share = share if share > 0 else 0.0  # as written, even a NaN stays in bounds
            place = 1 + np.int32((share if share < 1 else 1.0) * inner)
            bucket[i] = place - (value < low) + (value > high)
        for b in range(inner + 3):
            ends[b] = 0
        for i in range(size):
            ends[np.uint32(bucket[i])] += 1
        end = 0
        for b in range(inner + 3):
            if ends[b] > _SMALL_BUCKET:
                stack[top], stack[top + 1] = start + end, ends[b]
                top += 2
            end += ends[b]
            ends[b] = end
        for i in range(size):
            slot = np.uint32(bucket[i])
            ends[slot] -= 1
            target = np.uint32(ends[slot])
            part[target], part_order[target] = spare[i], spare_order[i]
    for i in range(1, n):
        if values[i] < values[i - 1]:
            value, origin, j = values[i], order[i], i
            while j and value < values[j - 1]:
                values[j], order[j] = values[j - 1], order[j - 1]
                j -= 1
            values[j], order[j] = value, origin


@kernel
def sorting_space(n: int) -> tuple[Array, Array, Array]:
    """The last three arguments of ``sort_with_order``."""
    return np.empty(n, np.int32), np.empty(n), np.empty(5 * n + 8, np.int32)


@kernel
def copy_columns(table: Array, first: int, out: Array) -> None:
    """Write the columns from ``first`` on into the rows of ``out``."""
    for start in range(0, len(out), GROUP):
        for i in range(len(table)):
            for k in range(start, min(start + GROUP, len(out))):
                out[k, i] = table[i, first + k]


@kernel
def sort_and_count(rows: Array) -> tuple[Array, Array]:
    """Sort each row in place. For each value's old place, count those below and above."""
    n = rows.shape[1]
    below, above = np.empty(rows.shape, np.int32), np.empty(rows.shape, np.int32)
    order, spare, work = sorting_space(n)
    for k in range(len(rows)):
        row = rows[k]
        sort_with_order(row, order, spare, work)
        start = 0
        for stop in range(1, n + 1):
            if stop == n or row[stop] != row[start]:
                for i in range(start, stop):
                    origin = np.uint32(order[i])
                    below[k, origin], above[k, origin] = start, n - stop
                start = stop
    return below, above


@kernel
def count_against(ordered: Array, rows: Array) -> tuple[Array, Array]:
    """For each value of ``rows[k]``, count those of ``ordered[k]`` below and above it."""
    n, m = ordered.shape[1], rows.shape[1]
    below, above = np.zeros(rows.shape, np.int32), np.empty(rows.shape, np.int32)
    for k in range(len(rows)):
        column, row, place = ordered[k], rows[k], below[k]
        # All binary searches advance in step, so their cache misses overlap.
        size = n
        while size > 1:
            half = size // 2
            probes, step, stay = column[half - 1 :], np.int32(half), np.int32(0)
            for i in range(m):
                place[i] += step if probes[np.uint32(place[i])] < row[i] else stay
            size -= half
        for i in range(m):
            place[i] += column[place[i]] < row[i]
            low, high = np.int64(place[i]), n
            if low < n and column[low] == row[i]:
                low += 1
                high = high if low < n and column[low] == row[i] else low  # mostly a single tie
                while low < high:
                    middle = (low + high) // 2
                    if column[middle] <= row[i]:
                        low = middle + 1
                    else:
                        high = middle
            above[k, i] = n - low
    return below, above


@kernel
def add_by_group(terms: Array, cells: Array, first: int, sums: Array) -> None:
    """Add ``cells[k] * terms[k]`` to the sum of its group of columns and its channel.

    ``sums`` is (groups, channels, curves), and ``first`` counts from its first column.
    """
    n_channels = sums.shape[1]
    for k in range(len(terms)):
        point, channel = divmod(first + k, n_channels)
        total, cell = sums[point // GROUP, channel], cells[point]
        for i in range(terms.shape[1]):
            total[i] += cell * terms[k, i]
