"""Find the stretches of a curve that a prediction rests on."""

from collections.abc import Callable

import numpy as np

from ..._core.typing import Array
from ..._stats.standard_form import Units

# An explanation tries this many stretches, which places a difference to about 3% of the grid.
_STRETCHES = 32

# It compares a curve with this many of the rival class, so that no single curve's noise shows.
_RIVALS = 3


def evidence_for(
    curve: Array, rivals: Array, lead: Callable[[Array], Array], units: Units
) -> Array:
    """The lead that a curve loses when each point is taken from the nearest rival curves.

    Each stretch of each channel is in turn faded into a rival. ``lead`` gives the log odds of the
    predicted class over the rival class, for curves of shape (curves, points, channels).
    """
    distances = ((units(rivals) - units(curve[None])) ** 2).sum(axis=(1, 2))
    gaps = rivals[np.argsort(distances, kind="stable")[:_RIVALS]] - curve
    tents, evidence = _tents(len(curve), _STRETCHES), np.empty(curve.shape)
    for channel in range(curve.shape[1]):
        trials = np.tile(curve, (1 + len(gaps) * len(tents), 1, 1))
        trials[1:, :, channel] += (gaps[:, None, :, channel] * tents).reshape(-1, len(curve))
        leads = lead(trials)
        losses = leads[0] - leads[1:].reshape(len(gaps), -1).mean(axis=0)
        evidence[:, channel] = losses / tents.sum(axis=1) @ tents
    return evidence


def _tents(n_points: int, n_stretches: int) -> Array:
    """Overlapping triangles that sum to 1. Unlike boxes they add no jumps for filters to find."""
    count = min(n_stretches, n_points)
    return (1 - np.abs(np.linspace(0, count - 1, n_points) - np.arange(count)[:, None])).clip(0)
