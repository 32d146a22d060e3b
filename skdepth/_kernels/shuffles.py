"""Shuffles of labels."""

import numpy as np

from .._core.typing import Array
from .jit import kernel


@kernel
def deal(labels: Array, ends: Array, draws: Array) -> Array:
    """For each row of ``draws``, deal the labels to as many places, by Fisher and Yates's shuffle.

    Label i picks one of the free places before ``ends[i]``, with a uniform number from [0, 1).
    The last labels need no such number if they are alike, since they take the places that are left.
    """
    n = len(labels)
    dealt, places = np.empty((len(draws), n), np.int64), np.empty(n, np.uint32)
    for shuffle in range(len(draws)):
        for i in range(n):
            places[i] = i
        for i in range(draws.shape[1]):
            pick = np.uint32(i + int(draws[shuffle, i] * (ends[i] - i)))
            places[i], places[pick] = places[pick], places[i]
        for i in range(n):
            dealt[shuffle, places[i]] = labels[i]
    return dealt
