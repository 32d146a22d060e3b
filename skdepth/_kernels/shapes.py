"""Take the level or the size out of each channel of each curve, (curves, points, channels)."""

import numpy as np

from .._core.typing import Array
from .jit import summing_kernel

# A curve that varies by less than this share of its level is flat but for rounding.
_FLAT = 4e-15


@summing_kernel
def centre(values: Array, weights: Array) -> Array:
    """Subtract the weighted mean. A flat curve gives exact zeros."""
    n, n_points, p = values.shape
    out, row = np.empty(values.shape), np.empty(n_points)
    for i in range(n):
        for c in range(p):
            mean, size = 0.0, 0.0
            for t in range(n_points):
                row[t] = values[i, t, c]
            for t in range(n_points):
                mean += weights[t] * row[t]
            for t in range(n_points):
                size += weights[t] * abs(row[t] - mean)
            varies = 1.0 if size > _FLAT * abs(mean) else 0.0
            for t in range(n_points):
                out[i, t, c] = varies * (row[t] - mean)
    return out


@summing_kernel
def normalise(values: Array, weights: Array) -> Array:
    """Divide by the weighted root mean square. A curve of zeros stays as it is."""
    n, n_points, p = values.shape
    out, row = np.empty(values.shape), np.empty(n_points)
    for i in range(n):
        for c in range(p):
            size, squares = 0.0, 0.0
            for t in range(n_points):
                row[t] = values[i, t, c]
            for t in range(n_points):
                size += weights[t] * abs(row[t])
            shrink = 1 / size if size > 1e-300 else 0.0  # so that no square overflows
            for t in range(n_points):
                row[t] *= shrink
            for t in range(n_points):
                squares += weights[t] * row[t] ** 2
            shrink = 1 / np.sqrt(squares) if squares else 0.0
            for t in range(n_points):
                out[i, t, c] = shrink * row[t]
    return out
