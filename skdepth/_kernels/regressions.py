"""The regressions of curves on one another that MUOD averages.

Each kernel takes one channel, with a curve in each row. Below, z is a curve less its mean, over its
standard deviation (sd).
"""

import numpy as np

from .._core.typing import Array
from .jit import summing_kernel

# The means of this many curves are taken first, so that no sum waits for the one before it.
_ROWS = 16


@summing_kernel
def means_and_sds(rows: Array, weights: Array) -> Array:
    """The mean and the sd of each curve. The sd is 0 if the curve varies by rounding alone."""
    out = np.empty((len(rows), 2))
    for top in range(0, len(rows), _ROWS):
        for i in range(top, min(top + _ROWS, len(rows))):
            mean = 0.0
            for t in range(len(weights)):
                mean += weights[t] * rows[i, t]
            out[i, 0] = mean
        for i in range(top, min(top + _ROWS, len(rows))):
            mean, squares = out[i, 0], 0.0
            for t in range(len(weights)):
                squares += weights[t] * (rows[i, t] - mean) ** 2
            out[i, 1] = np.sqrt(squares)
    for i in range(len(rows)):
        if not max(1e-9 * abs(out[i, 0]), 1e-140) < out[i, 1] < 1e140:
            out[i, 1] = _careful_sd(rows[i], out[i, 0], weights)
    return out


@summing_kernel
def _careful_sd(row: Array, mean: float, weights: Array) -> float:
    """The sd of a curve that may be flat, or whose squares may be too large or small for floats."""
    size = squares = 0.0
    for t in range(len(weights)):
        size += weights[t] * abs(row[t] - mean)
    if not size > max(4e-15 * abs(mean), 1e-300):
        return 0.0
    for t in range(len(weights)):
        squares += weights[t] * ((row[t] - mean) / size) ** 2
    return size * np.sqrt(squares)


@summing_kernel
def sum_regressors(rows: Array, moments: Array) -> tuple[Array, Array, Array]:
    """The sums of z, z / sd and z * mean / sd over the curves that vary."""
    size = rows.shape[1]
    plain, scaled, lifted = np.zeros(size), np.zeros(size), np.zeros(size)
    for i in range(len(rows)):
        mean, shrink = moments[i, 0], 1 / moments[i, 1] if moments[i, 1] else 0.0
        lift = mean * shrink
        for t in range(size):
            z = (rows[i, t] - mean) * shrink
            plain[t] += z
            scaled[t] += z * shrink
            lifted[t] += z * lift
    return plain, scaled, lifted


@summing_kernel
def regression_indices(rows: Array, moments: Array, directions: Array, stretch: Array) -> Array:
    """The shape, amplitude and magnitude index of each curve, times its ``stretch``.

    ``directions`` are the means of what ``sum_regressors`` adds up, times the weights.
    """
    out = np.empty((len(rows), 3))
    for i in range(len(rows)):
        mean, sd = moments[i, 0], moments[i, 1]
        shrink = 1 / sd if sd else 0.0
        correlation = slope = lift = 0.0
        for t in range(rows.shape[1]):
            z = (rows[i, t] - mean) * shrink
            correlation += z * directions[0, t]
            slope += z * directions[1, t]
            lift += z * directions[2, t]
        out[i, 0] = abs(correlation - 1) * stretch[i]
        out[i, 1] = abs(sd * slope - 1) * stretch[i]
        out[i, 2] = abs(mean - sd * lift) * stretch[i]
    return out
