"""Displays that draw the curves themselves, one panel a channel."""

from collections.abc import Sequence
from typing import Any, Self

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap, Normalize, to_rgba
from matplotlib.lines import Line2D

from .._core.params import DEPTH, Rule, check_params, number
from .._core.typing import Array, CurvesLike
from .._input.curves import Curves
from .._input.foreign import take_rows
from .._stats.trimming import envelope, shares_kept
from ..base import BaseDetector
from ..depth._shared.wrapping import depths_of
from ..outliers import BoxplotOutlierDetector
from ._base import (
    BLUE,
    GREEN,
    GREY,
    MARKERS,
    MOST_LABELS,
    PURPLE,
    VERMILION,
    BaseDisplay,
    Style,
    draw_lines,
    fading,
    thin,
    worst_first,
)
from ._sample import Sample, as_last_step_sees, instance_of, read_sample, scores_of

# Viridis without its palest end, which would vanish on white.
_DEPTH_COLORS = ListedColormap(colormaps["viridis"](np.linspace(0.88, 0, 256)))
_DEPTH = Rule(DEPTH.allows, "depth")
_DETECTOR = Rule(lambda v: DEPTH.allows(v) and hasattr(v, "predict"), "detector")
_KIND_COLORS = {"magnitude": VERMILION, "shape": BLUE, "spike": GREEN, "roughness": PURPLE}


