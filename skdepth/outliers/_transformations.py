"""The transformations that ``SequentialOutlierDetector`` applies in turn."""

import numpy as np

from .._core.typing import Array
from .._input.curves import Curves
from .._input.grid import Grid
from .._kernels.excess import largest_excess
from .._kernels.shapes import centre, normalise
from .._saved import Saved
from ..depth import DirectionalOutlyingness

NAMES = ("raw", "center", "normalize", "difference", "outlyingness")

# Results are rounded to about nine digits of a typical curve's size. Parallel curves are then
# equal once centred, where otherwise their rounding errors would be ranked and fenced.
_BITS_DROPPED = 22


class Transformation(Saved):
    """One named transformation, with what it learned from the training curves."""

    def __init__(self, name: str) -> None:
        self.name = name

    def fit_apply(self, curves: Curves) -> Curves:
        """Learn from the curves, and return them transformed."""
        if self.name == "raw":
            return curves
        self.grid = _midpoints(curves.grid) if self.name == "difference" else curves.grid
        if self.name == "outlyingness":
            self.depth = DirectionalOutlyingness("projection").fit(curves)
        values = self._values(curves)
        self.lifts = np.array([_lift(channel) for channel in values.transpose(2, 0, 1)])
        return self._rounded(values, curves)

    def apply(self, curves: Curves) -> Curves:
        """The curves, transformed."""
        return curves if self.name == "raw" else self._rounded(self._values(curves), curves)

    def _values(self, curves: Curves) -> Array:
        if self.name == "center":
            return centre(curves.values, curves.weights)
        if self.name == "normalize":
            return normalise(curves.values, curves.weights)
        if self.name == "outlyingness":
            return self.depth.pointwise_outlyingness(curves)[:, :, None]
        steps = np.ones(1) if curves.grid.even else np.diff(curves.grid.axes[0])
        return np.diff(curves.values, axis=1) / (steps / steps.mean())[:, None]

    def _rounded(self, values: Array, curves: Curves) -> Curves:
        # Adding a large number and taking it away again rounds off the last digits.
        values += self.lifts
        values -= self.lifts
        return Curves(values, self.grid, groups=curves.groups)


def _lift(values: Array) -> float:
    """A number whose last digit is what these values of one channel are rounded to."""
    zeros = np.zeros((1, values.shape[1]))
    sizes = largest_excess(np.ascontiguousarray(values), zeros, zeros, zeros + 1)  # largest |value|
    typical = np.median(sizes[sizes > 0]) if sizes.any() else 0.0
    return 1.5 * 2.0 ** min(np.frexp(typical)[1] + _BITS_DROPPED, 1000) if typical else 0.0


def _midpoints(grid: Grid) -> Grid:
    if len(grid.axes) > 1 or len(grid.cells) < 2:
        raise ValueError(
            f"'difference' needs curves with at least two points in order, but these lie on "
            f"{grid}. Leave it out of 'transformations'."
        )
    (points,) = grid.axes
    if grid.even:
        return Grid.assumed([len(points) - 1])
    return Grid.from_points([(points[1:] + points[:-1]) / 2])
