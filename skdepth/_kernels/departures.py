"""The pointwise measures that ``OutlierScreen`` takes of a curve, in one pass over it."""

from typing import Any

import numpy as np

from .._core.typing import Array
from .jit import kernel, summing_kernel
from .pointwise import LARGE
from .products import project, subtract_products


def off_modes(rows: Array, modes: Array, shrink: Array) -> None:
    """Shrink each row, in place, along each of the orthonormal modes."""
    subtract_products(rows, project(rows, modes) * shrink, modes)


@summing_kernel
def pointwise_measures(
    values: Array,
    weights: Array,
    centres: tuple[Array, ...],
    scales: tuple[Array, ...],
    unit: Array,
    profiles: Array,
) -> tuple[Array, Array]:
    """Measure (curves, points, channels) in four views, each with its centres and scales.

    The views are the curve, the curve less its mean, and its differences at two lags, which the
    lengths of their centres imply. Returns, as (curves, 6, channels), the root mean square z-score
    in the first three, the largest in the last two, and the mean size of a step. Also returns the
    weighted deviations in ``unit``, as (curves, channels, points).

    ``profiles`` gets the z-scores, (curves, channels, 4, points), unless it holds just one curve.
    """
    n, n_points, p = values.shape
    out, deviations = np.empty((n, 6, p)), np.empty((n, p, n_points))
    x, roots, following = np.empty(n_points), np.sqrt(weights), weights[min(1, n_points - 1) :]
    for i in range(n):
        for c in range(p):
            mean = 0.0
            for t in range(n_points):
                x[t] = values[i, t, c]
            for t in range(n_points):
                mean += weights[t] * x[t]
                deviation = (x[t] - centres[0][c, t]) / unit[c, 0]
                deviations[i, c, t] = min(max(deviation, -LARGE), LARGE) * roots[t]
            for view in range(4):
                centre, scale, z = (
                    centres[view][c],
                    scales[view][c],
                    profiles[i % len(profiles), c, view],
                )
                later, squares, largest, sizes = x[n_points - len(centre) :], 0.0, 0, 0.0
                for t in range(len(centre)):
                    z[t] = later[t] - (x[t] if view > 1 else mean if view else 0.0)
                for t in range(len(centre)):
                    sizes += abs(z[t])
                    z[t] = min(max((z[t] - centre[t]) / scale[t], -LARGE), LARGE)
                    squares += (
                        z[t] * z[t] * (weights[t] + (following[t] if view == 2 else weights[t]))
                    )
                for t in range(len(centre) if view > 1 else 0):
                    largest = max(largest, _bits(abs(z[t])))
                if view < 3:
                    out[i, view, c] = np.sqrt(squares / 2)
                if view > 1:
                    out[i, view + 1, c] = np.int64(largest).view(np.float64)
                if view == 2:
                    out[i, 5, c] = sizes / len(centre)
    return out, deviations


@kernel
def _bits(size: float) -> Any:
    """Sizes are in the order of their bits, and the largest integer is found in SIMD lanes."""
    return np.float64(size).view(np.int64)


@kernel
def stretch_sums(values: Array, centre: Array, unit: Array, weights: Array, edges: Array) -> Array:
    """The weighted sums of deviations in ``unit``, as (curves, channels, stretches)."""
    out = np.empty((len(values), values.shape[2], len(edges) - 1))
    for i in range(len(values)):
        for c in range(values.shape[2]):
            for k in range(len(edges) - 1):
                total = 0.0
                for t in range(np.uint64(edges[k]), np.uint64(edges[k + 1])):
                    total += weights[t] * (values[i, t, c] - centre[t, c])
                out[i, c, k] = min(max(total / unit[c], -LARGE), LARGE)
    return out


@summing_kernel
def rest_sums(
    rests: Array, factors: tuple[Array, ...], values: Array, weights: Array, spread: Array
) -> Array:
    """Summarise ``rests``, (curves, channels, points), and the curves that they are left of.

    The factors are those of a rest, of a shift and of a second difference. Returns, as (5, curves,
    channels): the root mean square of the scaled rest, the size of its product with the shift, the
    largest and the mean size of its scaled second differences, and the standard deviation of the
    curve over the grid, in ``spread``.
    """
    n, p, n_points = rests.shape
    out, x, (per_rest, per_shift, per_bend) = np.empty((5, n, p)), np.empty(n_points), factors
    for i in range(n):
        for c in range(p):
            rest, squares, along, largest, total = rests[i, c], 0.0, 0.0, 0, 0.0
            for t in range(n_points):
                scaled = rest[t] * per_rest[c, t]
                squares, along = squares + scaled * scaled, along + scaled * per_shift[c, t]
            for t in range(n_points - 2):
                size = abs(rest[t] - 2 * rest[t + 1] + rest[t + 2]) * per_bend[c, t + 1]
                largest, total = max(largest, _bits(size)), total + size
            mean, variance = 0.0, 0.0
            for t in range(n_points):
                x[t] = values[i, t, c]
            for t in range(n_points):
                mean += weights[t] * x[t]
            for t in range(n_points):
                gap = min(abs(x[t] - mean) / spread[c], LARGE)
                variance += weights[t] * gap * gap
            out[0, i, c], out[1, i, c] = np.sqrt(squares / n_points), abs(along)
            out[2, i, c] = np.int64(largest).view(np.float64)
            out[3, i, c], out[4, i, c] = total / n_points, np.sqrt(variance)
    return out
