"""Directional outlyingness and the outlyingness matrix (Dai and Genton, 2018)."""

from typing import Any

import numpy as np
from sklearn.utils import Bunch

from .._core.params import FLAG, NONE, Constraint, one_of
from .._core.typing import Array, CurvesLike, Seed
from .._input.curves import Curves
from .._input.grid import Grid
from .._kernels.outlyingness import MOST_FUSED_CHANNELS, mahalanobis_moments
from .._kernels.pointwise import moments, set_lengths
from ..base import BaseDepth
from ._shared.incremental import Incremental
from ._shared.pointwise import Mahalanobis, Projection, Skewed


def _are_weights(value: Any) -> bool:
    try:
        weights = np.asarray(value, dtype=float)
    except (TypeError, ValueError):
        return False
    return bool(
        weights.ndim and np.isfinite(weights).all() and weights.any() and weights.min() >= 0
    )


WEIGHTS = NONE | one_of("spread") | Constraint(_are_weights, "an array of weights >= 0, not all 0")
POINTWISE = one_of("mahalanobis", "projection", "skewed")


class DirectionalOutlyingness(Incremental, BaseDepth):
    r"""Splits a curve's outlyingness into magnitude (MO) and shape (VO).

    At each point :math:`O(t) = (1/d(t) - 1)\,v(t)`, where :math:`d` is a depth and
    :math:`v` the unit vector from the centre to the reading. Then

    .. math:: MO = \operatorname{avg}_t O, \quad
              VO = \operatorname{avg}_t \|O - MO\|^2, \quad FO = \|MO\|^2 + VO.

    ``transform`` gives MO, one column a channel, and then VO. ``score_samples`` is -FO.

    Parameters
    ----------
    pointwise : {"mahalanobis", "projection", "skewed"}, default="mahalanobis"
        The depth at a point. The first makes :math:`\|O\|` the squared distance from the
        mean and covariance. The second, which resists outliers in the reference, makes it
        the largest ``|projection - median| / MAD``. The third is like the second, but has a
        scale for each side of the median, so that a long tail does not look outlying.
    weights : array of shape (n_points,), "spread" or None, default=None
        Multiplies the grid's weights. "spread" is proportional to the pointwise standard
        deviation or MAD, each channel's taken relative to its mean.
    squared : bool, default=True
        Whether the Mahalanobis distance is squared, as in the paper. Unsquared, MO and VO
        have lighter tails, which suits a linear model. No effect on the other depths.
    n_projections : int, default=50
        Random directions for "projection" and "skewed" with several channels, besides
        their axes.
    random_state : int, RandomState or None, default=0
        Seeds the directions.

    Attributes
    ----------
    weights_ : ndarray of shape (n_points,)
        The weights in use, which sum to 1.
    location_, scale_ : ndarray of shape (n_points, n_channels)
        The pointwise mean and standard deviation for "mahalanobis", else the median and MAD.
    pinned_ : ndarray of bool, of shape (n_points, n_channels)
        True where the reference has no spread, so that ``scale_`` is a stand-in.
    {depth_attributes}

    See Also
    --------
    MSPlotOutlierDetector : Flags curves by their MO and VO.
    OutlierMapDetector : Flags curves by the "skewed" outlyingness.

    Notes
    -----
    {average}

    References
    ----------
    {dai_2019}
    {dai_2018_matrix}
    {rousseeuw_2018}

    Examples
    --------
    >>> from skdepth import DirectionalOutlyingness
    >>> model = DirectionalOutlyingness().fit([[-1, -1], [0, 0], [1, 1]])
    >>> model.transform([[2, 2], [-2, 2]])  # a shifted curve, then a tilted one
    array([[ 4.,  0.],
           [ 0., 16.]])
    """

    _constraints = {"pointwise": POINTWISE, "weights": WEIGHTS, "squared": FLAG}

    def __init__(
        self,
        pointwise: str = "mahalanobis",
        weights: Any = None,
        *,
        squared: bool = True,
        n_projections: int = 50,
        random_state: Seed = 0,
        n_jobs: int | None = None,
        verbose: bool = False,
    ) -> None:
        super().__init__(n_jobs=n_jobs, verbose=verbose)
        self.pointwise = pointwise
        self.weights = weights
        self.squared = squared
        self.n_projections = n_projections
        self.random_state = random_state

    @property
    def location_(self) -> Array:
        self._check_fitted()
        return self._model.centre.T.copy()

    @property
    def scale_(self) -> Array:
        self._check_fitted()
        return self._model.scale.T.copy()

    @property
    def pinned_(self) -> Array:
        self._check_fitted()
        return self._model.pinned.T.copy()

    def decompose(self, X: CurvesLike) -> Bunch:
        """Compute every measure of outlyingness for each curve.

        Returns
        -------
        Bunch
            ``pointwise`` of shape (n_curves, n_points, n_channels), with one more axis for
            surfaces; ``mo`` of shape (n_curves, n_channels); ``vo`` and ``fo`` of shape
            (n_curves,); and the matrices ``fom`` and ``vom`` of shape (n_curves, n_channels,
            n_channels).
        """
        curves = self.read_curves(X)
        vectors = self._finite(self._model.map(self._vectors, curves, self._workers))
        mo, vom = moments(vectors, self.weights_)
        fom = vom + mo[:, :, None] * mo[:, None, :]
        return Bunch(
            pointwise=vectors.transpose(0, 2, 1).reshape(len(curves), *curves.grid.shape, -1),
            mo=mo,
            vo=np.einsum("icc->i", vom),
            fo=np.einsum("icc->i", fom),
            fom=fom,
            vom=vom,
        )

    def pointwise_outlyingness(self, X: CurvesLike) -> Array:
        """How outlying each curve is at each point, whatever the direction.

        Returns
        -------
        ndarray of shape (n_curves, n_points)
            The length of O, with the points in ascending order. A surface is flattened.
        """
        curves = self.read_curves(X)
        lengths = self._model.map(lambda _, found: self._lengths(found), curves, self._workers)
        return self._finite(lengths)

    def _least_curves(self, curves: Curves) -> int:
        return 2

    def _fit(self, curves: Curves) -> None:
        if self.pointwise == "mahalanobis":
            self._model = Mahalanobis(curves, self._workers)
        else:
            model = Projection if self.pointwise == "projection" else Skewed
            self._model = model(curves, self._workers, self.n_projections, self.random_state)
        self._after_adding()

    def _after_adding(self) -> None:
        weights = self._grid.weights * self._emphasis(self._grid)
        self.weights_ = weights / weights.sum()

    def _emphasis(self, grid: Grid) -> Array | float:
        if self.weights is None:
            return 1.0
        if isinstance(self.weights, str):
            spread = self._model.scale
            return (spread / spread.mean(axis=1, keepdims=True)).sum(axis=0)
        weights = np.asarray(self.weights, dtype=float)
        if weights.shape not in (grid.shape, grid.cells.shape):
            raise ValueError(
                f"The 'weights' parameter has shape {weights.shape}, but the grid has shape "
                f"{grid.shape}. Give one weight for each point."
            )
        return weights.ravel()[slice(None) if grid.order is None else grid.order]

    def _transform(self, curves: Curves) -> Array:
        return _mo_and_vo(self._moments(curves))

    def _hold_out(self, curves: Curves) -> Array:
        if self.pointwise != "mahalanobis":
            return super()._hold_out(curves)
        self._fit(curves)

        def summarise(deviation: Array, squared: Array) -> Array:
            return self._summarise(deviation, Mahalanobis.held_out(squared, len(curves)))

        return _mo_and_vo(self._model.map(summarise, curves, self._workers))

    def moments(self, X: CurvesLike) -> Array:
        """MO and VOM alone, which takes far less memory than ``decompose``.

        Returns
        -------
        ndarray of shape (n_curves, 1 + n_channels, n_channels)
            For each curve the vector MO, with the matrix VOM in the rows below it.
        """
        return self._moments(self.read_curves(X))

    def _moments(self, curves: Curves) -> Array:
        model = self._model
        if not isinstance(model, Mahalanobis) or curves.n_channels > MOST_FUSED_CHANNELS:
            return model.map(self._summarise, curves, self._workers)
        fitted = model.centre, model.inverse, model.whitener, model.shrink, self.weights_
        return self._workers.rows(
            lambda rows: mahalanobis_moments(curves.values[rows], *fitted, bool(self.squared)),
            len(curves),
            cost=model.steps * model.centre.size,
        )

    def _lengths(self, outlyingness: Array) -> Array:
        as_is = self.squared or self.pointwise != "mahalanobis"
        return outlyingness if as_is else np.sqrt(outlyingness)

    def _vectors(self, deviation: Array, outlyingness: Array) -> Array:
        set_lengths(deviation, self._lengths(outlyingness), self._model.shrink)
        return deviation

    def _summarise(self, deviation: Array, outlyingness: Array) -> Array:
        mo, vom = moments(self._vectors(deviation, outlyingness), self.weights_)
        return np.concatenate([mo[:, None], vom], axis=1)

    def to_depth(self, columns: Array) -> Array:
        return -((columns[:, :-1] ** 2).sum(axis=1) + columns[:, -1])

    def is_sum_over_grid(self, n_channels: int) -> bool:
        """Say whether the depth can be computed on one strip of the grid at a time."""
        return self.pointwise == "mahalanobis" and self.weights is None

    def strip_means(self, X: CurvesLike) -> Array:
        """Fit on a strip of the grid, and give each curve's -FO on that strip."""
        with self._fitting_on(X) as curves:
            self.n_samples_fit_ = len(curves)
            return self.to_depth(self._fit_transform(curves))

    def from_grid_means(self, means: Array) -> Array:
        """Turn the mean of all ``strip_means`` into columns, with all of FO in the place of VO."""
        return -means[:, None]

    def _column_names(self) -> list[str]:
        p = self.n_channels_in_
        return [*(["mo"] if p == 1 else [f"mo{c}" for c in range(p)]), "vo"]


def _mo_and_vo(stacked: Array) -> Array:
    return np.column_stack([stacked[:, 0], np.einsum("icc->i", stacked[:, 1:])])
