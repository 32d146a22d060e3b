"""Sums of rows under shuffled group labels."""

import numpy as np

from .._core.typing import Array
from .jit import kernel


@kernel
def add_shuffled(table: Array, labels: Array, draws: Array, sums: Array) -> None:
    """For each row of ``draws``, deal the sorted ``labels`` to rows, and add up each group.

    ``draws`` holds a uniform number from [0, 1) for each label, with which a step of Fisher and
    Yates's shuffle picks one of the rows that are left. ``sums`` is (shuffles, groups, columns).
    """
    n, width = table.shape
    rows = np.empty(n, np.uint32)
    for shuffle in range(len(draws)):
        for i in range(n):
            rows[i] = i
        for i in range(len(labels)):
            pick = i + int(draws[shuffle, i] * (n - i))
            rows[i], rows[pick] = rows[pick], rows[i]
        i = 0
        while i < len(labels):
            total = sums[shuffle, labels[i]]
            if i + 3 < len(labels) and labels[i + 3] == labels[i]:  # four rows a pass are quicker
                a, b, c, d = rows[i], rows[i + 1], rows[i + 2], rows[i + 3]
                for t in range(width):
                    total[t] += (table[a, t] + table[b, t]) + (table[c, t] + table[d, t])
                i += 4
            else:
                a = rows[i]
                for t in range(width):
                    total[t] += table[a, t]
                i += 1
