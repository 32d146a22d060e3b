"""Total variation depth and modified shape similarity (Huang and Sun, 2019)."""

import math

import numpy as np
from sklearn.utils import Bunch

from .._core.params import POSITIVE
from .._core.typing import Array, CurvesLike
from .._input.curves import Curves
from .._stats.similarity import ShapeSimilarity
from .._stats.trimming import shares_kept
from ..depth import TotalVariationDepth
from ..depth._shared.wrapping import fresh_depth
from ._box import BoxDetector


class TVDMSSOutlierDetector(BoxDetector):
    """Flags curves of an odd shape, and then those that pass a boxplot of the others.

    The modified shape similarity (MSS) says how well a curve's steps follow those of the
    sample, whatever its level. A *shape* outlier has an MSS below the lower fence of the
    ordinary boxplot, in any channel. A *magnitude* outlier passes the fences of a functional
    boxplot. Its envelope holds half of the sample: the curves with the greatest total variation
    depth (TVD) that are not shape outliers.

    ``score_samples`` is minus the larger of the two excesses, each as a multiple of its factor.

    Parameters
    ----------
    contamination : float in (0, 0.5] or "auto", default="auto"
        "auto" uses the two factors. A number is the share of training curves to flag, and both
        factors are scaled to match.
    factor : float, default=1.5
        The distance of the functional boxplot's fences from its envelope, in envelope widths.
    shape_factor : float, default=1.5
        How far the MSS may lie below its lower quartile, in interquartile ranges.

    Attributes
    ----------
    depth_ : TotalVariationDepth
        The fitted depth.
    envelope_ : ndarray of shape (2, n_points, n_channels)
        The lower and the upper edge of the central curves.
    offset_ : float
        Curves that score lower are outliers. It is -1 under "auto".
    fences_ : ndarray of shape (2, n_points, n_channels)
        The lower and the upper fence, which a magnitude outlier passes.
    mss_limits_ : ndarray of shape (n_channels,)
        The MSS below which a curve is a shape outlier.
    {input_attributes}

    See Also
    --------
    SequentialOutlierDetector : Also tells the kinds of outlier apart.
    OutlierScreen : The detector to pick when the kind of outlier is unknown.

    References
    ----------
    {huang_2019}

    Examples
    --------
    >>> from skdepth import TVDMSSOutlierDetector
    >>> from skdepth.datasets import make_outlier_curves
    >>> X, y = make_outlier_curves(model=5, contamination=0.04, random_state=0)
    >>> TVDMSSOutlierDetector().fit(X).indices(X[y == 1]).shape_outlier
    array([ True,  True,  True,  True])
    """

    _constraints = {"shape_factor": POSITIVE}
    _needs_ordered_points = True

    def __init__(
        self,
        contamination: float | str = "auto",
        *,
        factor: float = 1.5,
        shape_factor: float = 1.5,
        n_jobs: int | None = None,
        verbose: bool = False,
    ) -> None:
        self.contamination = contamination
        self.factor = factor
        self.shape_factor = shape_factor
        self.n_jobs = n_jobs
        self.verbose = verbose

    @property
    def fences_(self) -> Array:
        self._check_fitted()
        return self.envelope_ + self.offset_ * self.factor * np.array([self._width, -self._width])

    @property
    def mss_limits_(self) -> Array:
        self._check_fitted()
        return self._hinge + self.offset_ * self.shape_factor * self._range

    def indices(self, X: CurvesLike) -> Bunch:
        """The two measures of each curve, and the kind of each outlier.

        Returns
        -------
        Bunch
            ``tvd`` of shape (n_curves,), and ``mss`` of shape (n_curves, n_channels). The masks
            ``shape_outlier`` and ``magnitude_outlier``, of shape (n_curves,), divide the curves
            that ``predict`` flags between them. One that is odd in both ways is a shape outlier.
        """
        curves = self.read_curves(X)
        mss = self._recall(curves)
        odd_shape = self._shape_scores(mss) < self.offset_
        return Bunch(
            tvd=self.depth_.columns(curves)[:, 0],
            mss=mss,
            shape_outlier=odd_shape,
            magnitude_outlier=(self._combine(curves, mss) < self.offset_) & ~odd_shape,
        )

    def _fit(self, curves: Curves) -> Array:
        n = len(curves)
        self._similarities = [ShapeSimilarity(curves, c) for c in range(curves.n_channels)]
        # Replicates stay in. They move a rank by little, while a smaller sample raises every MSS.
        mss = self._remember(curves, self._measure(curves, members=True))
        # Tukey's hinges are the medians of the two halves, which share the middle value.
        ordered, half = np.sort(mss, axis=0), math.ceil(n / 2)
        self._hinge = np.median(ordered[:half], axis=0)
        # One curve more or less in a count moves the MSS by about 1 / n, so a smaller range
        # says only that most curves tie.
        self._range = np.maximum(np.median(ordered[-half:], axis=0) - self._hinge, 1 / n)

        self.depth_ = fresh_depth(TotalVariationDepth(), self)
        depths = self.depth_.fit_columns(curves)[:, 0]
        rows = np.flatnonzero(self._shape_scores(mss) >= -1)
        if len(rows) < half:  # many channels can each find a different few
            rows = np.flatnonzero(shares_kept(self._shape_scores(mss), half))
        self._fit_box(curves.take(rows[shares_kept(depths[rows], half) > 0]), curves)
        return self._combine(curves, mss)

    def _score(self, curves: Curves) -> Array:
        return self._combine(curves, self._recall(curves))

    def _unseen(self, curves: Curves) -> Array:
        return self._measure(curves, members=False)

    def _measure(self, curves: Curves, *, members: bool) -> Array:
        return np.column_stack(
            [one.measure(curves, self._workers, members=members) for one in self._similarities]
        )

    def _shape_scores(self, mss: Array) -> Array:
        return ((mss - self._hinge) / self._range).min(axis=1) / self.shape_factor

    def _combine(self, curves: Curves, mss: Array) -> Array:
        return np.minimum(self._shape_scores(mss), -self._box_factors(curves) / self.factor)

    def _own_offset(self, scores: Array) -> float:
        return -1.0
