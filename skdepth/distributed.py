"""Depths and predictions for Dask arrays. This only splits the work; the kernels are the same.

It needs the ``dask`` extra, and runs on whichever Dask scheduler is current.
"""

import copy
import math
from typing import Any

import numpy as np
from sklearn.base import clone
from sklearn.utils.validation import check_is_fitted

from ._core.estimator import check_finite, require_curves
from ._core.params import ORDERING, check_params, one_of
from ._core.typing import Array
from ._input.containers import library_of
from ._input.reading import read_curves
from ._stats.spread import NEGLIGIBLE, mean_and_sd, rounding_error
from .depth._shared.grid_sum import GridSum
from .depth._shared.wrapping import as_depth

try:
    import dask
    import dask.array as da
except ImportError as error:
    raise ImportError(
        "skdepth.distributed needs Dask. In skdepth's folder, run: pip install '.[dask]'"
    ) from error

__all__ = ["apply", "sample_depth"]

_STRIP_BYTES = 32e6
_ROW_BY_ROW = one_of(
    *("transform", "score_samples", "decision_function", "p_values"),
    *("predict", "predict_proba", "predict_log_proba"),
)


def sample_depth(depth: Any, X: "da.Array") -> "da.Array":
    """The exact depth of every curve in a sample too large for one machine.

    The array is cut into strips of whole columns, each strip is ranked on its own, and
    the results are added. A worker needs room for a few strips, of about 32 MB or one
    grid point each.

    Parameters
    ----------
    depth : depth or Extremality
        One that is a sum over grid points: :class:`~skdepth.ModifiedBandDepth`,
        :class:`~skdepth.TotalVariationDepth`, the modified
        :class:`~skdepth.HalfRegionDepth` and :class:`~skdepth.Extremality`,
        :class:`~skdepth.IntegratedDepth` with "fraiman_muniz", "mahalanobis" or one-channel
        "halfspace", and the unweighted Mahalanobis :class:`~skdepth.DirectionalOutlyingness`.
    X : Dask array
        Curves on an even grid, in any chunks.

    Returns
    -------
    Dask array
        What ``depth.fit(X).score_samples(X)`` would give, or ``transform`` for an
        extremality. It is lazy: call ``compute``.

    Examples
    --------
    >>> import dask.array as da
    >>> from skdepth import ModifiedBandDepth
    >>> from skdepth.distributed import sample_depth
    >>> X = da.from_array([[0, 0], [0, 0], [1, 1], [2, 2]], chunks=(2, 2))
    >>> sample_depth(ModifiedBandDepth(), X).compute().round(2)
    array([0.83, 0.83, 0.83, 0.5 ])
    """
    check_params("sample_depth", {"depth": ORDERING}, depth=depth)
    X = _with_known_shape(X)
    n_channels = X.shape[-1] if X.ndim > 2 else 1
    if not (isinstance(as_depth(depth), GridSum) and depth.is_sum_over_grid(n_channels)):
        raise ValueError(
            f"{depth!r} is not a sum over grid points, so it cannot be split by columns. Use "
            "ModifiedBandDepth, or fit this depth on a sample that fits in memory and score "
            "the rest with apply(fitted, 'score_samples', X)."
        )
    depth = clone(depth)
    n, n_points = X.shape[:2]
    require_curves(n, depth.least_curves(read_curves(np.zeros((1, *X.shape[1:])))), "sample_depth")
    width = max(1, int(_STRIP_BYTES / 8 / n / math.prod(X.shape[2:])))
    # Dask's other method, p2p, holds buffers that a worker cannot spill.
    strips = X.rechunk({**dict.fromkeys(range(X.ndim), -1), 1: width}, method="tasks")
    terms = [
        dask.delayed(_strip_term)(depth, strip, start, n_points)
        for strip, start in zip(strips.to_delayed().ravel(), range(0, n_points, width), strict=True)
    ]
    checks = []
    if getattr(depth, "pointwise", None) == "mahalanobis":
        checks = [dask.delayed(_spread_range)(strip) for strip in strips.to_delayed().ravel()]
    while len(terms) > 1:
        terms = [dask.delayed(sum)(terms[k : k + 4]) for k in range(0, len(terms), 4)]
    shape = (n,) if hasattr(depth, "score_samples") else (n, 2)
    return da.from_delayed(dask.delayed(_finish)(depth, terms[0], checks), shape, float)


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
    X : Dask array or DataFrame
        Curves on the fitted grid, in any chunks.

    Returns
    -------
    Dask array
        What the method would give on all of ``X``.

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
    is_table = hasattr(X, "partitions") and hasattr(X, "columns")
    if is_table:
        sizes, starts = [np.nan] * X.npartitions, [None] * X.npartitions
    else:
        X = _with_known_shape(X)
        X = X.rechunk({0: _row_chunks(X), **dict.fromkeys(range(1, X.ndim), -1)})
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


def _with_known_shape(X: Any) -> "da.Array":
    if hasattr(X, "to_dask_array"):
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
    most = max(1, int(4 * _STRIP_BYTES / 8 / math.prod(X.shape[1:])))
    return tuple(filter(None, X.chunks[0])) if max(X.chunks[0]) <= most else most


def _strip_term(depth: Any, strip: Array, start: int, n_points: int) -> Array:
    try:
        return clone(depth).strip_means(strip) * (strip.shape[1] / n_points)
    except ValueError as error:
        raise ValueError(f"In the strip that starts at point {start}: {error}") from None


def _spread_range(strip: Array) -> Array:
    """Each channel's least and greatest pointwise spread, among the points that vary."""
    mean, spread = mean_and_sd(read_curves(strip, gaps=True))  # the strip's term reports NaN
    varies = spread > rounding_error(mean)
    return np.array([spread.min(axis=1, where=varies, initial=np.inf), spread.max(axis=1)])


def _finish(depth: Any, means: Array, ranges: list[Array]) -> Array:
    if ranges and (np.min(ranges, axis=0)[0] <= NEGLIGIBLE * np.max(ranges, axis=0)[1]).any():
        raise ValueError(
            "Some grid points vary so little beside the others that they count as rounding, "
            "which a strip cannot know. Drop those points, or use ModifiedBandDepth."
        )
    columns = check_finite(depth.from_grid_means(means), type(depth).__name__)
    return depth.to_depth(columns) if hasattr(depth, "score_samples") else columns


def _apply_to_block(fitted: Any, method: str, block: Any, start: int | None, empty: Array) -> Array:
    try:
        return np.asarray(getattr(fitted, method)(block)) if len(block) else empty
    except ValueError as error:
        first = f"row {block.index[0]}" if start is None else f"curve {start}"
        raise ValueError(f"In the block that starts at {first}: {error}") from None
