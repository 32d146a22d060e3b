"""The outliergram."""

from typing import Any, Self

import numpy as np
from matplotlib.axes import Axes

from .._core.typing import Array
from .._input.curves import Curves
from ..outliers import OutliergramOutlierDetector
from ..outliers._outliergram import parabola
from ._points import ChannelPointDisplay
from ._sample import Sample, scores_of


class OutliergramDisplay(ChannelPointDisplay):
    """Modified band depth against modified epigraph index, with the decision boundary.

    The epigraph index is small for high curves and large for low ones. Curves that cross no
    other lie on the upper parabola. Those on or under the dashed one, in any channel, are
    flagged. If the detector shifted a curve to test it again, the shifted curve is drawn.

    Parameters
    ----------
    {point_panels}

    See Also
    --------
    skdepth.OutliergramOutlierDetector : Gives the coordinates and the boundary.

    References
    ----------
    {arribas_gil_2014}

    Examples
    --------
    >>> from skdepth import OutliergramOutlierDetector
    >>> from skdepth.datasets import load_el_nino
    >>> from skdepth.plotting import OutliergramDisplay
    >>> X = load_el_nino(as_frame=True).data
    >>> display = OutliergramDisplay.from_estimator(OutliergramOutlierDetector().fit(X), X)
    """

    _detector = OutliergramOutlierDetector
    _axis_labels = "modified epigraph index", "modified band depth"
    parabola: Array | None = None

    @classmethod
    def _of(cls, detector: Any, curves: Curves, sample: Sample) -> Self:
        found, scores = detector.indices(curves), scores_of(detector, curves)
        n, index = detector.n_samples_fit_, np.linspace(0, 1, 501)
        depths = parabola(found.shifted_mei, n) - found.shifted_distance
        points = np.stack([found.shifted_mei.T, depths.T], axis=2)
        top = np.column_stack([index, parabola(index, n)])
        boundaries = np.array([top - [0, limit] for limit in detector.limits_])
        display = cls(sample, scores, scores < detector.offset_, points, boundaries)
        display.parabola = top
        return display

    def _rank_channels(self) -> Array:
        panels = zip(self.points, self.boundaries, strict=True)
        margins = [
            (points[:, 1] - np.interp(points[:, 0], *edge.T)).min() for points, edge in panels
        ]
        return np.argsort(margins, kind="stable")

    def _frame(self, ax: Axes, points: Array, boundary: Array) -> None:
        if self.parabola is not None:
            ax.plot(*self.parabola.T, color="0.4", lw=1, zorder=0)
        ax.set_ylim(bottom=min(0, points[:, 1].min()) - 0.01)
