"""P-values for any detector, by split conformal inference."""

import math
import warnings
from typing import Any, Self

import numpy as np
from sklearn.base import MetaEstimatorMixin, clone
from sklearn.utils import Tags, check_random_state, get_tags

from .._core.estimator import Estimator
from .._core.params import DEPTH, NONE, Rule, check_params, count_of, number
from .._core.typing import Array, CurvesLike, Seed
from .._input.foreign import check_whole, copy_input_attributes, count_rows, take_rows
from ..base import ThresholdMixin
from ._screen import OutlierScreen


class ConformalOutlierDetector(ThresholdMixin, MetaEstimatorMixin, Estimator):
    """Gives a detector a false-alarm rate that holds in finite samples.

    The detector is fitted on part of a **clean** sample, and scores the m curves of the
    rest. A new curve's p-value is ``(1 + the number that score no higher) / (m + 1)``.
    If it is exchangeable with the sample, the chance that p is at most alpha is at most
    alpha. Outliers in the sample make the p-values too large.

    Parameters
    ----------
    detector : detector, default=None
        Anything with ``fit`` and ``score_samples``, lower being more abnormal: a depth, a
        pipeline and ``IsolationForest`` all do. None is :class:`OutlierScreen`.
    alpha : float, default=0.05
        ``predict`` flags p-values of at most this. It takes ``m >= 1 / alpha - 1``.
    calibration_size : float, default=0.5
        The share of the sample held back for the p-values.
    random_state : int, RandomState or None, default=0
        Seeds the split.

    Attributes
    ----------
    detector_ : detector
        The fitted detector.
    calibration_scores_ : ndarray of shape (m,)
        The scores of the curves held back, ascending.
    offset_ : float
        A curve scores lower exactly when its p-value is at most ``alpha``.

    References
    ----------
    Bates, Candès, Lei, Romano and Sesia (2023), Testing for outliers with conformal p-values.

    Examples
    --------
    >>> from skdepth import ConformalOutlierDetector
    >>> from skdepth.datasets import make_gaussian_curves
    >>> X = make_gaussian_curves(198, random_state=0)
    >>> ConformalOutlierDetector().fit(X).p_values(X[:1] + 50)
    array([0.01])
    """

    _rules = {
        "detector": Rule(DEPTH.allows, "any object with fit and score_samples") | NONE,
        "alpha": number(0, 1),
        "calibration_size": number(0, 1),
        "fdr": number(0, 1),
    }

    def __init__(
        self,
        detector: Any = None,
        alpha: float = 0.05,
        *,
        calibration_size: float = 0.5,
        random_state: Seed = 0,
    ) -> None:
        self.detector = detector
        self.alpha = alpha
        self.calibration_size = calibration_size
        self.random_state = random_state

    def fit(self, X: CurvesLike, y: object = None) -> Self:
        """Fit on one part of ``X`` and calibrate on the other. ``y`` is ignored."""
        with self._fitting():
            self.detector_ = (
                OutlierScreen() if self.detector is None else clone(self.detector, safe=False)
            )
            check_whole(self.detector_, X)
            n = count_rows(X)
            m = count_of(self.calibration_size, n)
            self._require_calibration(m, n, "alpha", self.alpha)
            rows = check_random_state(self.random_state).permutation(n)
            self.detector_.fit(take_rows(X, rows[m:]))
            self.calibration_scores_ = np.sort(self.detector_.score_samples(take_rows(X, rows[:m])))
            self.offset_ = float(self.calibration_scores_[min(count_of(self.alpha, m + 1), m) - 1])
            self._n_samples = n
            self._check_ties()
            copy_input_attributes(self.detector_, self)
        return self

    def score_samples(self, X: CurvesLike) -> Array:
        """The detector's scores. The lower, the more abnormal."""
        self._check_fitted()
        return self.detector_.score_samples(X)

    def p_values(self, X: CurvesLike) -> Array:
        """For each curve, the p-value of its being like the training curves."""
        scores, known = self.score_samples(X), self.calibration_scores_
        return (1 + known.searchsorted(scores, "right")) / (len(known) + 1)

    def select_outliers(self, X: CurvesLike, fdr: float = 0.1) -> Array:
        """Pick outliers from a batch, by the rule of Benjamini and Hochberg.

        Unlike ``predict``, the answer for a curve depends on the rest of the batch.

        Parameters
        ----------
        X : curves
            The batch.
        fdr : float, default=0.1
            The false discovery rate: the expected share of ordinary curves among those picked.

        Returns
        -------
        ndarray of bool
            True for the curves picked.
        """
        check_params("select_outliers", self._rules, fdr=fdr)
        p = self.p_values(X)
        self._require_calibration(len(self.calibration_scores_), self._n_samples, "fdr", fdr)
        ordered = np.sort(p)
        passing = ordered[ordered <= fdr * np.arange(1, len(p) + 1) / len(p) * (1 + 1e-12)]
        return p <= passing.max(initial=0)

    def _check_ties(self) -> None:
        scores = self.calibration_scores_
        n_lowest = int((scores == scores[0]).sum())
        if max(3, self.alpha * (len(scores) + 1)) < n_lowest < len(scores):
            warnings.warn(
                f"The detector cannot rank these curves: {n_lowest} tie for the lowest score, so "
                f"a p-value of {self.alpha:g} may be out of reach. Try OutlierScreen.",
                stacklevel=3,
            )

    def _require_calibration(self, m: int, n: int, name: str, level: float) -> None:
        if count_of(level, m + 1) < 1:
            least = math.ceil(1 / level - 1 - 1e-9)
            raise ValueError(
                f"{name}={level:g} needs at least {least} calibration curves, so "
                f"{math.ceil(least / self.calibration_size - 1e-9)} training curves, but got {n} "
                f"sample(s). Add curves, or raise {name} or calibration_size."
            )

    def __sklearn_tags__(self) -> Tags:
        tags = super().__sklearn_tags__()
        if hasattr(self.detector, "__sklearn_tags__"):
            tags.input_tags = get_tags(self.detector).input_tags
        return tags
