"""Take the units off curves, and put them on an even grid.

From ``Units`` on, curves have the shape (curves, channels, points).
"""

import numpy as np

from .._core.typing import Array
from .._saved import Saved

# Readings are clipped this many units from the centre. That is beyond any real reading, and
# near enough that sums over an absurd one keep the digits of the others.
_FARTHEST = 1e6

# A difference smaller than this, in a channel's unit, is taken for rounding. It covers data that
# lie a million units from 0, and it is no round number, so readings never differ by exactly it.
ROUNDING = 3e-7 / np.pi


class Units(Saved):
    """Centres and scales each channel, so that a typical reading lies about 1 from 0."""

    def __init__(self, sample: Array) -> None:
        # The lower median is a reading, so a constant channel becomes exactly 0.
        self.centre = np.quantile(sample, 0.5, axis=(0, 1), method="lower")
        with np.errstate(over="ignore"):
            sizes = (np.abs(sample - self.centre) / sample.shape[1]).sum(axis=1)
        self.unit = np.full(sample.shape[2], np.inf)
        for channel, size in enumerate(sizes.T):
            varying = size[size > 16 * np.spacing(abs(self.centre[channel]))]
            if len(varying):
                self.unit[channel] = np.quantile(varying, 0.5, method="lower")

    def __call__(self, values: Array) -> Array:
        curves = np.array(values.transpose(0, 2, 1), float, order="C")
        with np.errstate(over="ignore"):
            curves -= self.centre[:, None]
            curves /= self.unit[:, None]
        return curves.clip(-_FARTHEST, _FARTHEST, out=curves)


class EvenGrid(Saved):
    """Interpolates curves linearly to an even grid, on which a filter means the same everywhere."""

    def __init__(self, points: Array) -> None:
        self.left: Array | None = None
        if len(points) < 3:
            return
        steps = np.diff(points)
        if np.ptp(steps) <= 1e-3 * steps.mean():  # the tolerance of ``Grid.matches``
            return
        # The median step keeps the detail of most of the grid, at no more than four times the cost.
        size = int(np.clip(steps.sum() / np.median(steps) + 1.001, len(points), 4 * len(points)))
        place = np.interp(np.linspace(points[0], points[-1], size), points, np.arange(len(points)))
        self.left = np.minimum(place.astype(int), len(points) - 2)
        self.share = place - self.left

    def __call__(self, curves: Array) -> Array:
        if self.left is None:
            return curves
        left = curves.take(self.left, axis=2)
        return left + self.share * (curves.take(self.left + 1, axis=2) - left)


def average_down(curves: Array, most: int) -> Array:
    """Curves of at most ``most`` points, each the mean of a run of neighbouring ones."""
    if curves.shape[2] <= most:
        return curves
    edges = np.arange(most + 1) * curves.shape[2] // most
    return np.add.reduceat(curves, edges[:-1], axis=2) / np.diff(edges)
