"""The display of a band, and of the places where curves leave it."""

from dataclasses import KW_ONLY, dataclass, replace
from typing import Any, Self

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PathCollection, PolyCollection

from .._core.params import FLAG, NONE, check_params
from .._core.typing import Array, CurvesLike
from .._input.curves import Curves
from .._input.matching import Layout, conform
from .._input.reading import read_curves
from ..inference import EnvelopeTestResult
from ._channels import Channels, find_channels
from ._curves import CurveDisplay, draw_area, draw_lines, thin
from ._sample import Sample, describe
from ._styles import BLUE, GREY, VERMILION, Style, fading


@dataclass(eq=False, repr=False)
class BandDisplay(CurveDisplay):
    """A band, with curves over it and a mark on each reading that lies outside.

    Use ``from_result`` for a test, and ``from_band`` for a prediction band or a central region.
    There is a panel for each channel, and for each group or contrast of a group test.

    Parameters
    ----------
    {sample}
    band : ndarray of shape (2, n_points, n_panels)
        The lower and the upper edge.
    outside : ndarray of bool, of shape (n_curves, n_points, n_panels)
        The readings to mark.
    band_label : str, default="band"
        What the legend calls the band.
    curve_label : str, default=None
        What the legend calls a test's observed curve. None counts the curves in and out.

    Attributes
    ----------
    bands_ : list of PolyCollection
        The band, for each panel.
    inlier_lines_, outlier_lines_ : list of LineCollection
        The curves that stay inside and those that leave, for each panel.
    markers_ : list of PathCollection
        The readings outside, for each panel.
    {channels_attribute}
    {legend_attributes}

    See Also
    --------
    skdepth.group_test, skdepth.envelope_test, skdepth.prediction_band : Give what is drawn.

    References
    ----------
    {myllymaki_2017}

    Examples
    --------
    >>> from skdepth import prediction_band
    >>> from skdepth.datasets import load_el_nino
    >>> from skdepth.plotting import BandDisplay
    >>> X = load_el_nino(as_frame=True).data
    >>> display = BandDisplay.from_band(prediction_band(X[:40]), X[40:])
    """

    sample: Sample
    band: Array
    outside: Array
    _: KW_ONLY
    band_label: str = "band"
    curve_label: str | None = None

    @classmethod
    def from_result(
        cls,
        result: EnvelopeTestResult,
        *,
        centered: bool | None = None,
        ax: Any = None,
        channels: Channels = None,
        band_kw: Style | None = None,
        line_kw: Style | None = None,
        scatter_kw: Style | None = None,
    ) -> Self:
        """Plot the outcome of an envelope test, a group test or a regression test.

        Parameters
        ----------
        result : EnvelopeTestResult
            What the test returned.
        centered : bool, default=None
            Subtract the expected curve, so that a narrow band around a steep curve can be seen.
            None does so for the means of groups only.
        ax : Axes or sequence of Axes, default=None
            One for each panel, group after group. None makes a new figure.
        band_kw, line_kw, scatter_kw : dict, default=None
            Styles for the band, the curves and the marks; see :meth:`plot`.

        {returns_display}
        """
        if not isinstance(result, EnvelopeTestResult):
            raise TypeError(
                f"from_result needs the result of envelope_test, group_test or regression_test, "
                f"not {type(result).__name__}. For a prediction band, use from_band."
            )
        check_params(cls.__name__, {"centered": FLAG | NONE}, centered=centered)
        curves, sample = result.curves, cls._describe(result.curves)
        are_means = result.quantity == "group mean"
        centered = are_means if centered is None else centered
        origin = result.expected if centered else 0

        def by_panel(array: Array) -> Array:
            return np.hstack(list(array.reshape(curves.values.shape)))

        groups = [""] if result.groups is None else sample.names
        panels = [", ".join(filter(None, [g, c])) for g in groups for c in sample.channel_names]
        if channels is not None or curves.n_channels == 1:  # each is shown for every group
            chosen = find_channels(0 if channels is None else channels, sample.channel_names)
            channels = np.reshape(panels, (len(groups), -1))[:, chosen].ravel().tolist()
        label = "observed" if result.quantity == "curve" else result.quantity
        if centered:
            label += " minus overall mean" if are_means else " minus expected"
        display = cls(
            replace(sample, values=by_panel(result.observed - origin)[None], channel_names=panels),
            np.stack([by_panel(result.lower - origin), by_panel(result.upper - origin)]),
            by_panel(result.outside)[None],
            band_label=f"{100 * (1 - result.alpha):g}% band, p = {result.pvalue:.3g}",
            curve_label=label,
        )
        if len(groups) > 1:
            display._panels_are = "panels"
        return display.plot(
            ax, channels=channels, band_kw=band_kw, line_kw=line_kw, scatter_kw=scatter_kw
        )

    @classmethod
    def from_band(
        cls,
        band: CurvesLike,
        X: CurvesLike,
        *,
        ax: Any = None,
        channels: Channels = None,
        band_kw: Style | None = None,
        line_kw: Style | None = None,
        scatter_kw: Style | None = None,
    ) -> Self:
        """Plot curves against a band, and name the eight that leave it farthest.

        Parameters
        ----------
        band : curves of shape (2, n_points) or (2, n_points, n_channels)
            The lower and the upper edge, as ``prediction_band`` or ``central_region`` gives them.
        X : curves of shape (n_curves, n_points) or (n_curves, n_points, n_channels)
            The curves to draw. They may hold NaN.
        ax : Axes or sequence of Axes, default=None
            One for each channel. None makes a new figure.
        band_kw, line_kw, scatter_kw : dict, default=None
            Styles for the band, the curves and the marks; see :meth:`plot`.

        {returns_display}
        """
        edges = read_curves(band, gaps=True)
        if len(edges) != 2 or (edges.values[0] > edges.values[1]).any():
            raise ValueError(
                "band must be two curves, the lower edge and then the upper, as prediction_band "
                "returns them. The curves to draw come second."
            )
        curves = read_curves(X, edges.grid, gaps=True)
        curves = conform(curves, Layout.of(edges), "the band's edges")
        outside = (curves.values < edges.values[0]) | (curves.values > edges.values[1])
        display = cls(cls._describe(curves), edges.values.copy(), outside)
        return display.plot(
            ax, channels=channels, band_kw=band_kw, line_kw=line_kw, scatter_kw=scatter_kw
        )

    def plot(
        self,
        ax: Any = None,
        *,
        channels: Channels = None,
        band_kw: Style | None = None,
        line_kw: Style | None = None,
        scatter_kw: Style | None = None,
    ) -> Self:
        """Draw the display.

        Parameters
        ----------
        band_kw : dict, default=None
            Passed to ``fill_between`` for the band.
        line_kw : dict, default=None
            Passed to the ``LineCollection`` of the curves.
        scatter_kw : dict, default=None
            Passed to ``scatter`` for the readings outside.

        {returns_display}
        """
        return self._plot(ax, channels, band_kw=band_kw, line_kw=line_kw, scatter_kw=scatter_kw)

    @classmethod
    def _describe(cls, curves: Curves) -> Sample:
        if len(curves.grid.axes) > 1:
            raise ValueError(
                f"{cls.__name__} draws curves, not surfaces. Pass the mask of the places "
                "outside to Matplotlib's imshow."
            )
        return describe(curves)

    def _rank_channels(self) -> Array:
        return np.argsort(-self.outside.sum(axis=(0, 1)), kind="stable")

    def _draw(self, axes: list[Axes]) -> None:
        points, leaves = self.sample.points, self.outside.sum(axis=(1, 2)) > 0
        inside, leaving = thin(np.flatnonzero(~leaves)), np.flatnonzero(leaves)
        shade = self._style("band_kw", PolyCollection, color="#C2DDED", lw=0, label=self.band_label)
        marks = self._style(
            "scatter_kw", PathCollection, color=VERMILION, s=16, lw=0, zorder=3, label="outside"
        )
        calm, bold = self._line_styles(leaves)
        self.bands_, self.inlier_lines_, self.outlier_lines_, self.markers_ = [], [], [], []
        for k, (ax, values) in zip(self.channels_, self._panels(axes), strict=True):
            lower, upper = self.band[:, :, k]
            self.bands_.append(draw_area(ax, points, lower, upper, **shade))
            self.inlier_lines_.append(draw_lines(ax, points, values[inside], **calm))
            self.outlier_lines_.append(draw_lines(ax, points, values[leaving], **bold))
            rows, places = np.nonzero(self.outside[:, :, k])
            self.markers_.append(ax.scatter(points[places], values[rows, places], **marks))
            if self.curve_label is None:
                rows = np.unique(rows)
                beyond = np.nan_to_num(np.maximum(lower - values[rows], values[rows] - upper))
                order = np.argsort(-beyond.max(axis=1), kind="stable")
                self._name_curves(ax, values, rows[order], beyond.argmax(axis=1)[order])
        self._legend(axes[0])

    def _line_styles(self, leaves: Array) -> tuple[Style, Style]:
        """The styles of the curves that stay inside, and of those that leave."""
        calm: Style
        bold: Style
        if self.curve_label is None:
            n_in, n_out = (~leaves).sum(), leaves.sum()
            calm = {"color": GREY, "lw": 0.6, "alpha": fading(n_in), "label": f"inside ({n_in})"}
            bold = {
                "color": VERMILION,
                "lw": 1,
                "alpha": fading(n_out),
                "label": f"leaving ({n_out})",
            }
        else:
            shown: Style = {"color": BLUE, "lw": 1.8, "label": self.curve_label}
            calm, bold = ({}, shown) if leaves.any() else (shown, {})
        return (
            self._style("line_kw", LineCollection, **calm),
            self._style("line_kw", LineCollection, **bold),
        )
