"""An exact quantile of all pairwise distances, without holding them all."""

import math
from collections.abc import Callable, Iterator
from functools import partial, reduce
from typing import TypeVar

import numpy as np

from .._core.parallel import Workers
from .._core.typing import Array
from .._kernels.distances import TILE, squared_distances

Result = TypeVar("Result")

# Each pass sorts the distances into 2**16 bins by their next bits, so four passes cover a float.
_DIGIT = 16
# Once only this many distances remain, which take 2 MB, they are simply sorted.
_MOST_KEPT = 2**18


def distance_quantile(rows: Array, tiles: Array, quantile: float, workers: Workers) -> float:
    """``np.quantile`` of the distances between pairs of rows.

    If that is 0, it is the quantile of the positive distances, and 0 if there are none.
    """
    scan = partial(_scan, rows, tiles, workers)
    n_pairs = math.comb(len(rows), 2)
    found = _interpolate(scan, n_pairs, quantile * (n_pairs - 1))
    if found > 0:
        return found
    n_zeros = sum(scan(lambda bits: int((bits == 0).sum())))
    return _interpolate(scan, n_pairs, n_zeros + quantile * (n_pairs - n_zeros - 1))


def _scan(
    rows: Array, tiles: Array, workers: Workers, visit: Callable[[Array], Result]
) -> Iterator[Result]:
    """Visit blocks of squared distances, as integers: positive floats sort as their bits."""
    n = len(rows)

    def work(block: slice) -> Result:
        first = block.start // TILE
        bits = squared_distances(rows[block], tiles[first:]).view(np.int64)
        later = [
            row[i + 1 - first * TILE : n - first * TILE] for i, row in enumerate(bits, block.start)
        ]
        return visit(np.concatenate(later))

    return workers.map(work, n, cost=rows.size / 10, size=min(n // 2, 2**13))


def _interpolate(scan: Callable[..., Iterator], n_pairs: int, place: float) -> float:
    """Radix selection: narrow down the leading bits until the candidates fit in memory."""
    rank, share = int(place), place % 1
    low, width, n_within = 0, 63, n_pairs
    while n_within > _MOST_KEPT and width:
        shift = max(0, width - _DIGIT)
        counts = reduce(np.add, scan(partial(_histogram, low=low, width=width, shift=shift)))
        digit = int(np.searchsorted(counts.cumsum(), rank, "right"))
        rank -= counts[:digit].sum()
        low, width, n_within = low + (digit << shift), shift, counts[digit]
    kept = np.sort(np.concatenate(list(scan(partial(_keep, low=low, width=width)))))
    if not width:  # all that are within equal ``low``, and were not kept
        kept, rank = np.concatenate([[low] * min(2, n_within - rank), kept]).astype(np.int64), 0
    pair = np.sqrt(kept[rank : rank + 2].view(float))
    return float(pair[0] + share * (pair[-1] - pair[0]))


def _histogram(bits: Array, low: int, width: int, shift: int) -> Array:
    steps = bits if width == 63 else bits[(bits - low) >> width == 0] - low
    return np.bincount(steps >> shift, minlength=1 << (width - shift))


def _keep(bits: Array, low: int, width: int) -> Array:
    """The distances in the range (unless it is a single value), and the next one above it."""
    places = (bits - low) >> width
    beyond = bits[places > 0]
    within = bits[places == 0] if width else bits[:0]
    return np.append(within, beyond.min()) if len(beyond) else within
