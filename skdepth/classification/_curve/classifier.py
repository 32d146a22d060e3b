"""A classifier that combines six simple models, weighted by their leave-one-out error."""

from typing import TYPE_CHECKING, Any, Self

import numpy as np
from scipy.special import softmax

from ..._core.params import NONE, Constraint, check_params, generator, number, one_of
from ..._core.typing import Array, CurvesLike, Seed
from ..._input.classes import encode_classes
from ..._input.curves import Curves
from ..._input.weights import class_weights, read_weights
from ..._saved import State
from .._base import BaseClassifier
from .._stretch import best_run
from .evidence import best_two, evidence_for
from .examples import Examples
from .membership import Membership
from .panel import Panel
from .training import Training

if TYPE_CHECKING:
    import pandas as pd

_ALPHA = {"alpha": number(0, 1)}


class CurveClassifier(BaseClassifier):
    """The classifier to pick when in doubt. It needs no tuning, and one curve a class is enough.

    It combines six simple models, called experts. Each looks at the curves in its own way:

    ===========  ==============================================================================
    "patterns"   how often each small pattern occurs, wherever it does (:class:`PatternShares`)
    "words"      which patterns occur together
    "intervals"  how the quantiles of stretches of the curve and its slopes rank among the others
    "distance"   how near the whole curve lies to each training curve
    "pointwise"  the readings and their broad slopes, point by point
    "detail"     the slopes and bends between near points, which carry the peaks of spectra
    ===========  ==============================================================================

    Each is a ridge regression on the labels. The better an expert predicts training
    curves that were left out, the more its vote counts. If every class has just
    one curve, the first four vote equally. Channels that say nothing about the class are left out.

    ``predict`` always names a class. ``predict_set`` can also say "none of these".

    Parameters
    ----------
    class_weight : dict, "balanced" or None, default=None
        A weight for each label. "balanced" gives every class the same total weight.
    random_state : int, RandomState or None, default=0
        Seeds the filters and, with over 2,000 curves, the choice of those to compare with.
    {n_jobs}
    {verbose}

    Attributes
    ----------
    {classes_}
    channel_weights_ : ndarray of shape (n_channels,)
        How much each channel counts. Those that are used have equal shares, and the others 0.
    expert_weights_ : dict
        Each expert's share of the vote, by name.
    expert_errors_ : dict
        Each expert's leave-one-out squared error, by name.
    {input_attributes}

    See Also
    --------
    skdepth.plotting.ImportanceDisplay : Plots where on the grid the classes differ.
    ScreenedEstimator : Drops faulty training curves first.
    VOMClassifier : A much smaller model, for classes that each have one typical shape.

    References
    ----------
    {dempster_2021}
    {dempster_2024}
    {schafer_2023}

    Examples
    --------
    >>> from skdepth import CurveClassifier
    >>> from skdepth.datasets import make_gaussian_curves
    >>> X, y = make_gaussian_curves(100, random_state=0), [0, 1] * 50
    >>> X[1::2, 20:25] += 3
    >>> CurveClassifier().fit(X[:80], y[:80]).score(X[80:], y[80:])
    1.0
    """

    _needs_ordered_points = True
    _constraints = {
        "class_weight": Constraint(lambda v: isinstance(v, dict), "a dict")
        | one_of("balanced")
        | NONE
    }

    def __init__(
        self,
        *,
        class_weight: dict[Any, float] | str | None = None,
        random_state: Seed = 0,
        n_jobs: int | None = None,
        verbose: bool = False,
    ) -> None:
        self.class_weight = class_weight
        self.random_state = random_state
        self.n_jobs = n_jobs
        self.verbose = verbose

    def fit(self, X: CurvesLike, y: Any, sample_weight: Any = None, *, groups: Any = None) -> Self:
        """Learn each class from its curves.

        Parameters
        ----------
        {X}
        {y}
        sample_weight : array-like of shape (n_curves,), default=None
            A weight of 2 counts a curve twice, and one of 0 leaves it out.
        {groups}

        Returns
        -------
        {fitted}
        """
        with self._fitting_on(X, groups) as curves:
            classes, codes = encode_classes(y, len(curves), 1, self._name)
            weights = read_weights(sample_weight, len(curves))
            present = np.bincount(codes, weights) > 0
            if present.sum() < 2:
                raise ValueError("Only one class has any sample_weight, but at least two must.")
            self.classes_, codes = classes[present], (present.cumsum() - 1)[codes]
            rng = generator(self.random_state)
            training = Training.merge(curves, codes, weights, rng)
            totals = np.bincount(training.codes, training.weights)
            training.weigh(class_weights(self.class_weight, classes, present, totals))
            self._panel = Panel()
            checked, misses = self._panel.fit(curves, training, rng, self._workers)
            self._examples = Examples.choose(curves.values, training, checked, misses)
            self.__dict__.pop("_built", None)
            used = np.bincount(self._panel.channels, minlength=curves.n_channels)
            self.channel_weights_ = used / used.sum()
            names = [expert.name for expert in self._panel.experts]
            self.expert_weights_ = dict(zip(names, self._panel.weights.tolist(), strict=True))
            self.expert_errors_ = dict(zip(names, self._panel.errors.tolist(), strict=True))
        return self

    def predict_proba(self, X: CurvesLike) -> Array:
        """Estimate the probability of each class.

        Parameters
        ----------
        {X}

        Returns
        -------
        {probabilities}
        """
        return softmax(self._scores(self.read_curves(X)), axis=1)

    def p_values(self, X: CurvesLike) -> Array:
        """Measure how well each curve fits each class.

        A p-value is about the share of the training curves that, when left out, fit their own class
        no better. Unlike probabilities, those of a curve can all be small. Replicates must be
        named by ``groups`` at ``fit``, or the p-values of new curves are too small.

        Parameters
        ----------
        {X}

        Returns
        -------
        ndarray of shape (n_curves, n_classes)
            P-values in (0, 1], in the order of ``classes_``.
        """
        curves = self.read_curves(X)
        if obstacle := self._examples.obstacle():
            raise ValueError(f"This {self._name} cannot tell how well a curve fits. {obstacle}")
        _, fits = self._membership().scores(curves.values, self._workers)
        return self._membership().calibration.p_values(fits)

    def predict_set(self, X: CurvesLike, alpha: float = 0.05) -> Array:
        """Find the classes that each curve could belong to.

        Parameters
        ----------
        {X}
        alpha : float, default=0.05
            The share of curves of the known classes whose set may lack their class.

        Returns
        -------
        ndarray of shape (n_curves, n_classes)
            True where the p-value is above ``alpha``. A row without a True means "none of these".
        """
        check_params("predict_set", _ALPHA, alpha=alpha)
        return self.p_values(X) > alpha

    def explain(self, X: CurvesLike, *, alpha: float = 0.05) -> "pd.DataFrame":
        """Say what supports each prediction most, and whether any class fits the curve.

        It takes about as long as ``evidence``.

        Parameters
        ----------
        {X}
        alpha : float, default=0.05
            As in ``predict_set``.

        Returns
        -------
        DataFrame of shape (n_curves, n_columns)
            A row for each curve, labelled as in ``X``. The columns are:

            - ``prediction``, its ``probability``, and ``rival``, the class that came second;
            - ``expert``, the one with the largest part in the lead over the rival;
            - ``channel``, counting from 0, and ``start`` and ``stop``, the labels of the ends of
              the stretch with the most ``evidence``. Named channels add ``channel_name``;
            - one for each expert: its part of the lead, in log odds;
            - ``nearest``, the class that fits best, its ``p_value``, and ``none_of_these``, which
              is True if that is at most ``alpha``;
            - ``departure_channel``, ``departure_start`` and ``departure_stop``, where the curve
              departs most from the nearest class. Named channels add ``departure_channel_name``.

            A model that cannot give ``p_values`` has none of the columns after the experts'.
        """
        import pandas as pd

        check_params("explain", _ALPHA, alpha=alpha)
        curves = self.read_curves(X)
        if self._examples.obstacle():
            votes, fit_columns = self._panel.votes(curves.values, self._workers), {}
        else:
            scores, fits = self._membership().scores(curves.values, self._workers)
            votes, fit_columns = self._panel.weigh(scores), self._fit_columns(curves, fits, alpha)
        odds = votes.sum(axis=1)
        rows, (best, rival) = np.arange(len(curves)), best_two(odds).T
        evidence = self._evidence(curves, odds)
        parts = (votes[rows, :, best] - votes[rows, :, rival]).T
        leads = dict(zip(self.expert_weights_, parts, strict=True))
        used = self._panel.channels
        channels = used[evidence[:, :, used].clip(0).sum(axis=1).argmax(axis=1)]
        starts, stops = np.transpose([best_run(e) for e in evidence[rows, :, channels]])
        columns = {
            "prediction": self.classes_[best],
            "probability": softmax(odds, axis=1)[rows, best],
            "rival": self.classes_[rival],
            "expert": np.array(list(leads))[parts.argmax(axis=0)],
            **_stretch_columns(curves, channels, starts, stops),
            **leads,
            **fit_columns,
        }
        table = pd.DataFrame(columns)
        return table if curves.names is None else table.set_axis(curves.names)

    def evidence(self, X: CurvesLike) -> Array:
        """Measure how much each point of each curve supports its predicted class.

        Each stretch of the curve is in turn replaced by that of similar training curves from the
        class that came second. That costs about thirty predictions for each channel in use.

        Parameters
        ----------
        {X}

        Returns
        -------
        ndarray of shape (n_curves, n_points, n_channels)
            The sum over a stretch is roughly how far the log odds of the prediction fall when
            that stretch is replaced. The points are in the order of ``X``.
        """
        curves = self.read_curves(X)
        evidence = self._evidence(curves, self._scores(curves))
        return evidence[:, np.argsort(curves.positions)]

    def _scores(self, curves: Curves) -> Array:
        return self._panel.votes(curves.values, self._workers).sum(axis=1)

    def _evidence(self, curves: Curves, scores: Array) -> Array:
        return evidence_for(curves.values, scores, self._panel, self._examples, self._workers)

    def _fit_columns(self, curves: Curves, fits: Array, alpha: float) -> dict[str, Any]:
        """The columns of ``explain`` on the class that fits best."""
        # Scores keep their order where a far curve's p-values are too small for a float.
        nearest = fits.argmax(axis=1)
        largest = self._membership().calibration.p_values(fits.max(axis=1))
        stretch = _stretch_columns(curves, *self._membership().departures(curves.values, nearest).T)
        return {
            "nearest": self.classes_[nearest],
            "p_value": largest,
            "none_of_these": largest <= alpha,
            **{f"departure_{name}": column for name, column in stretch.items()},
        }

    def _membership(self) -> Membership:
        """It is built at first use and never saved, so those who do not ask do not pay for it.

        It is no property, since scikit-learn reads all of those to display a model.
        """
        if not hasattr(self, "_built"):
            self._built = Membership(self._panel, self._examples, self._workers)
        return self._built

    def __getstate__(self) -> State:
        return {key: value for key, value in super().__getstate__().items() if key != "_built"}


def _stretch_columns(
    curves: Curves, channels: Array, starts: Array, stops: Array
) -> dict[str, Any]:
    """Name a stretch of each curve as the caller does."""
    columns = {
        "channel": channels,
        "start": curves.locations[starts],
        "stop": curves.locations[stops],
    }
    if curves.labels.channels is not None:
        columns["channel_name"] = curves.labels.channels[channels]
    return columns
