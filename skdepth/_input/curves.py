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
    """Validated curves, as the hooks of a depth or a detector receive them.

    skdepth makes these from the caller's input. Most hooks need only ``values`` and
    ``weights``.

    Parameters
    ----------
    values : ndarray of shape (n_curves, n_points, n_channels)
        The readings, as read-only float64, with the points in ascending order. They may share
        memory with the caller's array, so copy what you keep.
    grid : Grid
        The points, as ``grid.axes``, and their weights.
    names : sequence of shape (n_curves,), default=None
        A label for each curve, if the input had them.
    fdata : FData, default=None
        The scikit-fda container that the curves came in, if any.
    flat : bool, default=False
        Whether the input had no channel axis.
    groups : ndarray of shape (n_curves,), default=None
        A number for each curve, which replicates share, if the caller named them.
    labels : Labels
        What the caller calls the points and the channels.

    Attributes
    ----------
    n_points, n_channels : int
        The sizes of the last two axes of ``values``.
    weights : ndarray of shape (n_points,)
        The weight of each point in an average over the grid. They sum to 1.
    table : ndarray of shape (n_curves, n_points * n_channels)
        The values with one row for each curve. Point ``t`` of channel ``c`` is column ``t *
        n_channels + c``.
    locations : ndarray of shape (n_points,)
        What the caller calls each point: its label, its grid value or else its position.
    positions : ndarray of shape (n_points,)
        Where each point stood in the caller's input, counting from 0.

    See Also
    --------
    BaseDepth, BaseDetector : The classes whose hooks receive these.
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
        return self.values.reshape(len(self), -1)

    @property
    def locations(self) -> Array:
        if self.labels.points is not None:
            return self.labels.points
        return (
            self.grid.axes[0] if self.grid.stated and len(self.grid.axes) == 1 else self.positions
        )

    @property
    def positions(self) -> Array:
        return np.arange(self.n_points) if self.labels.positions is None else self.labels.positions

    def take(self, rows: Array | slice) -> Self:
        """Select some of the curves.

        Parameters
        ----------
        rows : ndarray of shape (n_rows,) or slice
            Their positions, or a mask.

        Returns
        -------
        Curves of shape (n_rows, n_points, n_channels)
            Those curves, without their names.
        """
        groups = None if self.groups is None else self.groups[rows]
        return replace(self, values=self.values[rows], names=None, groups=groups)

    def with_values(self, values: Array) -> Self:
        """Replace the readings, and keep the grid and the labels.

        Parameters
        ----------
        values : ndarray of shape (n_curves, n_points, n_channels)
            The new readings. The number of channels may differ.

        Returns
        -------
        Curves of shape (n_curves, n_points, n_channels)
            A copy that holds them.
        """
        return replace(self, values=values)

    def like_input(self, values: Array, names: Any = None) -> Any:
        """Put a result into the kind of container that these curves came in.

        Parameters
        ----------
        values : ndarray of shape (n_rows, n_points, n_channels)
            Curves on this grid.
        names : sequence of shape (n_rows,), default=None
            Their names, which only an ``FDataGrid`` keeps.

        Returns
        -------
        ndarray or FDataGrid of shape (n_rows, n_points) or (n_rows, n_points, n_channels)
            The same values.
        """
        if self.fdata is not None:
            return to_fdatagrid(values, self.grid, self.fdata, names)
        return values[:, :, 0] if self.flat else values.reshape(len(values), *self.grid.shape, -1)
