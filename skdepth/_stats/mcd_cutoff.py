"""How large a squared MCD distance can be in a sample without outliers."""

import math

import numpy as np
from scipy.special import chdtr, chdtri, fdtri

from .._core.typing import Array

# Below this size Hardin and Rocke's formula is too cautious: eightfold at 20 points.
LARGE_SAMPLE = 100
# Fitted by ``python -m tests.simulations.mcd_cutoff``, as ``simulated_cutoff`` describes.
_COEFFICIENTS = np.array(
    [[1.0988, 0.4145, 1.3955, -0.057, -0.4624], [-0.7809, 1.4539, -0.204, -0.1543, -0.0138]]
)


def mcd_cutoff(n: int, q: int, quantile: float) -> float:
    """A quantile of the squared raw MCD distance, for n normal points in q dimensions.

    It is that of a point outside the fitted subset, and it falls smoothly as n grows.
    """
    if n >= LARGE_SAMPLE:
        return hardin_rocke_cutoff(n, q, quantile)
    # The two disagree a little where they meet, so the simulation is bent to join the formula.
    joint = hardin_rocke_cutoff(LARGE_SAMPLE, q, quantile)
    bend = min(1, joint / simulated_cutoff(LARGE_SAMPLE, q, quantile)) ** (n / LARGE_SAMPLE) ** 2
    return max(bend * simulated_cutoff(n, q, quantile), joint)


def simulated_cutoff(n: int, q: int, quantile: float, coefficients: Array = _COEFFICIENTS) -> float:
    """The cutoff for small samples, fitted to simulations of ``RobustDistance``.

    As in the formula, distances follow a scaled F distribution. The logarithms of its scale and
    of its second degrees of freedom are polynomials in the logarithms of n - q and of q.
    """
    a, b = math.log(max(n - q, 4)), math.log(q)
    scale, freedom = np.exp(coefficients @ [1, a, b, a * a, a * b])
    return float(scale * q * fdtri(q, freedom, quantile))


def hardin_rocke_cutoff(n: int, q: int, quantile: float) -> float:
    """Hardin and Rocke's (2005) approximation, which is derived for large samples."""
    g = min((n + q) / 2, n - 1) / n  # the subset's share, unrounded so as to be smooth in n
    x = chdtri(q, 1 - g)
    p2, p4 = chdtr(q + 2, x), chdtr(q + 4, x)
    c, b1 = p2 / g, p4 / p2
    b2 = 0.5 - (p4 + x * (g - p2) / q) / (2 * p2)
    b3 = b1 - q * b2
    v = g * b1**2 * ((1 - g) * (x / (c * q) - 1) ** 2 - 1)
    v += p4 / c**2 * (3 * b3**2 + (q + 2) * b2 * (b1 + b3))
    m = 2 * n * (g * b1 * b3) ** 2 / v * math.exp(0.725 - 0.00663 * q - 0.078 * math.log(n))
    m = max(m, q + 1)  # tiny samples would leave the F distribution no degrees of freedom
    return float(fdtri(q, m - q + 1, quantile) * q * m / (c * (m - q + 1)))
