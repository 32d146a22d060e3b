"""Detectors that flag the least deep, or the most extreme, curves."""

from typing import Any

import numpy as np
from sklearn.utils import Tags

from .._core.params import count_of
from .._core.typing import Array
from .._input.curves import Curves
from .._input.foreign import takes_gaps
from .._stats.replicates import warn_of_replicates
from .._stats.ties import count_tied_for_last, warn_cannot_rank
from ..base import BaseDetector
from ..depth import Extremality, ModalDepth, NeighborDepth
from ..depth._shared.wrapping import as_depth, fit_left_out, fresh_depth, least_reference


class DepthOutlierDetector(BaseDetector):
    """Flags the least deep curves.

    ``score_samples`` is the depth in the training sample. A training curve is scored with
    itself left out, so that the threshold holds for new curves too.

    Parameters
    ----------
    depth : depth, default=None
        None is :class:`ModifiedBandDepth`. With :class:`PartiallyObservedDepth`, the curves
        may hold NaN.
    contamination : float in (0, 0.5] or "auto", default=0.1
        The share of training curves to flag; curves that tie at the cut are not flagged.
        "auto" flags depths more than 1.5 interquartile ranges below the first quartile,
        and at least the least deep 1%, as that fence can lie below any possible depth.
    {n_jobs_of_depth}

    Attributes
    ----------
    depth_ : depth
        The fitted depth.
    {offset_}
    {input_attributes}

    See Also
    --------
    OutlierScreen : The detector to pick when the kind of outlier is unknown.
    BoxplotOutlierDetector : Uses a depth to draw fences around the central curves.

    References
    ----------
    {febrero_2008}

    Examples
    --------
    >>> from skdepth import DepthOutlierDetector
    >>> from skdepth.datasets import make_gaussian_curves
    >>> X = make_gaussian_curves(100, random_state=0)
    >>> DepthOutlierDetector().fit(X).predict([X.mean(axis=0), X[0] + 9])
    array([ 1, -1])
    """

    def __init__(
        self,
        depth: Any = None,
        contamination: float | str = 0.1,
        *,
        n_jobs: int | None = None,
        verbose: bool = False,
    ) -> None:
        self.depth = depth
        self.contamination = contamination
        self.n_jobs = n_jobs
        self.verbose = verbose

    def _least_curves(self, curves: Curves) -> int:
        return least_reference(self.depth, curves) + 1

    def _fit(self, curves: Curves) -> Array:
        self.depth_ = fresh_depth(self.depth, self)
        columns = self._remember(curves, fit_left_out(self.depth_, curves))
        if isinstance(self.depth_, NeighborDepth | ModalDepth):  # these lean on a few near curves
            warn_of_replicates(curves, self._name)
        scores = as_depth(self.depth_).to_depth(columns)
        n_tied = count_tied_for_last(scores, curves)
        if n_tied and self._offset(scores) == scores.min():
            reason = f"{n_tied} tie for least deep, so no training curve is flagged"
            warn_cannot_rank(self.depth_, reason)
        return scores

    def _score(self, curves: Curves) -> Array:
        return as_depth(self.depth_).to_depth(self._recall(curves))

    def _unseen(self, curves: Curves) -> Array:
        return as_depth(self.depth_).unseen_columns(curves)

    def _own_offset(self, scores: Array) -> float:
        # Tukey's fence can lie below any possible depth, and would then never flag a curve.
        return max(super()._own_offset(scores), np.quantile(scores, 0.01))

    def __sklearn_tags__(self) -> Tags:
        tags = super().__sklearn_tags__()
        tags.input_tags.allow_nan = takes_gaps(self.depth)
        return tags


class ExtremalityOutlierDetector(BaseDetector):
    """Flags the lowest curves and the highest curves, in equal numbers.

    The least deep curves may all lie on one side of the sample. This detector treats each side
    separately. ``score_samples`` is the share of training curves that are at least as
    extreme, on the side where that share is smaller.

    Parameters
    ----------
    contamination : float in (0, 0.5] or "auto", default=0.1
        The share of training curves to flag, half (and at least one) on each side; curves that
        tie at the cut are not flagged. "auto" is the paper's 10% on each side.
    modified : bool, default=True
        Use the modified extremalities. The strict ones tie on curves that cross often.

    Attributes
    ----------
    extremality_ : Extremality
        The fitted extremalities.
    {offset_}
    {input_attributes}

    See Also
    --------
    Extremality : The two one-sided measures that are used here.
    DepthOutlierDetector : Flags the least deep curves, on whichever side they lie.

    References
    ----------
    {franco_pereira}

    Examples
    --------
    >>> from skdepth import ExtremalityOutlierDetector
    >>> X = [[level, level] for level in range(10)]
    >>> ExtremalityOutlierDetector(contamination=0.2).fit_predict(X)
    array([-1,  1,  1,  1,  1,  1,  1,  1,  1, -1])
    """

    def __init__(
        self,
        contamination: float | str = 0.1,
        *,
        modified: bool = True,
        max_work: float = 1e12,
        n_jobs: int | None = None,
        verbose: bool = False,
    ) -> None:
        self.contamination = contamination
        self.modified = modified
        self.max_work = max_work
        self.n_jobs = n_jobs
        self.verbose = verbose

    def _fit(self, curves: Curves) -> Array:
        self.extremality_ = fresh_depth(Extremality(self.modified, max_work=self.max_work), self)
        columns = fit_left_out(self.extremality_, curves)
        self._sorted = np.sort(columns.T)
        scores = self._shares(self._remember(curves, columns))
        n_tied = (self._sorted == 1).sum(axis=1).max()
        if n_tied > max(3, self._offset(scores) * len(curves)) and not self.modified:
            warn_cannot_rank(self.extremality_, f"{n_tied} tie for most extreme", "modified=True")
        return scores

    def _score(self, curves: Curves) -> Array:
        return self._shares(self._recall(curves))

    def _unseen(self, curves: Curves) -> Array:
        return self.extremality_.unseen_columns(curves)

    def _shares(self, columns: Array) -> Array:
        sides = zip(self._sorted, columns.T, strict=True)
        milder = np.max([known.searchsorted(new - 1e-13) for known, new in sides], axis=0)
        return 1 - milder / self._sorted.shape[1]

    def _offset(self, scores: Array) -> float:
        share = 0.2 if isinstance(self.contamination, str) else self.contamination
        return (max(1, count_of(share / 2, len(scores))) + 0.5) / len(scores)
