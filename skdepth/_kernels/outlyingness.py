"""Directional outlyingness by the Mahalanobis distance, fused for the usual few channels."""

import numpy as np

from .._core.typing import Array
from .jit import kernel, summing_kernel
from .pointwise import LARGE

# Up to this many channels, the matrix products are written out in one loop.
MOST_FUSED_CHANNELS = 3


def mahalanobis_moments(
    values: Array,
    centre: Array,
    inverse: Array,
    whitener: Array,
    shrink: Array,
    weights: Array,
    squared: bool,
) -> Array:
    """What the kernels of ``pointwise.py`` give in turn, in one pass, for at most three channels.

    Returns each curve's mean vector, with its covariance matrix in the rows below.
    """
    m, _, p = values.shape
    table, channels = values.reshape(m, -1), (0,) * p
    out = _moments_of_few(table, channels, centre, inverse, whitener, shrink, weights, squared)
    return out[:, : p + 1, :p]


@kernel
def _limit(value: float) -> float:
    return LARGE if value > LARGE else -LARGE if value < -LARGE else value


@summing_kernel
def _moments_of_few(
    table: Array,
    channels: tuple[int, ...],
    centre: Array,
    inverse: Array,
    whitener: Array,
    shrink: Array,
    weights: Array,
    squared: bool,
) -> Array:
    """The length of ``channels`` is known when this compiles, so absent channels cost nothing."""
    p, n_points = len(channels), len(weights)
    out, vectors = np.empty((len(table), 4, 3)), np.zeros((3, n_points))
    for i in range(len(table)):
        mean_a = mean_b = mean_c = 0.0
        for t in range(n_points):
            a = table[i, p * t] - centre[0, t]
            b = table[i, p * t + 1] - centre[1, t] if p > 1 else 0.0
            c = table[i, p * t + 2] - centre[2, t] if p > 2 else 0.0
            x = _limit(a * inverse[0, t])
            y = _limit(b * inverse[1, t]) if p > 1 else 0.0
            z = _limit(c * inverse[2, t]) if p > 2 else 0.0
            length = 0.0
            for k in range(p):
                white = whitener[k, 0, t] * x + (whitener[k, 1, t] * y if p > 1 else 0.0)
                white += whitener[k, 2, t] * z if p > 2 else 0.0
                length += white * white
            a, b, c = _limit(a * shrink[t]), _limit(b * shrink[t]), _limit(c * shrink[t])
            norm = 1e-300 + a * a + b * b + c * c
            factor = length / np.sqrt(norm) if squared else np.sqrt(length) / np.sqrt(norm)
            a, b, c = a * factor, b * factor, c * factor
            vectors[0, t], vectors[1, t], vectors[2, t] = a, b, c
            w = weights[t]
            mean_a, mean_b, mean_c = mean_a + w * a, mean_b + w * b, mean_c + w * c
        aa = ab = ac = bb = bc = cc = 0.0
        for t in range(n_points):
            a, w = vectors[0, t] - mean_a, weights[t]
            b = vectors[1, t] - mean_b if p > 1 else 0.0
            c = vectors[2, t] - mean_c if p > 2 else 0.0
            aa, ab, ac = aa + w * a * a, ab + w * a * b, ac + w * a * c
            bb, bc, cc = bb + w * b * b, bc + w * b * c, cc + w * c * c
        for k, row in enumerate(
            ((mean_a, mean_b, mean_c), (aa, ab, ac), (ab, bb, bc), (ac, bc, cc))
        ):
            out[i, k, 0], out[i, k, 1], out[i, k, 2] = row
    return out
