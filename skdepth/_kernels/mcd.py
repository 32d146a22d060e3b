"""The concentration steps of FastMCD (Rousseeuw and Van Driessen, 1999).

Points come as (coordinates, points), standardised by the caller.
"""

import numpy as np

from .._core.typing import Array
from .jit import kernel, summing_kernel
from .sorting import sort_with_order, sorting_space

# No variance given the earlier coordinates falls below this, so that a subset in a
# hyperplane still has a finite log-determinant, and distances from it are finite.
_LEAST_VARIANCE = 1e-12


@summing_kernel
def fit_subset(points: Array, subset: Array) -> tuple[Array, Array, float]:
    """The mean, the covariance's Cholesky factor and its log-determinant."""
    q, size = len(points), len(subset)
    mean, factor, centred = np.zeros(q), np.zeros((q, q)), np.empty((q, size))
    log_det = 0.0
    for c in range(q):
        for i in range(size):
            mean[c] += points[c, subset[i]] / size
        for i in range(size):
            centred[c, i] = points[c, subset[i]] - mean[c]
        for d in range(c + 1):
            total = 0.0
            for i in range(size):
                total += centred[c, i] * centred[d, i]
            rest = variance = total / size
            for e in range(d):
                rest -= factor[c, e] * factor[d, e]
            if d < c:
                factor[c, d] = rest / factor[d, d]
            else:
                factor[c, c] = np.sqrt(max(rest, _LEAST_VARIANCE * max(variance, 1.0)))
        log_det += 2 * np.log(factor[c, c])
    return mean, factor, log_det


@kernel
def squared_distances(points: Array, mean: Array, factor: Array) -> Array:
    """Squared Mahalanobis distances, by forward substitution."""
    q, n = points.shape
    white, out = np.empty((q, n)), np.zeros(n)
    for c in range(q):
        for i in range(n):
            white[c, i] = points[c, i] - mean[c]
        for d in range(c):
            for i in range(n):
                white[c, i] -= factor[c, d] * white[d, i]
        for i in range(n):
            white[c, i] /= factor[c, c]
            out[i] += white[c, i] ** 2
    return out


@kernel
def concentrate(points: Array, starts: Array, size: int, n_steps: int) -> tuple[Array, Array]:
    """From each starting subset, move to the ``size`` nearest points and refit, until the
    determinant stops falling. Returns the last subsets and their log-determinants."""
    subsets, log_dets = np.empty((len(starts), size), np.int32), np.empty(len(starts))
    order, spare, work = sorting_space(points.shape[1])
    for s in range(len(starts)):
        mean, factor, _ = fit_subset(points, starts[s])
        log_det = np.inf
        for _ in range(n_steps):
            sort_with_order(squared_distances(points, mean, factor), order, spare, work)
            before = log_det
            mean, factor, log_det = fit_subset(points, order[:size])
            if log_det > before - 1e-10:
                break
        for i in range(size):
            subsets[s, i] = order[i]
        log_dets[s] = log_det
    return subsets, log_dets
