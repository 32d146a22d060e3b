"""Standardise each curve by its own mean and spread."""

import numpy as np

from .._core.typing import Array
from .jit import summing_kernel


@summing_kernel
def standardise(values: Array, weights: Array) -> tuple[Array, Array, Array]:
    """Each curve's weighted mean and standard deviation, (curves, channels), and its
    z-scores, (curves, channels, points). A curve that varies by rounding alone gives 0."""
    n, n_points, p = values.shape
    mean, sd, z = np.empty((n, p)), np.empty((n, p)), np.empty((n, p, n_points))
    for i in range(n):
        for c in range(p):
            row, total, size = z[i, c], 0.0, 0.0
            for t in range(n_points):
                row[t] = values[i, t, c]
            for t in range(n_points):
                total += weights[t] * row[t]
            for t in range(n_points):
                row[t] -= total
                size += weights[t] * abs(row[t])
            shrink = 1 / size if size > max(4e-15 * abs(total), 1e-300) else 0.0
            squares = 0.0
            for t in range(n_points):
                row[t] *= shrink
                squares += weights[t] * row[t] ** 2
            mean[i, c], sd[i, c] = total, size * np.sqrt(squares)
            shrink = 1 / np.sqrt(squares) if squares else 0.0
            for t in range(n_points):
                row[t] *= shrink
    return mean, sd, z
