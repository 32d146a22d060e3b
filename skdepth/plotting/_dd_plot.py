"""The depth-versus-depth plot."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations, cycle
from typing import Any, Self

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import Collection, PathCollection
from matplotlib.lines import Line2D

from .._core.typing import Array, CurvesLike
from ..classification import DDClassifier
from ..depth import ClassDepths
from ..depth._shared.wrapping import is_depth
from ._base import BaseDisplay
from ._sample import instance_of, read_sample
from ._styles import COLORS, MARKERS, Style, fading

# The regions are shaded on a mesh of this many steps each way, about two pixels a step.
_RESOLUTION = 200


@dataclass(eq=False, repr=False)
class DDPlotDisplay(BaseDisplay):
    """Each curve's depth in one class against its depth in another.

    There is a panel for each pair of classes. Classes that depth tells apart fall on either
    side of the diagonal. For a :class:`~skdepth.DDClassifier` of two classes, on a depth with
    one column, the regions of ``predict`` are shaded.

    Parameters
    ----------
    depths : ndarray of shape (n_curves, n_classes)
        The coordinates.
    {y}
    classes : ndarray of shape (n_classes,)
        The labels of the columns of ``depths``.
    pairs : sequence of pairs of int
        The two columns that each panel shows.
    classifier : classifier, default=None
        Fitted on two depths. Its predictions are shaded.

    Attributes
    ----------
    points_ : list of PathCollection
        The curves of each class in each panel.
    regions_ : QuadContourSet or None
        The shading.
    {legend_attributes}

    See Also
    --------
    skdepth.DDClassifier, skdepth.ClassDepths : Give the depths.

    References
    ----------
    {li_2012}

    Examples
    --------
    >>> from skdepth import DDClassifier
    >>> from skdepth.datasets import make_curve_classes
    >>> from skdepth.plotting import DDPlotDisplay
    >>> X, y = make_curve_classes(model=5, random_state=0)
    >>> display = DDPlotDisplay.from_estimator(DDClassifier().fit(X, y), X, y)
    """

    _n_columns, _panel_size = 3, (4.8, 4.6)

    depths: Array
    y: Array
    classes: Array
    pairs: Sequence[tuple[int, ...]]
    classifier: Any = None

    @classmethod
    def from_estimator(
        cls,
        estimator: Any,
        X: CurvesLike,
        y: Any,
        *,
        classes: Any = None,
        ax: Any = None,
        scatter_kw: Style | None = None,
        line_kw: Style | None = None,
        region_kw: Style | None = None,
    ) -> Self:
        """Plot labelled curves by their depths in the classes.

        Parameters
        ----------
        estimator : DDClassifier or ClassDepths
            Fitted, or a fitted pipeline that ends in one.
        classes : sequence, default=None
            The labels to compare. None is all of them.
        scatter_kw, line_kw, region_kw : dict, default=None
            Styles; see :meth:`plot`.

        {returns_display}
        """
        model, curves, _ = read_sample(
            estimator, X, instance_of(DDClassifier, ClassDepths), cls.__name__
        )
        columns = getattr(model, "class_depths_", model)
        known, y = columns.classes_.tolist(), np.asarray(y)
        chosen = known if classes is None else list(classes)
        if not is_depth(columns.depths_[0]):
            raise ValueError("An extremality has no single depth to plot. Fit on a depth.")
        if len(set(chosen)) < 2 or not set(chosen) <= set(known):
            raise ValueError(f"'classes' must be two or more of {known}. Got {chosen} instead.")
        if y.shape != (len(curves),) or not np.isin(y, known).all():
            raise ValueError(f"y must give one of the labels {known} for each of the curves.")
        shade = len(columns.get_feature_names_out()) == 2 and chosen == known
        classifier = getattr(model, "classifier_", None) if shade else None
        pairs = list(combinations(map(known.index, chosen), 2))
        display = cls(columns.score_classes(curves), y, columns.classes_, pairs, classifier)
        return display.plot(ax, scatter_kw=scatter_kw, line_kw=line_kw, region_kw=region_kw)

    def plot(
        self,
        ax: Any = None,
        *,
        scatter_kw: Style | None = None,
        line_kw: Style | None = None,
        region_kw: Style | None = None,
    ) -> Self:
        """Draw the display.

        Parameters
        ----------
        scatter_kw : dict, default=None
            Passed to ``scatter`` for the curves of every class.
        line_kw : dict, default=None
            Passed to ``plot`` for the diagonal.
        region_kw : dict, default=None
            Passed to ``contourf`` for the decision regions.

        {returns_display}
        """
        return self._plot(ax, scatter_kw=scatter_kw, line_kw=line_kw, region_kw=region_kw)

    def _n_panels(self) -> int:
        return len(self.pairs)

    def _draw(self, axes: list[Axes]) -> None:
        styles = zip(self.classes, cycle(COLORS), cycle(MARKERS))
        looks: list[Style] = [
            {"label": str(label), "color": c, "marker": m} for label, c, m in styles
        ]
        self.points_, entries = [], {}
        self.regions_: Any = None
        for ax, pair in zip(axes, self.pairs, strict=True):
            for k in pair:
                own = self.depths[self.y == self.classes[k]][:, pair]
                size: Style = {"s": 22 if len(own) < 500 else 8, "alpha": fading(len(own) // 4)}
                style = self._style("scatter_kw", PathCollection, lw=0, **size, **looks[k])
                self.points_.append(ax.scatter(own[:, 0], own[:, 1], **style))
                entries[k] = self.points_[-1]
            ax.set_xlabel(f"depth in class {self.classes[pair[0]]}", parse_math=False)
            ax.set_ylabel(f"depth in class {self.classes[pair[1]]}", parse_math=False)
            limits = min(*ax.get_xlim(), *ax.get_ylim()), max(*ax.get_xlim(), *ax.get_ylim())
            ax.plot(limits, limits, **self._style("line_kw", Line2D, ls=":", color="0.4", lw=1))
            if self.classifier is not None:
                self._shade(ax, np.linspace(limits[0], limits[1], _RESOLUTION))
            ax.set(xlim=limits, ylim=limits)
        self._legend(axes[0], [entries[k] for k in sorted(entries)])

    def _shade(self, ax: Axes, ticks: Array) -> None:
        mesh = np.stack(np.meshgrid(ticks, ticks), axis=2).reshape(-1, 2)
        second = (self.classifier.predict(mesh) == self.classes[1]).reshape(len(ticks), -1)
        colors = {} if "cmap" in (self._styles["region_kw"] or {}) else {"colors": COLORS[:2]}
        style = self._style("region_kw", Collection, alpha=0.1, zorder=0, **colors)
        self.regions_ = ax.contourf(ticks, ticks, second, [-0.5, 0.5, 1.5], **style)
