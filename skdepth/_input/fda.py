"""Recognise and unwrap scikit-fda's containers without importing scikit-fda.

The import takes seconds, and whoever holds such a container has already paid for it.
"""

import copy
import sys
from typing import Any

import numpy as np

from .._core.typing import Array, CurvesLike
from .grid import Grid
from .labels import Labels


def is_fdata(X: object, kind: str = "FData") -> bool:
    """Whether ``X`` is an instance of scikit-fda's class of that name."""
    module = sys.modules.get("skfda.representation")
    return module is not None and isinstance(X, getattr(module, kind))


def find_fdata(X: CurvesLike) -> Any:
    """The scikit-fda container that ``X`` is or holds in its one column, else None."""
    if "skfda" not in sys.modules:
        return None
    if is_fdata(X):
        return X
    if hasattr(X, "iloc"):
        if X.ndim == 2 and X.shape[1] != 1:
            return None
        X = (X.iloc[:, 0] if X.ndim == 2 else X).array
        if is_fdata(X):
            return X
        X = np.asarray(X)
    if isinstance(X, np.ndarray) and X.dtype == object and X.ndim and X.size == len(X):
        X = list(X.ravel())
    if isinstance(X, list | tuple) and X and all(is_fdata(item) for item in X):
        return _concatenate(X)
    return None


def _concatenate(items: list[Any] | tuple[Any, ...]) -> Any:
    """One container for all items: an irregular one if their grids differ."""
    first = items[0]
    if all(is_fdata(item, "FDataGrid") for item in items) and not all(
        all(map(np.array_equal, item.grid_points, first.grid_points)) for item in items
    ):
        from skfda.representation import FDataIrregular

        items = [FDataIrregular.from_fdatagrid(item) for item in items]
    return items[0].concatenate(*items[1:])


def evaluate_basis(fdata: Any, fitted: Grid | None) -> Any:
    """An ``FDataBasis`` on the fitted grid, or on scikit-fda's default one at ``fit``."""
    if fitted is None or len(fitted.axes) != fdata.dim_domain:
        return fdata.to_grid()
    ranges = list(zip(fdata.domain_range, fitted.axes, strict=True))
    if not fitted.stated:
        return fdata.to_grid([np.linspace(low, high, len(axis)) for (low, high), axis in ranges])
    if any(axis[0] < low or axis[-1] > high for (low, high), axis in ranges):
        raise ValueError(
            f"X is defined on {fdata.domain_range}, which does not cover the fitted grid of "
            f"{fitted}. Fit on a range that both share."
        )
    return fdata.to_grid(fitted.axes)


def to_fdatagrid(values: Array, grid: Grid, like: Any = None, names: Any = None) -> Any:
    """Values of shape (curves, points, channels) as an ``FDataGrid`` with ``like``'s settings."""
    from skfda import FDataGrid

    settings = {}
    if like is not None:
        kept = ("dataset_name", "argument_names", "extrapolation", "interpolation")
        settings = {name: getattr(like, name, None) for name in kept}
        if values.shape[2] == like.dim_codomain:
            settings["coordinate_names"] = like.coordinate_names
        settings["domain_range"] = [
            (min(low, axis[0]), max(high, axis[-1]))
            for (low, high), axis in zip(like.domain_range, grid.axes, strict=True)
        ]
    return FDataGrid(
        np.array(values).reshape(len(values), *grid.shape, -1),
        [axis.copy() for axis in grid.axes],
        sample_names=None if names is None else list(names),
        **settings,
    )


def with_channels(fdata: Any, order: Array) -> Any:
    """The container, if there is one, with the names of its channels in this order."""
    if fdata is None:
        return None
    fdata = copy.copy(fdata)
    fdata.coordinate_names = [fdata.coordinate_names[channel] for channel in order]
    return fdata


def fdata_labels(fdata: Any) -> Labels:
    """The argument's name and the channels' names, and the points if all curves share them."""
    named = all(name is not None for name in fdata.coordinate_names)
    points = (
        fdata.grid_points[0] if is_fdata(fdata, "FDataGrid") and fdata.dim_domain == 1 else None
    )
    return Labels.of(points, fdata.coordinate_names if named else None, fdata.argument_names[0])
