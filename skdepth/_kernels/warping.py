"""Align curves in time by dynamic programming, and measure what the alignment leaves.

A curve comes in as its square-root slopes at evenly spaced points, and is linear between them.
A warp is a path through the table of pairs of points, from the first pair to the last. One move
of the path advances ``a`` points in one curve and ``b`` in the other.
"""

import math
from functools import cache
from itertools import product

import numpy as np

from .._core.typing import Array
from .jit import kernel

# A move is at most this long, so a warp runs at most six times faster or slower than the clock.
# Steeper warps are rare, and the work grows with the number of moves.
LONGEST = 6
# This many reference curves are aligned side by side, which fills the SIMD registers.
LANES = 4
# Where curves are flat, all warps fit equally well. This small reward for keeping to the clock
# decides between them, so that rounding errors do not.
_PUNCTUALITY = 1e-6


@cache
def moves_and_overlaps() -> tuple[Array, Array]:
    """Every move ``(a, b)``, and the matrix that gives the inner product along it.

    Entry ``[u, v]`` of a move's matrix multiplies the u-th slope of the first curve with the
    v-th of the second, both counted from the start of the move.
    """
    lengths = range(1, LONGEST + 1)
    moves = np.array([move for move in product(lengths, lengths) if math.gcd(*move) == 1])
    overlaps = np.zeros((len(moves), LONGEST + 1, LONGEST + 1))
    for overlap, (a, b) in zip(overlaps, moves, strict=True):
        # Both curves are linear on each of a * b equal pieces, so Simpson's rule is exact.
        places = np.linspace(0, 1, 2 * a * b + 1)
        simpson = np.r_[1, np.tile([4, 2], a * b)[:-1], 1] / (6 * a * b)
        first, second = (
            (1 - np.abs(size * places - np.arange(size + 1)[:, None])).clip(0) for size in (a, b)
        )
        overlap[: a + 1, : b + 1] = math.sqrt(a * b) * (first * simpson) @ second.T
    return moves, overlaps


@kernel
def elastic_distances(
    shapes: Array,
    sizes: Array,
    known_shapes: Array,
    known_sizes: Array,
    band: int,
    moves: Array,
    overlaps: Array,
) -> Array:
    """The amplitude and phase distances of each curve to each known one, (curves, 2, known).

    A curve's square-root slopes are its size times its shape, which is (channels, points) and
    at most 1 in absolute value. No warp shifts a point by more than ``band`` points.
    """
    n, p, n_points = known_shapes.shape
    out = np.empty((len(shapes), 2, n))
    tile = np.zeros((p, (n_points + LONGEST) * LANES))
    choices = np.zeros((n_points, n_points * LANES), np.uint8)
    forth, back = np.zeros(n_points), np.zeros(n_points)
    for first in range(0, n, LANES):
        n_lanes = min(LANES, n - first)
        for lane in range(n_lanes):
            for c in range(p):
                for t in range(n_points):
                    tile[c, t * LANES + lane] = known_shapes[first + lane, c, t]
        for i in range(len(shapes)):
            _choose_moves(shapes[i], tile, band, moves, overlaps, choices)
            for lane in range(n_lanes):
                j = first + lane
                _trace(choices, lane, moves, forth, back)
                # Warping either curve onto the other gives the same distances in theory, but
                # not on a grid. The mean of the two ways is symmetric.
                one = _measure(shapes[i], sizes[i], known_shapes[j], known_sizes[j], forth)
                other = _measure(known_shapes[j], known_sizes[j], shapes[i], sizes[i], back)
                out[i, 0, j], out[i, 1, j] = (one[0] + other[0]) / 2, (one[1] + other[1]) / 2
    return out


