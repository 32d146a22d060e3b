"""The stretch of the grid that an explanation points to."""

import numpy as np

from .._core.typing import Array


def best_run(evidence: Array) -> tuple[int, int]:
    """The ends of the run of points whose evidence most exceeds half its peak, in sum."""
    totals = np.append(0, (evidence - max(evidence.max() / 2, evidence.mean())).cumsum())
    stop = int((totals[1:] - np.minimum.accumulate(totals[:-1])).argmax())
    return int(totals[: stop + 1].argmin()), stop
