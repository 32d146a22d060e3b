"""Distances from scored curves (rows) to reference curves."""

import numpy as np

from .._core.typing import Array
from .jit import fusing_kernel, kernel, summing_kernel

# Distances to this many curves are summed side by side, which fills the SIMD registers.
TILE = 64
_STRIP = 48  # points of a tile that fit in the fastest cache


def to_tiles(rows: Array, width: int = TILE) -> Array:
    """Reference curves as (tiles, points, width), padded with zeros.

    A tile stays in cache while a block of scored curves passes over it, and the
    distances to its curves advance together in SIMD lanes.
    """
    tiles = np.zeros((-(-len(rows) // width), rows.shape[1], width), rows.dtype)
    for tile, start in zip(tiles, range(0, len(rows), width), strict=True):
        tile[:, : len(rows) - start] = rows[start : start + width].T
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


def squared_distances(rows: Array, tiles: Array) -> Array:
    """The squared Euclidean distances, (rows, padded reference).

    They are summed from differences: the shortcut through dot products loses close pairs.
    """
    out = np.zeros((len(rows) + len(rows) % 2, len(tiles) * tiles.shape[2]), rows.dtype)
    _add_squares(rows, tiles, out)
    return out[: len(rows)]


@fusing_kernel
def _add_squares(rows: Array, tiles: Array, out: Array) -> None:
    """Two rows share each pass over a tile. An odd last row is paired with itself."""
    width = tiles.shape[2]
    height = _STRIP * TILE * 8 // (width * tiles.itemsize)
    for k in range(len(tiles)):
        for start in range(0, rows.shape[1], height):
            strip = tiles[k, start : start + height]
            for i in range(0, len(rows), 2):
                x, y = rows[i, start:], rows[min(i + 1, len(rows) - 1), start:]
                to_x, to_y = out[i, k * width :], out[i + 1, k * width :]
                for four in range(len(strip) // 4):
                    for j in range(width):
                        a, b = to_x[j], to_y[j]
                        for u in range(4):
                            t = 4 * four + u
                            from_x, from_y = strip[t, j] - x[t], strip[t, j] - y[t]
                            a, b = a + from_x * from_x, b + from_y * from_y
                        to_x[j], to_y[j] = a, b
                for t in range(len(strip) // 4 * 4, len(strip)):
                    for j in range(width):
                        from_x, from_y = strip[t, j] - x[t], strip[t, j] - y[t]
                        to_x[j], to_y[j] = to_x[j] + from_x * from_x, to_y[j] + from_y * from_y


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


def nearest(rows: Array, reference: Array, rough_tiles: Array, k: int) -> Array:
    """The k smallest distances from each row to the reference rows, ascending.

    ``rough_tiles`` holds the reference in float32. Distances in that precision take half the
    time, and rule out nearly all curves. The rest are measured again exactly.
    """
    if len(reference) <= TILE:  # so few are measured exactly at once, which compiles less
        squares = squared_distances(rows, to_tiles(reference))[:, : len(reference)]
        return np.sqrt(np.sort(squares)[:, :k])
    return np.sqrt(_refine(squared_distances(in_float32(rows), rough_tiles), rows, reference, k))


def in_float32(rows: Array) -> Array:
    """Clipping brings no two rows farther apart, and keeps their squared distance finite."""
    return rows.clip(-1e15, 1e15).astype(np.float32)


@summing_kernel
def _refine(rough: Array, rows: Array, reference: Array, k: int) -> Array:
    n, size = reference.shape
    out = np.empty((len(rows), k))
    for i in range(len(rows)):
        row, best, squares, bound = rows[i], out[i], 0.0, np.float32(np.inf)
        for place in range(k):
            best[place] = np.inf
        for t in range(size):
            squares += row[t] * row[t]
        # float32 errs by a share of the distance, and by a share of the rows' own lengths.
        stretch, slack = 1 + 2e-7 * (size + 8), 1e-6 * np.sqrt(squares) + 1e-18
        for first in range(0, n, TILE):
            tile, n_close = rough[i, first:], 0
            for j in range(TILE):
                n_close += tile[j] <= bound
            for j in range(min(TILE, n - first) if n_close else 0):
                if tile[j] > bound:
                    continue
                total, other, place = 0.0, reference[first + j], k - 1
                for t in range(size):
                    total += (other[t] - row[t]) * (other[t] - row[t])
                if total < best[place]:
                    while place and total < best[place - 1]:
                        best[place] = best[place - 1]
                        place -= 1
                    best[place] = total
                    reach = stretch * np.sqrt(best[k - 1]) + slack
                    bound = np.float32(reach * reach if best[k - 1] else -1.0)
    return out


def to_rough_tiles(rows: Array) -> Array:
    """The tiles that ``nearest`` takes. Wider ones are faster, if there are curves to fill them."""
    return to_tiles(in_float32(rows), 4 * TILE if len(rows) > 6 * TILE else TILE)
