"""Methods that count the curves lying on one side of a curve: extremality and half regions."""

import numpy as np

from .._core.typing import Array
from .._core.work import check_work
from .._input.curves import Curves
from .._kernels.sides import count_one_sided
from ..base import BaseDepth
from ._shared.masks import RankedReference
from ._shared.rank_average import RankAverage, Terms


class _OneSided(RankAverage):
    """Built on the shares of the reference that are at most, and at least, the curve.

    The modified forms take them point by point; the strict ones over the whole grid.
    """

    def __init__(
        self,
        modified: bool = False,
        *,
        max_work: float = 1e12,
        max_reference: int | None = None,
        n_jobs: int | None = None,
        verbose: bool = False,
    ) -> None:
        super().__init__(n_jobs=n_jobs, verbose=verbose)
        self.modified = modified
        self.max_work = max_work
        self.max_reference = max_reference

    def is_sum_over_grid(self, n_channels: int) -> bool:
        return self.modified

    def _fit(self, curves: Curves) -> None:
        if self.modified:
            super()._fit(curves)
        else:
            self._reference = RankedReference(curves, self._workers)

    def _transform(self, curves: Curves) -> Array:
        if self.modified:
            return super()._transform(curves)
        return self._strict(curves, self.n_samples_fit_)

    def _fit_transform(self, curves: Curves) -> Array:
        if self.modified:
            return super()._fit_transform(curves)
        self._fit(curves)
        return self._strict(curves, len(curves))

    def _hold_out(self, curves: Curves) -> Array:
        if self.modified:
            return super()._hold_out(curves)
        self._fit(curves)
        return self._strict(curves, len(curves) - 1)

    def _strict(self, curves: Curves, n: int) -> Array:
        """The terms, with "above" read as "above somewhere", and "below" likewise."""
        cost = self._reference.ranks.size / 40
        check_work(self, cost * len(curves), "modified=True")
        nowhere = self._reference.totals(curves, count_one_sided, cost, self._workers)
        above, below = (self.n_samples_fit_ - nowhere).transpose(2, 0, 1)
        parts = zip(self._terms(below, n), self._terms(above, n), strict=True)
        terms = np.stack([of_below[0] + of_above[1] for of_below, of_above in parts], axis=2)
        return self.from_grid_means(terms) / (n * curves.n_channels)


class Extremality(_OneSided):
    r"""How far a curve lies toward the bottom, and toward the top, of the sample.

    .. math:: HEM(x) = 1 - \frac{\#\{R_i \le x \text{ everywhere}\}}{n}, \qquad
              hEM(x) = 1 - \frac{\#\{R_i \ge x \text{ everywhere}\}}{n}

    ``transform`` gives hyperextremality, which is high for **low** curves, and then
    hypoextremality, which is high for high ones. These are not depths, so there is no
    ``score_samples``.

    Parameters
    ----------
    modified : bool, default=False
        Count the share of time that a reference curve is on that side (MHEM and MhEM).
        Better for curves that cross often, where the strict forms are all near 1.
    {max_reference}
        Otherwise a value errs by less than 1 / ``max_reference``. It applies only if
        ``modified``.

    Attributes
    ----------
    {depth_attributes}

    See Also
    --------
    ExtremalityOutlierDetector : Flags the most extreme curves on each side.
    HalfRegionDepth : A depth from the same two shares.

    Notes
    -----
    {notation}

    References
    ----------
    {franco_pereira}

    Examples
    --------
    >>> from skdepth import Extremality
    >>> R = [[2, 1, 1], [4, 3, 2], [6, 5, 5]]
    >>> Extremality(modified=True).fit(R).transform([[4.5, 2, 4]]).round(3)
    array([[0.444, 0.556]])
    """

    def _terms(self, count: Array, n: int) -> Terms:
        return [(0 * count, count), (count, 0 * count)]

    def _column_names(self) -> list[str]:
        return ["hyperextremality", "hypoextremality"]


class HalfRegionDepth(_OneSided, BaseDepth):
    r"""The smaller of the shares of curves wholly above, and wholly below, a curve.

    .. math:: HRD(x) = \min(\#\{R_i \le x \text{ everywhere}\},
              \#\{R_i \ge x \text{ everywhere}\}) / n

    Parameters
    ----------
    modified : bool, default=False
        Count the share of time that a reference curve is on that side.
    {max_reference}
        Otherwise a value errs by less than 1 / ``max_reference``. It applies only if
        ``modified``.

    Attributes
    ----------
    {depth_attributes}

    See Also
    --------
    Extremality : Keeps the two sides apart.
    ModifiedBandDepth : The depth to try first.

    Notes
    -----
    {notation}

    References
    ----------
    {lopez_pintado_2011}

    Examples
    --------
    >>> from skdepth import HalfRegionDepth
    >>> HalfRegionDepth().fit_transform([[0, 0], [1, 1], [2, 3], [3, 2]]).ravel()
    array([0.25, 0.5 , 0.25, 0.25])
    """

    def _terms(self, count: Array, n: int) -> Terms:
        return [(0 * count, n - count), (n - count, 0 * count)]

    def from_grid_means(self, means: Array) -> Array:
        return means.min(axis=2, keepdims=True).sum(axis=1)
