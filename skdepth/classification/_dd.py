"""Classification in the depth-versus-depth plot."""

from typing import Any

from .._core.params import NONE, ORDERING
from .._core.typing import Array
from .._input.curves import Curves
from .._stats.folds import bundle_folds
from ..depth import ClassDepths
from ..depth._shared.wrapping import fresh_depth, least_reference
from ._final import logistic_regression
from ._stacked import N_FOLDS, StackedClassifier


class DDClassifier(StackedClassifier):
    """Classifies a curve by its depths in all the classes.

    Unlike :class:`MaximumDepthClassifier`, it learns how the depths compare, which
    matters when one class is more spread out than another. The training depths come from
    :class:`ClassDepths`, which cross-fits them.

    Parameters
    ----------
    depth : depth or Extremality, default=None
        None is :class:`ModifiedBandDepth`.
    classifier : classifier, default=None
        Fitted on the depths. None is a logistic regression on standardised depths.
    {n_jobs_of_depth}

    Attributes
    ----------
    {classes_}
    class_depths_ : ClassDepths
        The fitted depths.
    classifier_ : classifier
        The fitted final classifier.
    {input_attributes}

    See Also
    --------
    ClassDepths : The depths alone, as features for any model.
    skdepth.plotting.DDPlotDisplay : Draws the depths and the decision regions.
    CurveClassifier : The classifier to pick when in doubt.

    References
    ----------
    {li_2012}

    Examples
    --------
    >>> from skdepth import DDClassifier
    >>> from skdepth.datasets import make_curve_classes
    >>> X, y = make_curve_classes(model=4, random_state=0)
    >>> DDClassifier().fit(X[:200], y[:200]).score(X[200:], y[200:]) > 0.95
    True
    """

    _constraints = {"depth": ORDERING | NONE}

    def __init__(
        self,
        depth: Any = None,
        classifier: Any = None,
        *,
        n_jobs: int | None = None,
        verbose: bool = False,
    ) -> None:
        self.depth = depth
        self.classifier = classifier
        self.n_jobs = n_jobs
        self.verbose = verbose

    def _least_in_class(self, curves: Curves) -> int:
        return least_reference(self.depth, curves)

    def _fit(self, curves: Curves, codes: Array) -> None:
        depths = ClassDepths(fresh_depth(self.depth, self))
        self.class_depths_ = depths.fit(curves, self.classes_[codes])
        self._fit_final(curves, codes, self._unseen(curves), bundle_folds(curves, N_FOLDS, codes))

    def _unseen(self, curves: Curves) -> Array:
        return self.class_depths_.columns(curves)

    def _default_classifier(self) -> Any:
        from sklearn.pipeline import make_pipeline
        from sklearn.preprocessing import StandardScaler

        # Depths in similar classes are nearly collinear, and their difference is the signal.
        return make_pipeline(StandardScaler(), logistic_regression(C=100))
