"""How closely a curve's steps follow those of a sample (Huang and Sun, 2019)."""

import numpy as np

from .._core.parallel import Workers
from .._core.typing import Array
from .._input.curves import Curves
from .._kernels.ranks import count_against
from .._kernels.similarity import shape_similarities, sort_steps
from .._saved import Saved

# A shifted reading is the sum of three numbers, and may be off by this share of each. Without
# the allowance, rounding would decide whether it ties with a reading of the reference.
_ROUNDING = 2e-15


class ShapeSimilarity(Saved):
    """The modified shape similarity (MSS) of curves to one channel of a reference."""

    def __init__(self, curves: Curves, channel: int) -> None:
        self.channel = channel
        self.ordered = curves.values[:, :, channel].T.copy()
        self.medians, self.counts = sort_steps(self.ordered)

    def measure(self, curves: Curves, workers: Workers, *, members: bool) -> Array:
        """The MSS of each curve. One that is not a member is counted as one more member."""
        medians = self.medians[1:, None]

        def work(some: slice) -> Array:
            rows = curves.values[some, :, self.channel].T.copy()
            levels = rows[:-1] - rows[1:]
            levels += medians + _ROUNDING * np.abs(medians)
            sizes = _ROUNDING * np.abs(rows)
            levels += sizes[:-1]
            levels += sizes[1:]
            n_above = count_against(self.ordered[:-1], levels)[1]
            return shape_similarities(rows, levels, n_above, self.medians, self.counts, members)

        return workers.rows(work, len(curves), cost=20 * curves.n_points, size=4 * curves.n_points)
