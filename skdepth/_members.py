"""Recognise, order and pick the curves of a sample by their values, not by their rows."""

import numpy as np

from ._curves import Curves
from ._kernels.rows import fingerprints
from ._typing import Array


class Members:
    """Recognises the curves of a sample by a 64-bit hash, without keeping them."""

    def __init__(self, curves: Curves) -> None:
        self.hashes, self.rows = np.unique(fingerprints(curves.table), return_index=True)

    def find(self, curves: Curves) -> Array:
        """The row of the sample that each curve equals, or -1."""
        hashes = fingerprints(curves.table)
        places = self.hashes.searchsorted(hashes).clip(max=len(self.hashes) - 1)
        return np.where(self.hashes[places] == hashes, self.rows[places], -1)


def sorted_places(curves: Curves) -> Array:
    """Each curve's place in lexicographic order."""
    table = curves.table
    n_keys = 1
    while True:
        keys = table[:, :n_keys]
        order = np.lexsort(keys.T[::-1])
        tied = (keys[order[1:]] == keys[order[:-1]]).all(axis=1)
        if n_keys >= table.shape[1] or not tied.any():
            return np.argsort(order)
        n_keys *= 4


def spread_evenly(curves: Curves, most: int) -> Array:
    """At most so many rows, in lexicographic order and evenly spaced in it."""
    size = min(len(curves), most)
    return np.argsort(sorted_places(curves))[(2 * np.arange(size) + 1) * len(curves) // (2 * size)]
