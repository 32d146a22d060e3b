"""A detector for curves that arrive in time order."""

from dataclasses import dataclass
from datetime import date
from typing import TYPE_CHECKING, Any, NamedTuple, Self

import numpy as np
from sklearn.utils import Tags

from .._core.params import FLAG, check_params, number
from .._core.typing import Array, CurvesLike
from .._input.curves import Curves
from .._input.estimator import CurveEstimator
from .._input.grid import Grid
from .._input.labels import Labels
from .._input.tables import to_frame
from .._saved import Saved
from ..base import ThresholdMixin
from ..outliers._screen.report import report
from ..outliers._screen.tolerance import TOLERANCE, read_tolerance
from ._context import Context, count_rows
from ._judge import LEAST_CURVES
from ._order import Order, are_dates, own_labels
from ._rows import Conditions
from ._watch import Verdicts, Watch

if TYPE_CHECKING:
    import pandas as pd

# This many of the last flagged curves are kept for ``MonitorDisplay``.
_KEPT_ALARMS = 32


class Expectation(NamedTuple):
    """The normal curve, and the edges of its band."""

    curve: Any
    lower: Any
    upper: Any


@dataclass(frozen=True, eq=False)
class Alarm(Saved):
    """A flagged curve, the expected one and the two edges of its band, as four curves."""

    label: str
    score: float
    lines: Array
    grid: Grid
    labels: Labels

    def as_curves(self) -> Curves:
        return Curves(self.lines, self.grid, labels=self.labels)


