"""A legend above its panel, where it hides neither the data nor a title."""

from functools import partial
from typing import Any

from matplotlib.axes import Axes
from matplotlib.legend import Legend
from matplotlib.transforms import Bbox


def add_legend(ax: Axes, handles: list[Any], title: str | None, panels: list[Axes]) -> Legend:
    """Add it to one of a display's panels, in as few rows as keep it off the next one."""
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
    _make_room(ax, panels, legend)
    # Matplotlib lifts a title, whenever it is set, above the insets of its Axes but not above a
    # legend. So an invisible inset follows the legend.
    inset = ax.inset_axes((0, 0, 1, 1), visible=False, in_layout=False)
    inset.set_axes_locator(partial(_place_of_legend, ax))
    return legend


def _make_room(ax: Axes, panels: list[Axes], legend: Legend) -> None:
    """Shorten the panel and those beside it by the legend's height, so the title keeps its place.

    It is measured from the top of the panel's cell in the grid, so drawing again changes nothing.
    A figure with a layout engine makes room by itself, and Axes outside a grid stay where they are.
    """
    top = _top_of_cell(ax)
    if top is None or ax.figure.figure.get_layout_engine() is not None:
        return
    room = legend.get_window_extent().height / ax.figure.bbox.height
    for panel in {*panels, *ax.get_shared_y_axes().get_siblings(ax)}:
        box, in_layout = panel.get_position(original=True), panel.get_in_layout()
        height = max(top - room - box.y0, (top - box.y0) / 2)
        if _top_of_cell(panel) == top and height < box.height:
            panel.set_position((box.x0, box.y0, box.width, height))
            panel.set_in_layout(in_layout)  # so that a later ``tight_layout`` still places it


def _top_of_cell(ax: Any) -> float | None:
    cell = ax.get_subplotspec()
    return None if cell is None else cell.get_position(ax.figure).y1


def _place_of_legend(ax: Axes, inset: Axes, renderer: Any) -> Bbox:
    legend = ax.get_legend()
    box = legend.get_window_extent(renderer) if legend and legend.get_visible() else ax.bbox
    return box.transformed(ax.figure.transSubfigure.inverted())
