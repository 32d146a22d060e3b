"""The functional outlier map, which shows which curves are outlying."""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from matplotlib.axes import Axes

from .._core.typing import Array, CurvesLike
from ..outliers import OutlierMapDetector
from ._points import PointDisplay, log_beyond
from ._sample import instance_of, read_sample, scores_of
from ._styles import Style


@dataclass(eq=False, repr=False)
class OutlierMapDisplay(PointDisplay):
    """Each curve's mean outlyingness (fDO) against its variability (vDO), with the boundary.

    Shifted curves lie to the right, and curves that depart briefly lie high. An axis turns
    logarithmic beyond the boundary when far outliers would squash it.

    Parameters
    ----------
    {sample}
    {flagged}
    points : ndarray of shape (n_curves, 2)
        The coordinates, fDO and vDO.
    limits : ndarray of shape (2,)
        Where the boundary meets the two axes.

    Attributes
    ----------
    inlier_points_, outlier_points_ : PathCollection
        The curves, as points.
    boundary_line_ : Line2D
        The boundary.
    {legend_attributes}

    See Also
    --------
    HeatMapDisplay : Shows at which points the curves are outlying.

    References
    ----------
    {rousseeuw_2018}

    Examples
    --------
    >>> from skdepth import OutlierMapDetector
    >>> from skdepth.datasets import load_el_nino
    >>> from skdepth.plotting import OutlierMapDisplay
    >>> X = load_el_nino(as_frame=True).data
    >>> display = OutlierMapDisplay.from_estimator(OutlierMapDetector().fit(X), X)
    """

    limits: Array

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
        {point_styles}

        {returns_display}
        """
        detector, curves, sample = read_sample(
            estimator, X, instance_of(OutlierMapDetector), cls.__name__
        )
        found, scores = detector.indices(curves), scores_of(detector, curves)
        points = np.column_stack([found.fdo, found.vdo])
        display = cls(sample, scores, scores < detector.offset_, points, detector.limits_)
        return display.plot(ax, scatter_kw=scatter_kw, outlier_kw=outlier_kw, line_kw=line_kw)

    def _n_panels(self) -> int:
        return 1

    def _draw(self, axes: list[Axes]) -> None:
        (ax,), angles = axes, np.linspace(0, np.pi / 2, 181)
        boundary = self.limits * np.column_stack([np.cos(angles), np.sin(angles)])
        artists = self._draw_panel(ax, self.points, boundary)
        self.inlier_points_, self.outlier_points_, self.boundary_line_ = artists
        log_beyond(ax, self.limits, self.points)
        ax.set(xlabel="mean outlyingness (fDO)", ylabel="variability of outlyingness (vDO)")
        ax.set(xlim=(0, None), ylim=(0, None))
        self._name_outliers(ax, self.points)
        self._legend(ax)
