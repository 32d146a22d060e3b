"""What all displays share: panels, colours and labels."""

from typing import Any, Self

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.patheffects import withStroke

from .._core.typing import Array

# Okabe and Ito's palette, whose colours stay apart under the common colour blindnesses.
BLUE, VERMILION, GREEN, PURPLE, ORANGE, SKY = COLORS = (
    *("#0072B2", "#D55E00", "#009E73"),
    *("#CC79A7", "#E69F00", "#56B4E9"),
)
GREY = "#8C8C8C"
MARKERS = "o^sDvPX*"

Style = dict[str, Any]

MOST_LABELS = 8
MOST_LINES = 600


class BaseDisplay:
    """A subclass writes ``_draw``, and says how many panels it needs."""

    _n_columns, _panel_size = 1, (7.5, 4.2)

    def plot(self, ax: Any = None) -> Self:
        """Draw the display.

        Parameters
        ----------
        ax : Axes or sequence of Axes, default=None
            One for each panel. None makes a new figure.
        """
        axes = self._axes(ax, self._n_panels())
        self.ax_ = axes[0] if len(axes) == 1 else np.array(axes)
        self.figure_ = axes[0].figure
        self.labels_: list[Any] = []
        self._draw(axes)
        return self

    def _n_panels(self) -> int:
        raise NotImplementedError

    def _draw(self, axes: list[Axes]) -> None:
        raise NotImplementedError

    def _axes(self, ax: Any, n_panels: int) -> list[Axes]:
        if ax is not None:
            if np.size(ax) != n_panels:
                raise ValueError(
                    f"{type(self).__name__} has {n_panels} panel(s) here, but 'ax' holds "
                    f"{np.size(ax)}. Pass one Axes for each, or None."
                )
            return list(np.ravel(ax))
        n_columns = min(n_panels, self._n_columns + (n_panels > 3))
        n_rows, (width, height) = -(-n_panels // n_columns), self._panel_size
        shrink = 1 if n_panels == 1 else 0.8
        size = (width * n_columns * shrink + (1 - shrink) * 4, height * n_rows * shrink)
        figure = plt.figure(figsize=size, layout="constrained")
        return [figure.add_subplot(n_rows, n_columns, k + 1) for k in range(n_panels)]

    def _legend(self, ax: Axes, handles: list[Any] | None = None) -> None:
        """Above the panel, where it hides nothing."""
        self.legend_ = ax.legend(
            handles=ax.get_legend_handles_labels()[0] if handles is None else handles,
            loc="lower left",
            bbox_to_anchor=(0, 1),
            ncols=3,
            frameon=False,
            fontsize="small",
            borderaxespad=0.2,
        )
        for text in self.legend_.get_texts():
            text.set_parse_math(False)
        for handle in filter(None, self.legend_.legend_handles):
            handle.set_alpha(1)

    def _label(self, ax: Axes, places: Any, texts: list[str]) -> None:
        """Name points, moving each name off those placed before it."""
        ax.autoscale_view()
        to_points = 72 / ax.figure.dpi
        size = np.array([ax.bbox.width, ax.bbox.height]) * to_points
        taken: list[Array] = []
        for place, text in zip(places, texts, strict=True):
            anchor = ax.transAxes.inverted().transform(ax.transData.transform(place)) * size
            extent = np.array([5.5 * len(text) + 3, 10])
            side = 1 if anchor[0] + extent[0] + 6 < size[0] else -1
            for lift in (6, -6, 17, -17, 28, -28, 39, -39, 50, -50, 61, -61):
                centre = anchor + np.array([side * (6 + extent[0] / 2), lift])
                clear = all((abs(centre - box[0]) * 2 >= extent + box[1]).any() for box in taken)
                if clear and 5 < centre[1] < size[1] - 5:
                    break
            taken.append(np.array([centre, extent]))
            label = ax.annotate(
                text,
                place,
                (6 * side, lift),
                textcoords="offset points",
                ha="left" if side > 0 else "right",
                va="center",
                fontsize=8,
                parse_math=False,
                path_effects=[withStroke(linewidth=2.5, foreground="white")],
                arrowprops={"arrowstyle": "-", "lw": 0.5, "shrinkA": 0} if abs(lift) > 6 else None,
            )
            label.set_in_layout(False)
            self.labels_.append(label)


def draw_lines(ax: Axes, points: Array, values: Array, **style: Any) -> LineCollection:
    lines = LineCollection(list(np.stack(np.broadcast_arrays(points, values), axis=2)), **style)
    lines.set_rasterized(len(values) > 200)
    ax.add_collection(lines)
    return lines


def thin(rows: Array) -> Array:
    """At most ``MOST_LINES`` of the rows, evenly spaced, with the first and the last."""
    return rows[np.linspace(0, len(rows) - 1, min(len(rows), MOST_LINES)).round().astype(int)]


def worst_first(scores: Array, outliers: Array) -> Array:
    rows = np.flatnonzero(outliers)
    return rows[np.argsort(scores[rows], kind="stable")]


def fading(n_drawn: int, most: float = 0.9) -> float:
    """An opacity at which this many marks stay legible."""
    return float(np.clip(6 / np.sqrt(max(n_drawn, 1)) * most, 0.12, most))
