"""The control chart of a monitor."""

import copy
from dataclasses import dataclass, replace
from datetime import date
from typing import Any, Self

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PathCollection
from matplotlib.dates import AutoDateLocator, ConciseDateFormatter
from matplotlib.lines import Line2D
from matplotlib.ticker import FuncFormatter

from .._core.typing import Array, CurvesLike
from ..monitoring import CurveMonitor
from ..monitoring._order import are_dates, own_labels
from ._base import worst_first
from ._curves import CurveDisplay, broken, draw_area
from ._names import MOST_LABELS
from ._sample import as_text, describe
from ._styles import BLUE, GREEN, GREY, VERMILION, Style

_COLUMNS = ["outlier", "score", "kind", "channel", "point", "change", "drift"]
# Fewer curves than this each get a dot, since the line alone would hardly show.
_FEW_CURVES = 30


@dataclass(eq=False, repr=False)
class MonitorDisplay(CurveDisplay):
    """A control chart: the scores over time, the drift, and one alarm beside what was expected.

    The first panel has the p-values, with the small ones at the top. Their axis is squeezed beyond
    the limit, so that one gross fault does not flatten the rest.

    Parameters
    ----------
    report : DataFrame
        What :meth:`skdepth.CurveMonitor.update` returned.
    limit : float or None
        The score below which a curve is flagged, if it is known.
    sample : Sample, default=None
        One channel of a flagged curve, of the expected curve and of the two edges of its band.
    row : int, default=None
        That curve's position in the report.

    Attributes
    ----------
    score_line_, drift_line_ : Line2D
        The scores and the drift.
    alarm_points_ : PathCollection
        The flagged curves.
    change_lines_ : list of Line2D
        A vertical line at each change, in the first panel.
    curve_lines_ : list of Line2D
        The flagged curve and the expected one. It is empty without the third panel.
    {legend_attributes}

    See Also
    --------
    skdepth.CurveMonitor : Its ``update`` gives the same as a table.

    Examples
    --------
    >>> from skdepth import CurveMonitor
    >>> from skdepth.datasets import make_gaussian_curves
    >>> from skdepth.plotting import MonitorDisplay
    >>> X = make_gaussian_curves(150, random_state=0)
    >>> X[120:] += 5
    >>> monitor = CurveMonitor().fit(X[:100])
    >>> display = MonitorDisplay.from_report(monitor.update(X[100:]), monitor)
    """

    report: Any
    limit: float | None
    sample: Any = None
    row: int | None = None

    @classmethod
    def from_report(
        cls,
        report: Any,
        monitor: CurveMonitor | None = None,
        *,
        alarm: Any = None,
        ax: Any = None,
        line_kw: Style | None = None,
        scatter_kw: Style | None = None,
    ) -> Self:
        """Plot a monitor's report, or several that were joined by ``pd.concat``.

        Parameters
        ----------
        report : DataFrame
            What :meth:`skdepth.CurveMonitor.update` returned, or some of its rows.
        monitor : CurveMonitor, default=None
            The monitor that made it. With it, a third panel shows one of the last 32 alarms.
        alarm : label, default=None
            The alarm to show, by its label in the report. The default is the worst of them.
        line_kw, scatter_kw : dict, default=None
            Styles; see :meth:`plot`.

        {returns_display}
        """
        if not set(_COLUMNS) <= set(getattr(report, "columns", ())) or not len(report):
            raise ValueError(
                "MonitorDisplay needs at least one row of the table that CurveMonitor.update "
                f"returns, with its columns {', '.join(_COLUMNS)}."
            )
        limit = report.attrs.get("limit") if monitor is None else monitor.offset_
        display = cls(report, limit, *_one_alarm(report, monitor, alarm))
        return display.plot(ax, line_kw=line_kw, scatter_kw=scatter_kw)

    @classmethod
    def from_estimator(
        cls,
        estimator: CurveMonitor,
        X: CurvesLike,
        *,
        covariates: Any = None,
        alarm: Any = None,
        ax: Any = None,
        line_kw: Style | None = None,
        scatter_kw: Style | None = None,
    ) -> Self:
        """Plot what a fitted monitor would report of the next curves. It learns nothing.

        Parameters
        ----------
        estimator : CurveMonitor
            Fitted.
        {stream_covariates}
        alarm : label, default=None
            The alarm to show, by its label. The default is the worst of the last 32.
        line_kw, scatter_kw : dict, default=None
            Styles; see :meth:`plot`.

        {returns_display}
        """
        if not isinstance(estimator, CurveMonitor):
            raise TypeError(
                f"MonitorDisplay needs a fitted CurveMonitor, not {type(estimator).__name__}."
            )
        monitor = copy.copy(estimator)  # an update replaces the state, and never changes it
        report = monitor.update(X, covariates=covariates)
        styles: Any = {"line_kw": line_kw, "scatter_kw": scatter_kw}
        return cls.from_report(report, monitor, alarm=alarm, ax=ax, **styles)

    def plot(
        self, ax: Any = None, *, line_kw: Style | None = None, scatter_kw: Style | None = None
    ) -> Self:
        """Draw the display.

        Parameters
        ----------
        line_kw : dict, default=None
            Passed to ``plot`` for the scores and the drift.
        scatter_kw : dict, default=None
            Passed to ``scatter`` for the alarms.

        {returns_display}
        """
        if ax is None:
            heights = [2.8, 1.3, 2.8][: self._n_panels()]
            size = 7.5, sum(heights) + 0.4
            ax = plt.subplots(
                len(heights), figsize=size, height_ratios=heights, layout="constrained"
            )[1]
            ax[1].sharex(ax[0])
        return self._plot(ax, line_kw=line_kw, scatter_kw=scatter_kw)

    def _n_panels(self) -> int:
        return 2 if self.sample is None else 3

    def _draw(self, axes: list[Axes]) -> None:
        times, changes = _times(self.report.index), self.report["change"].to_numpy(bool)
        marker = "." if len(times) < _FEW_CURVES else ""
        drift = self._style("line_kw", Line2D, color=BLUE, lw=1, marker=marker)
        (self.drift_line_,) = axes[1].plot(times, self.report["drift"].to_numpy(), **drift)
        axes[1].set(ylabel="drift, in spreads", ylim=(0, max(axes[1].get_ylim()[1], 1)))
        for ax in axes[1::-1]:
            self.change_lines_ = [ax.axvline(time, color=GREEN, lw=1.2) for time in times[changes]]
            ax.margins(x=0.01)
            if times.dtype.kind == "M":
                ax.xaxis.set_major_formatter(ConciseDateFormatter(locator := AutoDateLocator()))
                ax.xaxis.set_major_locator(locator)
        axes[1].set_xlabel("" if times.dtype.kind == "M" else "curve")
        self.curve_lines_ = [] if self.sample is None else self._draw_alarm(axes[2])
        self._draw_scores(axes[0], times)

    def _draw_scores(self, ax: Axes, times: Array) -> None:
        scores, flagged = self.report["score"].to_numpy(), self.report["outlier"].to_numpy(bool)
        (self.score_line_,) = ax.plot(
            times,
            scores,
            **self._style("line_kw", Line2D, c=GREY, lw=0.7, marker=self.drift_line_.get_marker()),
        )
        marks = self._style("scatter_kw", PathCollection, color=VERMILION, s=16, zorder=3)
        self.alarm_points_ = ax.scatter(times[flagged], scores[flagged], **marks)
        entries = {f"alarms ({flagged.sum()})": self.alarm_points_}
        if self.limit is not None:
            line: Any = ax.axhline(self.limit, color="k", lw=0.8, ls="--")
            entries[f"limit, p = {10**self.limit:.3g}"] = line
        for line in self.change_lines_[:1]:
            entries[f"changes ({len(self.change_lines_)})"] = line
        for text, artist in entries.items():
            artist.set_label(text)
        reach = max(-(self.limit or 0), 2)
        ax.set_yscale("symlog", linthresh=reach, linscale=0.6)
        ticks = -np.r_[0, 1, 2, np.outer(10.0 ** np.arange(4), [4, 10]).ravel()]
        ax.set_yticks(ticks)
        ax.yaxis.set_major_formatter(FuncFormatter(lambda v, _: f"$10^{{{v:.0f}}}$" if v else "1"))
        ax.set(ylabel="p-value", ylim=(0, 1.5 * min(scores.min(), -reach)))
        self._legend(ax, list(entries.values()))
        starts = flagged & ~np.r_[False, flagged[:-1]]  # of a run of alarms, the first is named
        rows, names = worst_first(scores, starts)[:MOST_LABELS], as_text(self.report.index)
        places = np.column_stack([ax.convert_xunits(times[rows]), scores[rows]])
        self._label(ax, places, [names[row] for row in rows])

    def _draw_alarm(self, ax: Axes) -> list[Line2D]:
        points, found = self.sample.points, self.report.iloc[self.row]
        values, expected, lower, upper = self._panels([ax])[0][1]
        name = f"{as_text(self.report.index)[self.row or 0]}: {found['kind']}"
        (curve,) = ax.plot(*broken(points, values), color=VERMILION, lw=1.5, label=name, zorder=3)
        (normal,) = ax.plot(*broken(points, expected), color=BLUE, lw=1.2, label="expected")
        band = draw_area(ax, points, lower, upper, color=BLUE, alpha=0.15, lw=0, label="its band")
        self._legend(ax, [curve, normal, band])
        self.legend_.legend_handles[-1].set_alpha(0.15)  # type: ignore[union-attr]
        return [curve, normal]


