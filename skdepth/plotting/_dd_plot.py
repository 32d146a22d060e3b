"""The depth-versus-depth plot."""

from collections.abc import Sequence
from itertools import combinations, cycle
from typing import Any, Self

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from .._core.typing import Array, CurvesLike
from ..classification import DDClassifier
from ..depth import ClassDepths
from ..depth._shared.wrapping import is_depth
from ._base import COLORS, MARKERS, BaseDisplay, Style, fading
from ._sample import instance_of, read_sample

_RESOLUTION = 200


class DDPlotDisplay(BaseDisplay):
    """Each curve's depth in one class against its depth in another, one panel a pair.

    Classes that depth tells apart fall on either side of the diagonal. For a
    :class:`~skdepth.DDClassifier` of two classes, on a depth with one column, the regions
    of ``predict`` are shaded.

    Attributes
    ----------
    depths : ndarray of shape (n_curves, n_classes)
        The coordinates.
    points_ : list of PathCollection
        The curves of each class in each panel.
    regions_ : QuadContourSet or None
        The shading.
    ax_, figure_, legend_
        Matplotlib's objects; ``ax_`` is an array if there are several panels.

    Examples
    --------
    >>> from skdepth import DDClassifier
    >>> from skdepth.datasets import make_curve_classes
    >>> from skdepth.plotting import DDPlotDisplay
    >>> X, y = make_curve_classes(model=5, random_state=0)
    >>> display = DDPlotDisplay.from_estimator(DDClassifier().fit(X, y), X, y)
    """

    _n_columns, _panel_size = 3, (4.8, 4.6)

    def __init__(
        self,
        depths: Array,
        y: Array,
        classes: Array,
        pairs: Sequence[tuple[int, ...]],
        classifier: Any = None,
    ) -> None:
        self.depths = depths
        self.y = y
        self.classes = classes
        self.pairs = pairs
        self.classifier = classifier

    @classmethod
    def from_estimator(
        cls, estimator: Any, X: CurvesLike, y: Any, *, classes: Any = None, ax: Any = None
    ) -> Self:
        """Plot labelled curves by a fitted ``DDClassifier`` or ``ClassDepths``.

        ``classes`` picks the labels to compare; None is all of them.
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
        return cls(columns.score_classes(curves), y, columns.classes_, pairs, classifier).plot(ax)

    def _n_panels(self) -> int:
        return len(self.pairs)

    def _draw(self, axes: list[Axes]) -> None:
        styles = zip(self.classes, cycle(COLORS), cycle(MARKERS))
        looks: list[Style] = [
            {"label": str(label), "color": c, "marker": m} for label, c, m in styles
        ]
        self.points_ = []
        self.regions_: Any = None
        for ax, pair in zip(axes, self.pairs, strict=True):
            for k in pair:
                own = self.depths[self.y == self.classes[k]][:, pair]
                size: Style = {"s": 22 if len(own) < 500 else 8, "alpha": fading(len(own) // 4)}
                self.points_.append(ax.scatter(own[:, 0], own[:, 1], lw=0, **size, **looks[k]))
            ax.set_xlabel(f"depth in class {self.classes[pair[0]]}", parse_math=False)
            ax.set_ylabel(f"depth in class {self.classes[pair[1]]}", parse_math=False)
            limits = min(*ax.get_xlim(), *ax.get_ylim()), max(*ax.get_xlim(), *ax.get_ylim())
            ax.plot(limits, limits, ":", color="0.4", lw=1)
            if self.classifier is not None:
                self._shade(ax, np.linspace(limits[0], limits[1], _RESOLUTION))
            ax.set(xlim=limits, ylim=limits)
        shown = sorted({k for pair in self.pairs for k in pair})
        self._legend(axes[0], [Line2D([], [], linestyle="", **looks[k]) for k in shown])

    def _shade(self, ax: Axes, ticks: Array) -> None:
        mesh = np.stack(np.meshgrid(ticks, ticks), axis=2).reshape(-1, 2)
        second = (self.classifier.predict(mesh) == self.classes[1]).reshape(len(ticks), -1)
        self.regions_ = ax.contourf(
            ticks, ticks, second, [-0.5, 0.5, 1.5], colors=COLORS[:2], alpha=0.1, zorder=0
        )