class CurveMonitor(ThresholdMixin, CurveEstimator):
    """Judges each curve by those before it, through seasons, wear and changes.

    It forecasts the next curve from the last few hundred, by their age, their weekday and their
    covariates, and learns from the stream how much each of these matters. It then takes the
    measures of :class:`OutlierScreen` on the difference. Slow drift is followed and reported. A
    lasting shift raises alarms for about eight curves, and then becomes the new normal.

    Curves may have gaps, marked as NaN. One that is still running is judged on the part that is
    there.

    Parameters
    ----------
    alpha : float in (0, 1), default=0.01
        The share of ordinary curves to flag in a steady stream. Real streams have more odd curves
        than that, so expect a few times as many alarms.
    tolerance : float, array-like of shape (n_channels,) or dict, default=None
        A departure from the forecast that does not count, in each channel's own units. A dict
        gives it by the channels' names.
    weekly : bool, default=True
        If the curves are labelled by dates, expect each weekday to have its own curve, and each
        hour if there are several curves a day.
    {verbose}

    Attributes
    ----------
    offset_ : float
        The logarithm of ``alpha`` to base 10. A curve with a lower score is flagged.
    n_samples_seen_ : int
        The number of curves given to ``fit`` and ``update``.
    last_label_ : datetime, number or None
        The label of the last of them, if they are labelled by dates or by rising numbers.
    alarms_ : tuple
        What ``MonitorDisplay`` needs to draw the last 32 curves that ``update`` flagged.
    {input_attributes}

    See Also
    --------
    OutlierScreen : The detector for curves in no particular order.
    curves_from_series : Cuts a log into days, shifts or weeks.
    skdepth.plotting.MonitorDisplay : Draws the report as a control chart.

    Examples
    --------
    >>> import numpy as np
    >>> from skdepth import CurveMonitor
    >>> from skdepth.datasets import make_gaussian_curves
    >>> X = make_gaussian_curves(140, random_state=0) + np.arange(140)[:, None] / 20
    >>> X[120, 30] += 4
    >>> report = CurveMonitor().fit(X[:100]).update(X[100:])
    >>> report.loc[[20], ["outlier", "kind", "point"]]
        outlier   kind  point
    20     True  spike     30
    """

    _needs_ordered_points = True
    _constraints = {"alpha": number(0, 1), "tolerance": TOLERANCE, "weekly": FLAG}

    def __init__(
        self,
        *,
        alpha: float = 0.01,
        tolerance: Any = None,
        weekly: bool = True,
        verbose: bool = False,
    ) -> None:
        self.alpha = alpha
        self.tolerance = tolerance
        self.weekly = weekly
        self.verbose = verbose

    def fit(self, X: CurvesLike, y: object = None, *, covariates: Any = None) -> Self:
        """Learn from a history in time order, with its faults and its drift still in it.

        Parameters
        ----------
        {X}
        {y_ignored}
        {stream_covariates}

        Returns
        -------
        {fitted}
        """
        with self._fitting_on(X) as curves:
            tolerance = read_tolerance(self.tolerance, curves)
            self._order = Order.of_history(curves)
            self._context = Context(curves.names, covariates, self.weekly)
            conditions = self._context.read(curves.names, covariates, np.arange(len(curves)))
            self._watch = Watch(curves.values, conditions, curves.grid, self.alpha, tolerance)
            self.offset_, self.n_samples_seen_ = float(np.log(self.alpha) / np.log(10)), len(curves)
            self.alarms_: tuple[Alarm, ...] = ()
        return self

    def update(self, X: CurvesLike, *, covariates: Any = None) -> "pd.DataFrame":
        """Judge each curve by those before it, and then learn from it.

        The result does not depend on how the curves are split into calls. If any of them is
        refused, none is learned.

        Parameters
        ----------
        {X}
        {stream_covariates}

        Returns
        -------
        DataFrame of shape (n_curves, n_columns)
            The columns of :meth:`explain`, and two more:

            - ``change`` is True at the one curve where a lasting shift becomes the new normal;
            - ``drift`` is the distance of the present normal from the one at the end of ``fit``,
              in usual spreads of a curve about its forecast, in the channel where it is largest.
        """
        curves = self.read_curves(X)
        order, n_seen = self._order.followed_by(curves), self.n_samples_seen_ + len(curves)
        places = np.arange(self.n_samples_seen_, n_seen)
        conditions = self._conditions(curves.names, covariates, places)
        watch, alarms, verdicts = self._watch, self.alarms_, []
        names = range(len(curves)) if curves.names is None else curves.names
        changes, drifts = np.zeros(len(curves), bool), np.zeros(len(curves))
        for k in self._workers.stream(int, range(len(curves))):
            before, values, own = watch, curves.values[k : k + 1], conditions[k : k + 1]
            watch, verdict = before.learn(values, own)
            changes[k], drifts[k] = watch.changed, watch.drift
            verdicts.append(verdict)
            if (score := float(self._scores(verdict)[0])) < self.offset_:
                lines = np.concatenate([values, *before.expect(own)])
                alarm = Alarm(str(names[k]), score, lines, self._grid, self._labels)
                alarms = (*alarms, alarm)[-_KEPT_ALARMS:]
        table = self._report(curves, Verdicts.join(verdicts), change=changes, drift=drifts)
        self._watch, self._order, self.alarms_, self.n_samples_seen_ = watch, order, alarms, n_seen
        return table

    def partial_fit(self, X: CurvesLike, y: object = None, *, covariates: Any = None) -> Self:
        """Do as ``update`` does, or as ``fit`` the first time, and return the monitor.

        Parameters
        ----------
        {X}
        {y_ignored}
        {stream_covariates}

        Returns
        -------
        {fitted}
        """
        if not self.__sklearn_is_fitted__():
            return self.fit(X, covariates=covariates)
        self.update(X, covariates=covariates)
        return self

    def explain(self, X: CurvesLike, *, covariates: Any = None) -> "pd.DataFrame":
        """Judge each curve as if it were the next, and say how and where it departs.

        Like the other methods that score, it learns nothing.

        Parameters
        ----------
        {X}
        {stream_covariates}

        Returns
        -------
        DataFrame of shape (n_curves, n_columns)
            A row for each curve, with the columns of :meth:`OutlierScreen.explain`.
        """
        curves = self.read_curves(X)
        return self._report(curves, self._judge(curves, covariates, describe=True))

    def score_samples(self, X: CurvesLike, *, covariates: Any = None) -> Array:
        """Score how ordinary each curve would be as the next one.

        Parameters
        ----------
        {X}
        {stream_covariates}

        Returns
        -------
        ndarray of shape (n_curves,)
            The logarithm of the p-value to base 10. The lower, the more abnormal.
        """
        return self._scores(self._judge(self.read_curves(X), covariates, describe=False))

    def p_values(self, X: CurvesLike, *, covariates: Any = None) -> Array:
        """Estimate the share of ordinary curves that would depart as far as each of these.

        Parameters
        ----------
        {X}
        {stream_covariates}

        Returns
        -------
        ndarray of shape (n_curves,)
            The p-values. A curve is flagged if its p-value is under ``alpha``.
        """
        return _p_values(self.score_samples(X, covariates=covariates))

    def decision_function(self, X: CurvesLike, *, covariates: Any = None) -> Array:
        """Measure how far each curve is from being flagged.

        Parameters
        ----------
        {X}
        {stream_covariates}

        Returns
        -------
        ndarray of shape (n_curves,)
            ``score_samples`` minus ``offset_``, which is negative for an outlier.
        """
        return self.score_samples(X, covariates=covariates) - self.offset_

    def predict(self, X: CurvesLike, *, covariates: Any = None) -> Array:
        """Flag the curves that would be outliers as the next one.

        Parameters
        ----------
        {X}
        {stream_covariates}

        Returns
        -------
        {outlier_labels}
        """
        return np.where(self.decision_function(X, covariates=covariates) < 0, -1, 1)

    def fit_predict(self, X: CurvesLike, y: object = None, *, covariates: Any = None) -> Array:
        """Fit, and flag the curves that would be outliers at the end of the history.

        To judge each curve by its own time, fit on the first ones and ``update`` with the rest.

        Parameters
        ----------
        {X}
        {y_ignored}
        {stream_covariates}

        Returns
        -------
        {outlier_labels}
        """
        return self.fit(X, covariates=covariates).predict(X, covariates=covariates)

    def expected(
        self, X: Any = None, *, covariates: Any = None, as_frame: bool = False
    ) -> Expectation:
        """Give the normal curve as it is now, and a band around it.

        An ordinary curve stays within the band at every point, but for the share ``alpha``. A
        curve within the band can still be flagged, such as for its roughness.

        Parameters
        ----------
        X : date, list of dates or curves, default=None
            What to forecast for. Of curves only the number and the labels count. None is the
            curve after the last one, under each row of the covariates unless dates pick the row.
        {stream_covariates}
        {as_frame}

        Returns
        -------
        tuple of three ndarrays or DataFrames of shape (n_curves, n_points[, n_channels])
            Its fields are ``curve``, ``lower`` and ``upper``.
        """
        self._check_fitted()
        check_params(self._name, {"as_frame": FLAG}, as_frame=as_frame)
        names, n = self._labels_to_expect(X, covariates)
        conditions = self._conditions(names, covariates, np.full(n, self.n_samples_seen_))
        lines = self._watch.expect(conditions)
        if as_frame:
            return Expectation(*(to_frame(line, self._labels, names) for line in lines))
        return Expectation(*map(self._as_given, lines))

    @property
    def last_label_(self) -> Any:
        self._check_fitted()
        return self._order.last

    def _least_curves(self, curves: Curves) -> int:
        return LEAST_CURVES

    def _as_given(self, values: Array) -> Array:
        """Curves with their points in the caller's order, and no axis for a single channel."""
        if self._labels.positions is not None:
            values = values[:, np.argsort(self._labels.positions)]
        return values[:, :, 0] if self.n_channels_in_ == 1 else values

    def _labels_to_expect(self, X: Any, covariates: Any) -> tuple[Any, int]:
        """The labels of the curves that ``expected`` is asked for, and their number."""
        import pandas as pd

        if X is None and self._context.step is None:
            return None, count_rows(covariates)
        if X is None:
            X = self._order.last + self._context.step
        cells: Any = [X] if isinstance(X, str | date | np.datetime64 | pd.Period) else X
        is_row = isinstance(cells, list | tuple | pd.Index | pd.Series | np.ndarray) and len(cells)
        if is_row and np.ndim(next(iter(cells))) == 0 and are_dates(dates := own_labels(cells)):
            return dates, len(dates)
        curves = self.read_curves(X)
        return curves.names, len(curves)

    def _conditions(self, names: Any, covariates: Any, places: Array) -> Conditions:
        return self._context.read(names, covariates, places, self._watch.forecast.conditions)

    def _judge(self, curves: Curves, covariates: Any, *, describe: bool) -> Verdicts:
        places = np.full(len(curves), self.n_samples_seen_)
        conditions = self._conditions(curves.names, covariates, places)
        return self._watch.judge(curves.values, conditions, describe=describe)

    def _scores(self, verdicts: Verdicts) -> Array:
        return self._finite(verdicts.log_p / np.log(10))

    def _report(self, curves: Curves, verdicts: Verdicts, **further: Array) -> "pd.DataFrame":
        scores, found = self._scores(verdicts), [verdicts.kinds, verdicts.channels, verdicts.points]
        table = report(
            curves, scores < self.offset_, scores, found, p_value=_p_values(scores), **further
        )
        table.attrs["limit"] = self.offset_
        return table

    def __sklearn_tags__(self) -> Tags:
        tags = super().__sklearn_tags__()
        tags.input_tags.allow_nan = True
        return tags


def _p_values(scores: Array) -> Array:
    return (10.0**scores).clip(np.finfo(float).tiny)
