"""The form in which validated curves travel through the package."""

from dataclasses import dataclass, field, replace
from typing import Any, Self

import numpy as np

from .._core.typing import Array
from .fda import to_fdatagrid
from .grid import Grid
from .labels import Labels


@dataclass(frozen=True, eq=False)
class Curves:
    """Validated curves.

    Attributes
    ----------
    values
        Read-only float64 of shape (curves, points, channels), points ascending. It may
        share memory with the caller's array, so an estimator copies what it keeps.
    grid
        The points and their weights.
    names
        A label for each curve, if the input had them.
    fdata
        The scikit-fda container that the curves came in, if any.
    flat
        Whether the input had no channel axis.
    groups
        A number for each curve, shared by replicates, if the caller named them.
    labels
        What the caller calls the points and the channels.
    """

    values: Array
    grid: Grid
    names: Any = None
    fdata: Any = None
    flat: bool = False
    groups: Array | None = None
    labels: Labels = field(default_factory=Labels)

    def __post_init__(self) -> None:
        view = np.ascontiguousarray(self.values).view()
        view.flags.writeable = False
        object.__setattr__(self, "values", view)

    def __len__(self) -> int:
        return len(self.values)

    @property
    def n_points(self) -> int:
        return self.values.shape[1]

    @property
    def n_channels(self) -> int:
        return self.values.shape[2]

    @property
    def weights(self) -> Array:
        return self.grid.weights

    @property
    def table(self) -> Array:
        """One row a curve; point ``t`` of channel ``c`` is column ``t * n_channels + c``."""
        return self.values.reshape(len(self), -1)

    @property
    def locations(self) -> Array:
        """What the caller calls each point: its label, its grid value or else its position."""
        if self.labels.points is not None:
            return self.labels.points
        return (
            self.grid.axes[0] if self.grid.stated and len(self.grid.axes) == 1 else self.positions
        )

    @property
    def positions(self) -> Array:
        """Where each point stood in the caller's input, counting from 0."""
        return np.arange(self.n_points) if self.labels.positions is None else self.labels.positions

    def take(self, rows: Array | slice) -> Self:
        """Some of the curves, without their names."""
        groups = None if self.groups is None else self.groups[rows]
        return replace(self, values=self.values[rows], names=None, groups=groups)

    def with_values(self, values: Array) -> Self:
        """The same curves, in other channels on the same grid."""
        return replace(self, values=values)

    def like_input(self, values: Array, names: Any = None) -> Any:
        """Curves on this grid, in the form that these curves came in."""
        if self.fdata is not None:
            return to_fdatagrid(values, self.grid, self.fdata, names)
        return values[:, :, 0] if self.flat else values.reshape(len(values), *self.grid.shape, -1)
