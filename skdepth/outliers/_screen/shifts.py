"""Tell whether a shift along the axis explains a curve's departure."""

import numpy as np

from ..._core.typing import Array
from .core import MOST_OF_IT, STRETCH, are_local
from .residuals import Residuals


def are_shifted(values: Array, channels: Array, residuals: Residuals) -> Array:
    """Whether a shift by up to a fifth of the grid explains each curve's rest in its channel.

    The median curve is moved towards the curve, which suits shifts of any size. The curve is also
    moved back by a few whole points, which suits samples whose curves differ much in shape.
    """

    def rest(curves: Array) -> Array:
        return residuals.profiles(curves, channels)[0]

    def is_under(share: float, left: Array, whole: Array) -> Array:
        return (left**2).sum(axis=1) < share * (whole**2).sum(axis=1)

    own, most, shifted = rest(values), values.shape[1] / 5, np.zeros(len(values), bool)
    lags = np.sqrt(2) ** np.arange(-6, 2 * np.log2(max(most, 1)) + 1)
    lags = np.r_[lags, -lags]
    for lag, added in zip(lags, residuals.shifted(lags) * residuals.per_rest, strict=True):
        # Many departures are somewhat like a long shift, so that must explain more.
        share = 0.5 if abs(lag) <= STRETCH else 1 - MOST_OF_IT
        shifted |= is_under(share, own - added[channels], own)
    median = residuals.departures.centres[0].T
    for lag in range(1, min(STRETCH, int(most)) + 1):
        # Both lose the same points at one end, so that a fault there does not pass for a shift.
        for kept, order in (values[:, lag:], 1), (values[:, :-lag], -1):
            back, unmoved = map(rest, _continued(kept, median)[::order])
            # A spike also shrinks, if it is moved to where the curves differ more.
            shifted |= is_under(1 - MOST_OF_IT, back, unmoved) & ~are_local(unmoved, STRETCH)
    return shifted


def _continued(values: Array, median: Array) -> list[Array]:
    """Short curves, continued by the median curve's steps at their end, and at their start."""
    size = values.shape[1]
    return [
        np.hstack([values, values[:, -1:] + median[size:] - median[size - 1]]),
        np.hstack([values[:, :1] + median[:-size] - median[-size], values]),
    ]
