"""What all displays share: panels, a legend, names and the caller's styles."""

from typing import Any, Self

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes

from .._core.docstrings import documented
from .._core.typing import Array
from ._channels import MOST_PANELS, Channels, find_channels
from ._legend import add_legend
from ._names import write_names
from ._sample import Sample
from ._styles import Style, styled


class BaseDisplay:
    """A subclass writes ``_n_panels``, ``_draw``, and a ``plot`` that calls ``_plot``.

    One with a panel for each channel also writes ``_rank_channels``, and draws ``channels_``.
    """

    sample: Sample
    _n_columns, _panel_size, _panels_are = 1, (7.5, 4.2), "channels"

    def __init_subclass__(cls, **options: Any) -> None:
        super().__init_subclass__(**options)
        documented(cls)

    def _plot(self, ax: Any, channels: Channels = None, **styles: Style | None) -> Self:
        for name, style in styles.items():
            if style is not None and not isinstance(style, dict):
                raise TypeError(f"{name} must be a dict such as {{'color': 'red'}}, not {style!r}.")
        self._styles = styles
        self.channels_ = self._choose_channels(ax, channels)
        axes = self._axes(ax, len(self.channels_))
        self.ax_ = axes[0] if len(axes) == 1 else np.array(axes)
        self.figure_ = axes[0].figure
        self.labels_: list[Any] = []
        self._draw(axes)
        return self

    def _n_panels(self) -> int:
        raise NotImplementedError

    def _draw(self, axes: list[Axes]) -> None:
        raise NotImplementedError

    def _rank_channels(self) -> Array | None:
        """The channels, from the one that matters most. None always shows every panel."""
        return None

    def _choose_channels(self, ax: Any, wanted: Channels) -> Array:
        if wanted is not None:
            return find_channels(wanted, self.sample.channel_names)
        n, room = self._n_panels(), MOST_PANELS if ax is None else np.size(ax)
        ranked = self._rank_channels() if n > max(room, MOST_PANELS) else None
        return np.arange(n) if ranked is None else ranked[:room]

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
        n, n_shown = self._n_panels(), len(self.channels_)
        handles = ax.get_legend_handles_labels()[0] if handles is None else handles
        title = f"{n_shown} of {n} {self._panels_are}" if n_shown < n else None
        self.legend_ = add_legend(ax, handles, title, list(np.array(self.ax_).flat))

    def _style(self, name: str, kind: type[Artist], **defaults: object) -> Style:
        """The defaults for this kind of artist, updated by the styling argument of that name."""
        return styled(kind, self._styles[name], **defaults)

    def _label(self, ax: Axes, places: Any, texts: list[str], below: Any = False) -> None:
        self.labels_ += write_names(ax, places, texts, below)


def worst_first(scores: Array, outliers: Array) -> Array:
    """The rows of the outliers, from the lowest score up."""
    rows = np.flatnonzero(outliers)
    return rows[np.argsort(scores[rows], kind="stable")]
