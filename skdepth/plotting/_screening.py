"""Flagged curves, marked where and how they depart."""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PathCollection
from matplotlib.lines import Line2D

from .._core.params import DEPTH, Constraint
from .._core.typing import Array, CurvesLike
from .._input.foreign import take_rows
from .._stats.trimming import envelope
from ..base import BaseDetector
from ._base import worst_first
from ._channels import Channels, by_departure
from ._curves import CurveDisplay, draw_area, draw_lines, thin
from ._sample import Sample, as_last_step_sees, scores_of
from ._styles import BLUE, GREEN, GREY, MARKERS, ORANGE, PURPLE, VERMILION, Style, fading

_DETECTOR = Constraint(lambda v: DEPTH.allows(v) and hasattr(v, "predict"), "detector")
_KIND_COLORS = {
    "magnitude": VERMILION,
    "shape": BLUE,
    "spike": GREEN,
    "roughness": PURPLE,
    "shift": ORANGE,
}


@dataclass(eq=False, repr=False)
class ScreeningDisplay(CurveDisplay):
    """Flagged curves over the others, marked where and how they depart.

    With :class:`~skdepth.OutlierScreen` the colour and the marker give the kind of
    departure. With another detector the flagged curves are only highlighted. Of many
    inliers 600 are drawn, over the envelope of all.

    Parameters
    ----------
    {sample}
    {flagged}
    departures : DataFrame, default=None
        The detector's ``explain`` for the flagged curves, from the lowest score up.

    Attributes
    ----------
    inlier_lines_, outlier_lines_ : list of LineCollection
        The curves, for each panel.
    markers_ : list of PathCollection
        The places of departure.
    {channels_attribute}
    {legend_attributes}

    See Also
    --------
    skdepth.OutlierScreen : Its ``explain`` gives the same as a table.

    Examples
    --------
    >>> from skdepth import OutlierScreen
    >>> from skdepth.datasets import make_outlier_curves
    >>> from skdepth.plotting import ScreeningDisplay
    >>> X, _ = make_outlier_curves(model=2, random_state=0)
    >>> display = ScreeningDisplay.from_estimator(OutlierScreen().fit(X), X)
    """

    sample: Sample
    scores: Array
    outliers: Array
    departures: Any = None

    @classmethod
    def from_estimator(
        cls,
        estimator: Any,
        X: CurvesLike,
        *,
        ax: Any = None,
        channels: Channels = None,
        line_kw: Style | None = None,
        outlier_kw: Style | None = None,
        scatter_kw: Style | None = None,
    ) -> Self:
        """Plot the curves that a fitted detector flags, over the others.

        Parameters
        ----------
        estimator : detector
            Fitted, or a fitted pipeline that ends in one.
        line_kw, outlier_kw, scatter_kw : dict, default=None
            Styles; see :meth:`plot`.

        {returns_display}
        """
        detector, curves, sample = cls._read(estimator, X, _DETECTOR)
        # A detector that wraps others may need the curves in the caller's own form.
        seen = curves if isinstance(detector, BaseDetector) else as_last_step_sees(estimator, X)
        scores = scores_of(detector, curves) if seen is curves else detector.score_samples(seen)
        outliers = scores < detector.offset_ if seen is curves else detector.predict(seen) == -1
        departures, flagged = None, worst_first(scores, outliers)
        if len(flagged) and hasattr(detector, "explain"):
            rows = curves.take(flagged) if seen is curves else take_rows(seen, flagged)
            departures = detector.explain(rows)
            departures["point"] = np.argsort(curves.positions)[departures["point"]]
        display = cls(sample, scores, outliers, departures)
        return display.plot(
            ax, channels=channels, line_kw=line_kw, outlier_kw=outlier_kw, scatter_kw=scatter_kw
        )

    def plot(
        self,
        ax: Any = None,
        *,
        channels: Channels = None,
        line_kw: Style | None = None,
        outlier_kw: Style | None = None,
        scatter_kw: Style | None = None,
    ) -> Self:
        """Draw the display.

        Parameters
        ----------
        line_kw, outlier_kw : dict, default=None
            Passed to the ``LineCollection`` of the inliers, and of the outliers.
        scatter_kw : dict, default=None
            Passed to ``scatter`` for the places of departure.

        {returns_display}
        """
        return self._plot(
            ax, channels, line_kw=line_kw, outlier_kw=outlier_kw, scatter_kw=scatter_kw
        )

    def _rank_channels(self) -> Array:
        flagged, evidence = worst_first(self.scores, self.outliers), None
        if self.departures is not None:  # each curve counts for its channel, the worst one most
            weights = 1 + self.scores[flagged[-1]] - self.scores[flagged]
            evidence = np.bincount(self.departures["channel"], weights, self._n_panels())
        return by_departure(self.sample.values, flagged, evidence)

    def _draw(self, axes: list[Axes]) -> None:
        points, flagged = self.sample.points, worst_first(self.scores, self.outliers)
        inliers, explained = np.flatnonzero(~self.outliers), self.departures is not None
        kinds = (
            self.departures["kind"].to_numpy() if explained else np.full(len(flagged), "outliers")
        )
        colors = [_KIND_COLORS.get(kind, VERMILION) for kind in kinds]
        drawn = thin(inliers)
        faint = self._style(
            "line_kw", LineCollection, color=GREY, lw=0.6, alpha=fading(len(drawn), 0.6)
        )
        bold = self._style(
            "outlier_kw", LineCollection, color=colors, lw=1.3, alpha=fading(len(flagged))
        )
        self.inlier_lines_, self.outlier_lines_ = [], []
        self.markers_: list[Any] = []
        for c, (ax, values) in zip(self.channels_, self._panels(axes), strict=True):
            if len(drawn) < len(inliers):
                draw_area(ax, points, *envelope(values[inliers]), color="0.92", lw=0)
            self.inlier_lines_.append(draw_lines(ax, points, values[drawn], **faint))
            self.outlier_lines_.append(draw_lines(ax, points, values[flagged], **bold))
            if explained:
                self._mark(ax, values, flagged, self.departures["channel"].to_numpy() == c)
            else:
                self._name_curves(ax, values, flagged)
        self._legend(
            axes[0], self._legend_entries(kinds, faint.get("label", f"inliers ({len(inliers)})"))
        )

    def _legend_entries(self, kinds: Array, inlier_label: str) -> list[Line2D]:
        """One for the inliers and one for each kind, in the colours that they were drawn in."""
        faint: Any = self.inlier_lines_[0].get_color()[0]
        entries = [Line2D([], [], color=faint, label=inlier_label)]
        colors, own = self.outlier_lines_[0].get_color(), self._styles["scatter_kw"] or {}
        for kind, first, count in zip(
            *np.unique(kinds, return_index=True, return_counts=True), strict=True
        ):
            style: Style = {
                "color": colors[first % len(colors)],
                "marker": own.get("marker", _marker(kind)),
            }
            entries.append(Line2D([], [], label=f"{kind} ({count})", **style))
        return entries

    def _mark(self, ax: Axes, values: Array, flagged: Array, here: Array) -> None:
        rows, places = flagged[here], self.departures["point"].to_numpy()[here]
        for kind, color in _KIND_COLORS.items():
            alike = self.departures["kind"].to_numpy()[here] == kind
            spots = self.sample.points[places[alike]], values[rows[alike], places[alike]]
            look: Style = {
                "s": 45 if len(rows) < 50 else 14,
                "color": color,
                "marker": _marker(kind),
            }
            style = self._style("scatter_kw", PathCollection, ec="k", lw=0.5, zorder=3, **look)
            self.markers_.append(ax.scatter(*spots, **style))
        self._name_curves(ax, values, rows, places)


def _marker(kind: str) -> str:
    return MARKERS[list(_KIND_COLORS).index(kind)] if kind in _KIND_COLORS else ""
