"""The exact depths of a sample that no worker can hold, strip by strip."""

import math
from typing import Any

import dask
import dask.array as da
import numpy as np
from sklearn.base import clone

from .._core.estimator import check_finite, require_curves
from .._core.params import ORDERING, check_params
from .._core.typing import Array
from .._input.reading import read_curves
from .._stats.spread import NEGLIGIBLE, mean_and_sd, rounding_error
from ..depth._shared.wrapping import as_depth
from ._blocks import as_array, row_blocks, warn_if_shuffled

# A strip of this size is quick to send, and a worker can hold several.
_STRIP_BYTES = 32e6


def sample_depth(depth: Any, X: Any) -> "da.Array":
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
    X : Dask array or DataFrame of shape (n_curves, n_points) or (n_curves, n_points, n_channels)
        Curves on an even grid, in any chunks.

    Returns
    -------
    Dask array of shape (n_curves,) or (n_curves, 2)
        What ``depth.fit(X).score_samples(X)`` would give, or ``transform`` for an
        extremality. It is lazy: call ``compute``.

    See Also
    --------
    apply : Scores a Dask array against a reference that fits in memory.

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
    X = as_array(X)
    warn_if_shuffled(row_blocks(X), "the result")
    n_channels = X.shape[-1] if X.ndim > 2 else 1
    if not (hasattr(as_depth(depth), "strip_means") and depth.is_sum_over_grid(n_channels)):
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
