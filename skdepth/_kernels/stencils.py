"""Derivatives as weighted sums of neighbouring readings."""

import numpy as np

from .._core.typing import Array
from .jit import kernel


def apply_stencils(values: Array, starts: Array, stencils: Array) -> Array:
    """At each point ``t``, weigh the readings from ``starts[t]`` on by ``stencils[t]``.

    The stencils are those of derivatives and sum to 0. Taking the reading at ``t`` off
    first therefore changes nothing, except that a flat stretch gives exactly 0.
    """
    out = np.empty(values.shape)
    _apply(values, starts, np.ascontiguousarray(stencils.T), out)
    return out


@kernel
def _apply(values: Array, starts: Array, taps: Array, out: Array) -> None:
    n, n_points, p = values.shape
    window, half = len(taps), len(taps) // 2
    n_inner = n_points - window + 1
    row, slopes = np.empty(n_points), np.empty(n_points)
    for i in range(n):
        for c in range(p):
            for t in range(n_points):
                row[t], slopes[t] = values[i, t, c], 0
            own, inner = row[half:], slopes[half:]
            # These windows are centred, so the loops vectorise. Each pass adds three taps.
            for k in range(0, window - 2, 3):
                for point in range(n_inner):
                    at, first, centre = np.uint64(point + half), np.uint64(point + k), own[point]
                    total = inner[point]
                    for u in range(3):
                        total += taps[np.uint64(k + u), at] * (row[first + np.uint64(u)] - centre)
                    inner[point] = total
            for k in range(window // 3 * 3, window):
                there, weights = row[k:], taps[k, half:]
                for t in range(n_inner):
                    inner[t] += weights[t] * (there[t] - own[t])
            for edge in range(window - 1):
                end, total = np.uint64(edge if edge < half else edge + n_inner), 0.0
                there = row[starts[end] :]
                for k in range(window):
                    total += taps[k, end] * (there[k] - row[end])
                slopes[end] = total
            for t in range(n_points):
                out[i, t, c] = slopes[t]
