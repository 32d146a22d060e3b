"""The plumbing that all depths share."""

import warnings
from typing import Any, Self

import numpy as np
from sklearn.base import TransformerMixin, clone

from .._base import CurveEstimator, require_curves
from .._curves import Curves
from .._members import sorted_places
from .._typing import Array, CurvesLike

_N_FOLDS = 10
_ENOUGH_TO_RANK = 20


class CurveTransformer(TransformerMixin, CurveEstimator):
    """Columns that describe a curve's place in a fitted reference sample.

    A subclass writes ``_fit`` and ``_transform``; the other hooks are shortcuts.
    """

    # Of ``max_work``. Copies that one call runs in turn share the limit between them.
    _share_of_work = 1.0

    def __init__(self, *, n_jobs: int | None = None, verbose: bool = False) -> None:
        self.n_jobs = n_jobs
        self.verbose = verbose

    def fit(self, X: CurvesLike, y: object = None) -> Self:
        """Take the curves of ``X`` as the reference sample. ``y`` is ignored."""
        with self._fitting_on(X) as curves:
            self.n_samples_fit_ = len(curves)
            self._fit(curves)
        return self

    def transform(self, X: CurvesLike) -> Array:
        """Score curves against the reference, as an array of shape (curves, columns)."""
        return self._keep_index(self._columns(X), X)

    def fit_transform(self, X: CurvesLike, y: object = None) -> Array:
        """The same as ``fit(X).transform(X)``, and often faster. ``y`` is ignored."""
        return self._keep_index(self._fit_columns(X), X)

    def get_feature_names_out(self, input_features: Any = None) -> Array:
        """The names of the columns that ``transform`` returns."""
        self._check_fitted()
        return self._names_out(self._column_names(), input_features)

    # The package calls these three, whose output ``set_output`` cannot change.

    def _columns(self, X: CurvesLike) -> Array:
        curves = self._read(X)
        return self._checked(self._transform(curves), curves)

    def _fit_columns(self, X: CurvesLike) -> Array:
        with self._fitting_on(X) as curves:
            self.n_samples_fit_ = len(curves)
            return self._checked(self._fit_transform(curves), curves)

    def _fit_held_out(self, curves: Curves) -> Array:
        with self._fitting_on(curves):
            require_curves(len(curves), self._least_curves(curves) + 1, self._name)
            self.n_samples_fit_ = len(curves)
            return self._finite(self._hold_out(curves))

    def _fit(self, curves: Curves) -> None:
        raise NotImplementedError

    def _transform(self, curves: Curves) -> Array:
        raise NotImplementedError

    def _fit_transform(self, curves: Curves) -> Array:
        self._fit(curves)
        return self._transform(curves)

    def _hold_out(self, curves: Curves) -> Array:
        """Fit, and score each curve against the others alone.

        Most depths have a formula for this. The rest are cross-fitted, on folds dealt in
        sorted order so that the order of the rows changes nothing.
        """
        self._fit(curves)
        enough = len(curves) * (_N_FOLDS - 1) // _N_FOLDS >= self._least_curves(curves)
        folds = sorted_places(curves) % (_N_FOLDS if enough else len(curves))
        columns = np.empty((len(curves), len(self._column_names())))
        for fold in np.unique(folds):
            others = clone(self).fit(curves.take(folds != fold))
            columns[folds == fold] = others._transform(curves.take(folds == fold))
        return columns

    def _transform_strangers(self, curves: Curves) -> Array:
        """Columns for new curves that are on a level with those of ``_hold_out``."""
        return self._transform(curves)

    def _column_names(self) -> list[str]:
        return [self._name.lower()]

    def _is_sum_over_grid(self, n_channels: int) -> bool:
        """Whether ``_grid_means`` of strips of the grid can be averaged to the whole's."""
        return False

    def _grid_means(self, curves: Curves) -> Array:
        """Fit, and return the averages over the grid that ``_from_grid_means`` finishes."""
        return self._fit_transform(curves)

    def _from_grid_means(self, means: Array) -> Array:
        return means

    def _checked(self, columns: Array, curves: Curves) -> Array:
        """The columns, after a warning if they are the same for curves that differ."""
        many = len(curves) >= max(3, min(self.n_samples_fit_, _ENOUGH_TO_RANK))
        if many and (columns == columns[0]).all() and (curves.values != curves.values[0]).any():
            warn_cannot_rank(self, f"all {len(curves)} of them get the same value")
        return self._finite(columns)


class BaseDepth(CurveTransformer):
    """A transformer that also orders curves from the centre outward."""

    def score_samples(self, X: CurvesLike) -> Array:
        """The depth of each curve in the reference, as a 1-D array. Larger is deeper."""
        return self._to_depth(self._columns(X))

    def _to_depth(self, columns: Array) -> Array:
        return columns[:, 0]


class CostlyDepth(BaseDepth):
    """A depth whose work grows faster than the sample, and is limited by ``max_work``."""

    def __init__(
        self, *, max_work: float = 1e12, n_jobs: int | None = None, verbose: bool = False
    ) -> None:
        super().__init__(n_jobs=n_jobs, verbose=verbose)
        self.max_work = max_work


def check_work(
    depth: Any, steps: float, way_out: str = "ResampledDepth(depth, n_parts) with many parts"
) -> None:
    """Refuse work beyond the depth's ``max_work``."""
    steps /= depth._share_of_work
    if steps > depth.max_work:
        raise ValueError(
            f"{depth._name} would take about {min(steps, 1e300):.0e} steps against "
            f"{depth.n_samples_fit_:,} reference curves, at roughly 1e9 a second on one core; "
            f"max_work is {depth.max_work:.0e}. Use {way_out}, or raise max_work."
        )


def count_tied_for_last(depths: Array, curves: Curves) -> int:
    """How many curves share the lowest depth, or 0 if that is no fault of the depth's:
    they are only two or three, or all the same curve."""
    tied = curves.values[depths == depths.min()]
    return len(tied) if len(tied) > 3 and (tied != tied[0]).any() else 0


def warn_cannot_rank(depth: CurveTransformer, reason: str, better: str = "") -> None:
    if not better:
        better = "LInfinityDepth" if depth._name == "ModifiedBandDepth" else "ModifiedBandDepth"
    warnings.warn(
        f"{depth._name} cannot rank these curves: {reason}. Try {better}, which has fewer ties.",
        stacklevel=4,
    )
