"""Cut a Dask array or DataFrame into blocks of whole curves."""

import math
from typing import Any

import dask.array as da
import numpy as np

from .._input.reading import read_curves

# Joining an array's columns may make blocks up to this size, which is Dask's own default.
_BLOCK_BYTES = 128e6


def is_table(X: Any) -> bool:
    return hasattr(X, "partitions") and hasattr(X, "columns")


def in_whole_rows(X: Any) -> Any:
    """``X`` with each curve in one block. A DataFrame's partitions are so already."""
    if is_table(X):
        return X
    X = with_known_shape(X)
    return X.rechunk({0: _row_chunks(X), **dict.fromkeys(range(1, X.ndim), -1)})


def with_known_shape(X: Any) -> "da.Array":
    """``X`` as a Dask array whose chunks have known sizes."""
    if is_table(X):
        read_curves(X.head(200), gaps=True)  # checks the columns while they have names
        X = X.to_dask_array(lengths=True)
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


def _row_chunks(X: "da.Array") -> Any:
    """The array's own, unless joining its columns would make blocks too large."""
    most = max(1, int(_BLOCK_BYTES / 8 / math.prod(X.shape[1:])))
    return tuple(filter(None, X.chunks[0])) if max(X.chunks[0]) <= most else most
