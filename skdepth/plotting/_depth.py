"""Curves coloured by depth."""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import ListedColormap, Normalize
from matplotlib.lines import Line2D

from .._core.params import DEPTH, Constraint
from .._core.typing import Array, CurvesLike
from ..depth._shared.wrapping import depths_of
from ._channels import Channels, by_departure
from ._curves import CurveDisplay, broken, draw_lines, thin
from ._sample import Sample
from ._styles import Style

# Viridis without its palest end, which would vanish on white.
_DEPTH_COLORS = ListedColormap(colormaps["viridis"](np.linspace(0.88, 0, 256)))
_DEPTH = Constraint(DEPTH.allows, "depth")


@dataclass(eq=False, repr=False)
class DepthDisplay(CurveDisplay):
    """Curves coloured by depth. The deepest is drawn bold, and the least deep are named.

    There is a panel for each channel. Of a large sample 600 curves are drawn, evenly spaced in
    depth.

    Parameters
    ----------
    {sample}
    depths : ndarray of shape (n_curves,)
        The depth of each curve.

    Attributes
    ----------
    lines_ : list of LineCollection
        The curves, for each panel.
    median_lines_ : list of Line2D
        The deepest curve, for each panel.
    colorbar_ : Colorbar
        The scale of depths.
    {channels_attribute}
    {legend_attributes}

    See Also
    --------
    skdepth.ModifiedBandDepth : The depth to try first.

    Examples
    --------
    >>> from skdepth import ModifiedBandDepth
    >>> from skdepth.datasets import load_el_nino
    >>> from skdepth.plotting import DepthDisplay
    >>> X = load_el_nino(as_frame=True).data
    >>> display = DepthDisplay.from_estimator(ModifiedBandDepth().fit(X), X)
    """

    sample: Sample
    depths: Array

    @classmethod
    def from_estimator(
        cls,
        estimator: Any,
        X: CurvesLike,
        *,
        ax: Any = None,
        channels: Channels = None,
        line_kw: Style | None = None,
        median_kw: Style | None = None,
    ) -> Self:
        """Plot curves, coloured by a fitted depth.

        Parameters
        ----------
        estimator : depth
            Fitted, or a fitted pipeline that ends in one.
        line_kw, median_kw : dict, default=None
            Styles; see :meth:`plot`.

        {returns_display}
        """
        depth, curves, sample = cls._read(estimator, X, _DEPTH)
        display = cls(sample, depths_of(depth, curves))
        return display.plot(ax, channels=channels, line_kw=line_kw, median_kw=median_kw)

    def plot(
        self,
        ax: Any = None,
        *,
        channels: Channels = None,
        line_kw: Style | None = None,
        median_kw: Style | None = None,
    ) -> Self:
        """Draw the display.

        Parameters
        ----------
        line_kw : dict, default=None
            Passed to the ``LineCollection`` of the curves, as in ``{"cmap": "Greys"}``.
        median_kw : dict, default=None
            Passed to ``plot`` for the deepest curve.

        {returns_display}
        """
        return self._plot(ax, channels, line_kw=line_kw, median_kw=median_kw)

    def _rank_channels(self) -> Array:
        return by_departure(self.sample.values, np.arange(len(self.depths)))

    def _draw(self, axes: list[Axes]) -> None:
        order, points = np.argsort(self.depths, kind="stable"), self.sample.points
        rows = np.append(order[:3], thin(order[3:]))
        # Outlyingness has a long tail, which must not use up the colours.
        norm = Normalize(np.quantile(self.depths, 0.02), self.depths.max())
        colors = {"array": self.depths[rows], "cmap": _DEPTH_COLORS, "norm": norm}
        style = self._style("line_kw", LineCollection, lw=1.1 if len(rows) < 200 else 0.6, **colors)
        label = f"deepest: {self.sample.names[order[-1]]}"
        bold = self._style("median_kw", Line2D, color="k", lw=2.5, label=label)
        self.lines_, self.median_lines_ = [], []
        for ax, values in self._panels(axes):
            self.lines_.append(draw_lines(ax, points, values[rows], **style))
            deepest = broken(points, values[order[-1]])
            ax.plot(*deepest, color="white", lw=bold["linewidth"] + 2)
            self.median_lines_ += ax.plot(*deepest, **bold)
            self._name_curves(ax, values, order[:3])
        self.colorbar_ = self.figure_.colorbar(self.lines_[0], ax=axes, label="depth", pad=0.02)
        self._legend(axes[0])
