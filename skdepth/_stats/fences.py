"""Tukey's fences, as a score."""

from functools import reduce

import numpy as np

from .._core.typing import Array
from .._saved import Saved


class Fences(Saved):
    """Measures indices in interquartile ranges above their third quartile."""

    def __init__(self, indices: Array, least_range: Array | float) -> None:
        # Sorting is several times as fast as ``np.quantile``.
        ordered = np.sort(np.moveaxis(indices, 0, -1))
        first, self.third = (_quantile(ordered, share) for share in (0.25, 0.75))
        self.range = np.maximum(self.third - first, least_range)

    def scores(self, indices: Array) -> Array:
        """Minus the largest excess of each curve."""
        columns = zip(
            indices.reshape(len(indices), -1).T, self.third.flat, self.range.flat, strict=True
        )
        return -reduce(np.maximum, ((own - third) / size for own, third, size in columns))

    def limits(self, offset: float) -> Array:
        """The indices at which a curve's score reaches ``offset``."""
        return self.third - offset * self.range


def _quantile(ordered: Array, share: float) -> Array:
    """NumPy's default quantile, along the last axis of sorted values."""
    place, rest = divmod(share * (ordered.shape[-1] - 1), 1)
    low, high = ordered[..., int(place)], ordered[..., int(place) + (rest > 0)]
    return low + rest * (high - low) if rest < 0.5 else high - (1 - rest) * (high - low)
