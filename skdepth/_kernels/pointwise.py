"""Pointwise centres and scatter, and the outlyingness measured by them.

Curves come in as (curves, points, channels). Everything else puts the points last, so
that the innermost loops are long and vectorise. ``inverse`` is one over the pointwise scale.
"""

import numpy as np

from .._core.typing import Array
from .jit import is_small, kernel, summing_kernel
from .sorting import sort_rows

# Standardised deviations stop here, so that their eighth power (VOM's norm) is finite.
LARGE = 1e30


@kernel
def deviations(values: Array, centre: Array) -> Array:
    """``values - centre``, as (curves, channels, points)."""
    out = np.empty((len(values), *centre.shape))
    for i in range(len(values)):
        for c in range(len(centre)):
            readings = values[i, :, c]
            for t in range(centre.shape[1]):
                out[i, c, t] = readings[t] - centre[c, t]
    return out


@kernel
def scatter(values: Array, start: int, stop: int) -> tuple[Array, Array, Array]:
    """At the points from ``start`` to ``stop``: the mean less the first curve, a unit for each
    channel, and the covariance in those units, in which no square overflows or vanishes."""
    n, _, p = values.shape
    size = stop - start
    table, origin = values.reshape(n, -1), values[0, start:stop].ravel()
    mean, unit = np.zeros(size * p), np.zeros(size * p)
    for i in range(n):
        row = table[i, start * p :]
        for k in range(size * p):
            mean[k] += row[k] - origin[k]
            unit[k] = max(unit[k], abs(row[k] - origin[k]))
    inverse, offset = np.empty(size * p), np.empty(size * p)
    for k in range(size * p):
        offset[k] = mean[k] / n
        mean[k] = origin[k] + offset[k]
        unit[k] = max(unit[k], 1e-300)
        inverse[k] = 1 / unit[k]
    # Channel c of each point against its channel c + lag, for all points in one long loop.
    z, products = np.zeros(size * p + p), np.zeros((p, size * p))
    for i in range(n):
        row = table[i, start * p :]
        for k in range(size * p):
            z[k] = (row[k] - mean[k]) * inverse[k]
        for lag in range(p):
            later = z[lag:]
            for k in range(size * p):
                products[lag, k] += z[k] * later[k]
    cov = np.empty((p, p, size))
    for c in range(p):
        for lag in range(p - c):
            for t in range(size):
                cov[c, c + lag, t] = cov[c + lag, c, t] = products[lag, t * p + c] / max(n - 1, 1)
    return offset.reshape(size, p).T, unit.reshape(size, p).T, cov


def medians_and_mads(rows: Array) -> Array:
    """Each row's median and median absolute deviation. Sorts the rows in place."""
    sort_rows(rows)
    if not is_small(rows.size):
        return _medians_and_mads(rows)
    out, low, high = np.empty((len(rows), 2)), (rows.shape[1] - 1) // 2, rows.shape[1] // 2
    with np.errstate(all="ignore"):
        out[:, 0] = (rows[:, low] + rows[:, high]) / 2
        gaps = np.sort(np.abs(rows - out[:, :1]))
        out[:, 1] = gaps[:, low] if low == high else (gaps[:, low] + gaps[:, high]) / 2
    return out


