"""The stretch of the grid that an explanation points to."""

import numpy as np

from .._core.typing import Array


def best_run(evidence: Array) -> tuple[int, int]:
    """The first and last point of the run with the largest total evidence above half the peak."""
    totals = np.append(0, (evidence - max(evidence.max() / 2, evidence.mean())).cumsum())
    stop = int((totals[1:] - np.minimum.accumulate(totals[:-1])).argmax())
    return int(totals[: stop + 1].argmin()), stop
