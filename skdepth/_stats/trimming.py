"""Keep the most central curves of a sample, and summarise them."""

import numpy as np

from .._core.typing import Array
from .._input.curves import Curves


def shares_kept(depths: Array, n_kept: int) -> Array:
    """1 for each of the deepest, 0 for the rest, and what is left for those at the cut."""
    cut = np.sort(depths)[-n_kept]
    tied = np.isclose(depths, cut, rtol=1e-12, atol=0)
    deeper = (depths > cut) & ~tied
    return deeper + tied * (n_kept - deeper.sum()) / tied.sum()


def envelope(values: Array) -> Array:
    """The pointwise least and greatest values, stacked."""
    return np.stack([values.min(axis=0), values.max(axis=0)])


def weighted_mean(curves: Curves, weights: Array) -> Array:
    kept = weights > 0
    return np.tensordot(weights[kept] / weights.sum(), curves.values[kept], 1)
