"""Find the ordinary core of a training sample, and its main modes of variation."""

import numpy as np
from scipy.linalg import qr

from ..._core.typing import Array
from ..._kernels.distances import squared_distances, to_tiles
from ..._stats.spread import MAD_TO_SD

# What more than a fifth of the curves do is ordinary, so a core keeps at least this share.
ORDINARY = 0.8
# Values within this many spreads of the centre count as the bulk of a sample.
BULK = 2.5
# A curve is isolated if it is far from the nearest tenth of the sample. Its one or two nearest
# would not do, since outliers of one kind are near each other.
_COMPANY = 0.1
# A full decomposition is the faster one unless it finds this many times the modes that are wanted.
_WORTH_CONDENSING = 4
# A mode with less than this share of the variance is lost in rounding.
_ROUNDING = 1e-9


def squares_between(rows: Array, bundles: Array) -> Array:
    """The squared distances between rows, which are infinite within a bundle."""
    squares = squared_distances(rows, to_tiles(rows))[:, : len(rows)]
    return np.where(bundles[:, None] == bundles, np.inf, squares)


def find_core(squares: Array, cushion: float, least_spread: float = 0.0) -> Array:
    """Which curves are not isolated. Those that all but tie with the last one stay too."""
    k = min(max(2, int(_COMPANY * len(squares))), np.isfinite(squares).sum(axis=1).min())
    reach = np.log(np.sqrt(np.partition(squares, k - 1, axis=1)[:, k - 1]) + cushion)
    usual = np.median(reach)
    fence = usual + BULK * max(MAD_TO_SD * np.median(np.abs(reach - usual)), least_spread)
    return reach <= max(fence, np.quantile(reach, ORDINARY, method="lower")) + 1e-6


def ridge_modes(rows: Array, ridge: float, most: int) -> tuple[Array, Array]:
    """The main principal directions of centred rows, as orthonormal rows, the largest last.

    Also returns the share of a squared length along each that whitening leaves, when ``ridge``
    times the total variance is added to every variance.
    """
    total = max(np.einsum("it,it->", rows, rows), 1e-6 * len(rows))
    if min(rows.shape) > _WORTH_CONDENSING * most:
        rows = _condense(rows, most + most // 4)
    wide = len(rows) < rows.shape[1]
    sizes, vectors = np.linalg.eigh(rows @ rows.T if wide else rows.T @ rows)
    kept = np.flatnonzero(sizes > _ROUNDING * total)[-most:]
    modes = vectors[:, kept].T @ rows / np.sqrt(sizes[kept, None]) if wide else vectors[:, kept].T
    return np.ascontiguousarray(modes), ridge * total / (sizes[kept] + ridge * total)


def _condense(rows: Array, size: int) -> Array:
    """Fewer rows with nearly the same main modes (Halko, Martinsson and Tropp 2011)."""
    mixes = np.random.default_rng(0).standard_normal((len(rows), size))
    for _ in range(2):
        mixes = qr(rows @ (rows.T @ mixes), mode="economic", check_finite=False)[0]
    return mixes.T @ rows


def first_largest(values: Array) -> Array:
    """``argmax`` along the last axis, except that rounding does not decide between ties."""
    largest = values.max(axis=-1, keepdims=True)
    return (values >= largest - 1e-6 * np.abs(largest)).argmax(axis=-1)
