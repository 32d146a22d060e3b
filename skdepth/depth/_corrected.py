"""Depths on corrected bands (López-Pintado and Jörnsten, 2007, section 3.1)."""

import math

import numpy as np

from .._core.typing import Array
from .._core.work import check_work
from .._input.curves import Curves
from .._kernels.corrected import count_band_ends, own_band_lengths, sum_corrected_bands
from .._kernels.products import project
from ._shared.costly import CostlyDepth
from ._shared.masks import RankedReference
from ._shared.ranks import count_all


class _CorrectedDepth(CostlyDepth):
    def _least_curves(self, curves: Curves) -> int:
        return 2

    def _fit(self, curves: Curves) -> None:
        self._reference = RankedReference(curves, self._workers)

    def _share(self, lengths: Array, curves: Curves, own: int) -> Array:
        """The depths, from the length of the bands that hold each curve, summed over channels."""
        reference = self._reference

        def own_lengths(rows: slice) -> Array:
            args = reference.cells, rows.start, rows.stop
            return np.sum([own_band_lengths(ranks, *args) for ranks in reference.ranks], axis=0)

        if own:  # a band that a curve helps to form holds it over the band's whole length
            lengths -= self._workers.rows(own_lengths, len(curves), cost=curves.values.size / 4)
            lengths = np.where(lengths > 1e-9, lengths, 0)
        n_bands = math.comb(self.n_samples_fit_ - own, 2)
        return lengths[:, None] / (n_bands * self._grid.cells.sum() * self.n_channels_in_)


class CorrectedBandDepth(_CorrectedDepth):
    r"""The band depth, with crossing curves counted instead of lost (cBD).

    When two curves cross, call the one that lies below for longer the lower curve. Their
    corrected band exists only on the set :math:`A_{ij}` where that curve does lie below, and
    is weighted by the length :math:`\lambda` of that set:

    .. math:: cBD(x) = \binom{n}{2}^{-1} \sum_{i<j} \lambda(A_{ij})\,
              I\{x \text{ is in the band on all of } A_{ij}\}

    If both curves are lower for equally long, the two bands are averaged. The paper
    recommends this depth for peaks and other outliers of shape.

    Attributes
    ----------
    {depth_attributes}

    See Also
    --------
    BandDepth : The depth that this one corrects.
    CorrectedModifiedBandDepth : Counts the share of time inside each corrected band.

    Notes
    -----
    {length}
    {indicator}

    References
    ----------
    {lopez_pintado_2007}

    Examples
    --------
    >>> from skdepth import CorrectedBandDepth
    >>> R = [[0, 4, 4, 2, 4], [4, 1, 0, 3, 2], [1, 5, 1, 1, 2], [2, 3, 1, 2, 2]]
    >>> CorrectedBandDepth().fit(R).score_samples([[3, 4, 1, 2, 4]]).round(3)
    array([0.333])
    """

    def _depths(self, curves: Curves, own: int) -> Array:
        cells = self._reference.cells

        def total(ranks: Array, low: Array, high: Array, part: int, n_parts: int) -> Array:
            return sum_corrected_bands(ranks, low, high, cells, part, n_parts)

        cost = self.n_samples_fit_**2 * curves.n_channels * (0.1 + curves.n_points / 400)
        check_work(self, cost * len(curves))
        lengths = self._reference.totals(curves, total, cost, self._workers).sum(axis=1)
        return self._share(lengths, curves, own)


class CorrectedModifiedBandDepth(_CorrectedDepth):
    r"""The mean share of time that a curve spends inside a corrected band (cGBD).

    .. math:: cGBD(x) = \binom{n}{2}^{-1} \sum_{i<j}
              \lambda\{t \in A_{ij} : x(t) \text{ is in the band}\}

    with :math:`A_{ij}` as in :class:`CorrectedBandDepth`. ``fit`` takes quadratic time;
    scoring is then a look-up.

    Attributes
    ----------
    {depth_attributes}

    See Also
    --------
    CorrectedBandDepth : Counts only the corrected bands that hold the curve throughout.
    ModifiedBandDepth : The same on plain bands, in linear time.

    Notes
    -----
    {length}

    References
    ----------
    {lopez_pintado_2007}

    Examples
    --------
    >>> from skdepth import CorrectedModifiedBandDepth
    >>> R = [[0, 4, 4, 2, 4], [4, 1, 0, 3, 2], [1, 5, 1, 1, 2], [2, 3, 1, 2, 2]]
    >>> CorrectedModifiedBandDepth().fit(R).score_samples([[3, 4, 1, 2, 4]]).round(3)
    array([0.517])
    """

    def _fit(self, curves: Curves) -> None:
        n, cost = len(curves), curves.values.size / 3
        check_work(self, n * cost)
        super()._fit(curves)
        ranks, cells = self._reference.ranks, self._reference.cells

        def ends(rows: slice) -> Array:
            channels = [count_band_ends(r, cells, rows.start, rows.stop) for r in ranks]
            return np.stack(channels, axis=-1)

        counts = self._workers.rows(ends, n, cost=cost, size=curves.table.shape[1])
        # Twice the bands that start, and that end, at one of the k lowest readings.
        self._ends = np.zeros((2, curves.n_points, curves.n_channels, n + 1))
        for end, t, c in np.ndindex(self._ends.shape[:3]):
            self._ends[end, t, c, 1:] = np.bincount(ranks[c, t], counts[:, end, t, c], n).cumsum()

    def _depths(self, curves: Curves, own: int) -> Array:
        cells = np.repeat(curves.grid.cells, curves.n_channels)[None]

        def look_up(rows: slice) -> Array:
            below, above = count_all(curves.values[rows], self._reference.ordered)
            started = np.take_along_axis(self._ends[0], self.n_samples_fit_ - above, axis=2)
            open_bands = (started - np.take_along_axis(self._ends[1], below, axis=2)) / 2
            return project(open_bands.reshape(cells.size, -1).T.copy(), cells)[:, 0]

        lengths = self._workers.rows(look_up, len(curves), cost=50 * cells.size, size=cells.size)
        return self._share(lengths, curves, own)
