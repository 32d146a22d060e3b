"""Where on the grid a classifier finds its evidence."""

from dataclasses import dataclass
from itertools import cycle
from typing import Any, Self

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.lines import Line2D
from sklearn.pipeline import Pipeline

from .._core.typing import Array, CurvesLike
from .._stats.ordering import spread_evenly
from ..classification import CurveClassifier
from ._channels import Channels
from ._curves import CurveDisplay, broken, draw_area
from ._sample import Sample, instance_of
from ._styles import COLORS, GREY, Style

# The evidence of this many curves shows where the classes differ. Each costs many predictions.
_MOST_CURVES = 100


@dataclass(eq=False, repr=False)
class ImportanceDisplay(CurveDisplay):
    """The importance of each point of the grid, behind the mean curve of each predicted class.

    For spectra this is the importance by wavelength. It is the mean ``evidence`` of up to 100 of
    the curves, as a share of the total over all points and channels.

    Parameters
    ----------
    {sample}
    importance : ndarray of shape (n_points, n_channels)
        The shares, which sum to 1.
    predictions : ndarray of shape (n_curves,)
        The predicted class of each curve.

    Attributes
    ----------
    mean_lines_ : list of list of Line2D
        For each panel, the mean curve of each class.
    areas_ : list of PolyCollection
        The importance in each panel.
    importance_ax_ : Axes or ndarray of Axes
        The Axes of the importance, which share their horizontal axis with ``ax_``.
    {channels_attribute}
    {legend_attributes}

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

    sample: Sample
    importance: Array
    predictions: Array

    @classmethod
    def from_estimator(
        cls,
        estimator: Any,
        X: CurvesLike,
        *,
        ax: Any = None,
        channels: Channels = None,
        line_kw: Style | None = None,
        area_kw: Style | None = None,
    ) -> Self:
        """Plot where a fitted classifier finds its evidence in these curves.

        Parameters
        ----------
        estimator : CurveClassifier, or a ScreenedEstimator of one
            Fitted, or a fitted pipeline that ends in one.
        line_kw, area_kw : dict, default=None
            Styles; see :meth:`plot`.

        {returns_display}
        """
        model, curves, sample = cls._read(
            _without_screen(estimator), X, instance_of(CurveClassifier)
        )
        evidence = model.evidence(curves.take(spread_evenly(curves, _MOST_CURVES)))
        mean = evidence[:, curves.positions].mean(axis=0).clip(0)
        display = cls(sample, mean / (mean.sum() or 1), model.predict(curves))
        return display.plot(ax, channels=channels, line_kw=line_kw, area_kw=area_kw)

    def plot(
        self,
        ax: Any = None,
        *,
        channels: Channels = None,
        line_kw: Style | None = None,
        area_kw: Style | None = None,
    ) -> Self:
        """Draw the display.

        Parameters
        ----------
        line_kw : dict, default=None
            Passed to ``plot`` for the mean curve of every class.
        area_kw : dict, default=None
            Passed to ``fill_between`` for the importance.

        {returns_display}
        """
        return self._plot(ax, channels, line_kw=line_kw, area_kw=area_kw)

    def _rank_channels(self) -> Array:
        return np.argsort(-self.importance.sum(axis=0), kind="stable")

    def _draw(self, axes: list[Axes]) -> None:
        points, twins = self.sample.points, [ax.twinx() for ax in axes]
        self.importance_ax_ = twins[0] if len(twins) == 1 else np.array(twins)
        area = self._style(
            "area_kw", PolyCollection, color=GREY, alpha=0.35, lw=0, label="importance"
        )
        self.mean_lines_, self.areas_ = [], []
        for (ax, values), twin, shares in zip(
            self._panels(axes), twins, self.importance.T[self.channels_], strict=True
        ):
            self.areas_.append(draw_area(twin, points, shares, np.zeros(len(points)), **area))
            twin.set(ylim=(0, 1.05 * self.importance.max() or 1), ylabel="importance")
            twin.margins(x=0.01)
            # A twin is drawn over its Axes, which would put the area in front of the curves.
            ax.set(zorder=twin.get_zorder() + 1, facecolor="none")
            self.mean_lines_.append(self._draw_means(ax, values))
        self._legend(axes[0], [*self.mean_lines_[0], self.areas_[0]])

    def _draw_means(self, ax: Axes, values: Array) -> list[Line2D]:
        lines = []
        for label, color in zip(np.unique(self.predictions), cycle(COLORS)):
            style = self._style("line_kw", Line2D, color=color, label=str(label))
            mean = values[self.predictions == label].mean(axis=0)
            lines += ax.plot(*broken(self.sample.points, mean), **style)
        return lines


def _without_screen(estimator: Any) -> Any:
    """The estimator, or a pipeline of its steps, with a ``ScreenedEstimator`` unwrapped."""
    if isinstance(estimator, Pipeline):
        *earlier, (name, last) = estimator.steps
        return Pipeline([*earlier, (name, _without_screen(last))])
    return getattr(estimator, "estimator_", estimator)
