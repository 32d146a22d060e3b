"""Turn class scores into calibrated probabilities."""

import numpy as np
from scipy.special import softmax

from .._core.typing import Array

# Each halving gains a binary digit, so this many reach the precision of a float.
_N_HALVINGS = 50


def fit_sharpness(scores: Array, codes: Array, most: float) -> float:
    """The factor on held-out scores whose softmax makes the true classes likeliest.

    It lies between a thousandth of ``most`` and ``most``, so the order of the classes is kept.
    """
    low, high, true = most / 1000, most, scores[np.arange(len(codes)), codes]
    for _ in range(_N_HALVINGS):  # the log-likelihood is concave, so follow the sign of its slope
        middle = (low + high) / 2
        expected = (softmax(middle * scores, axis=1) * scores).sum(axis=1)
        low, high = (middle, high) if np.mean(true - expected) > 0 else (low, middle)
    return low
