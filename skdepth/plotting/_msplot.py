"""The magnitude-shape plot."""

from typing import Any, Self

import numpy as np
from matplotlib.axes import Axes

from .._core.typing import Array
from .._input.curves import Curves
from ..outliers import MSPlotOutlierDetector
from ._points import ChannelPointDisplay, log_beyond
from ._sample import Sample, scores_of


class MSPlotDisplay(ChannelPointDisplay):
    """Magnitude outlyingness (MO) against shape outlyingness (VO), with the decision boundary.

    With several channels the boundary is an ellipsoid, and each panel shows its outline from
    one side. Every curve outside the outline is flagged, but one inside may be too. An axis
    turns logarithmic beyond the boundary when far outliers would squash it.

    Parameters
    ----------
    {point_panels}

    See Also
    --------
    skdepth.MSPlotOutlierDetector : Gives the coordinates and the boundary.

    References
    ----------
    {dai_2018_msplot}

    Examples
    --------
    >>> from skdepth import MSPlotOutlierDetector
    >>> from skdepth.datasets import load_el_nino
    >>> from skdepth.plotting import MSPlotDisplay
    >>> X = load_el_nino(as_frame=True).data
    >>> display = MSPlotDisplay.from_estimator(MSPlotOutlierDetector().fit(X), X)
    """

    _detector = MSPlotOutlierDetector
    _axis_labels = "magnitude outlyingness (MO)", "shape outlyingness (VO)"

    @classmethod
    def _of(cls, detector: Any, curves: Curves, sample: Sample) -> Self:
        indices, scores = detector.indices(curves), scores_of(detector, curves)
        columns = np.column_stack([indices.mo, indices.vo])
        angles = np.linspace(0, 2 * np.pi, 721)
        circle = np.sqrt(-detector.offset_) * np.column_stack([np.cos(angles), np.sin(angles)])
        points, boundaries = [], []
        for pair in ([c, -1] for c in range(curves.n_channels)):
            variances, directions = np.linalg.eigh(detector.covariance_[pair][:, pair])
            points.append(columns[:, pair])
            boundaries.append(
                detector.location_[pair] + circle * np.sqrt(variances.clip(0)) @ directions.T
            )
        outliers = scores < detector.offset_
        return cls(sample, scores, outliers, np.array(points), np.array(boundaries))

    def _boundary_label(self) -> str:
        return "boundary" if len(self.points) == 1 else "outline of the boundary"

    def _frame(self, ax: Axes, points: Array, boundary: Array) -> None:
        reaches = np.abs(boundary).max(axis=0)
        log_beyond(ax, reaches, points)
        ax.set_ylim(bottom=-0.08 * reaches[1])  # VO is never negative
