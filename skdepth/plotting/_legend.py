"""A legend above its panel, where it hides neither the data nor a title."""

from functools import partial
from typing import Any

from matplotlib.axes import Axes
from matplotlib.legend import Legend
from matplotlib.transforms import Bbox


def add_legend(ax: Axes, handles: list[Any], title: str | None, panels: list[Axes]) -> Legend:
    """Add it to one of a display's panels, in as few rows as keep it off the next one."""
    n, has_room = max(len(handles), 1), ax.get_legend() is not None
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
    if not has_room:
        _make_room(ax, panels, legend)
    # Matplotlib lifts a title, whenever it is set, above the insets of its Axes but not above a
    # legend. So an invisible inset follows the legend.
    inset = ax.inset_axes((0, 0, 1, 1), visible=False, in_layout=False)
    inset.set_axes_locator(partial(_place_of_legend, ax))
    return legend


def _make_room(ax: Axes, panels: list[Axes], legend: Legend) -> None:
    """Shorten the panel and those beside it by the legend's height, so the title keeps its place.

    A figure with a layout engine makes room by itself.
    """
    if ax.figure.figure.get_layout_engine() is not None:
        return
    top = ax.get_position(original=True).y1
    room = legend.get_window_extent().height / ax.figure.bbox.height
    for panel in panels:
        box, in_layout = panel.get_position(original=True), panel.get_in_layout()
        if box.y1 == top:
            panel.set_position((box.x0, box.y0, box.width, max(box.height - room, box.height / 2)))
            panel.set_in_layout(in_layout)  # so that a later ``tight_layout`` still places it


def _place_of_legend(ax: Axes, inset: Axes, renderer: Any) -> Bbox:
    legend = ax.get_legend()
    box = legend.get_window_extent(renderer) if legend and legend.get_visible() else ax.bbox
    return box.transformed(ax.figure.transSubfigure.inverted())
