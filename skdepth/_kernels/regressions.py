"""The regressions of curves on one another that MUOD averages.

Each kernel takes one channel, with a curve in each row. A curve is centred and divided by its mean
absolute deviation before anything is squared, so that no square overflows.
"""

import numpy as np

from .._core.typing import Array
from .jit import summing_kernel


@summing_kernel
def _mean_and_shrink(rows: Array, i: int, weights: Array) -> tuple[float, float]:
    """A curve's mean, and one over its mean deviation, or 0 if it varies by rounding alone."""
    mean = size = 0.0
    for t in range(len(weights)):
        mean += weights[t] * rows[i, t]
    for t in range(len(weights)):
        size += weights[t] * abs(rows[i, t] - mean)
    return mean, 1 / size if size > max(4e-15 * abs(mean), 1e-300) else 0.0


@summing_kernel
def sum_regressors(rows: Array, weights: Array) -> tuple[tuple[Array, Array, Array], int]:
    """The sums of z, z / sd and z * mean / sd over the curves that vary, and their number."""
    size, count = len(weights), 0
    plain, scaled, lifted, z = np.zeros(size), np.zeros(size), np.zeros(size), np.empty(size)
    for i in range(len(rows)):
        mean, shrink = _mean_and_shrink(rows, i, weights)
        squares = 0.0
        for t in range(size):
            z[t] = (rows[i, t] - mean) * shrink
            squares += weights[t] * z[t] * z[t]
        if squares > 0:
            count += 1
            a, b, c = 1 / np.sqrt(squares), shrink / squares, mean * shrink / squares
            for t in range(size):
                plain[t] += a * z[t]
                scaled[t] += b * z[t]
                lifted[t] += c * z[t]
    return (plain, scaled, lifted), count


@summing_kernel
def regression_indices(rows: Array, weights: Array, directions: Array) -> Array:
    """For each curve the shape, amplitude and magnitude index, and whether it varies.

    ``directions`` are the means of what ``sum_regressors`` adds up, times the weights.
    """
    out = np.empty((len(rows), 4))
    for i in range(len(rows)):
        mean, shrink = _mean_and_shrink(rows, i, weights)
        squares = correlation = slope = lift = 0.0
        for t in range(len(weights)):
            z = (rows[i, t] - mean) * shrink
            squares += weights[t] * z * z
            correlation += z * directions[0, t]
            slope += z * directions[1, t]
            lift += z * directions[2, t]
        size, root = (1 / shrink, np.sqrt(squares)) if shrink else (0.0, np.inf)
        out[i, 0], out[i, 1] = abs(correlation / root - 1), abs(size * slope - 1)
        out[i, 2], out[i, 3] = abs(mean - size * lift), shrink > 0
    return out
