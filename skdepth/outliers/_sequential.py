"""Sequential transformations (Dai, Mrkvička, Sun and Genton, 2020)."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import numpy as np
from sklearn.utils import Bunch

from .._core.params import Constraint, one_of
from .._core.typing import Array, CurvesLike
from .._core.work import limit_shared_by
from .._input.curves import Curves
from ..base import BaseDetector
from ..depth._shared.wrapping import least_reference
from ._boxplot import InnerBoxplot
from ._transformations import NAMES, Transformation

_NAME = one_of(*NAMES)
_NAMES = Constraint(
    lambda v: isinstance(v, list | tuple) and len(v) > 0 and all(map(_NAME.allows, v)),
    f"a list of names, each {_NAME.text}",
)


class SequentialOutlierDetector(BaseDetector):
    """Transforms the curves step by step, and flags those that pass a boxplot at any step.

    Each transformation turns one kind of odd shape into a shift, which a functional boxplot can
    see. By default the raw curves show outliers of magnitude, the centred curves those of
    amplitude, and the centred and normalised curves those of pattern. No curve is removed
    between the steps. ``score_samples`` is the lowest of the boxplots' scores.

    Parameters
    ----------
    transformations : sequence of str, default=("raw", "center", "normalize")
        Each is applied to the result of the one before.

        - "raw" changes nothing.
        - "center" subtracts each curve's mean, channel by channel.
        - "normalize" divides each curve by its root mean square, channel by channel.
        - "difference" takes the slopes between neighbouring points.
        - "outlyingness" takes each reading's ``|x - median| / MAD``, for all channels jointly.
    depth : depth, default=None
        Orders the curves for each boxplot. None is :class:`ModifiedBandDepth`.
    contamination : float in (0, 0.5] or "auto", default="auto"
        "auto" uses ``factor``. A number is the share of training curves to flag, and one factor
        for all steps is chosen to match.
    factor : float, default=1.5
        The fences' distance from the envelope, in widths of the envelope.
    {n_jobs_of_depth}

    Attributes
    ----------
    boxplots_ : list of BoxplotOutlierDetector
        For each step, the boxplot of the transformed training curves.
    offset_ : float
        Minus the factor in use.
    {input_attributes}

    See Also
    --------
    BoxplotOutlierDetector : The first step alone.
    OutlierScreen : The detector to pick when the kind of outlier is unknown.

    References
    ----------
    {dai_2020}

    Examples
    --------
    >>> from skdepth import SequentialOutlierDetector
    >>> from skdepth.datasets import make_gaussian_curves
    >>> X = make_gaussian_curves(100, random_state=0)
    >>> SequentialOutlierDetector().fit(X).indices([X[0], X[0] + 20]).flagged
    array([[False, False, False],
           [ True, False, False]])
    """

    _constraints = {"transformations": _NAMES}

    def __init__(
        self,
        transformations: Sequence[str] = ("raw", "center", "normalize"),
        depth: Any = None,
        contamination: float | str = "auto",
        *,
        factor: float = 1.5,
        n_jobs: int | None = None,
        verbose: bool = False,
    ) -> None:
        self.transformations = transformations
        self.depth = depth
        self.contamination = contamination
        self.factor = factor
        self.n_jobs = n_jobs
        self.verbose = verbose

    def indices(self, X: CurvesLike) -> Bunch:
        """What each step says of each curve. The first step that flags it gives its kind.

        Returns
        -------
        Bunch
            Two arrays of shape (n_curves, n_transformations): ``factors``, at which the fences
            would just hold the curve, and ``flagged``, which is True where it passes them.
        """
        scores = self._step_scores(self.read_curves(X))
        return Bunch(factors=-scores, flagged=scores < self.offset_)

    def _least_curves(self, curves: Curves) -> int:
        return max(3, least_reference(self.depth, curves))

    def _fit(self, curves: Curves) -> Array:
        self._transformations = [Transformation(name) for name in self.transformations]
        options: dict[str, Any] = {
            "factor": self.factor,
            "n_jobs": self.n_jobs,
            "verbose": self.verbose,
        }
        self.boxplots_, steps = [], []
        for transformation in self._transformations:
            curves = transformation.fit_apply(curves)
            self.boxplots_.append(InnerBoxplot(self.depth, self.contamination, **options))
            steps.append(partial(self.boxplots_[-1].fit_score, curves))

        def run(step: Callable[[], Array]) -> Array:
            with limit_shared_by(len(steps)):
                return step()

        # The default depth takes about 20 steps a reading. Another may need all the threads itself.
        cost = 20 * curves.values.size if self.depth is None else np.inf
        scores = self._workers.each(run, steps, cost=cost)
        return np.min(scores, axis=0)

    def _score(self, curves: Curves) -> Array:
        return self._step_scores(curves).min(axis=1)

    def _step_scores(self, curves: Curves) -> Array:
        scores = []
        for transformation, boxplot in zip(self._transformations, self.boxplots_, strict=True):
            curves = transformation.apply(curves)
            scores.append(boxplot.score_samples(curves))
        return np.column_stack(scores)

    def _own_offset(self, scores: Array) -> float:
        return -self.factor
