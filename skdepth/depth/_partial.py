"""A depth for curves with gaps (Elías, Jiménez, Paganoni and Sangalli, 2023)."""

import numpy as np
from sklearn.utils import Tags

from .._core.params import one_of
from .._core.typing import Array
from .._input.curves import Curves
from ..base import BaseDepth
from ._shared.ranks import count_all, sort_columns


class PartiallyObservedDepth(BaseDepth):
    r"""A depth that takes NaN as a reading that was not made, and fills no gap.

    A curve is ranked only at the points where it was seen, among the reference curves that
    were seen there too. A point counts in proportion to their number :math:`n_t`:

    .. math:: D(x) = \sum_t n_t\, d(F_t) \Big/ \sum_t n_t

    Here :math:`F_t` is the share of those curves at or below :math:`x(t)`. The sums run over the
    points and channels where :math:`x` was seen, and are weighted by the grid.

    Whether a reading is missing should not depend on its value. The depth of a curve with few
    readings varies more, so such curves turn up more often at both ends of the ranking.

    Parameters
    ----------
    pointwise : {"modified_band", "fraiman_muniz"}, default="modified_band"
        The depth at a point: :math:`2F(1 - F)`, or :math:`1 - |1/2 - F|`.

    Attributes
    ----------
    n_observed_ : ndarray of shape (n_points, n_channels)
        The number of reference curves seen at each point.
    {depth_attributes}

    See Also
    --------
    GridInterpolator : Fills the gaps instead, so that any method can be used.
    IntegratedDepth : Equals the "fraiman_muniz" form on curves without gaps.

    References
    ----------
    {elias_2023}

    Examples
    --------
    >>> from numpy import nan
    >>> from skdepth import PartiallyObservedDepth
    >>> X = [[0, 0, nan], [1, nan, 1], [2, 2, 2], [nan, 3, 3], [4, 4, 4]]
    >>> PartiallyObservedDepth().fit(X).score_samples([[nan, 2.5, 2.5], [9, nan, nan]])
    array([0.5, 0. ])
    """

    _constraints = {"pointwise": one_of("modified_band", "fraiman_muniz")}

    def __init__(
        self, pointwise: str = "modified_band", *, n_jobs: int | None = None, verbose: bool = False
    ) -> None:
        super().__init__(n_jobs=n_jobs, verbose=verbose)
        self.pointwise = pointwise

    def _fit(self, curves: Curves) -> None:
        gaps = np.isnan(curves.values)
        self.n_observed_ = len(curves) - gaps.sum(axis=0)
        # As infinity, a gap sorts last and is never at or below a reading.
        filled = curves.with_values(np.where(gaps, np.inf, curves.values))
        self._ordered = sort_columns(filled, self._workers)

    def _transform(self, curves: Curves, own: int = 0) -> Array:
        """With ``own=1``, each curve's own reading is taken out of the counts."""
        counts = (self.n_observed_ - own).clip(0)[:, :, None]
        weights = counts * curves.grid.cells[:, None, None]

        def sums(rows: slice) -> Array:
            values = curves.values[rows]
            seen = ~np.isnan(values)
            _, above = count_all(np.where(seen, values, 0), self._ordered)
            shares = (self.n_samples_fit_ - own - above) / np.maximum(counts, 1)
            used = weights * seen.transpose(1, 2, 0)
            terms = np.stack([used * self._at_a_point(shares), used]).reshape(2, -1, len(values))
            # Each curve's terms are summed as one contiguous row, so the batch changes no digit.
            return np.ascontiguousarray(terms.transpose(2, 0, 1)).sum(axis=2)

        size = curves.table.shape[1]
        total, weight = self._workers.rows(sums, len(curves), cost=40 * size, size=4 * size).T
        if not weight.all():
            raise ValueError(
                f"{self._name} cannot rank {(weight == 0).sum()} curve(s) that are NaN wherever "
                "the other curves have a reading. At least one point must be shared with the "
                "reference, so drop those curves or fill their gaps with GridInterpolator."
            )
        return total / weight

    def _hold_out(self, curves: Curves) -> Array:
        self._fit(curves)
        return self._transform(curves, own=1)

    def _at_a_point(self, shares: Array) -> Array:
        if self.pointwise == "fraiman_muniz":
            return 1 - np.abs(0.5 - shares)
        return 2 * shares * (1 - shares)

    def __sklearn_tags__(self) -> Tags:
        tags = super().__sklearn_tags__()
        tags.input_tags.allow_nan = True
        return tags
