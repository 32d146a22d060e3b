"""Linear interpolation of curves that are stored end to end."""

import numpy as np

from .._core.typing import Array
from .jit import kernel


@kernel
def interpolate(
    times: Array, values: Array, ends: Array, grid: Array, rescale: bool, extend: bool
) -> tuple[Array, Array]:
    """Curves on the grid, (curves, points, channels), and each one's first and last time.

    ``values`` is (readings, channels), with NaN for gaps, and curve ``i`` stops at
    ``ends[i]``. Beyond its readings a curve holds its value, or ``extend``s its line.
    """
    p = values.shape[1]
    out, spans = np.empty((len(ends), len(grid), p)), np.empty((len(ends), p, 2))
    x, y = np.empty(len(times)), np.empty(len(times))
    for i in range(len(ends)):
        start, first, last = ends[i - 1] if i else 0, np.inf, -np.inf
        for k in range(start, ends[i] if rescale else start):
            for c in range(p):
                if not np.isnan(values[k, c]):
                    first, last = min(first, times[k]), times[k]
        origin, length = (first, last - first if last > first else 1.0) if rescale else (0.0, 1.0)
        for c in range(p):
            size = 0
            for k in range(start, ends[i]):
                x[size], y[size] = (times[k] - origin) / length, values[k, c]
                size += not np.isnan(y[size])
            spans[i, c, 0], spans[i, c, 1] = x[0], x[size - 1]
            k = 0
            for t in range(len(grid)):
                at = grid[t] if extend and size > 1 else min(max(grid[t], x[0]), x[size - 1])
                while k + 1 < size and x[k + 1] <= at:
                    k += 1
                other = k + 1 if k + 1 < size else k - 1
                out[i, t, c] = y[k]
                if at != x[k]:
                    out[i, t, c] += (y[other] - y[k]) * ((at - x[k]) / (x[other] - x[k]))
    return out, spans
