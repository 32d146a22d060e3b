"""Score, transform or predict a Dask array block by block."""

import copy
from typing import Any

import dask
import dask.array as da
import numpy as np
from sklearn.utils.validation import check_is_fitted

from .._core.params import check_params, one_of
from .._core.typing import Array
from .._input.containers import library_of
from ._blocks import block_edges, in_whole_rows, is_table, row_blocks, warn_if_shuffled

_ROW_BY_ROW = one_of(
    *("transform", "score_samples", "decision_function", "p_values"),
    *("predict", "predict_proba", "predict_log_proba", "predict_set"),
)


def apply(fitted: Any, method: str, X: Any) -> "da.Array":
    """Score, transform or predict a Dask array lazily, one block of rows at a time.

    Parameters
    ----------
    fitted : estimator or Future
        Any fitted estimator or pipeline, as it is at this call, or one that has been scattered
        to the cluster. Each worker gets one copy.
    method : str
        "transform", "score_samples", "decision_function", "p_values", "predict",
        "predict_proba", "predict_log_proba" or "predict_set".
    X : Dask array or DataFrame of shape (n_curves, n_points) or (n_curves, n_points, n_channels)
        Curves on the fitted grid, in any chunks.

    Returns
    -------
    Dask array of shape (n_curves, ...)
        What the method would give on all of ``X``. It is lazy: call ``compute``.

    See Also
    --------
    fit : Fits an estimator on a Dask array.

    Examples
    --------
    >>> import dask.array as da
    >>> from skdepth import BandDepth
    >>> from skdepth.distributed import apply
    >>> depth = BandDepth().fit([[0, 0], [2, 2]])
    >>> apply(depth, "score_samples", da.from_array([[1, 1], [1, 3]], chunks=1)).compute()
    array([1., 0.])
    """
    check_params("apply", {"method": _ROW_BY_ROW}, method=method)
    X = in_whole_rows(X)
    warn_if_shuffled(blocks := row_blocks(X), "the result")
    return apply_to_blocks(fitted, method, X, blocks)


def apply_to_blocks(fitted: Any, method: str, X: Any, blocks: list[Any]) -> "da.Array":
    # A copy keeps the result from changing if the caller fits the model again before ``compute``.
    is_remote = library_of(fitted) in ("dask", "distributed")
    shared = fitted if is_remote else dask.delayed(copy.deepcopy(fitted), traverse=False)
    # Counting a table's rows would compute it.
    edges = np.full(len(blocks) + 1, np.nan) if is_table(X) else block_edges(X, blocks)
    example = _example(fitted, method, X, is_remote)
    task, shape = dask.delayed(_apply_to_block), example.shape[1:]
    parts = [
        da.from_delayed(task(shared, method, block, start, example[:0]), (n, *shape), example.dtype)
        for block, start, n in zip(blocks, edges.tolist(), np.diff(edges).tolist(), strict=False)
    ]
    return da.concatenate(parts)


def _example(fitted: Any, method: str, X: Any, is_remote: bool) -> Array:
    """The result for one curve, which shows its shape and type, and any mismatch, at once."""

    def result(row: Any) -> Array:
        if is_remote:
            return dask.delayed(_checked_call)(fitted, method, row).compute()
        return _checked_call(fitted, method, row)

    if is_table(X):
        firsts = (block.head(1).compute() for block in row_blocks(X))
        return result(next(filter(len, firsts), X.head(0)))
    # A made-up curve saves computing a chunk, but a pipeline may be unable to handle it.
    try:
        return result(np.random.default_rng(0).uniform(1, 2, (1, *X.shape[1:])))
    except ValueError:
        return result(X[:1].compute())


def _checked_call(fitted: Any, method: str, row: Any) -> Array:
    if not hasattr(fitted, method):
        raise ValueError(f"{type(fitted).__name__} has no method {method!r}. Name one that it has.")
    check_is_fitted(fitted)
    return np.asarray(getattr(fitted, method)(row))


def _apply_to_block(fitted: Any, method: str, block: Any, start: float, empty: Array) -> Array:
    try:
        return np.asarray(getattr(fitted, method)(block)) if len(block) else empty
    except ValueError as error:
        first = f"row {block.index[0]}" if np.isnan(start) else f"curve {start}"
        raise ValueError(f"In the block that starts at {first}: {error}") from None
