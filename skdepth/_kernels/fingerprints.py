"""Short summaries of a curve, by which it can be recognised later."""

import numpy as np

from .._core.typing import Array
from .jit import kernel, summing_kernel


@kernel
def fingerprints(rows: Array) -> Array:
    """A 64-bit hash of each row, the same for 0.0 and -0.0. Saved format 1 relies on it."""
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


# Standardised readings stop here, so that one absurd value does not drown all the others.
_LARGEST = 1e9
# A missing reading counts as this standardised value, which no count is likely to hit. It must be
# of the usual size, or all curves with the same gaps would pass for copies of each other.
_GAP = 0.6180339887
# Sketches are filed by a coarse cell of their first number, and then by their second. Both are
# capped at ``_REACH``, so that the two fit into one float.
_CELL = 16.0
_REACH = 1e6


@summing_kernel
def sketch(rows: Array, centre: Array, inverse: Array, directions: Array) -> Array:
    """Standardise each row, and project it on six directions."""
    out = np.empty((len(rows), 6))
    for i in range(len(rows)):
        a = b = c = d = e = f = 0.0
        for t in range(len(centre)):
            z = (rows[i, t] - centre[t]) * inverse[t]
            z = (
                (_LARGEST if z > _LARGEST else -_LARGEST if z < -_LARGEST else z)
                if z == z
                else _GAP
            )
            a, b, c = a + z * directions[0, t], b + z * directions[1, t], c + z * directions[2, t]
            d, e, f = d + z * directions[3, t], e + z * directions[4, t], f + z * directions[5, t]
        out[i, 0], out[i, 1], out[i, 2], out[i, 3], out[i, 4], out[i, 5] = a, b, c, d, e, f
    return out


def filing_keys(sketches: Array) -> Array:
    """The numbers by which ``first_within_one`` needs the known sketches to be sorted."""
    first, second = sketches[:, :2].clip(-_REACH, _REACH).T
    return np.floor(first / _CELL) * 4 * _REACH + second


@kernel
def first_within_one(keys: Array, known: Array, sketches: Array) -> Array:
    """For each sketch, the place of the first known one within a distance of 1, or else -1."""
    out = np.empty(len(sketches), np.int64)
    for i in range(len(sketches)):
        first = min(max(sketches[i, 0], -_REACH), _REACH)
        second = min(max(sketches[i, 1], -_REACH), _REACH)
        out[i], cell = -1, np.floor((first - 1) / _CELL)
        while out[i] < 0 and cell <= np.floor((first + 1) / _CELL):
            key, j, stop = cell * 4 * _REACH + second, 0, len(keys)
            while j < stop:
                middle = (j + stop) // 2
                j, stop = (middle + 1, stop) if keys[middle] < key - 1 else (j, middle)
            while out[i] < 0 and j < len(keys) and keys[j] <= key + 1:
                squared = 0.0
                for k in range(known.shape[1]):
                    squared += (known[j, k] - sketches[i, k]) * (known[j, k] - sketches[i, k])
                out[i], j = j if squared <= 1 else -1, j + 1
            cell += 1
    return out
