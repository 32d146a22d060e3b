"""Pointwise centres and scatter, and the outlyingness measured by them.

Curves come in as (curves, points, channels). Everything else puts the points last, so
that the innermost loops are long and vectorise.
"""

import numpy as np

from .._typing import Array
from .jit import kernel, summing_kernel
from .ranks import sort_with_order, sorting_space

# Standardised deviations stop here, so that their eighth power (VOM's norm) is finite.
LARGE = 1e30


@kernel
def deviations(values: Array, centre: Array) -> Array:
    """``values - centre``, as (curves, channels, points)."""
    out = np.empty((len(values), *centre.shape))
    for i in range(len(values)):
        for c in range(len(centre)):
            for t in range(centre.shape[1]):
                out[i, c, t] = values[i, t, c] - centre[c, t]
    return out


@kernel
def scatter(values: Array, start: int, stop: int) -> tuple[Array, Array, Array]:
    """At the points from ``start`` to ``stop``: the mean, a unit for each channel, and
    the covariance in those units, in which no square overflows or vanishes."""
    n, _, p = values.shape
    size = stop - start
    mean, unit, cov = np.zeros((p, size)), np.zeros((p, size)), np.zeros((p, p, size))
    for i in range(n):
        for c in range(p):
            for t in range(size):
                step = values[i, start + t, c] - values[0, start + t, c]
                mean[c, t] += step
                unit[c, t] = max(unit[c, t], abs(step))
    for c in range(p):
        for t in range(size):
            mean[c, t] = values[0, start + t, c] + mean[c, t] / n
            unit[c, t] = unit[c, t] if unit[c, t] > 0 else 1.0
    z = np.empty((p, size))
    for i in range(n):
        for c in range(p):
            for t in range(size):
                z[c, t] = (values[i, start + t, c] - mean[c, t]) / unit[c, t]
        for c in range(p):
            for d in range(p):
                for t in range(size):
                    cov[c, d, t] += z[c, t] * z[d, t] * (1 / (n - 1))
    return mean, unit, cov


@kernel
def medians_and_mads(rows: Array) -> Array:
    """Each row's median and median absolute deviation. Sorts the rows in place."""
    n = rows.shape[1]
    out = np.empty((len(rows), 2))
    order, spare, work = sorting_space(n)
    for k in range(len(rows)):
        row = rows[k]
        sort_with_order(row, order, spare, work)
        median = (row[(n - 1) // 2] + row[n // 2]) / 2
        # Drop the farthest value, from whichever end, until the middle ones go.
        left, right, farthest, before = 0, n - 1, 0.0, 0.0
        for _ in range(n // 2 + 1):
            down, up = median - row[left], row[right] - median
            before, farthest = farthest, max(down, up)
            left, right = left + (down > up), right - (down <= up)
        out[k, 0], out[k, 1] = median, farthest if n % 2 else (before + farthest) / 2
    return out


@kernel
def _standardise(deviation: Array, scale: Array, out: Array) -> None:
    for c in range(len(scale)):
        for t in range(scale.shape[1]):
            out[c, t] = min(max(deviation[c, t] / scale[c, t], -LARGE), LARGE)


@kernel
def squared_mahalanobis(deviation: Array, scale: Array, whitener: Array) -> Array:
    """``|whitener @ (deviation / scale)|**2`` for each curve at each point."""
    m, p, n_points = deviation.shape
    out, z, white = np.zeros((m, n_points)), np.empty((p, n_points)), np.empty(n_points)
    for i in range(m):
        _standardise(deviation[i], scale, z)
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
def along(deviation: Array, scale: Array, direction: Array) -> Array:
    """The standardised deviations projected on one direction, as (points, curves)."""
    m, p, n_points = deviation.shape
    out, z = np.zeros((n_points, m)), np.empty((p, n_points))
    for i in range(m):
        _standardise(deviation[i], scale, z)
        for c in range(p):
            for t in range(n_points):
                out[t, i] += direction[c] * z[c, t]
    return out


@kernel
def largest_projection(
    deviation: Array, scale: Array, directions: Array, medians: Array, mads: Array
) -> Array:
    """The largest ``|projection - median| / MAD`` for each curve at each point."""
    m, p, n_points = deviation.shape
    out, z, gap = np.zeros((m, n_points)), np.empty((p, n_points)), np.empty(n_points)
    for i in range(m):
        _standardise(deviation[i], scale, z)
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
def set_lengths(vectors: Array, lengths: Array) -> None:
    """Stretch each curve's vector at each point to the given length; zero stays zero."""
    m, p, n_points = vectors.shape
    peak, factor = np.empty(n_points), np.empty(n_points)
    for i in range(m):
        for t in range(n_points):
            peak[t], factor[t] = 1e-300, 1e-300
        for c in range(p):
            for t in range(n_points):
                peak[t] = max(peak[t], abs(vectors[i, c, t]))
        for c in range(p):
            for t in range(n_points):
                vectors[i, c, t] /= peak[t]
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
