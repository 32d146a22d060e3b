"""Depth against random parts of the sample (López-Pintado and Jörnsten, 2007, section 4)."""

from collections.abc import Callable
from functools import reduce
from typing import Any

import numpy as np
from sklearn.utils import check_random_state

from .._core.params import whole
from .._core.typing import Array, Seed
from .._core.work import limit_shared_by
from .._input.curves import Curves
from ..base import BaseDepth
from ._shared.wrapping import as_depth, fresh_depth, least_reference


class ResampledDepth(BaseDepth):
    r"""The mean of a depth over random parts of the reference.

    .. math:: D_r(x) = \frac1K \sum_{k=1}^K D(x \mid X_k)

    With K parts, a depth that looks at pairs of curves takes 1/K of the work, and one that
    looks at triples 1/K². The ranks stay close to those against the whole sample.

    Parameters
    ----------
    depth : depth, default=None
        Any depth, though gaps are not passed on to it. None is :class:`ModifiedBandDepth`. Only
        what its ``score_samples`` gives is averaged, so ``transform`` has one column.
    n_parts : int, default=10
        The number of parts, K. A sample too small for that is cut into as many parts as
        the depth can work with.
    random_state : int, RandomState or None, default=0
        Seeds the split.
    {n_jobs_of_depth}

    Attributes
    ----------
    depths_ : list
        The depth, fitted on each part.
    parts_ : list of ndarray
        The rows of each part.
    {depth_attributes}

    See Also
    --------
    BandDepth, ElasticDepth : Costly depths that this makes faster.
    skdepth.distributed.sample_depth : Exact depths of a sample that does not fit in memory.

    References
    ----------
    {lopez_pintado_2007}

    Examples
    --------
    >>> from skdepth import BandDepth, ResampledDepth
    >>> from skdepth.datasets import make_contaminated_curves
    >>> X, _ = make_contaminated_curves(1000, random_state=0)
    >>> ResampledDepth(BandDepth(order=3), n_parts=20).fit_transform(X).shape
    (1000, 1)
    """

    _constraints = {"n_parts": whole(1)}

    def __init__(
        self,
        depth: Any = None,
        n_parts: int = 10,
        *,
        random_state: Seed = 0,
        n_jobs: int | None = None,
        verbose: bool = False,
    ) -> None:
        super().__init__(n_jobs=n_jobs, verbose=verbose)
        self.depth = depth
        self.n_parts = n_parts
        self.random_state = random_state

    def _least_curves(self, curves: Curves) -> int:
        return least_reference(self.depth, curves)

    def unseen_columns(self, curves: Curves) -> Array:
        return self._mean(lambda depth, _: depth.unseen_columns(curves))

    def _fit(self, curves: Curves) -> None:
        self._split(curves)
        with limit_shared_by(len(self.parts_)):
            for depth, rows in zip(self.depths_, self.parts_, strict=True):
                as_depth(depth).fit(curves.take(rows))

    def _transform(self, curves: Curves) -> Array:
        return self._mean(lambda depth, _: depth.columns(curves))

    def _hold_out(self, curves: Curves) -> Array:
        self._split(curves)

        def columns(depth: Any, rows: Array) -> Array:
            own = depth.fit_columns(curves.take(rows), leave_out=True)
            found = depth.unseen_columns(curves)
            found[rows] = own
            return found

        return self._mean(columns)

    def _split(self, curves: Curves) -> None:
        # One curve more than the least, so that a member can be left out of its part.
        n_parts = max(1, min(self.n_parts, len(curves) // (self._least_curves(curves) + 1)))
        shuffled = check_random_state(self.random_state).permutation(len(curves))
        self.parts_ = np.array_split(shuffled, n_parts)
        self.depths_ = [fresh_depth(self.depth, self) for _ in self.parts_]

    def _mean(self, columns: Callable[[Any, Array], Array]) -> Array:
        """The mean depth over the parts, given ``columns(a part's depth, its rows)``."""
        parts = zip(map(as_depth, self.depths_), self.parts_, strict=True)
        with limit_shared_by(len(self.parts_)):
            total = reduce(np.add, (depth.to_depth(columns(depth, rows)) for depth, rows in parts))
        return total[:, None] / len(self.parts_)
