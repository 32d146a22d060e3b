"""Outlyingness in every class and several views, into a final classifier."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from .._core.params import NONE, Constraint
from .._core.typing import Array, CurvesLike
from .._input.classes import rows_by_class
from .._input.curves import Curves
from .._stats.folds import bundle_folds
from .._stats.ordering import spread_evenly
from .._stats.spread import mean_and_sd
from ..depth import DirectionalOutlyingness, NeighborDepth
from ..depth._shared.by_class import ByClass
from ..depth._shared.wrapping import fresh_depth
from ._final import class_scores, logistic_regression
from ._stacked import N_FOLDS, StackedClassifier
from ._stretch import best_run
from ._views import LEAST_POINTS, ON_THE_GRID, View

# Neighbours are sought among at most this many curves of a class, which keeps the time linear.
_MOST_NEIGHBORS = 500
_CUSHION = 1e-3  # keeps the logarithm of a perfect match from dwarfing the other features


def _are_views(value: Any) -> bool:
    if not isinstance(value, list | tuple):
        return False
    known = all(isinstance(name, str) and name in LEAST_POINTS for name in value)
    return known and 0 < len(value) == len(set(value))


class OutlyingnessClassifier(StackedClassifier):
    """Learns from how outlying a curve is in each class, in several views of it.

    A view is a form of the curve, such as its slope. In each view and class it takes the
    unsquared magnitude, shape and total outlyingness of :class:`DirectionalOutlyingness`,
    and the distance to the nearest curves from :class:`NeighborDepth`, which
    suits classes that have several modes. Their logarithms go to a final classifier.
    The training curves' features are cross-fitted, as in :class:`ClassDepths`.

    Parameters
    ----------
    classifier : classifier, default=None
        Fitted on the features, which are standardised. None is a logistic regression
        with C = 0.3.
    views : sequence of str, default=None
        Some of "curve", "centered" (less its mean), "slope" and "curvature", which keep the
        grid, and "sorted_values", "sorted_steps" and "spectrum", which ignore when things
        happen. None is all that the grid has enough points for.

    Attributes
    ----------
    {classes_}
    views_ : list of str
        The views in use.
    classifier_ : classifier
        The fitted final classifier.
    {input_attributes}

    See Also
    --------
    CurveClassifier : The classifier to pick when in doubt.
    VOMClassifier, RMDClassifier : Compare the outlyingness in one view, by a fixed rule.

    References
    ----------
    {dai_2018_matrix}

    Examples
    --------
    >>> from skdepth import OutlyingnessClassifier
    >>> from skdepth.datasets import make_gaussian_curves
    >>> X, y = make_gaussian_curves(100, random_state=0), [0, 1] * 50
    >>> X[1::2, 20:25] += 3
    >>> model = OutlyingnessClassifier().fit(X[:80], y[:80])
    >>> model.score(X[80:], y[80:])
    1.0
    """

    _needs_ordered_points = True
    _constraints = {
        "views": Constraint(_are_views, f"distinct names from {list(LEAST_POINTS)}") | NONE
    }

    def __init__(
        self,
        classifier: Any = None,
        *,
        views: Sequence[str] | None = None,
        n_jobs: int | None = None,
        verbose: bool = False,
    ) -> None:
        self.classifier = classifier
        self.views = views
        self.n_jobs = n_jobs
        self.verbose = verbose

    def explain(self, X: CurvesLike) -> pd.DataFrame:
        """Say which view, and which stretch of the grid, support each prediction most.

        Returns
        -------
        DataFrame of shape (n_curves, n_columns)
            A row for each curve, labelled as in ``X``. The columns are:

            - ``prediction``, and ``rival``, the class that came second;
            - one for each view: the lead over the rival that is lost when the view's
              features are set to their training means. ``view`` names the largest;
            - ``start`` and ``stop``: the ends of the stretch where the curve fits the
              prediction best compared with the rival, over the views that keep the
              grid. They are missing if no such view is in use.
        """
        curves = self.read_curves(X)
        features, rows = self._recall(curves), np.arange(len(curves))
        predictions = self.predict(curves)
        best = self.classes_.searchsorted(predictions)
        scores = class_scores(self.classifier_, features)
        is_best = np.arange(len(self.classes_)) == best[:, None]
        rival = np.where(is_best, -np.inf, self._scores(curves)).argmax(axis=1)
        support = pd.DataFrame(index=rows)
        blocks = np.split(np.arange(features.shape[1]), len(self.views_))
        for name, columns in zip(self.views_, blocks, strict=True):
            muted = features.copy()
            muted[:, columns] = 0
            lost = scores - class_scores(self.classifier_, muted)
            support[name] = lost[rows, best] - lost[rows, rival]
        start, stop = self._stretches(curves, best, rival)
        table = pd.DataFrame({"prediction": predictions, "rival": self.classes_[rival]})
        table = table.assign(view=support.idxmax(axis=1), start=start, stop=stop).join(support)
        return table if curves.names is None else table.set_axis(curves.names)

    def _least_in_class(self, curves: Curves) -> int:
        return 1

    def _fit(self, curves: Curves, codes: Array) -> None:
        usable = [name for name, least in LEAST_POINTS.items() if curves.n_points >= least]
        self.views_ = usable if self.views is None else list(self.views)
        if lacking := set(self.views_) - set(usable):
            raise ValueError(
                f"X has {curves.n_points} feature(s), too few for the views {sorted(lacking)}. "
                "Leave them out of 'views'."
            )
        # Neighbours take quadratic time, so a large class offers only some of its curves.
        classes, folds = rows_by_class(codes), bundle_folds(curves, N_FOLDS, codes)
        near = [own[spread_evenly(curves.take(own), _MOST_NEIGHBORS)] for own in classes]
        self._models: list[tuple[View, ByClass, ByClass]] = []
        features = np.hstack(
            [self._fit_view(name, curves, classes, near, folds) for name in self.views_]
        )
        self._mean, self._spread = features.mean(axis=0), features.std(axis=0)
        self._spread[self._spread < 1e-6] = np.inf
        features = self._remember(curves, (features - self._mean) / self._spread)
        self._fit_final(curves, codes, features, folds)

    def _fit_view(
        self, name: str, curves: Curves, classes: list[Array], near: list[Array], folds: Array
    ) -> Array:
        view = View(name, curves.take(np.concatenate(near)))
        seen, outlyingness, neighbors = view(curves), ByClass(), ByClass()
        self._models.append((view, outlyingness, neighbors))
        prepare = partial(_with_stand_ins, spread=_usual_spread(seen, near))
        depth = fresh_depth(DirectionalOutlyingness(squared=False), self)
        features = _view_features(
            outlyingness.fit_columns(depth, seen, classes, folds, prepare),
            neighbors.fit_columns(fresh_depth(NeighborDepth(), self), seen, near, folds),
        )
        _move_lone_curves_away(features, classes, folds)
        return features

    def _unseen(self, curves: Curves) -> Array:
        blocks = []
        for view, outlyingness, neighbors in self._models:
            seen = view(curves)
            blocks.append(_view_features(outlyingness.columns(seen), neighbors.columns(seen)))
        return (np.hstack(blocks) - self._mean) / self._spread

    def _default_classifier(self) -> Any:
        # The features are many and strongly correlated, so the penalty is above the default.
        return logistic_regression(C=0.3)

    def _stretches(self, curves: Curves, best: Array, rival: Array) -> Any:
        evidence, rows = [], np.arange(len(curves))
        for view, outlyingness, _ in self._models:
            if view.name in ON_THE_GRID:
                seen = view(curves)
                vectors = (depth.decompose(seen).pointwise for depth in outlyingness.depths_)
                misfit = np.array([np.log1p((v**2).sum(axis=2)) for v in vectors])
                evidence.append(misfit[rival, rows] - misfit[best, rows])
        if not evidence:
            return None, None
        return curves.locations[np.transpose([best_run(e) for e in np.sum(evidence, axis=0)])]


def _usual_spread(seen: Curves, classes: list[Array]) -> Array:
    """The pointwise spread within a class, or between all curves if each class has only one."""
    several = [rows for rows in classes if len(rows) > 1] or [np.concatenate(classes)]
    variances = [mean_and_sd(seen.take(rows))[1].T ** 2 for rows in several]
    return np.sqrt(np.average(variances, axis=0, weights=[len(rows) - 1 for rows in several]))


def _with_stand_ins(reference: Curves, spread: Array) -> Curves:
    """Add artificial curves with the usual spread to a class too small to estimate its own."""
    p = reference.n_channels
    if len(reference) > p + 1:
        return reference
    steps = spread * np.eye(p)[:, None] * np.sqrt(p)
    centre = reference.values.mean(axis=0)
    return Curves(np.vstack([reference.values, centre + steps, centre - steps]), reference.grid)


def _move_lone_curves_away(features: Array, classes: list[Array], folds: Array) -> None:
    """Give the curves of a class that cannot be left out the distances that new ones would have.

    Such a curve is at a distance of 0 from its own class, which no new curve ever is. It gets the
    usual distance of the other curves from theirs, or else half that to the nearest other class.
    """
    lone = np.array([np.ptp(folds[rows]) == 0 for rows in classes])
    if not lone.any():
        return
    # The last three blocks of columns are logarithms of squared distances, one for each class.
    columns = features.shape[1] - len(classes) * np.arange(1, 4)
    others = [features[np.ix_(rows, columns + k)] for k, rows in enumerate(classes) if not lone[k]]
    if not others:  # one curve a class says nothing about the signs of MO, the first columns
        features[:, : columns.min()] = 0
    for k in np.flatnonzero(lone):
        rivals = columns + np.delete(np.arange(len(classes)), k)[:, None]
        halfway = features[classes[k]][:, rivals].min(axis=1) - np.log(4)
        usual = np.median(np.vstack(others), axis=0) if others else halfway
        features[np.ix_(classes[k], columns + k)] = usual


def _view_features(outlyingness: Array, neighbors: Array) -> Array:
    """Features on a logarithmic scale, from the columns of the two depths in every class."""
    columns = outlyingness.reshape(*neighbors.shape, -1)
    mo, vo = columns[:, :, :-1], columns[:, :, -1]
    squares = [vo, vo + (mo**2).sum(axis=2), (1 / neighbors - 1) ** 2 / mo.shape[2]]
    return np.hstack([np.arcsinh(mo).reshape(len(mo), -1), np.log(np.hstack(squares) + _CUSHION)])
