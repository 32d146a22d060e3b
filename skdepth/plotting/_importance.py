"""Where on the grid a classifier finds its evidence."""

from itertools import cycle
from typing import Any, Self

import numpy as np
from matplotlib.axes import Axes

from .._core.typing import Array, CurvesLike
from .._stats.ordering import spread_evenly
from ..classification import CurveClassifier
from ._base import COLORS, GREY
from ._curve_displays import CurveDisplay
from ._sample import Sample, instance_of

# The evidence of this many curves shows where the classes differ. Each costs many predictions.
_MOST_CURVES = 100


class ImportanceDisplay(CurveDisplay):
    """The importance of each point of the grid, behind the mean curve of each predicted class.

    For spectra this is the importance by wavelength. It is the mean ``evidence`` of up to 100 of
    the curves, as a share of the total over all points and channels.

    Attributes
    ----------
    importance : ndarray of shape (n_points, n_channels)
        The shares, which sum to 1.
    mean_lines_ : list of list of Line2D
        For each channel, the mean curve of each class.
    areas_ : list of PolyCollection
        The importance in each channel.
    ax_, importance_ax_, figure_, legend_
        Matplotlib's objects. The importance has Axes of its own, which share the horizontal axis.

    See Also
    --------
    skdepth.CurveClassifier : Its ``evidence`` and ``explain`` give the same for single curves.

    Examples
    --------
    >>> from skdepth import CurveClassifier
    >>> from skdepth.datasets import make_gaussian_curves
    >>> from skdepth.plotting import ImportanceDisplay
    >>> X, y = make_gaussian_curves(60, random_state=0), [0, 1] * 30
    >>> X[1::2, 20:25] += 3
    >>> display = ImportanceDisplay.from_estimator(CurveClassifier().fit(X, y), X[:10])
    """

    def __init__(self, sample: Sample, importance: Array, predictions: Array) -> None:
        self.sample = sample
        self.importance = importance
        self.predictions = predictions

    @classmethod
    def from_estimator(cls, estimator: Any, X: CurvesLike, *, ax: Any = None) -> Self:
        """Plot what a fitted ``CurveClassifier``, or a pipeline that ends in one, sees in ``X``."""
        if isinstance(getattr(estimator, "estimator_", None), CurveClassifier):
            estimator = estimator.estimator_  # the classifier inside a ScreenedEstimator
        model, curves, sample = cls._read(estimator, X, instance_of(CurveClassifier))
        evidence = model.evidence(curves.take(spread_evenly(curves, _MOST_CURVES)))
        mean = evidence[:, curves.positions].mean(axis=0).clip(0)
        return cls(sample, mean / (mean.sum() or 1), model.predict(curves)).plot(ax)

    def _draw(self, axes: list[Axes]) -> None:
        points, twins = self.sample.points, [ax.twinx() for ax in axes]
        self.importance_ax_ = twins[0] if len(twins) == 1 else np.array(twins)
        self.mean_lines_, self.areas_ = [], []
        for (ax, values), twin, shares in zip(
            self._panels(axes), twins, self.importance.T, strict=True
        ):
            self.areas_.append(
                twin.fill_between(points, shares, color=GREY, alpha=0.35, lw=0, label="importance")
            )
            twin.set(ylim=(0, 1.05 * self.importance.max() or 1), ylabel="importance")
            twin.margins(x=0.01)
            self.mean_lines_.append(
                [
                    ax.plot(
                        points,
                        values[self.predictions == label].mean(axis=0),
                        color=color,
                        label=str(label),
                    )[0]
                    for label, color in zip(np.unique(self.predictions), cycle(COLORS))
                ]
            )
        self._legend(axes[0], [*self.mean_lines_[0], self.areas_[0]])
