"""The base of displays that draw the curves themselves, with a panel for each channel."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection

from .._core.params import Constraint
from .._core.typing import Array, CurvesLike
from .._input.curves import Curves
from ._base import BaseDisplay
from ._names import MOST_LABELS
from ._sample import Sample, read_sample

# Beyond this many lines a panel looks no different, and only takes longer to draw.
_MOST_LINES = 600


class CurveDisplay(BaseDisplay):
    """A display whose horizontal axis is the grid."""

    sample: Sample

    @classmethod
    def _read(cls, estimator: Any, X: CurvesLike, kind: Constraint) -> tuple[Any, Curves, Sample]:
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
                # About 64 characters fit along the axis.
                step = -(-len(sample.points) * width // 64)
                ax.set_xticks(sample.points[::step], sample.point_names[::step], parse_math=False)
        return list(zip(axes, sample.values.transpose(2, 0, 1), strict=True))

    def _name_curves(
        self, ax: Axes, values: Array, rows: Array, places: Array | None = None
    ) -> None:
        """Name the first few curves, by default where they stand out most."""
        rows = rows[:MOST_LABELS]
        median = np.ma.median(np.ma.masked_invalid(values), axis=0).filled(np.nan)
        if places is None:
            places = np.nan_to_num(np.abs(values[rows] - median), nan=-1).argmax(axis=1)
        places = places[: len(rows)]
        spots = np.column_stack([self.sample.points[places], values[rows, places]])
        # The name of a low curve goes under it, away from the other curves.
        below = spots[:, 1] < median[places]
        self._label(ax, spots, [self.sample.names[row] for row in rows], below)


def draw_lines(ax: Axes, points: Array, values: Array, **style: Any) -> LineCollection:
    paths = np.stack(np.broadcast_arrays(points, values), axis=2)
    seen = np.pad(~np.isnan(values), [(0, 0), (1, 1)])
    lone = seen[:, 1:-1] & ~seen[:, :-2] & ~seen[:, 2:]
    if lone.any():  # a reading between two gaps is on no line, so it is drawn as a short dash
        paths = paths.repeat(2, axis=1)
        paths[:, :, 0] += np.kron(lone, [-1, 1]) * np.ptp(points) / 200
    lines = LineCollection(list(paths), **style)
    lines.set_rasterized(len(values) > 200)  # keeps PDF and SVG files small
    ax.add_collection(lines)
    return lines


def thin(rows: Array) -> Array:
    """At most ``_MOST_LINES`` of the rows, evenly spaced, with the first and the last."""
    return rows[np.linspace(0, len(rows) - 1, min(len(rows), _MOST_LINES)).round().astype(int)]
