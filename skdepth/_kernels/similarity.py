"""The shape similarity of Huang and Sun (2019), at one step between neighbouring points."""

import numpy as np

from .._core.typing import Array
from .jit import kernel
from .sorting import sort_with_order, sorting_space


@kernel
def sort_steps(rows: Array) -> tuple[Array, Array]:
    """Prepare the reference, given as (points, curves), which is sorted in place.

    Returns each point's upper median. Then, for each step and each k, how many of the k curves
    that are lowest before the step are at or below the median after it.
    """
    n_points, n = rows.shape
    medians, counts = np.empty(n_points), np.zeros((n_points - 1, n + 1), np.int32)
    low = np.zeros((n_points, n), np.bool_)
    order, spare, work = sorting_space(n)
    for t in range(n_points - 1, -1, -1):
        sort_with_order(rows[t], order, spare, work)
        medians[t] = rows[t, n // 2]
        for k in range(n):
            low[t, order[k]] = rows[t, k] <= medians[t]
        if t + 1 < n_points:
            for k in range(n):
                counts[t, k + 1] = counts[t, k] + low[t + 1, order[k]]
    return medians, counts


@kernel
def shape_similarities(
    rows: Array, levels: Array, n_above: Array, medians: Array, counts: Array, members: bool
) -> Array:
    """The mean similarity of each curve in ``rows``, which is (points, curves).

    At each step the curve is shifted so that it ends on the median. ``levels`` is where it then
    starts, and ``n_above`` counts the reference curves that start higher. If the curves are
    ``members`` of the reference, each takes the place of its own unshifted self.
    """
    n, m = counts.shape[1] - 1, rows.shape[1]
    size = n if members else n + 1
    weighted, plain, total = np.zeros(m), np.zeros(m), np.zeros(m)
    for t in range(len(levels)):
        for i in range(m):
            k = n - n_above[t, i]
            starts_low = members and rows[t, i] <= levels[t, i]
            ends_low = members and rows[t + 1, i] <= medians[t + 1]
            both = float(counts[t, k] + 1 - (starts_low and ends_low))
            only_ends = float(counts[t, n] + 1 - ends_low) - both
            k += 1 - starts_low
            similarity = 4 / size * (both**2 / k + only_ends**2 / max(size - k, 1)) - 1
            change = abs(rows[t + 1, i] - rows[t, i])
            weighted[i] += change * similarity
            total[i] += change
            plain[i] += similarity
    for i in range(m):  # a flat curve has no changes to weigh its steps by
        weighted[i] = weighted[i] / total[i] if total[i] else plain[i] / max(len(levels), 1)
    return weighted
