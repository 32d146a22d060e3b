"""The base of depths that have a limit on their work."""

from collections.abc import Callable

from ..._core.typing import Array
from ..._core.work import check_work
from ..._input.curves import Curves
from ...base import BaseDepth


class CostlyDepth(BaseDepth):
    """A depth whose work grows faster than the sample, and is limited by ``max_work``."""

    def __init__(
        self, *, max_work: float = 1e12, n_jobs: int | None = None, verbose: bool = False
    ) -> None:
        super().__init__(n_jobs=n_jobs, verbose=verbose)
        self.max_work = max_work

    def _depths(self, curves: Curves, own: int) -> Array:
        """The columns. With ``own=1`` the curves are the reference, and each is left out of it."""
        raise NotImplementedError

    def _transform(self, curves: Curves) -> Array:
        return self._depths(curves, own=0)

    def _hold_out(self, curves: Curves) -> Array:
        self._fit(curves)
        return self._depths(curves, own=1)

    def _in_blocks(self, work: Callable[[Array], Array], curves: Curves, cost: float) -> Array:
        """Join ``work`` over blocks of the values, unless ``cost`` steps a curve are too many."""
        check_work(self, cost * len(curves))
        size = max(curves.table.shape[1], min(self.n_samples_fit_, 2**13))
        return self._workers.rows(
            lambda rows: work(curves.values[rows]), len(curves), cost=cost, size=size
        )
