"""P-values for any detector, by split conformal inference."""

import math
import warnings
from typing import Any, Self

import numpy as np
import pandas as pd
from sklearn.base import MetaEstimatorMixin, clone
from sklearn.utils import Tags, check_random_state, get_tags
from sklearn.utils.metaestimators import available_if

from .._core.estimator import Estimator, is_customised
from .._core.params import DEPTH, NONE, Constraint, check_params, count_of, number
from .._core.typing import Array, CurvesLike, Seed
from .._core.wrapped import groups_for, is_frozen
from .._input.classes import encode_groups
from .._input.containers import in_memory
from .._input.curves import Curves
from .._input.estimator import CurveEstimator
from .._input.foreign import check_whole, copy_input_attributes, count_rows, take_rows
from .._stats.calibration import Calibration
from .._stats.left_out import RecallMixin
from ..base import ThresholdMixin
from ._screen import OutlierScreen


class ConformalOutlierDetector(ThresholdMixin, RecallMixin, MetaEstimatorMixin, Estimator):
    """Gives a detector a false-alarm rate that holds in finite samples.

    The detector is fitted on part of a **clean** sample, and scores the m curves of the
    rest. A new curve's p-value is ``(1 + the number that score no higher) / (m + 1)``.
    If it is exchangeable with the sample, the chance that p is at most alpha is at most
    alpha. Outliers in the sample make the p-values too large.

    Parameters
    ----------
    detector : detector, default=None
        Anything with ``fit`` and ``score_samples``, lower being more abnormal: a depth, a
        pipeline and ``IsolationForest`` all do. None is :class:`OutlierScreen`. A
        ``FrozenEstimator`` is used as it is, and the whole sample then gives the p-values. None of
        these curves may be among those that it was fitted on.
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
    {table_attributes}

    See Also
    --------
    OutlierScreen : The default detector.
    prediction_band : A band that holds a stated share of new curves.

    References
    ----------
    {bates_2023}

    Examples
    --------
    >>> from skdepth import ConformalOutlierDetector
    >>> from skdepth.datasets import make_gaussian_curves
    >>> X = make_gaussian_curves(198, random_state=0)
    >>> ConformalOutlierDetector().fit(X).p_values(X[:1] + 50)
    array([0.01])
    """

    _constraints = {
        "detector": Constraint(DEPTH.allows, "any object with fit and score_samples") | NONE,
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

    def fit(self, X: CurvesLike, y: object = None, *, groups: Any = None) -> Self:
        """Fit the detector on one part of a clean sample, and score the other part.

        Parameters
        ----------
        groups : array-like of shape (n_curves,), default=None
            A label for each curve. Replicates, which share a label, stay in the same part.

        {returns_fitted}
        """
        with self._fitting():
            X = in_memory(X)
            n, frozen = count_rows(X), is_frozen(self.detector)
            codes = None if groups is None else encode_groups(groups, X, n)
            m = n if frozen else count_of(self.calibration_size, n)
            template = OutlierScreen() if self.detector is None else self.detector
            self.detector_ = template.estimator if frozen else clone(template, safe=False)
            check_whole(self.detector_, X, fitted=frozen)
            self._require_calibration(m, n, "alpha", self.alpha)
            rows = check_random_state(self.random_state).permutation(n)
            if not frozen:
                rows, m = (rows, m) if codes is None else _keep_together(rows, codes, m)
                options = groups_for(self.detector_, None if codes is None else codes[rows[m:]])
                self.detector_.fit(take_rows(X, rows[m:]), **options)
            self._calibrate(take_rows(X, rows[:m]))
            self.offset_ = self._calibration.cut(self.alpha)
            self._n_samples = n
            self._check_ties()
            copy_input_attributes(self.detector_, self)
        return self

    def score_samples(self, X: CurvesLike) -> Array:
        """Score each curve by the fitted detector.

        Returns
        -------
        {outlier_scores}
        """
        self._check_fitted()
        if self._left_out is None:
            return self.detector_.score_samples(X)
        # A calibration curve ties with its own score, and must still do so after rounding.
        return self._recall(self.detector_.read_curves(X))

    @available_if(lambda self: self.detector is None or hasattr(self.detector, "explain"))
    def explain(self, X: CurvesLike) -> pd.DataFrame:
        """Say how and where each curve departs, and give its p-value.

        Returns
        -------
        DataFrame of shape (n_curves, n_columns)
            The table of the detector's ``explain``, with the conformal ``p_value``. The column
            ``outlier`` is True where the p-value is at most ``alpha``.
        """
        self._check_fitted()
        table = self.detector_.explain(X)
        return table.assign(outlier=self.predict(X) == -1, p_value=self.p_values(X))

    def p_values(self, X: CurvesLike) -> Array:
        """Test whether each curve is like the training curves.

        Returns
        -------
        ndarray of shape (n_curves,)
            The p-values. A small one marks an outlier.
        """
        scores = self.score_samples(X)
        return self._calibration.p_values(scores)

    def select_outliers(self, X: CurvesLike, fdr: float = 0.1) -> Array:
        """Pick outliers from a batch, by the rule of Benjamini and Hochberg.

        Unlike ``predict``, the answer for a curve depends on the rest of the batch.

        Parameters
        ----------
        fdr : float, default=0.1
            The false discovery rate: the expected share of ordinary curves among those picked.

        Returns
        -------
        ndarray of bool, of shape (n_curves,)
            True for the curves picked.
        """
        check_params("select_outliers", self._constraints, fdr=fdr)
        p = self.p_values(X)
        self._require_calibration(len(self.calibration_scores_), self._n_samples, "fdr", fdr)
        ordered = np.sort(p)
        passing = ordered[ordered <= fdr * np.arange(1, len(p) + 1) / len(p) * (1 + 1e-12)]
        return p <= passing.max(initial=0)

    @property
    def _calibration(self) -> Calibration:
        return Calibration(self.calibration_scores_, exact=True)

    def _calibrate(self, X: CurvesLike) -> None:
        self._left_out = None
        if isinstance(self.detector_, CurveEstimator) and not is_customised(self.detector_):
            curves = self.detector_.read_curves(X)
            scores = self._remember(curves, self._unseen(curves))
        else:
            scores = self.detector_.score_samples(X)
        self.calibration_scores_ = np.sort(scores)

    def _unseen(self, curves: Curves) -> Array:
        return self.detector_.score_samples(curves)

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
            share, cure = self.calibration_size, f"{name} or calibration_size"
            share, cure = (1, name) if is_frozen(self.detector) else (share, cure)
            raise ValueError(
                f"{name}={level:g} needs at least {least} calibration curves, so "
                f"{math.ceil(least / share - 1e-9)} training curves, but got {n} sample(s). "
                f"Add curves, or raise {cure}."
            )

    def __sklearn_tags__(self) -> Tags:
        tags = super().__sklearn_tags__()
        if hasattr(self.detector, "__sklearn_tags__"):
            tags.input_tags = get_tags(self.detector).input_tags
        return tags


def _keep_together(rows: Array, groups: Array, size: int) -> tuple[Array, int]:
    """Bring each group's shuffled rows together, and move a cut at ``size`` to a group's end."""
    first_seen = np.unique(groups[rows], return_index=True)[1]
    rows = rows[np.argsort(first_seen[groups[rows]], kind="stable")]
    size += int((groups[rows[size:]] == groups[rows[size - 1]]).sum())
    if size == len(rows):
        raise ValueError("The groups leave no curves to fit on. Lower calibration_size.")
    return rows, size
