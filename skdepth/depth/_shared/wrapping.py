"""Use any depth that a caller hands in, whoever wrote it."""

from functools import partial
from typing import Any, Self

from sklearn.base import clone

from ..._core.estimator import as_columns, is_customised, is_overridden, require_curves
from ..._core.typing import Array
from ..._core.wrapped import refuse_frozen
from ..._input.curves import Curves
from ..._input.estimator import CurveEstimator
from ..._input.foreign import as_input
from ..._stats.folds import cross_fit, deal_folds, leave_out_together
from ...base import CurveTransformer
from .._band import ModifiedBandDepth


def fresh_depth(depth: Any, owner: object = None) -> Any:
    """An unfitted copy of ``depth``, or a ``ModifiedBandDepth`` if it is None.

    One of our depths takes on the owner's ``n_jobs`` and ``verbose`` where those are set.
    """
    refuse_frozen(depth, "the depth must be fitted on these curves, or on parts of them")
    copy = ModifiedBandDepth() if depth is None else clone(depth, safe=False)
    for name in ("n_jobs", "verbose"):
        if getattr(owner, name, None) and isinstance(copy, CurveTransformer):
            setattr(copy, name, getattr(owner, name))
    return copy


def is_depth(ordering: Any) -> bool:
    """Whether an ordering is a depth, as opposed to an extremality with its two sides."""
    return ordering is None or hasattr(ordering, "score_samples")


def least_reference(depth: Any, curves: Curves) -> int:
    """The fewest such curves that ``depth`` can be fitted on."""
    last = depth.steps[-1][1] if hasattr(depth, "steps") else depth
    last = ModifiedBandDepth() if last is None else last
    return last.least_curves(curves) if isinstance(last, CurveEstimator) else 2


def as_depth(depth: Any) -> Any:
    """The depth itself if it has ``BaseDepth``'s methods, or else an adapter that adds them."""
    native = isinstance(depth, CurveTransformer) and not is_customised(depth)
    return depth if native else _Adapter(depth)


class _Adapter:
    """Gives ``BaseDepth``'s methods to an object, by calling only its public ones."""

    def __init__(self, depth: Any) -> None:
        self.depth = depth
        own_scores = is_overridden(depth, "score_samples")
        self.keeps_columns = isinstance(depth, CurveTransformer) and not own_scores

    def fit(self, curves: Curves) -> Self:
        self.depth.fit(as_input(self.depth, curves))
        return self

    def columns(self, curves: Curves) -> Array:
        score = self.depth.transform if self.keeps_columns else self.depth.score_samples
        return as_columns(
            score(as_input(self.depth, curves)), len(curves), type(self.depth).__name__
        )

    unseen_columns = columns

    def fit_columns(self, curves: Curves, *, leave_out: bool = False) -> Array:
        if not leave_out:
            return self.fit(curves).columns(curves)
        least = least_reference(self.depth, curves)
        require_curves(len(curves), least + 1, type(self.depth).__name__)
        self.fit(curves)
        return cross_fit(partial(score_unseen, self.depth), curves, deal_folds(curves, least))

    def to_depth(self, columns: Array) -> Array:
        return self.depth.to_depth(columns) if self.keeps_columns else columns[:, 0]

    def get_feature_names_out(self) -> Any:
        if self.keeps_columns:
            return self.depth.get_feature_names_out()
        return [type(self.depth).__name__.lower()]


def score_unseen(depth: Any, reference: Curves, curves: Curves) -> Array:
    """The columns of ``curves`` under a copy of the depth that is fitted on ``reference``."""
    return as_depth(fresh_depth(depth)).fit(reference).unseen_columns(curves)


def fit_left_out(depth: Any, curves: Curves) -> Array:
    """Fit the depth, and score each curve with itself, its copies and its replicates left out.

    A reference curve lies in every band that it helps to form, so it would look deeper than a new
    curve. These columns are on the scale of ``unseen_columns``.
    """
    singly = as_depth(depth).fit_columns(curves, leave_out=True)
    least = least_reference(depth, curves)
    return leave_out_together(singly, partial(score_unseen, depth), curves, least)


def depths_of(depth: Any, curves: Curves) -> Array:
    """``score_samples`` of a fitted depth, for curves that are already validated."""
    model = as_depth(depth)
    return model.to_depth(model.columns(curves))
