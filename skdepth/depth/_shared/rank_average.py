"""The base of every method that averages a function of pointwise ranks."""

import numpy as np

from ..._core.typing import Array, CurvesLike
from ..._input.curves import Curves
from ..._stats.ordering import evenly_spaced
from ...base import CurveTransformer
from .ranks import rank_sums, sort_columns

Terms = list[tuple[Array, Array]]


class RankAverage(CurveTransformer):
    """Averages ``_terms / _denominator`` over the grid and the channels.

    The two are kept apart so that, on an even grid, the sums are whole numbers and
    depths that are equal in theory are equal in floating point.
    """

    max_reference: int | None = None

    @property
    def _takes_least(self) -> bool:
        return False

    def _terms(self, count: Array, n: int) -> Terms:
        """The numerator of each term, for a reference of n curves.

        A numerator is a pair: its part when ``count`` curves lie strictly below the reading, and
        its part when ``count`` lie strictly above. The two parts are added, or the smaller is
        taken if ``_takes_least``.
        """
        raise NotImplementedError

    def _denominator(self, n: int) -> float:
        return n

    # ``distributed.sample_depth`` splits a depth by columns if it has the next three methods.

    def is_sum_over_grid(self, n_channels: int) -> bool:
        """Say whether the depth can be computed on one strip of the grid at a time."""
        return True

    def strip_means(self, X: CurvesLike) -> Array:
        """Fit on a strip of the grid, and average each curve's terms over that strip."""
        with self._fitting_on(X) as curves:
            self.n_samples_fit_ = len(curves)
            return self._fit_sums(curves, len(curves)) / self._divisor(len(curves))

    def from_grid_means(self, means: Array) -> Array:
        """Turn the mean of all ``strip_means``, as (curves, channels, terms), into columns."""
        # Callers divide by a constant either before or after this step, so an override must give
        # the same result both ways.
        return means.sum(axis=1)

    def _fit(self, curves: Curves) -> None:
        self._ordered = sort_columns(curves, self._workers)
        self._tables = self._tabulate(len(curves))
        self._thin()

    def _thin(self) -> None:
        """Keep ``max_reference`` readings at each point, each standing for an equal share."""
        n, m = self._ordered.shape[1], self.max_reference
        if m is not None and m < n:
            self._ordered = self._ordered.take(evenly_spaced(n, m), axis=1)
            self._tables = self._tables.take((np.arange(m + 1) * n + m // 2) // m, axis=2)

    def _transform(self, curves: Curves) -> Array:
        return self.from_grid_means(self._sums(curves)) / self._divisor(self.n_samples_fit_)

    def _fit_transform(self, curves: Curves) -> Array:
        return self.from_grid_means(self._fit_sums(curves, len(curves))) / self._divisor(
            len(curves)
        )

    def _hold_out(self, curves: Curves) -> Array:
        # A curve is neither below nor above itself, so only the sample's size changes.
        others = len(curves) - 1
        return self.from_grid_means(self._fit_sums(curves, others)) / self._divisor(others)

    def _fit_sums(self, curves: Curves, n: int) -> Array:
        if n == len(curves) > (self.max_reference or n):  # as ``transform`` would score them
            self._fit(curves)
            return self._sums(curves)
        self._tables = self._tabulate(len(curves))
        tables = self._tables if n == len(curves) else self._tabulate(n)
        sums, self._ordered = rank_sums(curves, tables, self._takes_least, self._workers)
        self._thin()
        return sums

    def _sums(self, curves: Curves) -> Array:
        return rank_sums(curves, self._tables, self._takes_least, self._workers, self._ordered)[0]

    def _tabulate(self, n: int) -> Array:
        return np.array(self._terms(np.arange(n + 1.0), n))

    def _divisor(self, n: int) -> float:
        return self._denominator(n) * self._grid.cells.sum() * self.n_channels_in_
