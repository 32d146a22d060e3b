"""Depths that average a pointwise depth over the grid."""

import numpy as np

from .._core.params import one_of
from .._core.typing import Array, CurvesLike, Seed
from .._input.curves import Curves
from .._kernels.products import project
from ..base import BaseDepth
from ._shared.incremental import Incremental
from ._shared.pointwise import Halfspace, Mahalanobis, Projection
from ._shared.rank_average import RankAverage, Terms


class TotalVariationDepth(RankAverage, BaseDepth):
    r"""A depth that is largest where half of the reference lies at or below the curve.

    .. math:: TVD(x) = \operatorname{avg}_t [F_t (1 - F_t)]

    where :math:`F_t` is the share of the reference at or below :math:`x(t)`.

    Parameters
    ----------
    {max_reference}
        Otherwise the depth errs by less than 1 / ``max_reference``.

    Attributes
    ----------
    {depth_attributes}

    See Also
    --------
    TVDMSSOutlierDetector : The detector that is built on this depth.
    ModifiedBandDepth : The depth to try first.

    Notes
    -----
    {average}

    References
    ----------
    {huang_2019}

    Examples
    --------
    >>> from skdepth import TotalVariationDepth
    >>> TotalVariationDepth().fit_transform([[0, 0], [1, 1], [2, 2], [3, 3]]).ravel()
    array([0.1875, 0.25  , 0.1875, 0.    ])
    """

    def __init__(
        self, *, max_reference: int | None = None, n_jobs: int | None = None, verbose: bool = False
    ) -> None:
        super().__init__(n_jobs=n_jobs, verbose=verbose)
        self.max_reference = max_reference

    def _terms(self, count: Array, n: int) -> Terms:
        return [(0 * count, count * (n - count))]

    def _denominator(self, n: int) -> float:
        return n * n


class IntegratedDepth(Incremental, RankAverage, BaseDepth):
    r"""A pointwise depth, averaged over the grid.

    .. math:: D(x) = \operatorname{avg}_t\, d(x(t);\, R_1(t), \dots, R_n(t))

    Parameters
    ----------
    pointwise : str, default="fraiman_muniz"
        - "fraiman_muniz": :math:`1 - |1/2 - F_t|`, with :math:`F_t` the share of the
          reference at or below the reading; averaged over channels.
        - "halfspace": the least share in a closed halfspace through the reading (FM1 in
          Dai and Genton). Exact for one channel; over random directions for more.
        - "mahalanobis": :math:`1/(1 + d^2)` (FM2).
        - "projection": ``1 / (1 + max |projection - median| / MAD)``.
    n_projections : int, default=50
        Random directions for "halfspace" and "projection" with several channels.
    random_state : int, RandomState or None, default=0
        Seeds the directions.
    {max_reference}
        Otherwise the depth errs by less than 1 / ``max_reference``. It applies to "fraiman_muniz"
        and to one-channel "halfspace".

    Attributes
    ----------
    {depth_attributes}

    See Also
    --------
    RandomProjectionDepth : Averages over random projections instead of grid points.
    PartiallyObservedDepth : An integrated depth for curves with gaps.

    Notes
    -----
    {notation}
    {average}

    References
    ----------
    {fraiman_2001}
    {dai_2018_matrix}

    Examples
    --------
    >>> from skdepth import IntegratedDepth
    >>> IntegratedDepth("mahalanobis").fit_transform([[-1, -1], [0, 0], [1, 1]]).ravel()
    array([0.5, 1. , 0.5])
    """

    _constraints = {"pointwise": one_of("fraiman_muniz", "halfspace", "mahalanobis", "projection")}

    def __init__(
        self,
        pointwise: str = "fraiman_muniz",
        *,
        n_projections: int = 50,
        random_state: Seed = 0,
        max_reference: int | None = None,
        n_jobs: int | None = None,
        verbose: bool = False,
    ) -> None:
        super().__init__(n_jobs=n_jobs, verbose=verbose)
        self.pointwise = pointwise
        self.n_projections = n_projections
        self.random_state = random_state
        self.max_reference = max_reference

    @property
    def _takes_least(self) -> bool:
        return self.pointwise == "halfspace"

    def _least_curves(self, curves: Curves) -> int:
        return 2

    def _is_ranked(self, n_channels: int) -> bool:
        one_axis = self.pointwise == "halfspace" and n_channels == 1
        return one_axis or self.pointwise == "fraiman_muniz"

    def is_sum_over_grid(self, n_channels: int) -> bool:
        return self._is_ranked(n_channels) or self.pointwise == "mahalanobis"

    def _terms(self, count: Array, n: int) -> Terms:
        if self.pointwise == "halfspace":
            return [(n - count, n - count)]
        return [(0 * count, n - np.abs(count - n / 2))]

    def _fit(self, curves: Curves) -> None:
        if self._is_ranked(curves.n_channels):
            super()._fit(curves)
        elif self.pointwise == "mahalanobis":
            self._model = Mahalanobis(curves, self._workers)
        else:
            model = Halfspace if self.pointwise == "halfspace" else Projection
            self._model = model(curves, self._workers, self.n_projections, self.random_state)

    def _transform(self, curves: Curves) -> Array:
        if self._is_ranked(curves.n_channels):
            return super()._transform(curves)
        return self._by_model(curves, held_out=False)

    def _fit_transform(self, curves: Curves) -> Array:
        if self._is_ranked(curves.n_channels):
            return super()._fit_transform(curves)
        self._fit(curves)
        return self._by_model(curves, held_out=False)

    def _hold_out(self, curves: Curves) -> Array:
        if self._is_ranked(curves.n_channels):
            return super()._hold_out(curves)
        if self.pointwise == "projection":
            return super(RankAverage, self)._hold_out(curves)
        self._fit(curves)
        return self._by_model(curves, held_out=True)

    def strip_means(self, X: CurvesLike) -> Array:
        with self._fitting_on(X) as curves:
            self.n_samples_fit_ = len(curves)
            return self._fit_transform(curves)[:, None]

    def _by_model(self, curves: Curves, held_out: bool) -> Array:
        n, cells = self.n_samples_fit_, curves.grid.cells[None]
        if isinstance(self._model, Halfspace):
            counts = self._model.least_counts(curves, self._workers).T - held_out
            return project(counts.astype(float, order="C"), cells) / ((n - held_out) * cells.sum())

        def average(deviation: Array, outlyingness: Array) -> Array:
            if held_out:
                outlyingness = Mahalanobis.held_out(outlyingness, n)
            return project(1 / (1 + outlyingness), cells) / cells.sum()

        return self._model.map(average, curves, self._workers)
