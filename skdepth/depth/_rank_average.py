"""The base of every method that averages a function of pointwise ranks."""

from .._curves import Curves
from .._typing import Array
from ._base import CurveTransformer
from ._ranks import rank_sums, sort_columns


class RankAverage(CurveTransformer):
    """Averages ``_terms / _denominator`` over the grid and the channels.

    The two are kept apart so that, on an even grid, the sums are whole numbers and
    depths that are equal in theory are equal in floating point.
    """

    def _terms(self, below: Array, above: Array, n: int) -> tuple[Array, ...]:
        """Numerators, from the counts of n reference curves strictly below and above."""
        raise NotImplementedError

    def _denominator(self, n: int) -> float:
        return n

    def _from_grid_means(self, means: Array) -> Array:
        """Columns from (curves, channels, terms). It must commute with scaling."""
        return means.sum(axis=1)

    def _fit(self, curves: Curves) -> None:
        self._ordered = sort_columns(curves, self._workers)

    def _transform(self, curves: Curves) -> Array:
        sums, _, divisor = self._sums(curves, self.n_samples_fit_, self._ordered)
        return self._from_grid_means(sums) / divisor

    def _fit_transform(self, curves: Curves) -> Array:
        sums, self._ordered, divisor = self._sums(curves, len(curves))
        return self._from_grid_means(sums) / divisor

    def _hold_out(self, curves: Curves) -> Array:
        # A curve is neither below nor above itself, so only the sample's size changes.
        sums, self._ordered, divisor = self._sums(curves, len(curves) - 1)
        return self._from_grid_means(sums) / divisor

    def _is_sum_over_grid(self, n_channels: int) -> bool:
        return True

    def _grid_means(self, curves: Curves) -> Array:
        sums, _, divisor = self._sums(curves, len(curves))
        return sums / divisor

    def _sums(
        self, curves: Curves, n: int, ordered: Array | None = None
    ) -> tuple[Array, Array, float]:
        sums, ordered = rank_sums(
            curves, lambda below, above: self._terms(below, above, n), self._workers, ordered
        )
        return sums, ordered, self._denominator(n) * curves.grid.cells.sum() * curves.n_channels
