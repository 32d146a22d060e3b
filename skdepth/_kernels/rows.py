"""Work on one curve at a time, so that its result cannot depend on its batch."""

import numpy as np

from .._typing import Array
from .jit import kernel, summing_kernel


@summing_kernel
def project(rows: Array, directions: Array) -> Array:
    """``rows @ directions.T``."""
    out = np.empty((len(rows), len(directions)))
    for i in range(len(rows)):
        for k in range(len(directions)):
            total = 0.0
            for t in range(rows.shape[1]):
                total += rows[i, t] * directions[k, t]
            out[i, k] = total
    return out


@kernel
def fingerprints(rows: Array) -> Array:
    """A 64-bit hash of each row, the same for 0.0 and -0.0."""
    bits = rows.view(np.uint64)
    out = np.empty(len(rows), np.uint64)
    for i in range(len(rows)):
        state = np.uint64(0)
        for t in range(rows.shape[1]):
            word = bits[i, t] if rows[i, t] != 0 else np.uint64(0)
            word += np.uint64(t + 1) * np.uint64(0x9E3779B97F4A7C15)
            word = (word ^ (word >> np.uint64(32))) * np.uint64(0xD6E8FEB86659FD93)
            word = (word ^ (word >> np.uint64(32))) * np.uint64(0xD6E8FEB86659FD93)
            state += word ^ (word >> np.uint64(32))
        out[i] = state
    return out


@kernel
def apply_stencils(values: Array, starts: Array, stencils: Array) -> Array:
    """At each point ``t``, weigh the readings from ``starts[t]`` on by ``stencils[t]``.

    The stencils are those of derivatives and sum to 0. Taking the reading at ``t`` off
    first therefore changes nothing, except that a flat stretch gives exactly 0.
    """
    out = np.empty(values.shape)
    for i in range(len(values)):
        for t in range(values.shape[1]):
            window = values[i, starts[t] :]
            for c in range(values.shape[2]):
                total, here = 0.0, values[i, t, c]
                for k in range(stencils.shape[1]):
                    total += stencils[t, k] * (window[k, c] - here)
                out[i, t, c] = total
    return out
