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
from ._blocks import in_whole_rows, is_table

_ROW_BY_ROW = one_of(
    *("transform", "score_samples", "decision_function", "p_values"),
    *("predict", "predict_proba", "predict_log_proba"),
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
        "predict_proba" or "predict_log_proba".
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
    # A copy keeps the result from changing if the caller fits the model again before ``compute``.
    is_remote = library_of(fitted) in ("dask", "distributed")
    shared = fitted if is_remote else dask.delayed(copy.deepcopy(fitted), traverse=False)
    X = in_whole_rows(X)
    if is_table(X):
        sizes, starts = [np.nan] * X.npartitions, [None] * X.npartitions
    else:
        sizes, starts = X.chunks[0], np.cumsum([0, *X.chunks[0][:-1]]).tolist()
    example = _example(fitted, method, X, is_remote)
    task = dask.delayed(_apply_to_block)
    blocks = [
        da.from_delayed(
            task(shared, method, block, start, example[:0]),
            (size, *example.shape[1:]),
            example.dtype,
        )
        for block, start, size in zip(np.ravel(X.to_delayed()), starts, sizes, strict=True)
    ]
    return da.concatenate(blocks)


def _example(fitted: Any, method: str, X: Any, is_remote: bool) -> Array:
    """The result for one curve, which shows its shape and type, and any mismatch, at once."""

    def result(row: Any) -> Array:
        if is_remote:
            return dask.delayed(_checked_call)(fitted, method, row).compute()
        return _checked_call(fitted, method, row)

    if not isinstance(X, da.Array):
        parts = (part.compute() for part in X.partitions)
        return result(next((part for part in parts if len(part)), X.head(0)).iloc[:1])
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


def _apply_to_block(fitted: Any, method: str, block: Any, start: int | None, empty: Array) -> Array:
    try:
        return np.asarray(getattr(fitted, method)(block)) if len(block) else empty
    except ValueError as error:
        first = f"row {block.index[0]}" if start is None else f"curve {start}"
        raise ValueError(f"In the block that starts at {first}: {error}") from None