def _times(index: Any) -> Array:
    """The dates on their own clock, or the labels if they are rising numbers, or else a count."""
    labels = own_labels(index)
    if are_dates(labels):
        return labels.tz_localize(None).to_numpy()
    rising = labels.dtype.kind in "iuf" and labels.is_monotonic_increasing and labels.is_unique
    return labels.to_numpy() if rising else np.arange(len(labels))


def _one_alarm(report: Any, monitor: CurveMonitor | None, label: Any) -> tuple[Any, Any]:
    """The sample and the row of the alarm with this label, or of the worst one that is kept."""
    scores, kept = report["score"].to_numpy(), () if monitor is None else monitor.alarms_
    rows = worst_first(scores, report["outlier"].to_numpy(bool))
    if isinstance(label, date) and are_dates(report.index):
        label = label.isoformat()
    if label is not None:
        named = np.arange(len(report))[report.index.get_loc(label)] if label in report.index else []
        rows = rows[np.isin(rows, named)]
    for row in rows:
        # Scores tell the alarms apart even if the rows were relabelled, and labels settle a tie.
        for alarm in sorted(kept, key=lambda alarm: alarm.label != str(report.index[row])):
            if np.isclose(alarm.score, scores[row], rtol=1e-12):
                sample, c = describe(alarm.as_curves()), report["channel"].iloc[row]
                names = sample.channel_names[c : c + 1]
                return replace(sample, values=sample.values[:, :, [c]], channel_names=names), row
    if label is not None:
        raise ValueError(
            f"{label!r} is not among the alarms that can be drawn. Pass the monitor that made the "
            "report, which keeps the last 32, and the label of one of those."
        )
    return None, None
