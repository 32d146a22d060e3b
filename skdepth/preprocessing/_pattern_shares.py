"""Features that tell how often a pattern occurs, wherever it does."""

import math
from typing import Any, Self

import numpy as np
from sklearn.base import TransformerMixin

from .._core.params import FLAG, generator, whole
from .._core.typing import Array, CurvesLike, Seed
from .._input.curves import Curves
from .._input.estimator import CurveEstimator
from .._kernels.patterns import CURVE, LEVELS, SIZES, STEPS
from .._stats.ordering import spread_evenly
from .._stats.patterns import LEVEL_CURVES, LevelShares
from .._stats.standard_form import EvenGrid, Units

_SIGNAL_NAMES = {CURVE: "curve", STEPS: "steps", SIZES: "sizes"}
# The filters of one group share a signal and a dilation.
_FILTERS_IN_A_GROUP = 24
# The features' means and spreads are taken from this many curves, which gives them to about 3%.
_MOST_FITTED = 500


class PatternShares(TransformerMixin, CurveEstimator):
    """For many small patterns, the share of time that a curve shows each.

    Depths compare curves point by point, so they cannot see a pattern that moves in time. This
    transformer slides a filter along the curve, and takes the share of points at which the
    filter's output lies above a level. That share is the same wherever the pattern occurs.

    A filter has nine taps, three of weight 2 and six of weight -1, which lie from one point up to
    an eighth of the grid apart. It reads the curve, the steps between its points, or the sizes of
    those steps. Each filter has four levels, which are quantiles of its output on the training
    curves. Channels are filtered one by one, and an uneven grid is first made even.

    Parameters
    ----------
    n_features : int, default=2304
        About how many columns to make. It is rounded up to a multiple of 96 for each channel.
    standardize : bool, default=True
        Give each column a mean of 0 and a spread of 1 over the training curves.
    random_state : int, RandomState or None, default=0
        Seeds the choice of filters and levels.

    Attributes
    ----------
    mean_, scale_ : ndarray of shape (n_features_out,)
        What is taken off each share, and what it is then divided by.
    {input_attributes}

    See Also
    --------
    CurveClassifier : Classifies by these shares, among other features.
    OutlierScreen : Flags curves whose shares are unusual.

    References
    ----------
    {dempster_2021}

    Examples
    --------
    >>> from skdepth import PatternShares
    >>> from skdepth.datasets import make_gaussian_curves
    >>> shares = PatternShares(96).fit(make_gaussian_curves(20, random_state=0))
    >>> shares.transform(make_gaussian_curves(5, random_state=1)).shape
    (5, 96)
    """

    _needs_ordered_points = True
    _constraints = {"n_features": whole(1), "standardize": FLAG}

    def __init__(
        self,
        n_features: int = 2304,
        *,
        standardize: bool = True,
        random_state: Seed = 0,
        n_jobs: int | None = None,
        verbose: bool = False,
    ) -> None:
        self.n_features = n_features
        self.standardize = standardize
        self.random_state = random_state
        self.n_jobs = n_jobs
        self.verbose = verbose

    def fit(self, X: CurvesLike, y: object = None) -> Self:
        """Choose the filters, and learn their levels.

        {returns_fitted}
        """
        with self._fitting_on(X) as curves:
            rng = generator(self.random_state)
            sample = curves.take(rng.permutation(spread_evenly(curves, _MOST_FITTED)))
            self._units, self._even = Units(sample.values), EvenGrid(curves.grid.axes[0])
            n_groups = math.ceil(self.n_features / curves.n_channels / _FILTERS_IN_A_GROUP / LEVELS)
            examples = self._even(self._units(sample.values[:LEVEL_CURVES]))
            self._filters = LevelShares(examples, rng, n_groups, _FILTERS_IN_A_GROUP, mix=False)
            self.mean_ = np.zeros(self._filters.levels.size)
            self.scale_ = np.ones_like(self.mean_)
            if self.standardize:
                shares = self._features(sample)
                self.mean_ = shares.mean(axis=0)
                self.scale_ = np.where(np.ptp(shares, axis=0) > 0, shares.std(axis=0), 1)
        return self

    def transform(self, X: CurvesLike) -> Array:
        """Measure how often each curve shows each pattern.

        Returns
        -------
        ndarray of shape (n_curves, n_features_out)
            The shares, standardised unless ``standardize`` is False.
        """
        return self._keep_index(self._features(self.read_curves(X)), X)

    def get_feature_names_out(self, input_features: Any = None) -> Array:
        """A name for each column, such as "steps_gap4_taps027_level1_g9".

        It gives the signal, the distance between taps, the three taps of weight 2, which of the
        four levels it is, and the number of the filter's group. Channels add a prefix.

        Returns
        -------
        {feature_names}
        """
        self._check_fitted()
        filters, channels, names = self._filters, self._labels.channels, []
        for g, (kind, _, gap) in enumerate(filters.plans.tolist()):
            c = filters.mixes[g].argmax()
            channel = f"channel{c}" if channels is None else channels[c]
            prefix = f"{channel}_" * (self.n_channels_in_ > 1) + _SIGNAL_NAMES[kind]
            for taps in (filters.offsets[g] // gap).tolist():
                middle = f"gap{gap}_taps{''.join(map(str, taps))}"
                names += [f"{prefix}_{middle}_level{level}_g{g}" for level in range(LEVELS)]
        return self._names_out(names, input_features)

    def _features(self, curves: Curves) -> Array:
        def work(rows: slice) -> Array:
            shares = self._filters(self._even(self._units(curves.values[rows])))
            return (shares - self.mean_) / self.scale_

        size = max(curves.table.shape[1], len(self.mean_) // 4)
        cost = len(self.mean_) * (2 + curves.n_points / 10)
        return self._workers.rows(work, len(curves), cost=cost, size=size)
