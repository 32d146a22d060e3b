"""What all displays share: panels, a legend, names and the caller's styles."""

from typing import Any, Self

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes

from .._core.docstrings import Documented
from .._core.typing import Array
from ._names import write_names
from ._styles import Style, styled


class BaseDisplay(Documented):
    """A subclass writes ``_n_panels``, ``_draw``, and a ``plot`` that calls ``_plot``."""

    _n_columns, _panel_size = 1, (7.5, 4.2)

    def _plot(self, ax: Any, **styles: Style | None) -> Self:
        for name, style in styles.items():
            if style is not None and not isinstance(style, dict):
                raise TypeError(f"{name} must be a dict such as {{'color': 'red'}}, not {style!r}.")
        self._styles = styles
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

    def _style(self, name: str, kind: type[Artist], **defaults: object) -> Style:
        """The defaults for this kind of artist, updated by the styling argument of that name."""
        return styled(kind, self._styles[name], **defaults)

    def _label(self, ax: Axes, places: Any, texts: list[str], below: Any = False) -> None:
        self.labels_ += write_names(ax, places, texts, below)


def worst_first(scores: Array, outliers: Array) -> Array:
    """The rows of the outliers, from the lowest score up."""
    rows = np.flatnonzero(outliers)
    return rows[np.argsort(scores[rows], kind="stable")]
