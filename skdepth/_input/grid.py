"""The points that curves are observed on, and the weight of each."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache, reduce
from typing import Self

import numpy as np

from .._core.typing import Array
from .._saved import Saved


@dataclass(frozen=True, eq=False)
class Grid(Saved):
    """A product of ascending axes, flattened in C order.

    Attributes
    ----------
    axes
        One for curves, two for surfaces.
    cells
        The size of each point's cell. All ones on an even grid, so that sums of
        counts stay whole numbers and equal depths come out exactly equal.
    stated
        False for the grid assumed under a plain array, whose extent means nothing.
    order
        The permutation that sorts the caller's columns, or None if they are sorted already.
    """

    axes: tuple[Array, ...]
    cells: Array
    stated: bool
    order: Array | None = None

    @classmethod
    def assumed(cls, shape: Sequence[int]) -> Self:
        """The even grid on [0, 1] that scikit-fda, too, gives a plain array."""
        return cls(*_unit_axes_and_cells(*shape), stated=False)

    @classmethod
    def from_points(cls, points: Sequence[Array]) -> Self:
        """The grid with these points along each axis, given in any order."""
        given = [np.asarray(axis, dtype=float) for axis in points]
        sorters = [np.argsort(axis) for axis in given]
        axes = tuple(axis[sorter] for axis, sorter in zip(given, sorters, strict=True))
        cells = reduce(np.multiply.outer, map(_cell_widths, axes)).ravel()
        order = np.ravel_multi_index(np.ix_(*sorters), [len(axis) for axis in axes]).ravel()
        return cls(axes, cells, True, None if (np.diff(order) > 0).all() else order)

    @property
    def shape(self) -> tuple[int, ...]:
        return tuple(len(axis) for axis in self.axes)

    @property
    def weights(self) -> Array:
        return self.cells / self.cells.sum()

    @property
    def even(self) -> bool:
        return bool((self.cells == 1).all())

    @property
    def is_default(self) -> bool:
        """Whether the grid spans [0, 1], as scikit-fda's does when the caller states none."""
        return bool(self.even and self.axes[0][0] == 0 and self.axes[0][-1] == 1)

    def matches(self, other: "Grid") -> bool:
        """Whether the points agree, to a thousandth of the smallest step."""
        if self.shape != other.shape:
            return False
        if not (self.stated and other.stated):
            return bool(max(np.ptp(self.cells), np.ptp(other.cells)) <= 1e-3)
        return all(
            np.abs(mine - theirs).max() <= 1e-3 * np.diff(mine).min(initial=np.abs(mine).max())
            for mine, theirs in zip(self.axes, other.axes, strict=True)
        )

    def __str__(self) -> str:
        size = " x ".join(map(str, self.shape))
        if not self.stated:
            return f"{size} evenly spaced points"
        shown = (np.array2string(axis, threshold=8, precision=8) for axis in self.axes)
        return f"{size} points {' x '.join(shown)}"


@lru_cache(maxsize=8)
def _unit_axes_and_cells(*shape: int) -> tuple[tuple[Array, ...], Array]:
    axes, cells = tuple(np.linspace(0, 1, size) for size in shape), np.ones(math.prod(shape))
    for shared in (*axes, cells):
        shared.flags.writeable = False
    return axes, cells


def _cell_widths(axis: Array) -> Array:
    if not np.isfinite(axis).all():
        raise ValueError("The grid holds NaN or infinity. Drop those points.")
    steps = np.diff(axis)
    if (steps == 0).any():
        raise ValueError(
            f"The grid repeats the point {axis[np.argmin(steps)]:g}. "
            "Average the repeated readings or drop one of them."
        )
    rounding = 4 * np.spacing(np.abs(axis).max())
    if len(axis) < 3 or np.ptp(steps) <= 1e-11 * steps[0] + rounding:
        return np.ones(len(axis))
    return np.gradient(axis) / steps.mean()
