"""Count the reference curves below and above each reading.

The fitted state is ``ordered``: the columns of the reference's table, each sorted, as
rows. A function that is given none ranks the curves among themselves, and returns theirs.
"""

from collections.abc import Callable, Iterator

import numpy as np

from .._curves import Curves
from .._kernels.ranks import GROUP, add_by_group, copy_columns, count_against, sort_and_count
from .._parallel import Workers
from .._typing import Array

Terms = Callable[[Array, Array], tuple[Array, ...]]

_STEPS = 20
_IN_CACHE = 2**14


def rank_sums(
    curves: Curves, terms: Terms, workers: Workers, ordered: Array | None = None
) -> tuple[Array, Array]:
    """Sum each of ``terms(below, above)`` over the grid's cells.

    Returns (curves, channels, terms), and ``ordered``. Points are added in fixed groups,
    so neither the blocks nor the batch can change a last digit.
    """
    m, p = len(curves), curves.n_channels
    counter = _Counter(curves, ordered)
    n_terms = len(terms(np.zeros(0), np.zeros(0)))

    def sum_groups(groups: slice) -> Array:
        sums = np.zeros((n_terms, groups.stop - groups.start, p, m))
        cells = curves.grid.cells[groups.start * GROUP :]
        for first, below, above in counter.count(groups):
            for total, term in zip(sums, terms(below + 0.0, above + 0.0), strict=True):
                add_by_group(term, cells, first - groups.start * GROUP * p, total)
        return sums

    total = np.zeros((n_terms, p, m))
    for sums in counter.over_groups(sum_groups, workers):
        for group in sums.swapaxes(0, 1):
            total += group
    return total.T, counter.ordered


def rank_table(
    curves: Curves,
    code: Callable[[Array, Array], Array],
    dtype: type,
    workers: Workers,
    ordered: Array | None = None,
) -> tuple[Array, Array]:
    """``code(below, above)`` as (channels, points, curves), and ``ordered``."""
    counter = _Counter(curves, ordered)
    out: Array = np.empty((curves.n_channels, curves.n_points, len(curves)), dtype)

    def fill(groups: slice) -> None:
        for first, below, above in counter.count(groups):
            points, channels = np.divmod(first + np.arange(len(below)), curves.n_channels)
            out[channels, points] = code(below, above)

    list(counter.over_groups(fill, workers))
    return out, counter.ordered


def sort_columns(curves: Curves, workers: Workers) -> Array:
    """``ordered`` alone."""
    return rank_sums(curves, lambda below, above: (), workers)[1]


def count_all(values: Array, ordered: Array) -> tuple[Array, Array]:
    """The counts below and above a block of curves, each (points, channels, curves)."""
    rows = values.reshape(len(values), -1).T.copy()
    below, above = count_against(ordered, rows)
    shape = (*values.shape[1:], len(values))
    return below.reshape(shape), above.reshape(shape)


class _Counter:
    """Yields the counts for groups of points, a cache-sized piece at a time."""

    def __init__(self, curves: Curves, ordered: Array | None) -> None:
        self.table = curves.table
        self.group_width = GROUP * curves.n_channels
        self.among_themselves = ordered is None
        self.ordered = np.empty(self.table.shape[::-1]) if ordered is None else ordered

    def over_groups(self, work: Callable[[slice], Array | None], workers: Workers) -> Iterator:
        size = self.group_width * len(self.table)
        n_groups = -(-len(self.ordered) // self.group_width)
        return workers.map(work, n_groups, cost=_STEPS * size, size=size)

    def count(self, groups: slice) -> Iterator[tuple[int, Array, Array]]:
        start = groups.start * self.group_width
        ordered = self.ordered[start : groups.stop * self.group_width]
        rows = ordered if self.among_themselves else np.empty((len(ordered), len(self.table)))
        copy_columns(self.table, start, rows)
        step = max(1, _IN_CACHE // len(self.table))
        for k in range(0, len(rows), step):
            piece = slice(k, k + step)
            if self.among_themselves:
                yield start + k, *sort_and_count(rows[piece])
            else:
                yield start + k, *count_against(ordered[piece], rows[piece])
