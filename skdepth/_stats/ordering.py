"""Order and pick the curves of a sample by their values, not by their rows."""

import numpy as np

from .._core.typing import Array
from .._input.curves import Curves


def sorted_places(curves: Curves) -> Array:
    """Each curve's place in lexicographic order."""
    table = curves.table
    n_keys = 1
    while True:
        keys = np.nan_to_num(table[:, :n_keys], nan=np.inf)  # so that two gaps tie
        order = np.lexsort(keys.T[::-1])
        tied = (keys[order[1:]] == keys[order[:-1]]).all(axis=1)
        if n_keys >= table.shape[1] or not tied.any():
            return np.argsort(order)
        n_keys *= 4


def spread_evenly(curves: Curves, most: int) -> Array:
    """At most ``most`` rows, in lexicographic order and evenly spaced in it."""
    return np.argsort(sorted_places(curves))[evenly_spaced(len(curves), most)]


def evenly_spaced(n: int, most: int) -> Array:
    """At most ``most`` of the numbers below n, each from the middle of an equal run."""
    size = min(n, most)
    return (2 * np.arange(size) + 1) * n // (2 * size)
