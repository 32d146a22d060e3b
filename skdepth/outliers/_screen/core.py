"""What counts as ordinary, the ordinary core of a sample, and its main modes."""

import numpy as np
from scipy.linalg import qr

from ..._core.typing import Array
from ..._stats.spread import MAD_TO_SD

# What more than a fifth of the curves do is ordinary, so a core keeps at least this share.
ORDINARY = 0.8
# The bulk of a sample lies within this many. What is ordinary is learned from the bulk alone, since
# an outlier would vouch for its like.
_BULK = 2.5
# A measure must grow by this much, in logarithm, to count as one spread.
LEAST_SPREAD = 0.1
# No size is taken to be under this share of the usual one. A tiny departure would otherwise
# outweigh all others wherever the training curves happen to agree.
QUIETEST = 0.2
# Modes with less than this share of the total variance are too noisy to whiten.
_RIDGE = 0.003
# Later modes lie near the ridge, and hold little but noise.
MOST_MODES = 24
# A part of a departure is most of it if it holds this share of the squared size.
MOST_OF_IT = 0.75
# This many points in a row are a stretch, and fewer are a spike.
STRETCH = 3
# A curve is isolated if it is far from the nearest tenth of the sample. Its one or two nearest
# would not do, since outliers of one kind are near each other.
_COMPANY = 0.1
# A full decomposition is the faster one unless it finds this many times the modes that are wanted.
_WORTH_CONDENSING = 4
# A mode with less than this share of the variance is lost in rounding.
_ROUNDING = 1e-9


def apart(squares: Array, bundles: Array) -> Array:
    """The squared distances between curves, made infinite within a bundle."""
    return np.where(bundles[:, None] == bundles, np.inf, squares)


def find_core(squares: Array, cushion: float) -> Array:
    """Which curves are not isolated. Those that all but tie with the last one stay too."""
    k = min(max(2, int(_COMPANY * len(squares))), np.isfinite(squares).sum(axis=1).min())
    reach = np.log(np.sqrt(np.partition(squares, k - 1, axis=1)[:, k - 1]) + cushion)
    usual = np.median(reach)
    fence = usual + _BULK * max(MAD_TO_SD * np.median(np.abs(reach - usual)), LEAST_SPREAD)
    return reach <= max(fence, np.quantile(reach, ORDINARY, method="lower")) + 1e-6


def ridge_modes(rows: Array, most: int = MOST_MODES) -> tuple[Array, Array]:
    """The main principal directions of centred rows, as orthonormal rows, the largest last.

    Also returns the share of a squared length along each that whitening leaves, when a ridge is
    added to every variance.
    """
    total = max(np.einsum("it,it->", rows, rows), 1e-6 * len(rows))
    if min(rows.shape) > _WORTH_CONDENSING * most:
        rows = _condense(rows, most + most // 4)
    wide = len(rows) < rows.shape[1]
    sizes, vectors = np.linalg.eigh(rows @ rows.T if wide else rows.T @ rows)
    kept = np.flatnonzero(sizes > _ROUNDING * total)[-most:]
    modes = vectors[:, kept].T @ rows / np.sqrt(sizes[kept, None]) if wide else vectors[:, kept].T
    return np.ascontiguousarray(modes), _RIDGE * total / (sizes[kept] + _RIDGE * total)


def _condense(rows: Array, size: int) -> Array:
    """Fewer rows with nearly the same main modes (Halko, Martinsson and Tropp 2011)."""
    mixes = np.random.default_rng(0).standard_normal((len(rows), size))
    for _ in range(2):
        mixes = qr(rows @ (rows.T @ mixes), mode="economic", check_finite=False)[0]
    return mixes.T @ rows


def are_local(profiles: Array, n_points: int) -> Array:
    """Whether this many points hold most of each profile."""
    energy = np.sort(profiles**2, axis=1)
    return energy[:, -n_points:].sum(axis=1) > MOST_OF_IT * energy.sum(axis=1)


def first_largest(values: Array) -> Array:
    """``argmax`` along the last axis, except that rounding does not decide between ties."""
    largest = values.max(axis=-1, keepdims=True)
    return (values >= largest - 1e-6 * np.abs(largest)).argmax(axis=-1)
