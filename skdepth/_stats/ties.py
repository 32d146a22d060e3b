"""Notice, and say, when ties keep a depth from ranking curves."""

import warnings

from .._core.typing import Array
from .._input.curves import Curves


def count_tied_for_last(depths: Array, curves: Curves) -> int:
    """How many curves share the lowest depth.

    It is 0 if the tie is no fault of the depth's, because there are only two or three such
    curves or because they are all the same curve.
    """
    tied = curves.values[depths == depths.min()]
    return len(tied) if len(tied) > 3 and (tied != tied[0]).any() else 0


def warn_cannot_rank(depth: object, reason: str, better: str = "") -> None:
    """Warn that the depth gives ties, and name a ``better`` one."""
    name = type(depth).__name__
    better = better or ("LInfinityDepth" if name == "ModifiedBandDepth" else "ModifiedBandDepth")
    warnings.warn(
        f"{name} cannot rank these curves: {reason}. Try {better}, which has fewer ties.",
        stacklevel=4,
    )
