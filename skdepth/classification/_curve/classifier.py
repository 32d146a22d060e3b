"""A classifier that combines six simple models, weighted by their leave-one-out error."""

from typing import TYPE_CHECKING, Any, Self

import numpy as np
from scipy.special import softmax

from ..._core.parallel import Workers
from ..._core.params import NONE, Rule, generator, one_of
from ..._core.typing import Array, CurvesLike, Seed
from ..._input.classes import encode_classes
from ..._input.curves import Curves
from ..._input.weights import class_weights, read_weights
from .._base import BaseClassifier
from .._stretch import best_run
from .evidence import evidence_for
from .panel import Panel
from .training import Training

if TYPE_CHECKING:
    import pandas as pd

# This many training curves are kept for explanations, or one of each class if that is more.
_EXAMPLES = 64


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
    one curve, the first four vote equally.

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
    _rules = {
        "class_weight": Rule(lambda v: isinstance(v, dict), "a dict") | one_of("balanced") | NONE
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
            self._panel = Panel(curves, training, rng, self._workers)
            names = [expert.name for expert in self._panel.experts]
            self.expert_weights_ = dict(zip(names, self._panel.weights.tolist(), strict=True))
            self.expert_errors_ = dict(zip(names, self._panel.errors.tolist(), strict=True))
            kept = training.classes_in_turn()[: max(_EXAMPLES, len(self.classes_))]
            self._examples, self._example_codes = (
                curves.values[training.rows[kept]],
                training.codes[kept],
            )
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

    def explain(self, X: CurvesLike) -> "pd.DataFrame":
        """Say which expert, channel and stretch of the grid support each prediction most.

        It takes as long as ``evidence``.

        Parameters
        ----------
        {X}

        Returns
        -------
        DataFrame of shape (n_curves, n_columns)
            A row for each curve, labelled as in ``X``. The columns are:

            - ``prediction``, its ``probability``, and ``rival``, the class that came second;
            - ``expert``, the one with the largest part in the lead over the rival;
            - ``channel``, counting from 0, and ``start`` and ``stop``, the labels of the ends of
              the stretch with the most ``evidence``. Named channels add ``channel_name``;
            - one for each expert: its part of the lead, in log odds.
        """
        import pandas as pd

        curves = self.read_curves(X)
        votes, best, rival = self._contest(curves)
        rows, evidence = np.arange(len(curves)), self._evidence(curves, best, rival)
        leads = pd.DataFrame(
            votes[rows, :, best] - votes[rows, :, rival], columns=list(self.expert_weights_)
        )
        channels = evidence.clip(0).sum(axis=1).argmax(axis=1)
        start, stop = curves.locations[
            np.transpose([best_run(e) for e in evidence[rows, :, channels]])
        ]
        columns = {
            "prediction": self.classes_[best],
            "probability": softmax(votes.sum(axis=1), axis=1)[rows, best],
            "rival": self.classes_[rival],
            "expert": leads.idxmax(axis=1),
            "channel": channels,
            "start": start,
            "stop": stop,
        }
        if curves.labels.channels is not None:
            columns["channel_name"] = curves.labels.channels[channels]
        table = pd.DataFrame(columns).join(leads)
        return table if curves.names is None else table.set_axis(curves.names)

    def evidence(self, X: CurvesLike) -> Array:
        """Measure how much each point of each curve supports its predicted class.

        Each stretch of the curve is in turn replaced by that of similar training curves from the
        class that came second. That costs about a hundred predictions for each channel.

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
        return self._evidence(curves, *self._contest(curves)[1:])[:, np.argsort(curves.positions)]

    def _scores(self, curves: Curves) -> Array:
        return self._panel.votes(curves.values, self._workers).sum(axis=1)

    def _contest(self, curves: Curves) -> tuple[Array, Array, Array]:
        """The experts' votes, and each curve's best and second-best class."""
        votes = self._panel.votes(curves.values, self._workers)
        best, rival = np.argsort(-votes.sum(axis=1), axis=1, kind="stable")[:, :2].T
        return votes, best, rival

    def _evidence(self, curves: Curves, best: Array, rival: Array) -> Array:
        def of_one(row: int) -> Array:
            def lead(trials: Array) -> Array:
                scores = self._panel.votes(trials, Workers()).sum(axis=1)
                return scores[:, best[row]] - scores[:, rival[row]]

            rivals = self._examples[self._example_codes == rival[row]]
            return evidence_for(curves.values[row], rivals, lead, self._panel.units)

        return np.array(list(self._workers.stream(of_one, range(len(curves)))))
