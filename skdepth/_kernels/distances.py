"""Distances from scored curves (rows) to reference curves."""

import numpy as np

from .._core.typing import Array
from .jit import kernel, summing_kernel

TILE = 64
_STRIP = 48  # points of a tile that fit in the fastest cache


def to_tiles(rows: Array) -> Array:
    """Reference curves as (tiles, points, TILE), padded with zeros.

    A tile stays in cache while a block of scored curves passes over it, and the
    distances to its curves advance together in SIMD lanes.
    """
    tiles = np.zeros((-(-len(rows) // TILE), rows.shape[1], TILE))
    for tile, start in zip(tiles, range(0, len(rows), TILE), strict=True):
        tile[:, : len(rows) - start] = rows[start : start + TILE].T
    return tiles


@kernel
def largest_gaps(rows: Array, tiles: Array) -> Array:
    """The L-infinity distances, (rows, padded reference)."""
    out = np.zeros((len(rows), len(tiles) * TILE))
    last = rows.shape[1] - 1
    for k in range(len(tiles)):
        tile = tiles[k]
        for i in range(len(rows)):
            gaps, row = out[i, k * TILE :], rows[i]
            for t in range(0, last + 1, 4):  # four points a pass; repeating the last is harmless
                u, v, w = min(t + 1, last), min(t + 2, last), min(t + 3, last)
                a, b, c, d = row[t], row[u], row[v], row[w]
                for j in range(TILE):
                    first = max(abs(tile[t, j] - a), abs(tile[u, j] - b))
                    second = max(abs(tile[v, j] - c), abs(tile[w, j] - d))
                    gaps[j] = max(gaps[j], max(first, second))
    return out


@summing_kernel
def squared_distances(rows: Array, tiles: Array) -> Array:
    """The squared Euclidean distances, (rows, padded reference).

    They are summed from differences: the shortcut through dot products loses close pairs.
    """
    out = np.zeros((len(rows), len(tiles) * TILE))
    n_points = rows.shape[1]
    for k in range(len(tiles)):
        for start in range(0, n_points, _STRIP):
            strip = tiles[k, start : start + _STRIP]
            for i in range(len(rows)):
                sums, row = out[i, k * TILE :], rows[i, start:]
                for t in range(len(strip) // 8):
                    for j in range(TILE):
                        total = sums[j]
                        for u in range(8):
                            total += (strip[8 * t + u, j] - row[8 * t + u]) ** 2
                        sums[j] = total
                for t in range(len(strip) // 8 * 8, len(strip)):
                    for j in range(TILE):
                        sums[j] += (strip[t, j] - row[t]) ** 2
    return out


@summing_kernel
def unit_vector_sums(rows: Array, reference: Array) -> Array:
    """For each row, the length of the sum of the unit vectors to the reference rows."""
    out = np.empty(len(rows))
    total = np.empty(rows.shape[1])
    for i in range(len(rows)):
        for t in range(len(total)):
            total[t] = 0
        for j in range(len(reference)):
            squared = 0.0
            for t in range(len(total)):
                squared += (reference[j, t] - rows[i, t]) ** 2
            if squared > 0:
                inverse = 1 / np.sqrt(squared)
                for t in range(len(total)):
                    total[t] += (reference[j, t] - rows[i, t]) * inverse
        squared = 0.0
        for t in range(len(total)):
            squared += total[t] ** 2
        out[i] = np.sqrt(squared)
    return out


@kernel
def smallest(rows: Array, n: int, k: int) -> Array:
    """The k smallest of the first n values in each row, ascending."""
    out = np.full((len(rows), k), np.inf)
    for i in range(len(rows)):
        best = out[i]
        for value in rows[i, :n]:
            place = k - 1
            if value < best[place]:
                while place and value < best[place - 1]:
                    best[place] = best[place - 1]
                    place -= 1
                best[place] = value
    return out
