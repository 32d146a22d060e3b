"""A reference sample in the form that the band-mask kernels take."""

import math
from collections.abc import Callable

import numpy as np

from ..._core.parallel import BLOCK_STEPS, Workers
from ..._core.typing import Array
from ..._input.curves import Curves
from ..._saved import Saved
from .ranks import count_all, rank_table

# (ranks, low, high, part, n_parts) -> a row for each scored curve; see ``_kernels.bands``.
BandKernel = Callable[[Array, Array, Array, int, int], Array]


class RankedReference(Saved):
    """Sorted columns, and ``ranks`` of shape (channels, points, curves).

    Ranks and cells take the narrowest type that holds them, for the most SIMD lanes.
    """

    def __init__(self, curves: Curves, workers: Workers) -> None:
        dtype = np.int16 if len(curves) < 2**15 else np.int32
        self.ranks, self.ordered = rank_table(curves, lambda below, _: below, dtype, workers)
        grid = curves.grid
        narrow = np.min_scalar_type(curves.n_points) if grid.even else float
        self.cells = grid.cells.astype(narrow)

    def totals(self, curves: Curves, kernel: BandKernel, cost: float, workers: Workers) -> Array:
        """The kernel's results as (curves, channels, ...), at ``cost`` steps a curve.

        A curve that would take longer than a block should is counted in several parts.
        """
        n_channels, n_points, n = self.ranks.shape
        n_parts = min(n, math.ceil(cost / BLOCK_STEPS / 4))

        def count(rows: slice, part: int) -> Array:
            below, above = count_all(curves.values[rows], self.ordered)
            cuts = np.array([below, n - above], self.ranks.dtype).transpose(0, 2, 3, 1).copy()
            channels = zip(self.ranks, cuts[0], cuts[1], strict=True)
            return np.stack([kernel(*channel, part, n_parts) for channel in channels], axis=1)

        def count_parts(items: slice) -> Array:
            places = (divmod(item, n_parts) for item in range(items.start, items.stop))
            return np.concatenate([count(slice(row, row + 1), part) for row, part in places])

        size = n_points * n_channels
        if n_parts == 1:
            return workers.rows(lambda rows: count(rows, 0), len(curves), cost=cost, size=size)
        parts = workers.rows(count_parts, len(curves) * n_parts, cost=cost / n_parts)
        return parts.reshape(len(curves), n_parts, *parts.shape[1:]).sum(axis=1)

    def tied_readings(self) -> float:
        """About how many readings of the others a curve ties with, where curves differ."""
        n = self.ranks.shape[2]
        sums = self.ranks.sum(axis=2, dtype=float)
        # Without ties a point's ranks sum to C(n, 2), and each tied pair takes off one.
        return float(2 * (math.comb(n, 2) - sums[sums > 0]).sum() / n / len(self.ranks))
