"""The two displays of ``OutlierMapDetector``: which curves are outlying, and where."""

from dataclasses import replace
from typing import Any, Self

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PathCollection, QuadMesh
from matplotlib.lines import Line2D

from .._core.params import NONE, check_params, whole
from .._core.typing import Array, CurvesLike
from ..outliers import OutlierMapDetector
from ._base import BLUE, MOST_LABELS, VERMILION, BaseDisplay, Style, fading, worst_first
from ._curve_displays import CurveDisplay
from ._sample import Sample, instance_of, read_sample, scores_of
from ._styles import styled

# The names of so many rows fit beside a heat map of the default size.
_MOST_ROWS = 30
# The colours end here, so that one wild reading does not fade all others. A normal reading
# hardly ever has an outlyingness above 4.
_DARKEST = 10


class OutlierMapDisplay(BaseDisplay):
    """Each curve's mean outlyingness (fDO) against its variability (vDO), with the boundary.

    Shifted curves lie to the right, and curves that depart briefly lie high. An axis turns
    logarithmic beyond the boundary when far outliers would squash it.

    Parameters
    ----------
    sample : Sample
        The curves, with their names.
    scores : ndarray of shape (n_curves,)
        The detector's scores.
    outliers : ndarray of bool, of shape (n_curves,)
        The curves that ``predict`` flags.
    points : ndarray of shape (n_curves, 2)
        fDO and vDO.
    limits : ndarray of shape (2,)
        Where the boundary meets the two axes.

    Attributes
    ----------
    inlier_points_, outlier_points_ : PathCollection
        The curves, as points.
    boundary_line_ : Line2D
        The boundary.
    ax_, figure_, legend_, labels_
        Matplotlib's objects.

    See Also
    --------
    HeatMapDisplay : Shows at which points the curves are outlying.

    References
    ----------
    Rousseeuw, Raymaekers and Hubert (2018), A measure of directional outlyingness with
    applications to image data and video.

    Examples
    --------
    >>> from skdepth import OutlierMapDetector
    >>> from skdepth.datasets import load_el_nino
    >>> from skdepth.plotting import OutlierMapDisplay
    >>> X = load_el_nino(as_frame=True).data
    >>> display = OutlierMapDisplay.from_estimator(OutlierMapDetector().fit(X), X)
    """

    _panel_size = (5.8, 4.4)

    def __init__(
        self, sample: Sample, scores: Array, outliers: Array, points: Array, limits: Array
    ) -> None:
        self.sample = sample
        self.scores = scores
        self.outliers = outliers
        self.points = points
        self.limits = limits

    @classmethod
    def from_estimator(
        cls,
        estimator: Any,
        X: CurvesLike,
        *,
        ax: Any = None,
        scatter_kw: Style | None = None,
        outlier_kw: Style | None = None,
        line_kw: Style | None = None,
    ) -> Self:
        """Plot curves on the map of a fitted detector.

        Parameters
        ----------
        estimator : OutlierMapDetector
            A fitted detector, or a pipeline that ends in one.
        X : curves of shape (n_curves, n_points) or (n_curves, n_points, n_channels)
            The curves to place.
        ax : Axes, default=None
            None makes a new figure.
        scatter_kw, outlier_kw, line_kw : dict, default=None
            Styles for the inliers, the outliers and the boundary; see :meth:`plot`.

        Returns
        -------
        OutlierMapDisplay
            The display, drawn.
        """
        detector, curves, sample = read_sample(
            estimator, X, instance_of(OutlierMapDetector), cls.__name__
        )
        found, scores = detector.indices(curves), scores_of(detector, curves)
        points = np.column_stack([found.fdo, found.vdo])
        display = cls(sample, scores, scores < detector.offset_, points, detector.limits_)
        return display.plot(ax, scatter_kw=scatter_kw, outlier_kw=outlier_kw, line_kw=line_kw)

    def plot(
        self,
        ax: Any = None,
        *,
        scatter_kw: Style | None = None,
        outlier_kw: Style | None = None,
        line_kw: Style | None = None,
    ) -> Self:
        """Draw the display.

        Parameters
        ----------
        ax : Axes, default=None
            None makes a new figure.
        scatter_kw, outlier_kw : dict, default=None
            Passed to ``scatter`` for the inliers, and for the outliers.
        line_kw : dict, default=None
            Passed to ``plot`` for the boundary.

        Returns
        -------
        OutlierMapDisplay
            The display itself.
        """
        self._scatter_kw, self._outlier_kw, self._line_kw = scatter_kw, outlier_kw, line_kw
        return super().plot(ax)

    def _n_panels(self) -> int:
        return 1

    def _draw(self, axes: list[Axes]) -> None:
        (ax,), flagged = axes, worst_first(self.scores, self.outliers)
        inliers = self.points[~self.outliers]
        common: Style = {"lw": 0, "s": 24 if len(inliers) < 1000 else 9}
        plain = common | {"color": BLUE, "alpha": fading(len(inliers) // 4)}
        plain |= {"label": f"inliers ({len(inliers)})", "rasterized": len(inliers) > 2000}
        bold = common | {"color": VERMILION, "marker": "^", "label": f"outliers ({len(flagged)})"}
        self.inlier_points_ = ax.scatter(
            *inliers.T, **styled(PathCollection, self._scatter_kw, **plain)
        )
        self.outlier_points_ = ax.scatter(
            *self.points[flagged].T, **styled(PathCollection, self._outlier_kw, **bold)
        )
        angles = np.linspace(0, np.pi / 2, 181)
        dashes = styled(Line2D, self._line_kw, color="k", ls="--", lw=1, label="boundary")
        (self.boundary_line_,) = ax.plot(
            self.limits[0] * np.cos(angles), self.limits[1] * np.sin(angles), **dashes
        )
        reaches = zip([ax.set_xscale, ax.set_yscale], self.limits, self.points.T, strict=True)
        for set_scale, limit, index in reaches:
            if index.max() > 8 * limit > 0:
                set_scale("symlog", linthresh=10 ** np.ceil(np.log10(limit)), linscale=2)
        ax.autoscale_view()
        ax.set(xlabel="mean outlyingness (fDO)", ylabel="variability of outlyingness (vDO)")
        ax.set(xlim=(0, None), ylim=(0, None))
        named = flagged[:MOST_LABELS]
        self._label(ax, self.points[named], [self.sample.names[row] for row in named])
        self._legend(ax)


class HeatMapDisplay(CurveDisplay):
    """The outlyingness of each curve at each point, with the most outlying curve on top.

    A dashed line divides the flagged curves from the others. With several channels there is
    still one panel, because the outlyingness is that of all channels together.

    Parameters
    ----------
    sample : Sample
        The curves' names and points, and their outlyingness as the one channel.
    rows : ndarray of shape (n_rows,)
        The curves to show, from the top down.
    outliers : ndarray of bool, of shape (n_curves,)
        The curves that ``predict`` flags.

    Attributes
    ----------
    mesh_ : QuadMesh
        The coloured cells.
    ax_, figure_, colorbar_
        Matplotlib's objects.

    See Also
    --------
    OutlierMapDisplay : Sums each row up as one point.

    References
    ----------
    Rousseeuw, Raymaekers and Hubert (2018), A measure of directional outlyingness with
    applications to image data and video.

    Examples
    --------
    >>> from skdepth import OutlierMapDetector
    >>> from skdepth.datasets import load_el_nino
    >>> from skdepth.plotting import HeatMapDisplay
    >>> X = load_el_nino(as_frame=True).data
    >>> display = HeatMapDisplay.from_estimator(OutlierMapDetector().fit(X), X)
    """

    _panel_size = (7.5, 4.8)

    def __init__(self, sample: Sample, rows: Array, outliers: Array) -> None:
        self.sample = sample
        self.rows = rows
        self.outliers = outliers

    @classmethod
    def from_estimator(
        cls,
        estimator: Any,
        X: CurvesLike,
        *,
        max_curves: int | None = _MOST_ROWS,
        ax: Any = None,
        mesh_kw: Style | None = None,
    ) -> Self:
        """Plot where curves are outlying, by a fitted detector.

        Parameters
        ----------
        estimator : OutlierMapDetector
            A fitted detector, or a pipeline that ends in one.
        X : curves of shape (n_curves, n_points) or (n_curves, n_points, n_channels)
            The curves to show.
        max_curves : int or None, default=30
            Show only so many of the most outlying curves, or all of them if None.
        ax : Axes, default=None
            None makes a new figure.
        mesh_kw : dict, default=None
            Passed to ``pcolormesh``, as in ``{"cmap": "Greys", "vmax": 20}``.

        Returns
        -------
        HeatMapDisplay
            The display, drawn.
        """
        check_params(cls.__name__, {"max_curves": whole(1) | NONE}, max_curves=max_curves)
        detector, curves, sample = cls._read(estimator, X, instance_of(OutlierMapDetector))
        lengths = detector.depth_.pointwise_outlyingness(curves)[:, :, None]
        sample = replace(sample, values=lengths, channel_names=[""])
        scores = scores_of(detector, curves)
        rows = np.argsort(scores, kind="stable")[:max_curves]
        return cls(sample, rows, scores < detector.offset_).plot(ax, mesh_kw=mesh_kw)

    def plot(self, ax: Any = None, *, mesh_kw: Style | None = None) -> Self:
        """Draw the display.

        Parameters
        ----------
        ax : Axes, default=None
            None makes a new figure.
        mesh_kw : dict, default=None
            Passed to ``pcolormesh``, as in ``{"cmap": "Greys", "vmax": 20}``.

        Returns
        -------
        HeatMapDisplay
            The display itself.
        """
        self._mesh_kw = mesh_kw
        return super().plot(ax)

    def _draw(self, axes: list[Axes]) -> None:
        ((ax, lengths),), n_rows = self._panels(axes), len(self.rows)
        shown, places = lengths[self.rows], np.arange(n_rows)
        own_range = "norm" not in (self._mesh_kw or {})
        limits = {"vmin": 0, "vmax": np.clip(shown.max(), 1, _DARKEST)} if own_range else {}
        style = styled(QuadMesh, self._mesh_kw, cmap="magma_r", rasterized=True, **limits)
        self.mesh_ = ax.pcolormesh(
            _edges(self.sample.points), np.arange(n_rows + 1) - 0.5, shown, **style
        )
        n_flagged, n_curves = self.outliers[self.rows].sum(), len(self.outliers)
        if 0 < n_flagged < n_rows:
            ax.axhline(n_flagged - 0.5, color=BLUE, ls="--", lw=1.5)
        room = max(1, int(ax.bbox.height * 72 / ax.figure.dpi / 8.5))  # lines of 8-point text
        named = places[:: -(-n_rows // room)]
        names = [self.sample.names[row] for row in self.rows[named]]
        ax.set_yticks(named, names, fontsize=8, parse_math=False)
        ax.set_ylim(n_rows - 0.5, -0.5)
        ax.margins(x=0)
        which = "all" if n_rows == n_curves else f"the {n_rows} most outlying of"
        ax.set_ylabel(f"{which} {n_curves} curves; {self.outliers.sum()} flagged")
        extend = "max" if shown.max() > self.mesh_.get_clim()[1] else "neither"
        self.colorbar_ = self.figure_.colorbar(
            self.mesh_, ax=ax, label="outlyingness (DO)", pad=0.02, extend=extend
        )


def _edges(points: Array) -> Array:
    """The borders of the points' cells, which lie halfway between neighbours."""
    if len(points) == 1:
        return points[0] + np.array([-0.5, 0.5])
    middles = (points[1:] + points[:-1]) / 2
    return np.r_[2 * points[0] - middles[0], middles, 2 * points[-1] - middles[-1]]
