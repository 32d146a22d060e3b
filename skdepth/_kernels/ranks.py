"""Count the values of a column that lie below and above a given one."""

import numpy as np

from .._core.typing import Array
from .jit import is_small, kernel
from .sorting import sort_by_hint, sort_with_order, sorting_space
from .window import WINDOW, count_in_window

# A shorter column is searched quickly enough by halving.
_WORTH_AN_INDEX = 1000
GROUP = 8  # columns that share a cache line, and that are always summed together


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


def count_against(ordered: Array, rows: Array) -> tuple[Array, Array]:
    """For each value of ``rows[k]``, count those of ``ordered[k]`` below and above it."""
    if is_small(ordered.size * rows.shape[1] // 4):  # a comparison is a quarter of a value's work
        known, new = ordered[:, None], rows[:, :, None]
        return (known < new).sum(axis=2, dtype=np.int32), (known > new).sum(axis=2, dtype=np.int32)
    below, above = np.empty((2, *rows.shape), np.int32)
    done = np.zeros(len(rows), np.bool_)
    # An index of buckets takes a pass over the column, which only many values repay.
    if ordered.shape[1] >= _WORTH_AN_INDEX and 4 * rows.shape[1] >= ordered.shape[1]:
        _count_by_buckets(np.ascontiguousarray(ordered), rows, below, above, done)
    _count_by_halving(ordered, rows, below, above, done)
    return below, above


@kernel
def _count_by_buckets(ordered: Array, rows: Array, below: Array, above: Array, done: Array) -> None:
    """Look each value up in even buckets, unless ties or heavy tails crowd them."""
    n, m = ordered.shape[1], rows.shape[1]
    starts, buckets = np.empty(n + 1, np.int32), np.empty(max(n, m), np.int32)
    for k in range(len(rows)):
        column, row, under, over = ordered[k], rows[k], below[k], above[k]
        # The outer thousandths are left out, so that one wild value does not widen every bucket.
        low, high = column[n // 1000], column[n - 1 - n // 1000]
        scale = n / (high - low)
        if not 0 < scale < np.inf:
            continue
        _find_buckets(column, low, scale, n, buckets)
        n_crowded, later = 0, buckets[WINDOW - 1 :]
        for i in range(n - WINDOW + 1):
            n_crowded += buckets[i] == later[i]
        if n_crowded > n // 20:
            continue
        for b in range(len(starts)):
            starts[b] = 0
        for i in range(n):
            starts[np.uint32(buckets[i])] += 1
        end = 0
        for b in range(len(starts)):
            starts[b], end = min(end, n - WINDOW), end + starts[b]
        _find_buckets(row, low, scale, n, buckets)
        for i in range(m):
            buckets[i] = starts[np.uint32(buckets[i])]
        for i in range(m):
            first = np.int64(buckets[i])
            less, up_to = count_in_window(column, first, row[i])
            under[i], over[i] = first + less, n - first - up_to
            if up_to == WINDOW:  # the value's bucket, or its ties, may go on past the window
                under[i] = _first_above(column, under[i], np.nextafter(row[i], -np.inf))
                over[i] = n - _first_above(column, under[i], row[i])
        done[k] = True


@kernel
def _find_buckets(values: Array, low: float, scale: float, last: int, out: Array) -> None:
    for i in range(len(values)):
        place = (values[i] - low) * scale
        place = place if place > 0 else 0.0  # as written, even a NaN stays in bounds
        out[i] = np.int32(place if place < last else last)


@kernel
def _first_above(column: Array, low: int, value: float) -> int:
    """The first place from ``low`` on that holds more than the value. Near ones are found soon."""
    start, stop, step = low + 0, low + 0, 1
    while stop < len(column) and column[stop] <= value:
        start, stop, step = stop + 1, min(stop + step, len(column)), 8 * step
    while start < stop:
        middle = (start + stop) // 2
        start, stop = (middle + 1, stop) if column[middle] <= value else (start, middle)
    return start


@kernel
def _count_by_halving(ordered: Array, rows: Array, below: Array, above: Array, done: Array) -> None:
    n, m = ordered.shape[1], rows.shape[1]
    # Rounded data have few distinct values, so the ends of their runs of ties are remembered.
    seen, counts = np.empty(min(m, 1021), np.int32), np.empty(min(m, 1021), np.int32)
    for k in range(len(rows)):
        if done[k]:
            continue
        column, row, place = ordered[k], rows[k], below[k]
        for i in range(m):
            place[i] = 0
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
            above[k, i] = n - place[i]
        for j in range(len(seen)):
            seen[j] = -1
        for i in range(m):
            if place[i] < n and column[place[i]] == row[i]:
                slot = np.uint32(place[i]) % np.uint32(len(seen))
                if seen[slot] != place[i]:
                    seen[slot], counts[slot] = place[i], n - _first_above(column, place[i], row[i])
                above[k, i] = counts[slot]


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
        if k == 0 or not sort_by_hint(row, order, spare):
            sort_with_order(row, order, spare, work)
        n_ties, following = 0, row[1:]
        for i in range(n - 1):
            n_ties += row[i] == following[i]
        # Ties take two passes without a branch: up for the counts below, and down for those above.
        work[0] = below = 0
        for i in range(n - 1 if n_ties else 0):
            work[i + 1] = below = below if row[i] == following[i] else i + 1
        for term in range(len(tables)):
            of_below, of_above, cell = tables[term, 0], tables[term, 1], cells[point]
            total, above = sums[term, point // GROUP, channel], 0
            for i in range(0 if n_ties else n):
                low, high = of_below[i], of_above[np.uint64(n - 1 - i)]
                total[np.uint32(order[i])] += cell * (min(low, high) if least else low + high)
            for done in range(n if n_ties else 0):
                place = np.uint64(n - 1 - done)
                low, high = of_below[np.uint32(work[place])], of_above[np.uint64(above)]
                total[np.uint32(order[place])] += cell * (min(low, high) if least else low + high)
                above = done + 1 if work[place] == n - 1 - done else above


@kernel
def add_terms(
    below: Array, above: Array, tables: Array, least: bool, cells: Array, sums: Array
) -> None:
    """Add the terms of values that have these counts."""
    n, m = tables.shape[2] - 1, below.shape[1]
    # The counts of a value that ties with none sum to n. Many such values share one table.
    untied = np.empty(n + 1 if 4 * m >= n else 0)
    for term in range(len(tables)):
        of_below, of_above = tables[term, 0], tables[term, 1]
        for count in range(len(untied)):
            low, high = of_below[count], of_above[np.uint64(n - count)]
            untied[count] = min(low, high) if least else low + high
        for k in range(len(below)):
            point, channel = k // sums.shape[2], k % sums.shape[2]
            total, cell = sums[term, point // GROUP, channel], cells[point]
            for i in range(m):
                if len(untied) and below[k, i] + above[k, i] == n:
                    total[i] += cell * untied[np.uint32(below[k, i])]
                else:
                    low, high = of_below[np.uint32(below[k, i])], of_above[np.uint32(above[k, i])]
                    total[i] += cell * (min(low, high) if least else low + high)