@kernel
def _medians_and_mads(rows: Array) -> Array:
    """The values nearest to the median of a sorted row are a run, which halving finds."""
    n = rows.shape[1]
    out, last = np.empty((len(rows), 2)), n // 2
    for k in range(len(rows)):
        row = rows[k]
        median, left, size = (row[(n - 1) // 2] + row[last]) / 2, 0, n - last
        while size > 1:
            half = size // 2
            move = median - row[left + half - 1] > row[left + half + last] - median
            left, size = left + half * move, size - half
        down, up = median - row[left], row[left + last] - median
        out[k, 0], out[k, 1] = median, max(down, up)
        if n % 2 == 0:  # the next farthest is the other end of the run, or lies beside this one
            beside = row[left + 1] if down > up else row[left + last - 1]
            out[k, 1] = (max(abs(beside - median), min(down, up)) + max(down, up)) / 2
    return out


@kernel
def _standardise(deviation: Array, inverse: Array, out: Array) -> None:
    for c in range(len(inverse)):
        for t in range(inverse.shape[1]):
            out[c, t] = min(max(deviation[c, t] * inverse[c, t], -LARGE), LARGE)


@kernel
def squared_mahalanobis(deviation: Array, inverse: Array, whitener: Array) -> Array:
    """``|whitener @ (deviation * inverse)|**2`` for each curve at each point."""
    m, p, n_points = deviation.shape
    out, z, white = np.zeros((m, n_points)), np.empty((p, n_points)), np.empty(n_points)
    for i in range(m):
        _standardise(deviation[i], inverse, z)
        for k in range(p):
            for t in range(n_points):
                white[t] = whitener[k, 0, t] * z[0, t]
            for c in range(1, p):
                for t in range(n_points):
                    white[t] += whitener[k, c, t] * z[c, t]
            for t in range(n_points):
                out[i, t] += white[t] ** 2
    return out


@kernel
def along(deviation: Array, inverse: Array, direction: Array) -> Array:
    """The standardised deviations projected on one direction, as (points, curves)."""
    m, p, n_points = deviation.shape
    out, z = np.zeros((n_points, m)), np.empty((p, n_points))
    for i in range(m):
        _standardise(deviation[i], inverse, z)
        for c in range(p):
            for t in range(n_points):
                out[t, i] += direction[c] * z[c, t]
    return out


@kernel
def largest_projection(
    deviation: Array, inverse: Array, directions: Array, medians: Array, mads: Array
) -> Array:
    """The largest ``|projection - median| / MAD`` for each curve at each point."""
    m, p, n_points = deviation.shape
    out, z, gap = np.zeros((m, n_points)), np.empty((p, n_points)), np.empty(n_points)
    for i in range(m):
        _standardise(deviation[i], inverse, z)
        for k in range(len(directions)):
            for t in range(n_points):
                gap[t] = -medians[k, t]
            for c in range(p):
                for t in range(n_points):
                    gap[t] += directions[k, c] * z[c, t]
            for t in range(n_points):
                out[i, t] = max(out[i, t], abs(gap[t]) / mads[k, t])
    return out


@kernel
def set_lengths(vectors: Array, lengths: Array, shrink: Array) -> None:
    """Stretch each curve's vector at each point to the given length; zero stays zero.

    ``shrink`` brings the vectors at each point to a size whose square is safe.
    """
    m, p, n_points = vectors.shape
    factor = np.empty(n_points)
    for i in range(m):
        for t in range(n_points):
            factor[t] = 1e-300
        for c in range(p):
            for t in range(n_points):
                vectors[i, c, t] = min(max(vectors[i, c, t] * shrink[t], -LARGE), LARGE)
                factor[t] += vectors[i, c, t] ** 2
        for t in range(n_points):
            factor[t] = lengths[i, t] / np.sqrt(factor[t])
        for c in range(p):
            for t in range(n_points):
                vectors[i, c, t] *= factor[t]


@summing_kernel
def moments(vectors: Array, weights: Array) -> tuple[Array, Array]:
    """Each curve's weighted mean vector, and its covariance matrix about that mean."""
    m, p, n_points = vectors.shape
    mean, cov = np.empty((m, p)), np.empty((m, p, p))
    for i in range(m):
        for c in range(p):
            total = 0.0
            for t in range(n_points):
                total += weights[t] * vectors[i, c, t]
            mean[i, c] = total
            for d in range(c + 1):
                total, one, other = 0.0, mean[i, c], mean[i, d]
                for t in range(n_points):
                    total += weights[t] * (vectors[i, c, t] - one) * (vectors[i, d, t] - other)
                cov[i, c, d] = cov[i, d, c] = total
    return mean, cov
