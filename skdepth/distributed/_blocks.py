"""Cut a Dask array or DataFrame into blocks of whole curves."""

import math
from typing import Any

import dask
import dask.array as da
import numpy as np
import pandas as pd
from dask.utils import key_split

from .._core.typing import Array
from .._input.foreign import take_rows
from .._input.reading import read_curves
from .._input.tables import is_frame
from .._input.warning import warn

# Joining an array's columns may make blocks up to this size, which is Dask's own default.
_BLOCK_BYTES = 128e6
# This many rows show whether a table's columns hold readings.
_CHECKED_ROWS = 200
# Dask's tasks of these names send rows to other blocks, which keep them in the order of arrival.
_SHUFFLES = {"shuffle-partition", "shuffle-transfer", "hash-join-transfer"}


def is_table(X: Any) -> bool:
    return hasattr(X, "partitions") and hasattr(X, "columns")


def row_blocks(X: Any) -> list[Any]:
    """The lazy blocks. Dask may fuse a table's partitions, so only these tell their sizes."""
    return np.ravel(X.to_delayed()).tolist()


def count_shuffles(blocks: list[Any]) -> int:
    """After any of these tasks, a block may have its rows in another order each time."""
    return sum(key_split(key) in _SHUFFLES for key in blocks[0].dask)


def warn_if_shuffled(blocks: list[Any], other: str) -> None:
    if count_shuffles(blocks):
        warn(
            "X comes from a merge, a sort or a new index, after which Dask may give its rows in "
            f"another order each time, so {other} may not match them. Take the columns from "
            "table.persist(), or from a file that the table was saved to."
        )


def block_edges(X: Any, blocks: list[Any]) -> Array:
    """The row at which each block starts, and then the number of rows."""
    sizes = dask.compute(*map(dask.delayed(len), blocks)) if is_table(X) else X.chunks[0]
    if not any(sizes):
        raise ValueError("X has no rows, but must hold curves, one in each row.")
    return np.cumsum([0, *sizes])


def in_whole_rows(X: Any) -> Any:
    """``X`` with each curve in one block. A DataFrame's partitions are so already."""
    if is_table(X):
        return X
    X = as_array(X)
    most = max(1, int(_BLOCK_BYTES / 8 / math.prod(X.shape[1:])))
    rows = tuple(filter(None, X.chunks[0])) if max(X.chunks[0]) <= most else most
    return X.rechunk({0: rows, **dict.fromkeys(range(1, X.ndim), -1)})


def as_array(X: Any) -> "da.Array":
    """``X`` as a Dask array whose chunks have known sizes."""
    if is_table(X):
        X = _read_table(X)
    if not isinstance(X, da.Array):
        raise TypeError(
            f"X must be a Dask array or DataFrame, not {type(X).__name__}. Use "
            "dask.array.from_array(X), or call the estimator itself on data that fit in memory."
        )
    if np.isnan(X.shape).any():
        X = X.copy().compute_chunk_sizes()
    if X.ndim < 2 or not X.size:
        raise ValueError(f"X has shape {X.shape}, but must hold curves, one in each row.")
    return X


def _read_table(X: Any) -> "da.Array":
    """The curves of a table, with each block read as it would be in memory."""
    blocks = row_blocks(X)
    edges = block_edges(X, blocks)
    first = read_curves(gather(blocks, edges, np.arange(min(edges[-1], _CHECKED_ROWS))), gaps=True)
    grid, shape = first.grid, first.values.shape[1:]
    read = dask.delayed(lambda block: read_curves(block, grid, gaps=True).values)
    parts = zip(blocks, np.diff(edges).tolist(), strict=True)
    X = da.concatenate([da.from_delayed(read(part), (n, *shape), float) for part, n in parts if n])
    return X[:, :, 0] if first.flat else X


def gather(blocks: list[Any], edges: Array, rows: Array) -> Any:
    """These ascending rows, in memory. Each worker cuts them out of its own blocks."""
    owns = zip(blocks, np.split(rows, rows.searchsorted(edges[1:-1])), edges, strict=False)
    take = dask.delayed(take_rows)
    parts = dask.compute(*(take(block, own - start) for block, own, start in owns if len(own)))
    if not is_frame(parts[0]):
        return (np.ma if any(map(np.ma.isMaskedArray, parts)) else np).concatenate(parts)
    return pd.concat(parts)
