"""Work on one curve at a time, so that its result cannot depend on its batch."""

import numpy as np

from .._typing import Array
from .jit import kernel, summing_kernel

_LANES = 64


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


@summing_kernel
def standardise(values: Array, weights: Array) -> tuple[Array, Array, Array]:
    """Each curve's weighted mean and standard deviation, (curves, channels), and its
    z-scores, (curves, channels, points). A curve that varies by rounding alone gives 0."""
    n, n_points, p = values.shape
    mean, sd, z = np.empty((n, p)), np.empty((n, p)), np.empty((n, p, n_points))
    for i in range(n):
        for c in range(p):
            row, total, size = z[i, c], 0.0, 0.0
            for t in range(n_points):
                row[t] = values[i, t, c]
            for t in range(n_points):
                total += weights[t] * row[t]
            for t in range(n_points):
                row[t] -= total
                size += weights[t] * abs(row[t])
            shrink = 1 / size if size > max(4e-15 * abs(total), 1e-300) else 0.0
            squares = 0.0
            for t in range(n_points):
                row[t] *= shrink
                squares += weights[t] * row[t] ** 2
            mean[i, c], sd[i, c] = total, size * np.sqrt(squares)
            shrink = 1 / np.sqrt(squares) if squares else 0.0
            for t in range(n_points):
                row[t] *= shrink
    return mean, sd, z


@kernel
def largest_excess(rows: Array, lower: Array, upper: Array, inverse: Array) -> Array:
    """For each row, the most that it passes a bound by, times ``inverse``.

    The last three have one row for all, or one for each.
    """
    out = np.full(len(rows), -np.inf)
    excess = np.empty((min(_LANES, len(rows)), rows.shape[1]))
    for first in range(0, len(rows), _LANES):
        size = min(_LANES, len(rows) - first)
        for j in range(size):
            row, k = rows[first + j], (first + j) % len(lower)
            for t in range(len(row)):
                excess[j, t] = max(row[t] - upper[k, t], lower[k, t] - row[t]) * inverse[k, t]
        largest = out[first:]
        for t in range(rows.shape[1]):  # across rows, as a running maximum does not vectorise
            for j in range(size):
                largest[j] = max(largest[j], excess[j, t])
    return out


@kernel
def project_reproducibly(rows: Array, columns: Array) -> Array:
    """``rows @ columns``, summed in order.

    Ranked projections need this: a reference curve must tie with its own stored projection
    on whichever machine loads the fitted depth.
    """
    out = np.zeros((len(rows), columns.shape[1]))
    for i in range(len(rows)):
        for t in range(len(columns)):
            value = rows[i, t]
            for k in range(columns.shape[1]):
                out[i, k] += value * columns[t, k]
    return out
