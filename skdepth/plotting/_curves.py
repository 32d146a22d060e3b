"""The base of displays that draw the curves themselves, with a panel for each channel."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection

from .._core.params import Constraint
from .._core.typing import Array, CurvesLike
from .._input.axis import gaps_in
from .._input.curves import Curves
from ._base import BaseDisplay
from ._channels import median_curve
from ._names import MOST_LABELS
from ._sample import Sample, read_sample

# Beyond this many lines a panel looks no different, and only takes longer to draw.
_MOST_LINES = 600


class CurveDisplay(BaseDisplay):
    """A display whose horizontal axis is the grid."""

    @classmethod
    def _read(cls, estimator: Any, X: CurvesLike, kind: Constraint) -> tuple[Any, Curves, Sample]:
        estimator, curves, sample = read_sample(estimator, X, kind, cls.__name__)
        if len(curves.grid.axes) > 1:
            raise ValueError(f"{cls.__name__} draws curves, not surfaces. Try MSPlotDisplay.")
        return estimator, curves, sample

    def _n_panels(self) -> int:
        return self.sample.values.shape[2]

    def _panels(self, axes: list[Axes]) -> list[tuple[Axes, Array]]:
        """Each panel, labelled, with the curves of its channel among ``channels_``."""
        sample, channels = self.sample, self.channels_[: len(axes)]
        for ax, channel in zip(axes, channels, strict=True):
            ax.set_xlabel(sample.x_label, parse_math=False)
            ax.set_ylabel(sample.channel_names[channel], parse_math=False)
            ax.margins(x=0.01)
            if sample.descends:
                ax.xaxis.set_inverted(True)
            if names := sample.point_names:
                ticks = _ticks(sample.points, max(map(len, names)) + 2)
                ax.set_xticks(sample.points[ticks], [names[k] for k in ticks], parse_math=False)
        return [(ax, sample.values[:, :, c]) for ax, c in zip(axes, channels, strict=True)]

    def _name_curves(
        self, ax: Axes, values: Array, rows: Array, places: Array | None = None
    ) -> None:
        """Name the first few curves, by default where they stand out most."""
        rows = rows[:MOST_LABELS]
        median = median_curve(values)
        if places is None:
            places = np.nan_to_num(np.abs(values[rows] - median), nan=-1).argmax(axis=1)
        places = places[: len(rows)]
        spots = np.column_stack([self.sample.points[places], values[rows, places]])
        # The name of a low curve goes under it, away from the other curves.
        below = spots[:, 1] < median[places]
        self._label(ax, spots, [self.sample.names[row] for row in rows], below)


def _ticks(points: Array, n_characters: int) -> list[int]:
    """The points to name, so that the names stay apart. About 64 characters fit along an axis."""
    ticks, room = [0], (np.ptp(points) + 1) * n_characters / 64
    for k, point in enumerate(points):
        if abs(point - points[ticks[-1]]) >= room:
            ticks.append(k)
    return ticks


def broken(points: Array, *curves: Array) -> list[Array]:
    """The points and the curves with a NaN in each gap of the axis, at which Matplotlib stops."""
    after = np.flatnonzero(gaps_in(points)) + 1
    return [np.insert(np.asarray(each, float), after, np.nan, -1) for each in (points, *curves)]


def draw_area(ax: Axes, points: Array, lower: Array, upper: Array, **style: Any) -> PolyCollection:
    points, lower, upper = broken(points, lower, upper)
    return ax.fill_between(points, lower, upper, **style)


def draw_lines(ax: Axes, points: Array, values: Array, **style: Any) -> LineCollection:
    extent, (points, values) = np.ptp(points), broken(points, values)
    paths = np.stack(np.broadcast_arrays(points, values), axis=2)
    seen = np.pad(~np.isnan(values), [(0, 0), (1, 1)])
    lone = seen[:, 1:-1] & ~seen[:, :-2] & ~seen[:, 2:]
    if lone.any():  # a reading between two gaps is on no line, so it is drawn as a short dash
        paths = paths.repeat(2, axis=1)
        paths[:, :, 0] += np.kron(lone, [-1, 1]) * extent / 200
    lines = LineCollection(list(paths), **style)
    lines.set_rasterized(len(values) > 200)  # keeps PDF and SVG files small
    ax.add_collection(lines)
    return lines


def thin(rows: Array) -> Array:
    """At most ``_MOST_LINES`` of the rows, evenly spaced, with the first and the last."""
    return rows[np.linspace(0, len(rows) - 1, min(len(rows), _MOST_LINES)).round().astype(int)]
