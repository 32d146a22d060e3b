"""The base of depths that have a limit on their work."""

from ...base import BaseDepth


class CostlyDepth(BaseDepth):
    """A depth whose work grows faster than the sample, and is limited by ``max_work``."""

    def __init__(
        self, *, max_work: float = 1e12, n_jobs: int | None = None, verbose: bool = False
    ) -> None:
        super().__init__(n_jobs=n_jobs, verbose=verbose)
        self.max_work = max_work
