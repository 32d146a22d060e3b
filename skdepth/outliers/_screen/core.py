"""Find the ordinary core of a training sample, and its main modes of variation."""

import numpy as np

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


def squares_between_units(rows: Array, units: Array) -> Array:
    """The squared distances between rows, which are infinite within a unit."""
    squares = squared_distances(rows, to_tiles(rows))[:, : len(rows)]
    return np.where(units[:, None] == units, np.inf, squares)


def find_core(squares: Array, cushion: float, least_spread: float = 0.0) -> Array:
    """Which curves are not isolated. Those that all but tie with the last one stay too."""
    k = min(max(2, int(_COMPANY * len(squares))), np.isfinite(squares).sum(axis=1).min())
    reach = np.log(np.sqrt(np.partition(squares, k - 1, axis=1)[:, k - 1]) + cushion)
    usual = np.median(reach)
    fence = usual + BULK * max(MAD_TO_SD * np.median(np.abs(reach - usual)), least_spread)
    return reach <= max(fence, np.quantile(reach, ORDINARY, method="lower")) + 1e-6


def ridge_modes(rows: Array, ridge: float, most: int) -> tuple[Array, Array]:
    """The main principal directions of centred rows, as orthonormal rows.

    Also returns the share of a squared length along each that whitening leaves, when ``ridge``
    times the total variance is added to every variance.
    """
    wide = len(rows) < rows.shape[1]
    sizes, vectors = np.linalg.eigh(rows @ rows.T if wide else rows.T @ rows)
    added = ridge * max(sizes.sum(), 1e-6 * len(rows))
    # Whitening would change a mode with a hundredth of the added variance by under 1%.
    kept = np.flatnonzero(sizes > added / 100)[-most:]
    modes = vectors[:, kept].T @ rows / np.sqrt(sizes[kept, None]) if wide else vectors[:, kept].T
    return np.ascontiguousarray(modes), added / (sizes[kept] + added)


def first_largest(values: Array) -> Array:
    """``argmax`` along the last axis, except that rounding does not decide between ties."""
    largest = values.max(axis=-1, keepdims=True)
    return (values >= largest - 1e-6 * np.abs(largest)).argmax(axis=-1)
