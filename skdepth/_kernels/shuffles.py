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


@kernel
def other_orders(labels: Array, ends: Array, count: int) -> Array:
    """The ``count`` orders that follow that of ``labels``, with each label kept in its block.

    The blocks turn like the wheels of a counter. Each goes through its distinct orders
    lexicographically, and when it passes from the last to the first, the next block moves on.
    """
    orders, order = np.empty((count, len(labels)), np.int64), labels.copy()
    for row in range(count):
        start, carry = 0, True
        while carry:
            end = ends[start]
            i = j = end - 1
            while i > start and order[i - 1] >= order[i]:
                i -= 1
            carry = i == start
            if not carry:
                while order[j] <= order[i - 1]:
                    j -= 1
                order[i - 1], order[j] = order[j], order[i - 1]
            for k in range((end - i) // 2):
                order[i + k], order[end - 1 - k] = order[end - 1 - k], order[i + k]
            start = end
            carry &= end < len(labels)
        for i in range(len(labels)):
            orders[row, i] = order[i]
    return orders
