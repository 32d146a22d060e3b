"""A legend above its panel, where it hides neither the data nor a title."""

from functools import partial
from typing import Any

from matplotlib.axes import Axes
from matplotlib.legend import Legend
from matplotlib.transforms import Bbox


def add_legend(ax: Axes, handles: list[Any], title: str | None) -> Legend:
    """Add it in as few rows as the panel's width allows, so that it stays off the next panel."""
    n = max(len(handles), 1)
    for n_columns in sorted({-(-n // n_rows) for n_rows in range(1, n + 1)}, reverse=True):
        legend = ax.legend(
            handles=handles,
            title=title,
            loc="lower left",
            bbox_to_anchor=(0, 1),
            ncols=n_columns,
            alignment="left",
            frameon=False,
            fontsize="small",
            title_fontsize="small",
            borderaxespad=0.1,
            columnspacing=1.2,
            handlelength=1.6,
            handletextpad=0.5,
            labelspacing=0.25,
        )
        for text in legend.get_texts():
            text.set_parse_math(False)
        if legend.get_window_extent().width <= ax.bbox.width:
            break
    for handle in filter(None, legend.legend_handles):
        handle.set_alpha(1)
    # Matplotlib lifts a title, whenever it is set, above the insets of its Axes but not above a
    # legend. So an invisible inset follows the legend.
    inset = ax.inset_axes((0, 0, 1, 1), visible=False, in_layout=False)
    inset.set_axes_locator(partial(_place_of_legend, ax))
    return legend


def _place_of_legend(ax: Axes, inset: Axes, renderer: Any) -> Bbox:
    legend = ax.get_legend()
    box = legend.get_window_extent(renderer) if legend and legend.get_visible() else ax.bbox
    return box.transformed(ax.figure.transSubfigure.inverted())
