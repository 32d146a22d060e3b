"""Depths that can be computed on one strip of the grid at a time."""

from ..._core.typing import Array, CurvesLike
from ..._input.curves import Curves
from ...base import CurveTransformer


class GridSum(CurveTransformer):
    """A depth that is an average over grid points, so that Dask can split it by columns."""

    def is_sum_over_grid(self, n_channels: int) -> bool:
        """Say whether the depth, with its present parameters, can be computed strip by strip.

        Parameters
        ----------
        n_channels : int
            The number of channels of the curves.

        Returns
        -------
        bool
            True if it is an average over grid points.
        """
        return True

    def strip_means(self, X: CurvesLike) -> Array:
        """Fit on a strip of the grid, and average each curve's terms over that strip.

        Parameters
        ----------
        {X}

        Returns
        -------
        ndarray of shape (n_curves, ...)
            The averages, in the form that ``from_grid_means`` takes.
        """
        with self._fitting_on(X) as curves:
            self.n_samples_fit_ = len(curves)
            return self._grid_means(curves)

    def from_grid_means(self, means: Array) -> Array:
        """Turn averages over the whole grid into the depth's columns.

        Parameters
        ----------
        means : ndarray of shape (n_curves, ...)
            The mean of the ``strip_means`` of all strips, weighted by their widths.

        Returns
        -------
        {columns}
        """
        raise NotImplementedError

    def _grid_means(self, curves: Curves) -> Array:
        raise NotImplementedError
