"""Displays that draw each curve as a point, one panel a channel."""

from typing import Any, Self

import numpy as np
from matplotlib.axes import Axes

from .._core.typing import Array, CurvesLike
from ..outliers import MSPlotOutlierDetector, OutliergramOutlierDetector
from ..outliers._outliergram import parabola
from ._base import BLUE, MOST_LABELS, VERMILION, BaseDisplay, Style, fading, worst_first
from ._sample import Sample, instance_of, read_sample, scores_of


class _PointDisplay(BaseDisplay):
    """``points`` is (channels, curves, 2), and ``boundaries`` (channels, vertices, 2)."""

    _n_columns, _panel_size = 2, (5.8, 4.4)
    _x_label: str
    _y_label: str

    def __init__(
        self, sample: Sample, scores: Array, outliers: Array, points: Array, boundaries: Array
    ) -> None:
        self.sample = sample
        self.scores = scores
        self.outliers = outliers
        self.points = points
        self.boundaries = boundaries

    def _n_panels(self) -> int:
        return len(self.points)

    def _boundary_label(self) -> str:
        return "boundary"

    def _draw(self, axes: list[Axes]) -> None:
        flagged, n_inliers = worst_first(self.scores, self.outliers), (~self.outliers).sum()
        common: Style = {
            "lw": 0,
            "rasterized": n_inliers > 2000,
            "s": 24 if n_inliers < 1000 else 9,
        }
        plain: Style = {
            "color": BLUE,
            "alpha": fading(n_inliers // 4),
            "label": f"inliers ({n_inliers})",
        }
        bold: Style = {"color": VERMILION, "marker": "^", "label": f"outliers ({len(flagged)})"}
        self.inlier_points_, self.outlier_points_, self.boundary_lines_ = [], [], []
        for ax, points, boundary, channel in zip(
            axes, self.points, self.boundaries, self.sample.channel_names, strict=True
        ):
            x, y = points.T
            self.inlier_points_.append(
                ax.scatter(x[~self.outliers], y[~self.outliers], **common, **plain)
            )
            self.outlier_points_.append(ax.scatter(x[flagged], y[flagged], **common, **bold))
            self.boundary_lines_ += ax.plot(*boundary.T, "k--", lw=1, label=self._boundary_label())
            ax.set_xlabel(", ".join(filter(None, [self._x_label, channel])), parse_math=False)
            ax.set_ylabel(self._y_label)
            self._frame(ax, points, boundary)
            named = flagged[:MOST_LABELS]
            self._label(ax, points[named], [self.sample.names[row] for row in named])
        self._legend(axes[0])

    def _frame(self, ax: Axes, points: Array, boundary: Array) -> None:
        """Set the panel's scales and limits."""


class MSPlotDisplay(_PointDisplay):
    """Magnitude outlyingness (MO) against shape outlyingness (VO), with the decision boundary.

    With several channels the boundary is an ellipsoid, and each panel shows its outline
    from that side: all that is outside is flagged, and so may be a curve inside. An axis
    turns logarithmic beyond the boundary when far outliers would squash it.

    Attributes
    ----------
    outliers : ndarray of bool
        The curves that ``predict`` flags.
    inlier_points_, outlier_points_, boundary_lines_ : list
        The artists, for each channel.
    ax_, figure_, legend_, labels_
        Matplotlib's objects; ``ax_`` is an array if there are several channels.

    Examples
    --------
    >>> from skdepth import MSPlotOutlierDetector
    >>> from skdepth.datasets import load_el_nino
    >>> from skdepth.plotting import MSPlotDisplay
    >>> X = load_el_nino(as_frame=True).data
    >>> display = MSPlotDisplay.from_estimator(MSPlotOutlierDetector().fit(X), X)
    """

    _x_label, _y_label = "magnitude outlyingness (MO)", "shape outlyingness (VO)"

    @classmethod
    def from_estimator(cls, estimator: Any, X: CurvesLike, *, ax: Any = None) -> Self:
        """Plot ``X`` by a fitted :class:`~skdepth.MSPlotOutlierDetector`."""
        detector, curves, sample = read_sample(
            estimator, X, instance_of(MSPlotOutlierDetector), cls.__name__
        )
        columns, scores = detector.depth_.columns(curves), scores_of(detector, curves)
        angles = np.linspace(0, 2 * np.pi, 721)
        circle = np.sqrt(-detector.offset_) * np.column_stack([np.cos(angles), np.sin(angles)])
        points, boundaries = [], []
        for pair in ([c, -1] for c in range(curves.n_channels)):
            variances, directions = np.linalg.eigh(detector.covariance_[pair][:, pair])
            points.append(columns[:, pair])
            boundaries.append(
                detector.location_[pair] + circle * np.sqrt(variances.clip(0)) @ directions.T
            )
        outliers = scores < detector.offset_
        return cls(sample, scores, outliers, np.array(points), np.array(boundaries)).plot(ax)

    def _boundary_label(self) -> str:
        return "boundary" if len(self.points) == 1 else "outline of the boundary"

    def _frame(self, ax: Axes, points: Array, boundary: Array) -> None:
        reaches, farthest = np.abs(boundary).max(axis=0), np.abs(points).max(axis=0)
        for set_scale, reach, far in zip(
            [ax.set_xscale, ax.set_yscale], reaches, farthest, strict=True
        ):
            if far > 8 * reach:
                set_scale("symlog", linthresh=10 ** np.ceil(np.log10(reach)), linscale=2)
        ax.autoscale_view()
        ax.set_ylim(bottom=-0.08 * reaches[1])  # VO is never negative


class OutliergramDisplay(_PointDisplay):
    """Modified band depth against modified epigraph index, with the decision boundary.

    Curves that cross no other lie on the upper parabola; those on or under the dashed one,
    in any channel, are flagged. A curve that was shifted into the envelope is drawn where
    it was judged.

    Attributes
    ----------
    outliers : ndarray of bool
        The curves that ``predict`` flags.
    inlier_points_, outlier_points_, boundary_lines_ : list
        The artists, for each channel.
    ax_, figure_, legend_, labels_
        Matplotlib's objects; ``ax_`` is an array if there are several channels.

    Examples
    --------
    >>> from skdepth import OutliergramOutlierDetector
    >>> from skdepth.datasets import load_el_nino
    >>> from skdepth.plotting import OutliergramDisplay
    >>> X = load_el_nino(as_frame=True).data
    >>> display = OutliergramDisplay.from_estimator(OutliergramOutlierDetector().fit(X), X)
    """

    _x_label, _y_label = "modified epigraph index", "modified band depth"
    parabola: Array | None = None

    @classmethod
    def from_estimator(cls, estimator: Any, X: CurvesLike, *, ax: Any = None) -> Self:
        """Plot ``X`` by a fitted :class:`~skdepth.OutliergramOutlierDetector`."""
        detector, curves, sample = read_sample(
            estimator, X, instance_of(OutliergramOutlierDetector), cls.__name__
        )
        found, scores = detector.indices(curves), scores_of(detector, curves)
        n, index = detector.n_samples_fit_, np.linspace(0, 1, 501)
        depths = parabola(found.shifted_mei, n) - found.shifted_distance
        points = np.stack([found.shifted_mei.T, depths.T], axis=2)
        top = np.column_stack([index, parabola(index, n)])
        boundaries = np.array([top - [0, limit] for limit in detector.limits_])
        display = cls(sample, scores, scores < detector.offset_, points, boundaries)
        display.parabola = top
        return display.plot(ax)

    def _frame(self, ax: Axes, points: Array, boundary: Array) -> None:
        if self.parabola is not None:
            ax.plot(*self.parabola.T, color="0.4", lw=1, zorder=0)
        ax.set_ylim(bottom=min(0, points[:, 1].min()) - 0.01)
