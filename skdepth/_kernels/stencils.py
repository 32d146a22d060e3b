"""Derivatives as weighted sums of neighbouring readings."""

import numpy as np

from .._core.typing import Array
from .jit import kernel

_LANES = 64


@kernel
def apply_stencils(values: Array, starts: Array, stencils: Array) -> Array:
    """At each point ``t``, weigh the readings from ``starts[t]`` on by ``stencils[t]``.

    The stencils are those of derivatives and sum to 0. Taking the reading at ``t`` off
    first therefore changes nothing, except that a flat stretch gives exactly 0.
    """
    n, n_points, p = values.shape
    out = np.empty(values.shape)
    tile, slopes = np.zeros((n_points, _LANES)), np.empty(_LANES)
    for first in range(0, n, _LANES):  # curves side by side, so that the loops vectorise
        size = min(_LANES, n - first)
        for c in range(p):
            for j in range(size):
                for t in range(n_points):
                    tile[t, j] = values[first + j, t, c]
            for t in range(n_points):
                for j in range(_LANES):
                    slopes[j] = 0
                for k in range(stencils.shape[1]):
                    weight, there = stencils[t, k], np.uint64(starts[t] + k)
                    for j in range(_LANES):
                        slopes[j] += weight * (tile[there, j] - tile[t, j])
                for j in range(size):
                    out[first + j, t, c] = slopes[j]
    return out
