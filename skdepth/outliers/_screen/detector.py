"""One detector for every kind of outlier."""

from typing import TYPE_CHECKING, Any

import numpy as np

from ..._core.blas import one_blas_thread
from ..._core.estimator import TooFewCurvesError, is_overridden
from ..._core.params import NONE, number
from ..._core.typing import Array, CurvesLike
from ..._input.curves import Curves
from ..._input.warning import warn
from ..._stats.calibration import Calibration
from ...base import BaseDetector
from .measures import Measures
from .report import report
from .rule import Rule
from .sample import LEAST_BUNDLES, choose_sample
from .tolerance import TOLERANCE, read_tolerance

if TYPE_CHECKING:
    import pandas as pd


class OutlierScreen(BaseDetector):
    """Flags curves that are odd in magnitude, shape, timing, spikes or roughness, with no tuning.

    It takes twelve measures of a curve. Seven compare it with the training curves point by point.
    One is the distance to the nearest training curves, and one is how unusual its
    :class:`PatternShares` are. Three read what the main modes of variation leave of it, where a
    small shift or spike stands out. Each is compared with its usual size among the training
    curves, which are cross-validated for this, and one large measure is enough to flag a curve.

    Most of the training curves must be ordinary, and of one kind. New curves must come from the
    same conditions: for curves in time order, which drift, use ``CurveMonitor``. ``explain`` says
    how and where a curve departs.

    Parameters
    ----------
    contamination : float in (0, 0.5] or "auto", default="auto"
        The share of training curves to flag. "auto" instead follows ``alpha``, or else flags
        about 2.5% of ordinary curves, and far fewer if they are much alike.
    alpha : float in (0, 1), default=None
        The share of ordinary new curves to flag: those whose p-value is at most this. It is an
        estimate, with no guarantee. ``contamination`` must then be "auto".
    tolerance : float, array-like of shape (n_channels,) or dict, default=None
        A change in a channel's own units that does not count: one number, one for each channel,
        or a dict by the channels' names. Without it, any change in a constant channel is flagged,
        unless it is one of many status bits that the training curves often switch.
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
    ConformalOutlierDetector : Guarantees the rate of false alarms, given enough clean curves.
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
    _constraints = {"alpha": number(0, 1) | NONE, "tolerance": TOLERANCE}

    def __init__(
        self,
        contamination: float | str = "auto",
        *,
        alpha: float | None = None,
        tolerance: Any = None,
        n_jobs: int | None = None,
        verbose: bool = False,
    ) -> None:
        self.contamination = contamination
        self.alpha = alpha
        self.tolerance = tolerance
        self.n_jobs = n_jobs
        self.verbose = verbose

    def p_values(self, X: CurvesLike) -> Array:
        """Estimate the share of ordinary curves that score as low as each of these.

        The estimate rests on the training curves' cross-validated scores, and withstands a few
        outliers among them. Below one over their number it is an extrapolation.

        Parameters
        ----------
        {X}

        Returns
        -------
        ndarray of shape (n_curves,)
            The p-values. A small one marks an outlier.
        """
        scores = np.asarray(self.score_samples(X))
        return self._calibration.p_values(scores)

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
            - ``kind``: "magnitude", "shape", "shift" (along the axis), "spike" (or a jump), or
              "roughness" (too much or too little);
            - ``channel`` and ``point``, counting from 0;
            - ``location``: that point's label, or else the grid's value there;
            - ``channel_name``, if the channels have names;
            - ``p_value``, as from ``p_values``.
        """
        curves = self.read_curves(X)
        logs = self._recall(curves)
        overridden = is_overridden(self, "score_samples")
        scores = np.asarray(self.score_samples(X)) if overridden else self._rule.scores(logs)
        flagged = scores < self.offset_

        # Flagged curves take further steps, so they are kept together in few blocks.
        order = np.argsort(flagged, kind="stable")

        def describe(block: slice) -> list[Array]:
            rows = order[block]
            return self._measures.describe(
                curves.values[rows], logs[rows], self._rule, flagged[rows]
            )

        size = curves.table.shape[1]
        blocks = self._workers.map(describe, len(curves), cost=50 * size, size=2 * size)
        found = [np.concatenate(parts)[order.argsort()] for parts in zip(*blocks, strict=True)]
        return report(curves, flagged, scores, found, p_value=self._calibration.p_values(scores))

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
        return self._measures.departures.centres[0].T.copy()

    @property
    def scale_(self) -> Array:
        self._check_fitted()
        return self._measures.departures.scales[0].T.copy()

    @property
    def measure_names_(self) -> list[str]:
        self._check_fitted()
        return list(self._measures.names)

    def _check_params(self) -> None:
        super()._check_params()
        if self.alpha is not None and not isinstance(self.contamination, str):
            raise ValueError(
                "Give alpha or contamination, but not both. alpha is the share of ordinary new "
                "curves to flag, and contamination the share of the training curves."
            )

    @one_blas_thread()
    def _fit(self, curves: Curves) -> Array:
        tolerance = read_tolerance(self.tolerance, curves)
        sample, bundles, fair = choose_sample(curves)
        if bundles.max() + 1 < LEAST_BUNDLES:
            raise TooFewCurvesError(
                f"{self._name} needs at least {LEAST_BUNDLES} different groups. Those that share a "
                "copy of a curve count as one, so drop any repeated rows."
            )
        self._measures = measures = Measures(sample, tolerance, bundles)
        warn(None if (bits := measures.switches.bits) is None else bits.doubt(curves))
        n_bundles = measures.bundles.max() + 1
        self._rule = Rule(measures.left_out, n_bundles, measures.resolutions(sample.values))
        self._bundle_size = len(sample) / n_bundles
        self._fair: Array | None = fair
        self._remember(sample, measures.tolerate(measures.left_out))
        return self._score(curves)

    def _score(self, curves: Curves) -> Array:
        return self._rule.scores(self._recall(curves))

    def _unseen(self, curves: Curves) -> Array:
        """The logarithm of each measure, as (curves, measures, channels)."""
        values, size = curves.values, max(curves.table.shape[1], 200)
        return self._workers.rows(
            lambda rows: self._measures.logs(values[rows]),
            len(curves),
            cost=80 * size,
            size=2 * size,
        )

    def _offset(self, scores: Array) -> float:
        fair = scores if self._fair is None else scores[self._fair]
        self._fair = None  # since ``fit_threshold`` brings other curves
        self._calibration = Calibration(fair, np.arange(len(fair)) // self._bundle_size)
        if not isinstance(self.contamination, str):
            return super()._offset(scores)
        if self.alpha is None:
            return self._rule.cut(fair, self._calibration)
        return self._calibration.cut(self.alpha)

    def _advice(self) -> str:
        by_kind = "Give each kind its own OutlierScreen with GroupwiseDetector"
        return by_kind if self.alpha is None else ""
