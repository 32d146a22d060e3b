"""The regressions of curves on one another that MUOD averages.

Each kernel takes one channel, with a curve in each row.
"""

import numpy as np

from .._core.typing import Array
from .jit import kernel, summing_kernel


@summing_kernel
def _centre(row: Array, weights: Array, out: Array) -> tuple[float, float, float]:
    """Write the centred curve into ``out``, on a scale at which no square overflows.

    Returns the mean, the standard deviation, and the factor that turns ``out`` into z-scores.
    A curve that varies by rounding alone has 0 for both.
    """
    mean = size = squares = 0.0
    for t in range(len(row)):
        mean += weights[t] * row[t]
    for t in range(len(row)):
        out[t] = row[t] - mean
        size += weights[t] * abs(out[t])
    shrink = 1 / size if size > max(4e-15 * abs(mean), 1e-300) else 0.0
    for t in range(len(row)):
        out[t] *= shrink
        squares += weights[t] * out[t] * out[t]
    root = np.sqrt(squares)
    return mean, size * root, 1 / root if root else 0.0


@kernel
def sum_regressors(rows: Array, weights: Array) -> tuple[Array, int]:
    """The sums of z, z / sd and z * mean / sd over the curves that vary, and their number."""
    sums, z, count = np.zeros((3, len(weights))), np.empty(len(weights)), 0
    for i in range(len(rows)):
        mean, sd, factor = _centre(rows[i], weights, z)
        if sd > 0:
            count += 1
            for k, weight in enumerate((factor, factor / sd, factor * (mean / sd))):
                total = sums[k]
                for t in range(len(z)):
                    total[t] += weight * z[t]
    return sums, count


@summing_kernel
def regression_indices(rows: Array, weights: Array, directions: Array) -> Array:
    """For each curve the shape, amplitude and magnitude index, and its standard deviation.

    ``directions`` are the means of what ``sum_regressors`` adds up, times the weights.
    """
    out, z = np.empty((len(rows), 4)), np.empty(len(weights))
    for i in range(len(rows)):
        mean, sd, factor = _centre(rows[i], weights, z)
        correlation = slope = lift = 0.0
        for t in range(len(z)):
            correlation += z[t] * directions[0, t]
            slope += z[t] * directions[1, t]
            lift += z[t] * directions[2, t]
        out[i, 0], out[i, 1] = abs(factor * correlation - 1), abs(sd * (factor * slope) - 1)
        out[i, 2], out[i, 3] = abs(mean - sd * (factor * lift)), sd
    return out