class CurveDisplay(BaseDisplay):
    sample: Sample

    @classmethod
    def _read(cls, estimator: Any, X: CurvesLike, kind: Rule) -> tuple[Any, Curves, Sample]:
        estimator, curves, sample = read_sample(estimator, X, kind, cls.__name__)
        if len(curves.grid.axes) > 1:
            raise ValueError(f"{cls.__name__} draws curves, not surfaces. Try MSPlotDisplay.")
        return estimator, curves, sample

    def _n_panels(self) -> int:
        return self.sample.values.shape[2]

    def _panels(self, axes: list[Axes]) -> list[tuple[Axes, Array]]:
        """Each panel, labelled, with its channel's curves."""
        sample = self.sample
        for ax, name in zip(axes, sample.channel_names, strict=True):
            ax.set_xlabel(sample.x_label, parse_math=False)
            ax.set_ylabel(name, parse_math=False)
            ax.margins(x=0.01)
            if sample.point_names:
                width = max(map(len, sample.point_names)) + 2
                step = -(-len(sample.points) * width // 64)
                ax.set_xticks(sample.points[::step], sample.point_names[::step], parse_math=False)
        return list(zip(axes, sample.values.transpose(2, 0, 1), strict=True))

    def _name_curves(
        self, ax: Axes, values: Array, rows: Array, places: Array | None = None
    ) -> None:
        """Name the first few curves, by default where they stand out most."""
        rows = rows[:MOST_LABELS]
        if places is None:
            median = np.ma.median(np.ma.masked_invalid(values), axis=0).filled(np.nan)
            places = np.nan_to_num(np.abs(values[rows] - median), nan=-1).argmax(axis=1)
        spots = zip(self.sample.points[places], values[rows, places[: len(rows)]], strict=False)
        self._label(ax, list(spots), [self.sample.names[row] for row in rows])


class DepthDisplay(CurveDisplay):
    """Curves coloured by depth. The deepest is drawn bold, and the least deep are named.

    Of a large sample 600 curves are drawn, evenly spaced in depth.

    Attributes
    ----------
    lines_ : list of LineCollection
        The curves, for each channel.
    median_lines_ : list of Line2D
        The deepest curve, for each channel.
    ax_, figure_, colorbar_, legend_, labels_
        Matplotlib's objects; ``ax_`` is an array if there are several channels.

    Examples
    --------
    >>> from skdepth import ModifiedBandDepth
    >>> from skdepth.datasets import load_el_nino
    >>> from skdepth.plotting import DepthDisplay
    >>> X = load_el_nino(as_frame=True).data
    >>> display = DepthDisplay.from_estimator(ModifiedBandDepth().fit(X), X)
    """

    def __init__(self, sample: Sample, depths: Array) -> None:
        self.sample = sample
        self.depths = depths

    @classmethod
    def from_estimator(cls, estimator: Any, X: CurvesLike, *, ax: Any = None) -> Self:
        """Plot ``X`` by a fitted depth, or a pipeline that ends in one."""
        depth, curves, sample = cls._read(estimator, X, _DEPTH)
        return cls(sample, depths_of(depth, curves)).plot(ax)

    def _draw(self, axes: list[Axes]) -> None:
        order, points = np.argsort(self.depths, kind="stable"), self.sample.points
        rows = np.append(order[:3], thin(order[3:]))
        # Outlyingness has a long tail, which must not use up the colours.
        norm = Normalize(np.quantile(self.depths, 0.02), self.depths.max())
        style = {"array": self.depths[rows], "cmap": _DEPTH_COLORS, "norm": norm}
        label = f"deepest: {self.sample.names[order[-1]]}"
        self.lines_, self.median_lines_ = [], []
        for ax, values in self._panels(axes):
            width = 1.1 if len(rows) < 200 else 0.6
            self.lines_.append(draw_lines(ax, points, values[rows], linewidths=width, **style))
            ax.plot(points, values[order[-1]], color="white", lw=4.5)
            self.median_lines_ += ax.plot(points, values[order[-1]], "k", lw=2.5, label=label)
            self._name_curves(ax, values, order[:3])
        self.colorbar_ = self.figure_.colorbar(self.lines_[0], ax=axes, label="depth", pad=0.02)
        self._legend(axes[0])


class FunctionalBoxplotDisplay(CurveDisplay):
    """The median, nested central regions, the fences, and the curves that pass them.

    Attributes
    ----------
    outliers : ndarray of bool
        The curves that ``predict`` flags.
    regions_ : list of list of PolyCollection
        For each channel, the central regions from the widest in.
    median_lines_, fence_lines_, outlier_lines_ : list
        The other artists, for each channel.
    ax_, figure_, legend_, labels_
        Matplotlib's objects; ``ax_`` is an array if there are several channels.

    Examples
    --------
    >>> from skdepth import BoxplotOutlierDetector
    >>> from skdepth.datasets import load_el_nino
    >>> from skdepth.plotting import FunctionalBoxplotDisplay
    >>> X = load_el_nino(as_frame=True).data
    >>> display = FunctionalBoxplotDisplay.from_estimator(BoxplotOutlierDetector().fit(X), X)
    """

    def __init__(
        self,
        sample: Sample,
        depths: Array,
        scores: Array,
        outliers: Array,
        fences: Array,
        coverages: Sequence[float],
    ) -> None:
        self.sample = sample
        self.depths = depths
        self.scores = scores
        self.outliers = outliers
        self.fences = fences
        self.coverages = coverages

    @classmethod
    def from_estimator(
        cls,
        estimator: Any,
        X: CurvesLike,
        *,
        coverages: Sequence[float] = (0.25, 0.5, 0.75),
        ax: Any = None,
    ) -> Self:
        """Plot ``X`` against the fences of a fitted :class:`~skdepth.BoxplotOutlierDetector`.

        ``coverages`` are the shares of ``X`` in the central regions.
        """
        shares = np.atleast_1d(coverages).tolist()
        for share in shares:
            check_params(cls.__name__, {"coverages": number(0, 1, "(]")}, coverages=share)
        detector, curves, sample = cls._read(estimator, X, instance_of(BoxplotOutlierDetector))
        depths, scores = depths_of(detector.depth_, curves), scores_of(detector, curves)
        return cls(
            sample, depths, scores, scores < detector.offset_, detector.fences_, shares
        ).plot(ax)

    def _draw(self, axes: list[Axes]) -> None:
        points, flagged = self.sample.points, worst_first(self.scores, self.outliers)
        median = self.depths.argmax()
        self.regions_, self.median_lines_, self.fence_lines_, self.outlier_lines_ = [], [], [], []
        for c, (ax, values) in enumerate(self._panels(axes)):
            self.regions_.append(self._draw_regions(ax, values))
            label = f"median: {self.sample.names[median]}"
            self.median_lines_ += ax.plot(points, values[median], "k", lw=2, label=label, zorder=3)
            fences = self.fences[:, :, c]
            self.fence_lines_.append(
                draw_lines(ax, points, fences, color="k", lw=1, linestyle="--", label="fences")
            )
            style = {"color": VERMILION, "lw": 1.2, "alpha": fading(len(flagged))}
            label = f"outliers ({len(flagged)})"
            self.outlier_lines_.append(
                draw_lines(ax, points, values[flagged], label=label, **style)
            )
            beyond = np.maximum(fences[0] - values[flagged], values[flagged] - fences[1])
            beyond = np.nan_to_num(beyond)  # a gap passes no fence
            here = beyond.max(axis=1) > 0
            self._name_curves(ax, values, flagged[here], beyond[here].argmax(axis=1))
        self._legend(axes[0])

    def _draw_regions(self, ax: Axes, values: Array) -> list[Any]:
        regions = []
        for k, share in enumerate(sorted(self.coverages, reverse=True), 1):
            n_kept = max(1, int(np.ceil(share * len(values) - 1e-9)))
            lower, upper = envelope(values[shares_kept(self.depths, n_kept) > 0])
            tint = 1 - (1 - np.array(to_rgba(BLUE)[:3])) * 0.75 * k / len(self.coverages)
            label = f"central {share:.0%}"
            regions.append(
                ax.fill_between(self.sample.points, lower, upper, color=tint, label=label)
            )
        return regions


class ScreeningDisplay(CurveDisplay):
    """Flagged curves over the others, marked where and how they depart.

    With :class:`~skdepth.OutlierScreen` the colour and the marker give the kind of
    departure. With another detector the flagged curves are only highlighted. Of many
    inliers 600 are drawn, over the envelope of all.

    Attributes
    ----------
    outliers : ndarray of bool
        The curves that ``predict`` flags.
    inlier_lines_, outlier_lines_ : list of LineCollection
        The curves, for each channel.
    markers_ : list of PathCollection
        The places of departure.
    ax_, figure_, legend_, labels_
        Matplotlib's objects; ``ax_`` is an array if there are several channels.

    Examples
    --------
    >>> from skdepth import OutlierScreen
    >>> from skdepth.datasets import make_outlier_curves
    >>> from skdepth.plotting import ScreeningDisplay
    >>> X, _ = make_outlier_curves(model=2, random_state=0)
    >>> display = ScreeningDisplay.from_estimator(OutlierScreen().fit(X), X)
    """

    def __init__(
        self, sample: Sample, scores: Array, outliers: Array, departures: Any = None
    ) -> None:
        self.sample = sample
        self.scores = scores
        self.outliers = outliers
        self.departures = departures

    @classmethod
    def from_estimator(cls, estimator: Any, X: CurvesLike, *, ax: Any = None) -> Self:
        """Plot what a fitted detector, or a pipeline that ends in one, flags in ``X``."""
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
        return cls(sample, scores, outliers, departures).plot(ax)

    def _draw(self, axes: list[Axes]) -> None:
        points, flagged = self.sample.points, worst_first(self.scores, self.outliers)
        inliers, explained = np.flatnonzero(~self.outliers), self.departures is not None
        kinds = (
            self.departures["kind"].to_numpy() if explained else np.full(len(flagged), "outliers")
        )
        colors = [_KIND_COLORS.get(kind, VERMILION) for kind in kinds]
        self.inlier_lines_, self.outlier_lines_ = [], []
        self.markers_: list[Any] = []
        for c, (ax, values) in enumerate(self._panels(axes)):
            drawn = values[thin(inliers)]
            if len(drawn) < len(inliers):
                ax.fill_between(points, *envelope(values[inliers]), color="0.92", lw=0)
            faint: Style = {"color": GREY, "lw": 0.6, "alpha": fading(len(drawn), 0.6)}
            self.inlier_lines_.append(draw_lines(ax, points, drawn, **faint))
            bold: Style = {"colors": colors, "lw": 1.3, "alpha": fading(len(flagged))}
            self.outlier_lines_.append(draw_lines(ax, points, values[flagged], **bold))
            if explained:
                self._mark(ax, values, flagged, self.departures["channel"].to_numpy() == c)
            else:
                self._name_curves(ax, values, flagged)
        handles = [Line2D([], [], color=GREY, label=f"inliers ({len(inliers)})")]
        for kind, count in zip(*np.unique(kinds, return_counts=True), strict=True):
            style: Style = {"color": _KIND_COLORS.get(kind, VERMILION), "marker": _marker(kind)}
            handles.append(Line2D([], [], label=f"{kind} ({count})", **style))
        self._legend(axes[0], handles)

    def _mark(self, ax: Axes, values: Array, flagged: Array, here: Array) -> None:
        rows, places = flagged[here], self.departures["point"].to_numpy()[here]
        for kind, color in _KIND_COLORS.items():
            alike = self.departures["kind"].to_numpy()[here] == kind
            spots = self.sample.points[places[alike]], values[rows[alike], places[alike]]
            size = 45 if len(rows) < 50 else 14
            self.markers_.append(
                ax.scatter(
                    *spots, size, color, marker=_marker(kind), edgecolors="k", lw=0.5, zorder=3
                )
            )
        self._name_curves(ax, values, rows, places)


def _marker(kind: str) -> str:
    return MARKERS[list(_KIND_COLORS).index(kind)] if kind in _KIND_COLORS else ""
