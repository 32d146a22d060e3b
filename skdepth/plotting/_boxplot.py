"""The functional boxplot."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.colors import to_rgba
from matplotlib.lines import Line2D

from .._core.params import check_params, number
from .._core.typing import Array, CurvesLike
from .._stats.trimming import envelope, shares_kept
from ..depth._shared.wrapping import depths_of
from ..outliers import BoxplotOutlierDetector
from ._base import worst_first
from ._channels import Channels, by_departure
from ._curves import CurveDisplay, broken, draw_area, draw_lines
from ._sample import Sample, instance_of, scores_of
from ._styles import BLUE, VERMILION, Style, fading


@dataclass(eq=False, repr=False)
class FunctionalBoxplotDisplay(CurveDisplay):
    """The median, nested central regions, the fences, and the curves that pass them.

    Parameters
    ----------
    {sample}
    depths : ndarray of shape (n_curves,)
        The depth of each curve.
    {flagged}
    fences : ndarray of shape (2, n_points, n_channels)
        The lower and the upper fence.
    coverages : sequence of float
        The share of the curves in each central region.

    Attributes
    ----------
    regions_ : list of list of PolyCollection
        For each panel, the central regions from the widest in.
    median_lines_, fence_lines_, outlier_lines_ : list
        The other artists, for each panel.
    {channels_attribute}
    {legend_attributes}

    See Also
    --------
    skdepth.BoxplotOutlierDetector : Gives the fences.

    References
    ----------
    {sun_2011}

    Examples
    --------
    >>> from skdepth import BoxplotOutlierDetector
    >>> from skdepth.datasets import load_el_nino
    >>> from skdepth.plotting import FunctionalBoxplotDisplay
    >>> X = load_el_nino(as_frame=True).data
    >>> display = FunctionalBoxplotDisplay.from_estimator(BoxplotOutlierDetector().fit(X), X)
    """

    sample: Sample
    depths: Array
    scores: Array
    outliers: Array
    fences: Array
    coverages: Sequence[float]

    @classmethod
    def from_estimator(
        cls,
        estimator: Any,
        X: CurvesLike,
        *,
        coverages: Sequence[float] = (0.25, 0.5, 0.75),
        ax: Any = None,
        channels: Channels = None,
        band_kw: Style | None = None,
        median_kw: Style | None = None,
        fence_kw: Style | None = None,
        outlier_kw: Style | None = None,
    ) -> Self:
        """Plot curves against the fences of a fitted detector.

        Parameters
        ----------
        estimator : BoxplotOutlierDetector
            Fitted, or a fitted pipeline that ends in one.
        coverages : sequence of float, default=(0.25, 0.5, 0.75)
            The share of ``X`` in each central region.
        band_kw, median_kw, fence_kw, outlier_kw : dict, default=None
            Styles; see :meth:`plot`.

        {returns_display}
        """
        shares = np.atleast_1d(coverages).tolist()
        for share in shares:
            check_params(cls.__name__, {"coverages": number(0, 1, "(]")}, coverages=share)
        detector, curves, sample = cls._read(estimator, X, instance_of(BoxplotOutlierDetector))
        depths, scores = depths_of(detector.depth_, curves), scores_of(detector, curves)
        display = cls(sample, depths, scores, scores < detector.offset_, detector.fences_, shares)
        return display.plot(
            ax,
            channels=channels,
            band_kw=band_kw,
            median_kw=median_kw,
            fence_kw=fence_kw,
            outlier_kw=outlier_kw,
        )

    def plot(
        self,
        ax: Any = None,
        *,
        channels: Channels = None,
        band_kw: Style | None = None,
        median_kw: Style | None = None,
        fence_kw: Style | None = None,
        outlier_kw: Style | None = None,
    ) -> Self:
        """Draw the display.

        Parameters
        ----------
        band_kw : dict, default=None
            Passed to ``fill_between`` for the central regions. A ``color`` is made paler for the
            wider ones.
        median_kw : dict, default=None
            Passed to ``plot`` for the deepest curve.
        fence_kw, outlier_kw : dict, default=None
            Passed to the ``LineCollection`` of the fences, and of the outliers.

        {returns_display}
        """
        return self._plot(
            ax,
            channels,
            band_kw=band_kw,
            median_kw=median_kw,
            fence_kw=fence_kw,
            outlier_kw=outlier_kw,
        )

    def _rank_channels(self) -> Array:
        flagged = np.flatnonzero(self.outliers)
        values = self.sample.values[flagged]
        passing = ((values < self.fences[0]) | (values > self.fences[1])).any(axis=1)
        return by_departure(self.sample.values, flagged, passing.any(axis=0))

    def _draw(self, axes: list[Axes]) -> None:
        points, flagged = self.sample.points, worst_first(self.scores, self.outliers)
        median = self.depths.argmax()
        label, n_flagged = f"median: {self.sample.names[median]}", len(flagged)
        middle = self._style("median_kw", Line2D, color="k", lw=2, label=label, zorder=3)
        dashes = self._style("fence_kw", LineCollection, color="k", lw=1, ls="--", label="fences")
        bold: Style = {"color": VERMILION, "lw": 1.2, "alpha": fading(n_flagged)}
        bold = self._style("outlier_kw", LineCollection, label=f"outliers ({n_flagged})", **bold)
        self.regions_, self.median_lines_, self.fence_lines_, self.outlier_lines_ = [], [], [], []
        for c, (ax, values) in zip(self.channels_, self._panels(axes), strict=True):
            fences = self.fences[:, :, c]
            self.regions_.append(self._draw_regions(ax, values))
            self.median_lines_ += ax.plot(*broken(points, values[median]), **middle)
            self.fence_lines_.append(draw_lines(ax, points, fences, **dashes))
            self.outlier_lines_.append(draw_lines(ax, points, values[flagged], **bold))
            beyond = np.maximum(fences[0] - values[flagged], values[flagged] - fences[1])
            beyond = np.nan_to_num(beyond)  # a gap passes no fence
            here = beyond.max(axis=1) > 0
            self._name_curves(ax, values, flagged[here], beyond[here].argmax(axis=1))
        self._legend(axes[0])

    def _draw_regions(self, ax: Axes, values: Array) -> list[Any]:
        regions = []
        for k, share in enumerate(sorted(self.coverages, reverse=True), 1):
            n_kept = max(1, int(np.ceil(share * len(values) - 1e-9)))
            lower, upper = envelope(values[shares_kept(self.depths, n_kept) > 0])
            style = self._style("band_kw", PolyCollection, color=BLUE, label=f"central {share:.0%}")
            strength = 0.75 * k / len(self.coverages)
            for key in style.keys() & {"color", "facecolor"}:
                red, green, blue, alpha = to_rgba(style[key])
                style[key] = (*(1 - strength * (1 - np.array([red, green, blue]))), alpha)
            regions.append(draw_area(ax, self.sample.points, lower, upper, **style))
        return regions
