"""The pointwise mean and covariance of a sample, in a form that can be merged with another's."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from .._core.parallel import Workers
from .._core.typing import Array
from .._input.curves import Curves
from .._kernels.pointwise import scatter
from .._saved import Saved


@dataclass(frozen=True, eq=False)
class Moments(Saved):
    """The size, the mean and the covariance of some curves at each point.

    Attributes
    ----------
    n
        The number of curves.
    origin, offset
        One of the curves, and the mean's distance from it, each (channels, points). They are kept
        apart so that a large level does not swallow the mean's last digits.
    unit
        A size for each channel and point, at which no square overflows.
    covariance
        Of shape (channels, channels, points), in those units and with the divisor n - 1.
    """

    n: int
    origin: Array
    offset: Array
    unit: Array
    covariance: Array

    @classmethod
    def of(cls, curves: Curves, workers: Workers) -> Self:
        n, n_points, p = curves.values.shape
        blocks = workers.map(
            lambda points: scatter(curves.values, points.start, points.stop),
            n_points,
            cost=n * p * (1 + p / 4),
        )
        parts = (np.concatenate(b, axis=-1).copy() for b in zip(*blocks, strict=True))
        return cls(n, curves.values[0].T.copy(), *parts)

    @property
    def mean(self) -> Array:
        return self.origin + self.offset

    @property
    def sd(self) -> Array:
        return self.unit * np.sqrt(np.einsum("cct->ct", self.covariance))

    def __add__(self, other: "Moments") -> "Moments":
        """Those of both samples together, by the formulas of Chan, Golub and LeVeque (1979)."""
        n = self.n + other.n
        gap = (other.origin - self.origin) + (other.offset - self.offset)
        unit = np.maximum(np.maximum(self.unit, other.unit), np.abs(gap))
        squares = _outer(gap / unit) * (self.n * other.n / n)
        for part in (self, other):
            squares += part.covariance * _outer(part.unit / unit) * (part.n - 1)
        return Moments(n, self.origin, self.offset + gap * (other.n / n), unit, squares / (n - 1))


def _outer(vectors: Array) -> Array:
    return vectors[:, None] * vectors
