"""A scale for each side of the median, and the outlyingness measured by them.

The arrays are laid out as in ``pointwise.py``.
"""

import numpy as np

from .._core.typing import Array
from .jit import kernel
from .pointwise import LARGE

# One over the upper quartile of the normal, which turns a median deviation into its sigma.
NORMAL_MAD = 1.482602218505602
# Deviations are capped at 2.1 first guesses of the scale, and 1.54 then makes the result the
# sigma of a normal. Both constants are those of Rousseeuw, Raymaekers and Hubert (2018).
_CAP, _CONSISTENCY = 2.1, 1.54


@kernel
def side_scales(ordered: Array, medians: Array) -> Array:
    """The scale of each sorted row below its median and above it, as (rows, 2)."""
    half = ordered.shape[1] // 2
    out, z = np.zeros((len(ordered), 2)), np.empty(half)
    for k in range(len(ordered)):
        for side in range(2):
            for i in range(half):
                z[i] = abs(ordered[k, -1 - i if side else i] - medians[k])
            guess = NORMAL_MAD * (z[(half - 1) // 2] + z[half // 2]) / 2
            if guess > 0:
                total = 0.0
                for i in range(half):
                    total += min(z[i] / (_CAP * guess), 1.0) ** 2
                out[k, side] = guess * _CONSISTENCY * np.sqrt(2 * total / half)
    return out


@kernel
def largest_skewed_projection(
    deviation: Array, inverse: Array, directions: Array, medians: Array, lower: Array, upper: Array
) -> Array:
    """The largest ``|projection - median|`` over the scale of its side, as (curves, points)."""
    m, p, n_points = deviation.shape
    out, z, gap = np.zeros((m, n_points)), np.empty((p, n_points)), np.empty(n_points)
    for i in range(m):
        for c in range(p):
            for t in range(n_points):
                z[c, t] = min(max(deviation[i, c, t] * inverse[c, t], -LARGE), LARGE)
        for k in range(len(directions)):
            for t in range(n_points):
                gap[t] = -medians[k, t]
            for c in range(p):
                for t in range(n_points):
                    gap[t] += directions[k, c] * z[c, t]
            for t in range(n_points):
                scale = upper[k, t] if gap[t] > 0 else lower[k, t]
                out[i, t] = max(out[i, t], min(abs(gap[t]) / scale, LARGE))
    return out
