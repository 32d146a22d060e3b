"""Write the names of curves beside them, clear of each other."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patheffects import withStroke

from .._core.typing import Array

# More names than this would crowd a panel of the default size.
MOST_LABELS = 8
# The heights, in points, at which a name is tried. They lie one line of text apart.
_LIFTS = np.array([6, -6, 17, -17, 28, -28, 39, -39, 50, -50, 61, -61])


def write_names(ax: Axes, places: Any, texts: list[str], below: Any = False) -> list[Any]:
    """Name points, moving each name off those placed before it.

    ``below`` says for each point, or for all, whether to try the space under it first.
    """
    ax.autoscale_view()
    to_points = 72 / ax.figure.dpi
    size = np.array([ax.bbox.width, ax.bbox.height]) * to_points
    taken: list[Array] = []
    labels = []
    directions = np.broadcast_to(np.where(below, -1, 1), len(texts))
    for place, text, direction in zip(places, texts, directions, strict=True):
        anchor = ax.transAxes.inverted().transform(ax.transData.transform(place)) * size
        # Sizes are in points. A character of 8-point text is at most about 5.5 wide.
        extent = np.array([5.5 * len(text) + 3, 10])
        side = 1 if anchor[0] + extent[0] + 6 < size[0] else -1
        for lift in direction * _LIFTS:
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
        labels.append(label)
    return labels
