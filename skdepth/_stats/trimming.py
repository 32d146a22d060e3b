"""Keep the most central curves of a sample, and summarise them."""

import numpy as np

from .._core.typing import Array
from .._input.curves import Curves


def shares_kept(depths: Array, n_kept: int) -> Array:
    """Weights of 1 for the deepest and 0 for the rest. Those tied at the cut get a share."""
    cut = np.sort(depths)[-n_kept]
    tied = np.isclose(depths, cut, rtol=1e-12, atol=0)
    deeper = (depths > cut) & ~tied
    return deeper + tied * (n_kept - deeper.sum()) / tied.sum()


def envelope(values: Array) -> Array:
    """The pointwise least and greatest values, stacked. They are NaN where no curve is seen."""
    return np.stack([np.fmin.reduce(values), np.fmax.reduce(values)])


def weighted_mean(curves: Curves, weights: Array) -> Array:
    """At each point, the mean of the curves that are seen there, or NaN if there are none."""
    kept = weights > 0
    shares, values = weights[kept] / weights.sum(), curves.values[kept]
    mean = np.tensordot(shares, values, 1)
    if not np.isnan(mean).any():
        return mean
    seen = ~np.isnan(values)
    totals = np.tensordot(shares, seen, 1)
    return np.tensordot(shares, np.where(seen, values, 0), 1) / np.where(totals > 0, totals, np.nan)
