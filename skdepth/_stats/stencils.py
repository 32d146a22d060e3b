"""The weights that turn neighbouring readings into a derivative."""

import math

import numpy as np

from .._core.typing import Array
from .._input.grid import Grid


def stencils(points: Array, order: int, window: int) -> tuple[Array, Array]:
    """For each point, where its window starts, and the weights that give the derivative."""
    degree = min(max(2, order), len(points) - 1)
    window = min(max(window, degree + 1), len(points))
    starts = (np.arange(len(points)) - window // 2).clip(0, len(points) - window)
    if len(points) > window and Grid.from_points([points]).even:  # all inner windows are alike
        return starts, stencils(points[:window], order, window)[1][np.arange(len(points)) - starts]
    offsets = points[starts[:, None] + np.arange(window)] - points[:, None]
    reach = np.abs(offsets).max(axis=1, keepdims=True)
    fits = np.linalg.pinv((offsets / reach)[:, :, None] ** np.arange(degree + 1))
    return starts, fits[:, order] * math.factorial(order) / reach**order
