"""Fit a depth on pointwise means and covariances one chunk of curves at a time."""

from typing import Self

from sklearn.utils.metaestimators import available_if

from ..._core.estimator import require_curves
from ..._core.params import check_params, estimator_with
from ..._core.typing import CurvesLike
from ..._input.curves import Curves
from ..._input.grid import Grid
from ..._input.labels import Labels
from ..._input.matching import Layout, match
from ..._stats.moments import Moments
from ...base import CurveTransformer
from .pointwise import Mahalanobis, PointwiseModel

when_mahalanobis = available_if(lambda self: self.pointwise == "mahalanobis")
_MERGEABLE = estimator_with("moments_for", "a DirectionalOutlyingness or an IntegratedDepth")


class Incremental(CurveTransformer):
    """Adds ``partial_fit`` and ``merge`` to a depth whose ``pointwise`` is "mahalanobis"."""

    pointwise: str
    _model: PointwiseModel

    @when_mahalanobis
    def partial_fit(self, X: CurvesLike, y: object = None) -> Self:
        """Add curves to the reference; only for ``pointwise="mahalanobis"``.

        Chunks of any size, in any order, give the same model as one ``fit`` on all of them.

        {returns_fitted}
        """
        if self.__sklearn_is_fitted__():
            return self._add(Moments.of(super().read_curves(X), self._workers))
        with self._fitting_on(X, least=1) as curves:
            self.n_samples_fit_ = len(curves)
            self._fit(curves)
        return self

    @when_mahalanobis
    def merge(self, other: Self) -> Self:
        """Add the reference of another depth to this one; only for ``pointwise="mahalanobis"``.

        Parameters
        ----------
        other : depth
            A depth of this class, fitted on other curves with the same grid and channels.

        {returns_fitted}
        """
        self._check_fitted()
        check_params("merge", {"other": _MERGEABLE}, other=other)
        return self._add(other.moments_for(self._grid, self.n_channels_in_, self._labels))

    def moments_for(self, grid: Grid, n_channels: int, labels: Labels) -> Moments:
        """Give the means and covariances that ``merge`` needs, if the two depths can merge."""
        self._check_fitted()
        match(self._layout, Layout(grid, labels, n_channels), None)
        # A depth on ranks has no model, or that of an earlier fit.
        model = getattr(self, "_model", None) if self.pointwise == "mahalanobis" else None
        moments = getattr(model, "moments", None)
        if moments is None:
            raise ValueError(
                f"This {self._name} was fitted with another 'pointwise', or kept too little to "
                "add curves. Fit it anew."
            )
        return moments

    def read_curves(self, X: CurvesLike) -> Curves:
        curves = super().read_curves(X)
        require_curves(self.n_samples_fit_, self._least_curves(curves), self._name)
        return curves

    def _add(self, moments: Moments) -> Self:
        total = self.moments_for(self._grid, self.n_channels_in_, self._labels) + moments
        self._model, self.n_samples_fit_ = Mahalanobis.from_moments(total), total.n
        self._after_adding()
        return self

    def _after_adding(self) -> None:
        """Bring up to date whatever else was learned from the model."""
