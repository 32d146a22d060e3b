"""Measure the effects of shuffles against their noise, in the order of t or of F."""

import numpy as np

from .._core.typing import Array
from .jit import kernel

# No sum of squares is larger than this.
_FAR = 1e100


@kernel
def moderate(misfits: Array, freedoms: Array, scales: Array, shares: Array) -> None:
    """Add ``shares`` of each channel's least variance to its sums of squared misfits.

    ``misfits`` is (rows, points * channels), and each row has its degrees of freedom. ``scales``,
    (points, channels), bring them to one unit. Points without a share take no part.
    """
    n_points, n_channels = scales.shape
    for row in range(len(misfits)):
        for c in range(n_channels):
            least = _FAR
            for t in range(n_points):
                size = misfits[row, np.uint64(t * n_channels + c)] * scales[t, c]
                least = min(least, size if shares[t, c] else _FAR)
            variance = max(least, 0.0) / freedoms[row]
            for t in range(n_points):
                misfits[row, np.uint64(t * n_channels + c)] += variance * shares[t, c]


@kernel
def largest_shares(
    effects: Array,
    model: tuple[Array, Array, Array, Array],
    moderation: tuple[Array, Array],
    jointly: bool,
    rounding: float,
) -> tuple[Array, Array]:
    """Each shuffle's largest share of a sum of squares, and the sums that the first is set against.

    ``effects`` is (shuffles, effects, columns). ``model`` has the effects' precisions, the matrix
    that makes them independent and of variance 1, each column's total sum of squares, and the one
    number of degrees of freedom. An effect's share is its own sum of squares, over that plus the
    misfit. ``jointly``, the largest share in a column is instead the one that all explain together.
    """
    precisions, to_independent, total, freedom = model
    n_shuffles, n_effects, n = effects.shape
    largest, sums = np.empty(n_shuffles), np.empty((n_effects, n))
    explained, work, misfits = np.empty(n), np.empty(n), np.empty((1, n))
    for s in range(n_shuffles - 1, -1, -1):  # so that the first one's sums remain
        for t in range(n):
            explained[t] = 0.0
        for j in range(len(to_independent)):
            for t in range(n):
                work[t] = 0.0
            for e in range(n_effects):
                for t in range(n):
                    work[t] += to_independent[j, e] * effects[s, e, t]
            for t in range(n):
                explained[t] += work[t] ** 2
        for t in range(n):
            misfits[0, t], work[t] = max(total[t] - explained[t], rounding * total[t]), 0.0
        moderate(misfits, freedom, *moderation)
        for e in range(n_effects):
            for t in range(n):
                sums[e, t] = effects[s, e, t] ** 2 * precisions[e]
                work[t] = max(work[t], sums[e, t])
        most = 0
        for e in range(n_effects):
            for t in range(n):
                own, least = sums[e, t], rounding * total[t] + 1 / _FAR
                part = (work[t] + least) / (explained[t] + least)
                whole = (explained[t] + misfits[0, t]) * part if jointly else own + misfits[0, t]
                # The bits of a positive float grow with it, and integers compare in SIMD lanes.
                most = max(most, int(np.float64(own / (whole + 1 / _FAR)).view(np.int64)))
                sums[e, t] = whole
        largest[s] = np.int64(most).view(np.float64)
    return largest, sums
