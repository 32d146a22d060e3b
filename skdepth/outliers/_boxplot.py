"""The functional boxplot (Sun and Genton, 2011)."""

import math
from typing import Any

import numpy as np
from sklearn.utils import Tags, check_random_state

from .._core.params import NONE, POSITIVE, one_of, whole
from .._core.typing import Array, Seed
from .._core.work import limit_shared_by
from .._input.curves import Curves
from .._input.foreign import takes_gaps
from .._stats.gaussian_model import GaussianModel
from .._stats.trimming import shares_kept
from ..depth._shared.trimming import check_cut
from ..depth._shared.wrapping import as_depth, fresh_depth, least_reference
from ._box import BoxDetector

# The share of a normal sample that the ordinary boxplot of numbers flags.
_FALSE_ALARMS = 0.007
# Of this many simulated curves 56 pass the fences, a count whose relative error is about 13%.
_N_SIMULATED = 8000
# A small sample's envelope varies much, so the curves are spread over up to this many envelopes.
_MOST_SAMPLES = 50
# Sun and Genton's factor before any adjustment.
_USUAL_FACTOR = 1.5


class BoxplotOutlierDetector(BoxDetector):
    """Flags curves that pass the fences of the functional boxplot, in any channel.

    With L and U the envelope of the deepest half of the curves, the fences are
    ``L - factor * (U - L)`` and ``U + factor * (U - L)``. To touch one is not to pass it.
    ``score_samples`` is minus the factor that would just hold the curve.

    Parameters
    ----------
    depth : depth, default=None
        None is :class:`ModifiedBandDepth`. With :class:`PartiallyObservedDepth`, the curves
        may hold NaN, and there are no fences where fewer than five central curves are seen.
    contamination : float in (0, 0.5] or "auto", default="auto"
        "auto" uses ``factor``. A number is the share of training curves to flag, and
        the factor is chosen to match. Each of the deepest half is then measured against the
        envelope of the others, so that the share holds for new curves too.
    factor : float or "adjusted", default=1.5
        The fences' distance from the envelope, in its widths. "adjusted" simulates Gaussian
        curves with the sample's robust covariance, and takes the factor that flags 0.7% of new
        ones. It flags more than that of skewed or heavy-tailed curves. If most readings tie,
        as with rare counts, the factor is at least 1.5.
    simulation_size : int, default=None
        The number of curves in each sample that "adjusted" simulates. None is the size of the
        training sample, which is what makes the 0.7% hold. R's roahd takes eight times that.
    random_state : int, RandomState or None, default=0
        Seeds that simulation.
    {n_jobs_of_depth}

    Attributes
    ----------
    depth_ : depth
        The fitted depth.
    envelope_ : ndarray of shape (2, n_points, n_channels)
        L and U.
    fences_ : ndarray of shape (2, n_points, n_channels)
        The lower and upper fence.
    offset_ : float
        Minus the factor in use.
    {input_attributes}

    See Also
    --------
    SequentialOutlierDetector : Repeats the boxplot on transformed curves, to find odd shapes.
    TVDMSSOutlierDetector : Takes out the odd shapes before it draws the boxplot.

    References
    ----------
    {sun_2011}
    {sun_2012}

    Examples
    --------
    >>> from skdepth import BoxplotOutlierDetector
    >>> X = [[0, 0], [1, 1], [2, 2], [3, 3], [4, 40]]
    >>> BoxplotOutlierDetector().fit_predict(X)
    array([ 1,  1,  1,  1, -1])
    """

    _constraints = {"factor": POSITIVE | one_of("adjusted"), "simulation_size": whole(3) | NONE}

    def __init__(
        self,
        depth: Any = None,
        contamination: float | str = "auto",
        *,
        factor: float | str = 1.5,
        simulation_size: int | None = None,
        random_state: Seed = 0,
        n_jobs: int | None = None,
        verbose: bool = False,
    ) -> None:
        self.depth = depth
        self.contamination = contamination
        self.factor = factor
        self.simulation_size = simulation_size
        self.random_state = random_state
        self.n_jobs = n_jobs
        self.verbose = verbose

    @property
    def fences_(self) -> Array:
        self._check_fitted()
        return self.envelope_ + self.offset_ * np.array([self._width, -self._width])

    def _least_curves(self, curves: Curves) -> int:
        return max(3, least_reference(self.depth, curves))

    def _fit(self, curves: Curves) -> Array:
        self.depth_ = fresh_depth(self.depth, self)
        model = as_depth(self.depth_)
        depths = model.to_depth(model.fit_columns(curves))
        kept = shares_kept(depths, math.ceil(len(curves) / 2))
        check_cut(self.depth_, curves, depths[None], [kept])
        self._fit_box(curves.take(kept > 0), curves)
        if isinstance(self.factor, str) and isinstance(self.contamination, str):
            self._adjusted_factor = self._simulate_factor(curves)
        return self._score(curves)

    def _score(self, curves: Curves) -> Array:
        return -self._box_factors(curves)

    def _own_offset(self, scores: Array) -> float:
        return -(self._adjusted_factor if isinstance(self.factor, str) else self.factor)

    def _simulate_factor(self, curves: Curves) -> float:
        """The factor that flags ``_FALSE_ALARMS`` of new curves, if all curves are Gaussian."""
        if np.isnan(curves.values).any():
            raise ValueError(
                "factor='adjusted' cannot estimate a covariance from curves that hold NaN. Give "
                "factor a number, or fill the gaps with GridInterpolator."
            )
        gaussian, rng = GaussianModel(curves, self._workers), check_random_state(self.random_state)
        size = self.simulation_size or len(curves)
        n_samples = min(math.ceil(_N_SIMULATED / size), _MOST_SAMPLES)
        boxplot = InnerBoxplot(self.depth, n_jobs=self.n_jobs)
        scores = []
        with limit_shared_by(n_samples):
            for _ in range(n_samples):
                boxplot.fit(gaussian.draw(size, rng))
                scores.append(boxplot.score_samples(gaussian.draw(_N_SIMULATED // n_samples, rng)))
        # Counts that are mostly 0 are far from Gaussian, and the simulated factor would flag many.
        least = _USUAL_FACTOR if gaussian.mostly_tied else 0.0
        return max(least, -float(np.quantile(scores, _FALSE_ALARMS)))

    def __sklearn_tags__(self) -> Tags:
        tags = super().__sklearn_tags__()
        tags.input_tags.allow_nan = takes_gaps(self.depth)
        return tags


class InnerBoxplot(BoxplotOutlierDetector):
    """A boxplot inside another detector, which alone warns if too many curves are flagged."""

    def _advice(self) -> str:
        return ""

    def fit_score(self, curves: Curves) -> Array:
        """Fit, and return the scores of the training curves, which fitting computes anyway."""
        return self._fit_scores(curves, None)
