"""The base of displays that draw each curve as a point."""

from dataclasses import dataclass
from typing import Any, ClassVar, Self

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PathCollection
from matplotlib.lines import Line2D

from .._core.typing import Array, CurvesLike
from .._input.curves import Curves
from ._base import BaseDisplay, worst_first
from ._channels import Channels, by_departure
from ._names import MOST_LABELS
from ._sample import Sample, instance_of, read_sample
from ._styles import BLUE, VERMILION, Style, fading

# An axis turns logarithmic if a point lies this many times as far out as the boundary, which
# would otherwise be squeezed into a corner.
_FAR = 8


@dataclass(eq=False, repr=False)
class PointDisplay(BaseDisplay):
    """Inliers and outliers as points, with a dashed boundary between them."""

    _n_columns, _panel_size = 2, (5.8, 4.4)

    sample: Sample
    scores: Array
    outliers: Array
    points: Array

    def plot(
        self,
        ax: Any = None,
        *,
        scatter_kw: Style | None = None,
        outlier_kw: Style | None = None,
        line_kw: Style | None = None,
    ) -> Self:
        """Draw the display.

        Parameters
        ----------
        {point_styles}

        {returns_display}
        """
        return self._plot(ax, scatter_kw=scatter_kw, outlier_kw=outlier_kw, line_kw=line_kw)

    def _draw_panel(
        self, ax: Axes, points: Array, boundary: Array
    ) -> tuple[PathCollection, PathCollection, Line2D]:
        """Draw the inliers, the outliers and the boundary, and return those three artists."""
        inliers, flagged = points[~self.outliers], points[worst_first(self.scores, self.outliers)]
        n = len(inliers)
        common: Style = {"lw": 0, "rasterized": n > 2000, "s": 24 if n < 1000 else 9}
        plain = common | {"color": BLUE, "alpha": fading(n // 4), "label": f"inliers ({n})"}
        bold = common | {"color": VERMILION, "marker": "^", "label": f"outliers ({len(flagged)})"}
        dashes = self._style(
            "line_kw", Line2D, color="k", ls="--", lw=1, label=self._boundary_label()
        )
        return (
            ax.scatter(*inliers.T, **self._style("scatter_kw", PathCollection, **plain)),
            ax.scatter(*flagged.T, **self._style("outlier_kw", PathCollection, **bold)),
            ax.plot(*boundary.T, **dashes)[0],
        )

    def _boundary_label(self) -> str:
        return "boundary"

    def _name_outliers(self, ax: Axes, points: Array) -> None:
        named = worst_first(self.scores, self.outliers)[:MOST_LABELS]
        self._label(ax, points[named], [self.sample.names[row] for row in named])


@dataclass(eq=False, repr=False)
class ChannelPointDisplay(PointDisplay):
    """A display of points with a panel for each channel."""

    boundaries: Array

    _detector: ClassVar[type]
    _axis_labels: ClassVar[tuple[str, str]]

    @classmethod
    def from_estimator(
        cls,
        estimator: Any,
        X: CurvesLike,
        *,
        ax: Any = None,
        channels: Channels = None,
        scatter_kw: Style | None = None,
        outlier_kw: Style | None = None,
        line_kw: Style | None = None,
    ) -> Self:
        """Plot curves by the indices of a fitted detector, with its decision boundary.

        Parameters
        ----------
        estimator : MSPlotOutlierDetector or OutliergramOutlierDetector
            The one that the display is named after: fitted, or a fitted pipeline that ends in it.
        {point_styles}

        {returns_display}
        """
        display = cls._of(*read_sample(estimator, X, instance_of(cls._detector), cls.__name__))
        return display.plot(
            ax, channels=channels, scatter_kw=scatter_kw, outlier_kw=outlier_kw, line_kw=line_kw
        )

    @classmethod
    def _of(cls, detector: Any, curves: Curves, sample: Sample) -> Self:
        raise NotImplementedError

    def plot(
        self,
        ax: Any = None,
        *,
        channels: Channels = None,
        scatter_kw: Style | None = None,
        outlier_kw: Style | None = None,
        line_kw: Style | None = None,
    ) -> Self:
        """Draw the display.

        Parameters
        ----------
        {point_styles}

        {returns_display}
        """
        return self._plot(
            ax, channels, scatter_kw=scatter_kw, outlier_kw=outlier_kw, line_kw=line_kw
        )

    def _n_panels(self) -> int:
        return len(self.points)

    def _rank_channels(self) -> Array:
        return by_departure(self.sample.values, np.flatnonzero(self.outliers))

    def _draw(self, axes: list[Axes]) -> None:
        artists, (x_label, y_label) = [], self._axis_labels
        for ax, c in zip(axes, self.channels_, strict=True):
            points, boundary = self.points[c], self.boundaries[c]
            name = self.sample.channel_names[c]
            artists.append(self._draw_panel(ax, points, boundary))
            ax.set_xlabel(", ".join(filter(None, [x_label, name])), parse_math=False)
            ax.set_ylabel(y_label)
            self._frame(ax, points, boundary)
            self._name_outliers(ax, points)
        self.inlier_points_, self.outlier_points_, self.boundary_lines_ = map(
            list, zip(*artists, strict=True)
        )
        self._legend(axes[0])

    def _frame(self, ax: Axes, points: Array, boundary: Array) -> None:
        """Set the panel's scales and limits."""


def log_beyond(ax: Axes, reaches: Array, points: Array) -> None:
    """Make an axis logarithmic beyond the boundary's reach, if some points lie far outside it."""
    scales, farthest = [ax.set_xscale, ax.set_yscale], np.abs(points).max(axis=0)
    for set_scale, reach, far in zip(scales, reaches, farthest, strict=True):
        if far > _FAR * reach > 0:
            set_scale("symlog", linthresh=10 ** np.ceil(np.log10(reach)), linscale=2)
    ax.autoscale_view()
