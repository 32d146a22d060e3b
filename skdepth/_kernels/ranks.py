"""Sort each column of a table, and count the values below and above a given one."""

import numpy as np

from .._core.typing import Array
from .jit import kernel

_SMALL_BUCKET = 24
_SAMPLE = 48
_IN_CACHE = 250_000
GROUP = 8  # columns that share a cache line, and that are always summed together


@kernel
def sort_with_order(values: Array, order: Array, spare: Array, work: Array) -> None:
    """Sort ``values`` in place, and write where each came from into ``order``.

    A counting sort into even buckets between the ends of a sample. Crowded buckets,
    among them the two for the tails, are sorted again in the same way, so heavy tails
    and ties cost one more pass instead of quadratic time. One insertion sort finishes.

    For n values, ``spare`` holds n floats and ``work`` 4n + 8 int32.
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
        # Too many buckets for the cache are reached in two rounds instead.
        inner = 0 if high == low else size if size < _IN_CACHE else size // 2048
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
            part_order[np.uint32(ends[slot])] = i
        for i in range(size):
            source = np.uint32(part_order[i])
            part[i], part_order[i] = spare[source], spare_order[source]
    # A pass of swaps without branches mends most buckets, where branches would be mispredicted.
    carried, carried_origin = (values[0], order[0]) if n else (0.0, np.int32(0))
    for i in range(1, n):
        value, origin, swap = values[i], order[i], values[i] < carried
        values[i - 1], order[i - 1] = value if swap else carried, origin if swap else carried_origin
        carried, carried_origin = carried if swap else value, carried_origin if swap else origin
        values[i], order[i] = carried, carried_origin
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
    return np.empty(n, np.int32), np.empty(n), np.empty(4 * n + 8, np.int32)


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
        row, start = rows[k], 0
        sort_with_order(row, order, spare, work)
        for stop in range(1, n + 1):
            if stop == n or row[stop] != row[start]:
                for i in range(start, stop):
                    origin = np.uint32(order[i])
                    below[k, origin], above[k, origin] = start, n - stop
                start = stop
    return below, above


@kernel
def sort_rows(rows: Array) -> None:
    order, spare, work = sorting_space(rows.shape[1])
    for k in range(len(rows)):
        sort_with_order(rows[k], order, spare, work)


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


# The next two add up terms. ``tables`` is (terms, 2, counts): a term is the sum, or if
# ``least`` the smaller, of an entry for the count below and one for the count above. It is
# weighed by its point's cell and added to ``sums``: (terms, groups, channels, curves).


@kernel
def sort_and_add(rows: Array, tables: Array, least: bool, cells: Array, sums: Array) -> None:
    """Sort each row in place, and add the terms of its own values."""
    n = rows.shape[1]
    order, spare, work = sorting_space(n)
    for k in range(len(rows)):
        row, point, channel = rows[k], k // sums.shape[2], k % sums.shape[2]
        sort_with_order(row, order, spare, work)
        for term in range(len(tables)):
            total, cell, start = sums[term, point // GROUP, channel], cells[point], np.uint32(0)
            for stop in range(1, n + 1):
                if stop == n or row[stop] != row[start]:
                    low, high = tables[term, 0, start], tables[term, 1, np.uint32(n - stop)]
                    value = cell * (min(low, high) if least else low + high)
                    total[np.uint32(order[start])] += value
                    for i in range(start + 1, stop):
                        total[np.uint32(order[i])] += value
                    start = np.uint32(stop)


@kernel
def count_and_add(
    ordered: Array, rows: Array, tables: Array, least: bool, cells: Array, sums: Array
) -> None:
    """Add the terms of the values in ``rows[k]``, counted against ``ordered[k]``."""
    for k in range(len(rows)):
        point, channel = k // sums.shape[2], k % sums.shape[2]
        below, above = count_against(ordered[k : k + 1], rows[k : k + 1])
        for term in range(len(tables)):
            total, cell = sums[term, point // GROUP, channel], cells[point]
            for i in range(len(total)):
                low, high = tables[term, 0, below[0, i]], tables[term, 1, above[0, i]]
                total[i] += cell * (min(low, high) if least else low + high)
