"""Depths that can be computed on one strip of the grid at a time."""

from ..._core.typing import Array, CurvesLike
from ..._input.curves import Curves
from ...base import CurveTransformer


class GridSum(CurveTransformer):
    """A depth that is an average over grid points, so that Dask can split it by columns."""

    def is_sum_over_grid(self, n_channels: int) -> bool:
        """Whether the depth can be split in this way, with its present parameters."""
        return True

    def strip_means(self, X: CurvesLike) -> Array:
        """Fit on a strip of the grid, and return each curve's averages over that strip."""
        with self._fitting_on(X) as curves:
            self.n_samples_fit_ = len(curves)
            return self._grid_means(curves)

    def from_grid_means(self, means: Array) -> Array:
        """Turn the weighted mean of all strips' ``strip_means`` into the depth's columns."""
        raise NotImplementedError

    def _grid_means(self, curves: Curves) -> Array:
        raise NotImplementedError
