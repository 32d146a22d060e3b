"""Order and pick the curves of a sample by their values, not by their rows."""

import numpy as np

from .._core.typing import Array
from .._input.curves import Curves


def sorted_places(curves: Curves) -> Array:
    """Each curve's place in lexicographic order."""
    return sorted_rows(curves.table).argsort()


def sorted_rows(table: Array) -> Array:
    """The numbers of the rows in lexicographic order."""
    n_keys = 1
    while True:
        keys = np.fmin(table[:, :n_keys], np.inf)  # so that two gaps tie
        order = np.lexsort(keys.T[::-1])
        keys = keys.take(order, axis=0)
        if n_keys >= table.shape[1] or (keys[1:] != keys[:-1]).any(axis=1).all():
            return order
        n_keys *= 4


def spread_evenly(curves: Curves, most: int) -> Array:
    """At most ``most`` rows, in lexicographic order and evenly spaced in it."""
    return sorted_rows(curves.table)[evenly_spaced(len(curves), most)]


def evenly_spaced(n: int, most: int) -> Array:
    """At most ``most`` of the numbers below n, each from the middle of an equal run."""
    size = min(n, most)
    return (2 * np.arange(size) + 1) * n // (2 * size)
