"""One detector for every kind of outlier."""

from typing import TYPE_CHECKING

import numpy as np

from ..._core.blas import one_blas_thread
from ..._core.estimator import TooFewCurvesError, is_overridden
from ..._core.typing import Array, CurvesLike
from ..._input.curves import Curves
from ..._stats.folds import cross_fit
from ...base import BaseDetector
from .departures import Departures
from .diagnosis import diagnose
from .neighbors import Neighbors
from .patterns import Patterns
from .rule import ALONE, CUT, NAMES, NEIGHBORS, PooledRule
from .sample import LEAST_UNITS, choose_sample

if TYPE_CHECKING:
    import pandas as pd

# Each fold costs one more fit of the measures.
_N_FOLDS = 5


class OutlierScreen(BaseDetector):
    """Flags curves that are odd in magnitude, shape, spikes, roughness or pattern, with no tuning.

    It takes nine measures of a curve. Seven compare it with the training curves point by point:
    its level, its shape, its steps and how still it is, among others. One is the distance to the
    nearest training curves, and one is how unusual its :class:`PatternShares` are. Each measure is
    compared with its usual size among the training curves, which are cross-validated for this.
    The score combines all nine, but one very large measure is enough to flag a curve.

    Most of the training curves must be ordinary, and of one kind. ``explain`` says how and where
    a curve departs from them.

    Parameters
    ----------
    contamination : float in (0, 0.5] or "auto", default="auto"
        The share of training curves to flag. "auto" instead flags any score below -3.3, on a
        scale where the typical curve has 0.
    {n_jobs}
    {verbose}

    Attributes
    ----------
    location_, scale_ : ndarray of shape (n_points, n_channels)
        The median of the training curves at each point, and their robust standard deviation.
    measure_names_ : list of str
        The names of the measures, which are the columns of ``measures``.
    {offset_}
    {input_attributes}

    See Also
    --------
    GroupwiseDetector : Gives each machine, site or kind of day a screen of its own.
    ConformalOutlierDetector : Adds p-values and a guaranteed rate of false alarms.
    skdepth.plotting.ScreeningDisplay : Draws the flagged curves, and marks where they depart.

    References
    ----------
    {dempster_2021}

    Examples
    --------
    >>> from skdepth import OutlierScreen
    >>> from skdepth.datasets import make_gaussian_curves
    >>> X = make_gaussian_curves(100, random_state=0)
    >>> X[0, 30] += 3
    >>> OutlierScreen().fit(X).explain(X[:1])[["outlier", "kind", "point"]]
       outlier   kind  point
    0     True  spike     30
    """

    _needs_ordered_points = True
    _advice = "Give each kind its own OutlierScreen with GroupwiseDetector"

    def __init__(
        self,
        contamination: float | str = "auto",
        *,
        n_jobs: int | None = None,
        verbose: bool = False,
    ) -> None:
        self.contamination = contamination
        self.n_jobs = n_jobs
        self.verbose = verbose

    def explain(self, X: CurvesLike) -> "pd.DataFrame":
        """Say how, and where, each curve departs most from the training curves.

        Parameters
        ----------
        {X}

        Returns
        -------
        DataFrame of shape (n_curves, n_columns)
            A row for each curve, labelled as in ``X``. The columns are:

            - ``outlier`` and ``score``, as from ``predict`` and ``score_samples``;
            - ``kind``: "magnitude", "shape", "spike" (or a jump), or "roughness" (too much
              or too little);
            - ``channel`` and ``point``, counting from 0;
            - ``location``: that point's label, or else the grid's value there;
            - ``channel_name``, if the channels have names.
        """
        import pandas as pd

        curves = self.read_curves(X)
        logs = self._recall(curves)
        overridden = is_overridden(self, "score_samples")
        scores = np.asarray(self.score_samples(X)) if overridden else self._rule.scores(logs)
        kinds, channels, points = self._describe(curves, logs, scores < self.offset_)
        columns = {
            "outlier": scores < self.offset_,
            "score": scores,
            "kind": kinds.tolist(),
            "channel": channels,
            "point": curves.positions[points],
            "location": curves.locations[points],
        }
        if curves.labels.channels is not None:
            columns["channel_name"] = curves.labels.channels[channels]
        return pd.DataFrame(columns, index=curves.names)

    def measures(self, X: CurvesLike) -> "pd.DataFrame":
        """Show which of the measures find each curve unusual.

        Parameters
        ----------
        {X}

        Returns
        -------
        DataFrame of shape (n_curves, n_measures)
            How many robust standard deviations a curve lies above the typical training curve, in
            the channel where that is most. Values beyond about 3 are unusual.
        """
        import pandas as pd

        curves = self.read_curves(X)
        z = self._rule.standardise(self._recall(curves))
        return pd.DataFrame(z, curves.names, self.measure_names_)

    @property
    def location_(self) -> Array:
        self._check_fitted()
        return self._departures.centres[0].T.copy()

    @property
    def scale_(self) -> Array:
        self._check_fitted()
        return self._departures.scales[0].T.copy()

    @property
    def measure_names_(self) -> list[str]:
        self._check_fitted()
        return NAMES[: len(self._rule.centre)]

    @one_blas_thread()
    def _fit(self, curves: Curves) -> Array:
        sample, units = choose_sample(curves)
        if units.max() + 1 < LEAST_UNITS:
            raise TooFewCurvesError(f"{self._name} needs at least {LEAST_UNITS} different groups.")
        self._departures = Departures(sample)
        neighbors = Neighbors(sample, units, self._departures)
        folds = neighbors.units % _N_FOLDS
        patterns = Patterns(sample, neighbors.units, folds)
        self._whole_curve_measures: list[Neighbors | Patterns] = [neighbors, patterns]
        pointwise = cross_fit(self._logs_against, sample, folds)
        left_out = _side_by_side(pointwise, [neighbors.member_logs, patterns.member_logs])
        self._remember(sample, left_out)
        resolutions = self._departures.resolutions(sample.values)
        self._rule = PooledRule(left_out, neighbors.units.max() + 1, resolutions)
        return self._score(curves)

    def _logs_against(self, others: Curves, curves: Curves) -> Array:
        departures = Departures(others)
        # These two only set a measure's origin, and they jump when a point loses its spread.
        # Unless all fits share them, every new curve can look calmer than the training curves.
        departures.step, departures.cushion = self._departures.step, self._departures.cushion
        return departures.logs(curves.values)

    def _score(self, curves: Curves) -> Array:
        return self._rule.scores(self._recall(curves))

    def _own_offset(self, scores: Array) -> float:
        return -CUT

    def _unseen(self, curves: Curves) -> Array:
        """The logarithm of each measure, as (curves, measures, channels)."""

        def measure(rows: slice) -> Array:
            values = curves.values[rows]
            others = [part.logs(values) for part in self._whole_curve_measures]
            return _side_by_side(self._departures.logs(values), others)

        size = max(curves.table.shape[1], 200)
        return self._workers.rows(measure, len(curves), cost=80 * size, size=2 * size)

    def _describe(self, curves: Curves, logs: Array, flagged: Array) -> list[Array]:
        """The kind of each curve's departure, its channel and its point."""
        growth = (logs - self._rule.centre)[:, :NEIGHBORS]
        each, z = growth / self._rule.spread[:NEIGHBORS], self._rule.standardise(logs)
        limit = ALONE if self._whole_curve_measures else -self.offset_

        def pointwise(rows: slice) -> tuple[Array, ...]:
            return diagnose(curves.values[rows], growth[rows], each[rows], limit, self._departures)

        size = curves.table.shape[1]
        blocks = self._workers.map(pointwise, len(curves), cost=50 * size, size=2 * size)
        found = [np.concatenate(parts) for parts in zip(*blocks, strict=True)]
        # The pointwise measures are the more exact about kind and place. Another measure is used
        # only if it is the largest, and no pointwise measure would flag the curve by itself.
        unexplained = flagged & (z[:, :NEIGHBORS].max(axis=1) < ALONE + CUT / 2)
        for k, part in enumerate(self._whole_curve_measures, NEIGHBORS):
            rows = np.flatnonzero(unexplained & (z.argmax(axis=1) == k))
            if len(rows):
                for column, values in zip(found, part.describe(curves.values[rows]), strict=True):
                    column[rows] = values
        return found


def _side_by_side(pointwise: Array, others: list[Array]) -> Array:
    """Join the logarithms. The other measures span all channels, so each gets the same value."""
    logs = np.empty((len(pointwise), NEIGHBORS + len(others), pointwise.shape[2]))
    logs[:, :NEIGHBORS] = pointwise
    for k, values in enumerate(others, NEIGHBORS):
        logs[:, k] = values[:, None]
    return logs
