"""Tukey's fences, as a score."""

import numpy as np

from .._core.typing import Array
from .._saved import Saved


class Fences(Saved):
    """Measures indices in interquartile ranges above their third quartile."""

    def __init__(self, indices: Array, least_range: Array | float) -> None:
        first, self.third = np.quantile(indices, [0.25, 0.75], axis=0)
        self.range = np.maximum(self.third - first, least_range)

    def scores(self, indices: Array) -> Array:
        """Minus the largest excess of each curve."""
        return -((indices - self.third) / self.range).reshape(len(indices), -1).max(axis=1)

    def limits(self, offset: float) -> Array:
        """The indices at which a curve's score reaches ``offset``."""
        return self.third - offset * self.range
