"""The heat map of outlyingness, which shows where curves are outlying."""

from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import QuadMesh

from .._core.params import NONE, check_params, whole
from .._core.typing import Array, CurvesLike
from .._input.axis import gaps_in
from ..outliers import OutlierMapDetector
from ._curves import CurveDisplay, broken
from ._sample import Sample, instance_of, scores_of
from ._styles import BLUE, Style

# The names of this many rows fit beside a heat map of the default size.
_MOST_ROWS = 30
# The colours end here, so that one wild reading does not fade all others. A normal reading
# hardly ever has an outlyingness above 4.
_DARKEST = 10


@dataclass(eq=False, repr=False)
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
    colorbar_ : Colorbar
        The scale of outlyingness.
    {figure_attributes}

    See Also
    --------
    OutlierMapDisplay : Sums each row up as one point.

    References
    ----------
    {rousseeuw_2018}

    Examples
    --------
    >>> from skdepth import OutlierMapDetector
    >>> from skdepth.datasets import load_el_nino
    >>> from skdepth.plotting import HeatMapDisplay
    >>> X = load_el_nino(as_frame=True).data
    >>> display = HeatMapDisplay.from_estimator(OutlierMapDetector().fit(X), X)
    """

    _panel_size = (7.5, 4.8)

    sample: Sample
    rows: Array
    outliers: Array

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
            Show only this many of the most outlying curves, or all of them if None.
        mesh_kw : dict, default=None
            Passed to ``pcolormesh``, as in ``{"cmap": "Greys", "vmax": 20}``.

        {returns_display}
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
        mesh_kw : dict, default=None
            Passed to ``pcolormesh``, as in ``{"cmap": "Greys", "vmax": 20}``.

        {returns_display}
        """
        return self._plot(ax, mesh_kw=mesh_kw)

    def _draw(self, axes: list[Axes]) -> None:
        ((ax, lengths),), n_rows = self._panels(axes), len(self.rows)
        shown, places = lengths[self.rows], np.arange(n_rows)
        own_range = "norm" not in (self._styles["mesh_kw"] or {})
        limits = {"vmin": 0, "vmax": np.clip(shown.max(), 1, _DARKEST)} if own_range else {}
        style = self._style("mesh_kw", QuadMesh, cmap="magma_r", rasterized=True, **limits)
        edges, cells = _edges(self.sample.points), broken(self.sample.points, shown)[1]
        self.mesh_ = ax.pcolormesh(edges, np.arange(n_rows + 1) - 0.5, cells, **style)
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
    """The borders of the points' cells, which lie halfway between neighbours, and of the gaps."""
    steps = np.diff(points).astype(float) if len(points) > 1 else np.ones(1)
    after = np.flatnonzero(gaps_in(points)) + 1
    steps[after - 1] = np.median(steps)
    steps = np.r_[steps[0], steps, steps[-1]][: len(points) + 1]
    starts, ends = points - steps[:-1] / 2, points + steps[1:] / 2
    return np.insert(np.r_[starts, ends[-1]], after, ends[after - 1])
