"""Count the reference curves below and above each reading.

The fitted state is ``ordered``: the columns of the reference's table, each sorted, as
rows. A function that is given none ranks the curves among themselves, and returns theirs.
"""

import threading
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from ..._core.parallel import Workers
from ..._core.typing import Array
from ..._input.curves import Curves
from ..._kernels import ranks as kernels
from ..._kernels.ranks import GROUP
from ..._kernels.sorting import copy_columns, sort_rows

# The rough cost of ranking one reading, which only decides how the work is cut into blocks.
_STEPS = 20


def rank_sums(
    curves: Curves, tables: Array, least: bool, workers: Workers, ordered: Array | None = None
) -> tuple[Array, Array]:
    """Sum terms over the grid's cells; see ``_kernels.ranks`` for ``tables`` and ``least``.

    Returns (curves, channels, terms), and ``ordered``. Points are added in fixed groups,
    so neither the blocks nor the batch can change a last digit.
    """
    m, p = len(curves), curves.n_channels

    def add(first: int, rows: Array, known: Array | None) -> Array:
        sums = np.zeros((len(tables), -(-len(rows) // p // GROUP), p, m))
        cells = curves.grid.cells[first // p :]
        if known is None:
            kernels.sort_and_add(rows, tables, least, cells, sums)
        else:
            kernels.add_terms(*kernels.count_against(known, rows), tables, least, cells, sums)
        return sums

    total = np.zeros((len(tables), p, m))
    strips, ordered = _over_strips(add, curves, workers, ordered)
    for sums in strips:
        total = sum(sums.swapaxes(0, 1), total)
    return total.T, ordered


def rank_table(
    curves: Curves,
    code: Callable[[Array, Array], Array],
    dtype: type,
    workers: Workers,
    ordered: Array | None = None,
) -> tuple[Array, Array]:
    """``code(below, above)`` as (channels, points, curves), and ``ordered``."""
    out: Array = np.empty((curves.n_channels, curves.n_points, len(curves)), dtype)

    def fill(first: int, rows: Array, known: Array | None) -> None:
        points, channels = np.divmod(first + np.arange(len(rows)), curves.n_channels)
        counts = (
            kernels.sort_and_count(rows) if known is None else kernels.count_against(known, rows)
        )
        out[channels, points] = code(*counts)

    strips, ordered = _over_strips(fill, curves, workers, ordered)
    list(strips)
    return out, ordered


def sort_columns(curves: Curves, workers: Workers) -> Array:
    """``ordered`` alone."""
    strips, ordered = _over_strips(lambda _, rows, __: sort_rows(rows), curves, workers, None)
    list(strips)
    return ordered


def count_all(values: Array, ordered: Array) -> tuple[Array, Array]:
    """The counts below and above a block of curves, each (points, channels, curves)."""
    below, above = kernels.count_against(ordered, values.reshape(len(values), -1).T.copy())
    shape = (*values.shape[1:], len(values))
    return below.reshape(shape), above.reshape(shape)


def _over_strips(
    work: Callable[[int, Array, Array | None], Any],
    curves: Curves,
    workers: Workers,
    ordered: Array | None,
) -> tuple[Iterator, Array]:
    """Call ``work(first column, columns as rows, their part of ordered)`` on groups of points.

    With no ``ordered``, the rows are part of the new one, and ``work`` must sort them.
    """
    table, width = curves.table, GROUP * curves.n_channels
    result = _transposed(table, workers) if ordered is None else ordered
    own: Any = None if ordered is None else threading.local()

    def run(groups: slice) -> Any:
        first, part = groups.start * width, result[groups.start * width : groups.stop * width]
        if ordered is None:
            return work(first, part, None)
        # Each thread keeps its buffer, since touching new memory takes as long as the copying.
        if len(getattr(own, "buffer", ())) < len(part):
            own.buffer = np.empty((len(part), len(table)))
        rows = own.buffer[: len(part)]
        copy_columns(table, first, rows, 0)
        return work(first, rows, part)

    size = width * len(table)
    return workers.map(run, -(-len(result) // width), cost=_STEPS * size, size=size), result


def _transposed(table: Array, workers: Workers) -> Array:
    """Reading whole rows takes half the time of reading a few columns of each."""
    columns = np.empty(table.shape[::-1])
    quiet = Workers(workers.n_jobs)
    list(
        quiet.map(
            lambda rows: copy_columns(table[rows], 0, columns, rows.start),
            len(table),
            cost=table.shape[1],
        )
    )
    return columns