@kernel
def _choose_moves(
    shape: Array, tile: Array, band: int, moves: Array, overlaps: Array, choices: Array
) -> None:
    """For each pair of points, find the last move of the best path that ends there.

    A warp keeps a curve's norm, so the path with the largest inner product has the least distance.
    """
    p, n_points = shape.shape
    width = n_points * LANES
    recent = np.full((LONGEST + 1, width), -np.inf)  # a move looks back no further than this
    gains, chosen, taps = np.empty(width), np.zeros(width), np.empty(LONGEST + 1)
    for lane in range(LANES):
        recent[0, lane] = 0
    for i in range(1, n_points):
        row, left = recent[i % (LONGEST + 1)], n_points - 1 - i
        for k in range(width):
            row[k], chosen[k] = -np.inf, 0
        high = min(i + band, i * LONGEST, n_points - 1 - (left + LONGEST - 1) // LONGEST)
        for move in range(len(moves)):
            a, b = moves[move, 0], moves[move, 1]
            low = max(i - band, b, n_points - 1 - left * LONGEST)
            if a > i or low > high:
                continue
            size, reward = (high - low + 1) * LANES, _PUNCTUALITY * np.sqrt(a * b)
            before = recent[(i - a) % (LONGEST + 1), (low - b) * LANES :]
            for k in range(size):
                gains[k] = before[k] + reward
            for c in range(p):
                for v in range(LONGEST + 1):
                    taps[v] = 0
                    for u in range(a + 1):
                        taps[v] += overlaps[move, u, v] * shape[c, i - a + u]
                slopes = tile[c, (low - b) * LANES :]
                _add_filtered(gains[:size], slopes, taps)
            _keep_better(gains[:size], float(move), row[low * LANES :], chosen[low * LANES :])
        for k in range(width):
            choices[i, k] = chosen[k]


@kernel
def _add_filtered(gains: Array, slopes: Array, taps: Array) -> None:
    """Add ``taps`` times the slopes of seven consecutive points, one more than ``LONGEST``.

    The taps are spelled out, and the indices unsigned, because only then is the loop vectorised.
    """
    a, b, c, d, e, f, g = taps[0], taps[1], taps[2], taps[3], taps[4], taps[5], taps[6]
    s = np.uint64(LANES)
    for k in range(np.uint64(len(gains))):
        m = k + s + s + s
        early = a * slopes[k] + b * slopes[k + s] + c * slopes[m - s]
        late = d * slopes[m] + e * slopes[m + s] + f * slopes[m + s + s] + g * slopes[m + s + s + s]
        gains[k] += early + late


@kernel
def _keep_better(gains: Array, move: float, best: Array, chosen: Array) -> None:
    """Where this move beats the best so far, choose it. Moves come in ascending order."""
    for k in range(len(gains)):
        gain, known, earlier = gains[k], best[k], chosen[k]
        # Taking the larger number, in place of assigning under a condition, avoids a branch.
        mine = move if gain > known else 0.0
        best[k] = gain if gain > known else known
        chosen[k] = mine if mine > earlier else earlier


@kernel
def _trace(choices: Array, lane: int, moves: Array, forth: Array, back: Array) -> None:
    """Follow the best path from its end, and write the warp and its inverse, in points."""
    i = j = len(choices) - 1
    while i > 0:
        move = choices[i, j * LANES + lane]
        a, b = moves[move, 0], moves[move, 1]
        for u in range(a):
            forth[i - u] = j - u * b / a
        for v in range(b):
            back[j - v] = i - v * a / b
        i, j = i - a, j - b


@kernel
def _measure(
    fixed: Array, fixed_size: float, moved: Array, moved_size: float, warp: Array
) -> tuple[float, float]:
    """The two distances after warping ``moved``, by the trapezoid rule."""
    last, unit = len(warp) - 1, max(fixed_size, moved_size, 1e-300)
    one, other = fixed_size / unit, moved_size / unit
    gap, lag = 0.0, 0.0
    for t in range(last + 1):
        before, after = max(t - 1, 0), min(t + 1, last)
        root = np.sqrt((warp[after] - warp[before]) / (after - before))
        weight = (after - before) / (2 * last)
        k = min(int(warp[t]), last - 1)
        share = warp[t] - k
        for c in range(len(fixed)):
            slope = (1 - share) * moved[c, k] + share * moved[c, k + 1]
            gap += weight * (one * fixed[c, t] - other * root * slope) ** 2
        lag += weight * (root - 1) ** 2
    # The angle comes from its chord, because arccos loses half the digits of a small angle.
    return unit * np.sqrt(gap), 2 * np.arcsin(np.sqrt(lag) / 2)
