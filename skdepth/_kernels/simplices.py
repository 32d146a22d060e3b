"""Count the closed simplices that hold a point. Points are rows."""

import numpy as np

from .._core.typing import Array
from .jit import kernel
from .sorting import sort_with_order, sorting_space

# Entries below this are rounding errors, so a point on a face counts as inside the simplex.
_TOLERANCE = 1e-11
# Slopes are sorted, so a vertical one needs a finite stand-in.
_STEEPEST = 1e308


@kernel
def _triples(n: int) -> float:
    return n * (n - 1.0) * (n - 2.0) / 6


@kernel
def count_triangles(points: Array, reference: Array) -> Array:
    """For each point in the plane, the triangles of reference points that hold it.

    A triangle misses the point when its corners lie in an open half-plane through it
    (Rousseeuw and Ruts, 1996). Lines through the point are ordered by a quotient, not
    an angle: equal quotients round equally, so collinear points are found exactly.
    """
    n = len(reference)
    counts, keys, sides = np.empty(len(points)), np.empty(n), np.empty(n, np.int64)
    order, spare, work = sorting_space(n)
    for q in range(len(points)):
        size, later, earlier = 0, np.zeros(2, np.int64), np.zeros(2, np.int64)
        for j in range(n):
            dx, dy = reference[j, 0] - points[q, 0], reference[j, 1] - points[q, 1]
            if dx != 0 or dy != 0:
                keys[size] = min(max(-dx / dy, -_STEEPEST), _STEEPEST) if dy else -_STEEPEST
                sides[size] = dy < 0 or (dy == 0 and dx < 0)
                later[sides[size]] += 1
                size += 1
        sort_with_order(keys[:size], order, spare, work)
        misses, start = 0.0, 0
        for stop in range(1, size + 1):
            if stop < size and keys[stop] == keys[start]:
                continue
            down = 0
            for i in range(start, stop):
                down += sides[order[i]]
            on_line = (stop - start - down, down)
            for side in range(2):  # triangles whose first corner, anticlockwise, is on this ray
                later[side] -= on_line[side]
                ahead = later[side] + earlier[1 - side]
                misses += _triples(ahead + on_line[side]) - _triples(ahead)
            earlier[0], earlier[1] = earlier[0] + on_line[0], earlier[1] + on_line[1]
            start = stop
        counts[q] = _triples(n) - misses
    return counts


@kernel
def in_hull(point: Array, reference: Array, corners: Array) -> bool:
    """Whether the point is a convex combination of ``reference[corners]``.

    Phase one of the simplex method with Bland's rule, which takes flat and repeated
    corners in its stride.
    """
    d, size = len(point), len(corners)
    for c in range(d):
        under = over = False
        for j in corners:
            under, over = (
                under | (reference[j, c] <= point[c]),
                over | (reference[j, c] >= point[c]),
            )
        if not (under and over):
            return False
    # Rows: one for each coordinate, the weights' sum, and the infeasibility to remove.
    table, basis = np.zeros((d + 2, size + 1)), np.arange(size, size + d + 1)
    for c in range(d):
        largest = 1e-300
        for j in corners:
            largest = max(largest, abs(reference[j, c] - point[c]))
        for k in range(size):
            table[c, k] = (reference[corners[k], c] - point[c]) / largest
            table[d + 1, k] += table[c, k]
    for k in range(size + 1):
        table[d, k] = 1
        table[d + 1, k] += 1
    while table[d + 1, size] > _TOLERANCE:
        column = 0
        while column < size and table[d + 1, column] <= (d + 2) * _TOLERANCE:
            column += 1
        if column == size:
            return False
        row, least = -1, np.inf
        for r in range(d + 1):
            if table[r, column] > _TOLERANCE:
                ratio = max(table[r, size], 0.0) / table[r, column]
                if ratio < least or (ratio == least and basis[r] < basis[row]):
                    row, least = r, ratio
        basis[row], pivot = column, table[row, column]
        for k in range(size + 1):
            table[row, k] /= pivot
        for r in range(d + 2):
            multiple = table[r, column] * (r != row)
            for k in range(size + 1):
                table[r, k] -= multiple * table[row, k]
    return True


@kernel
def count_listed(points: Array, reference: Array, simplices: Array) -> Array:
    """For each point, how many of the listed simplices hold it."""
    counts = np.zeros(len(points))
    for q in range(len(points)):
        for corners in simplices:
            counts[q] += in_hull(points[q], reference, corners)
    return counts


@kernel
def list_subsets(first: Array, n: int, count: int) -> Array:
    """``count`` subsets of ``range(n)`` in lexicographic order, from ``first`` on."""
    size = len(first)
    out = np.empty((count, size), np.int64)
    for k in range(size):
        out[0, k] = first[k]
    for s in range(1, count):
        moved = size - 1
        while out[s - 1, moved] == n - size + moved:
            moved -= 1
        for k in range(size):
            out[s, k] = out[s - 1, k] if k < moved else out[s - 1, moved] + 1 + k - moved
    return out
