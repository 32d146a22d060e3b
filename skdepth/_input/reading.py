"""Validate input and convert it to ``Curves``."""

from typing import Any

import numpy as np
from sklearn.utils import check_array

from .._core.typing import Array, CurvesLike
from .curves import Curves
from .fda import evaluate_basis, find_fdata, is_fdata
from .grid import Grid
from .tables import check_same_columns, frame_values, is_frame

_ONE_GRID = "GridInterpolator brings curves to one grid."


def read_curves(X: CurvesLike, fitted: Grid | None = None, *, gaps: bool = False) -> Curves:
    """Validate ``X``.

    Parameters
    ----------
    X
        Any form of input that ``docs/input.md`` lists.
    fitted
        The grid that a plain array of the right shape is taken to lie on.
    gaps
        Whether NaN may stand for a missing reading.
    """
    if isinstance(X, Curves):
        return X
    fdata = find_fdata(X)
    if fdata is not None:
        fdata = _on_a_grid(fdata, fitted)
        values, grid = _as_floats(fdata.data_matrix), Grid.from_points(fdata.grid_points)
    else:
        cells = only_column(X)
        values = _as_floats(cells if is_nested(cells) else frame_values(X) if is_frame(X) else X)
        shape = values.shape[1:] if values.ndim == 2 else values.shape[1:-1]
        grid = fitted if fitted is not None and fitted.shape == shape else Grid.assumed(shape)
    _check_finite(values, gaps)
    flat = values.ndim == 2
    values = values.reshape(len(values), len(grid.cells), -1)
    if grid.order is not None:
        values = values[:, grid.order]
    return Curves(values, grid, sample_names(X, fdata), fdata, flat)


def check_alike(curves: Curves, grid: Grid, n_channels: int, source: str) -> None:
    """Raise unless the curves have the grid and channel count of ``source``."""
    if curves.grid is not grid and not grid.matches(curves.grid):
        swapped = (curves.n_channels, curves.n_points) == (len(grid.cells), n_channels)
        cure = "Channels go last: use X.transpose(0, 2, 1)." if swapped else _ONE_GRID
        raise ValueError(f"The curves lie on {curves.grid}, but {source} on {grid}. {cure}")
    if curves.n_channels != n_channels:
        raise ValueError(
            f"The curves have {curves.n_channels} channel(s), but {source} {n_channels}. "
            "Pass the same channels in the same order."
        )


def sample_names(X: CurvesLike, fdata: Any) -> Any:
    """The labels in a pandas index or a scikit-fda container, else None."""
    if fdata is not None and any(name is not None for name in fdata.sample_names):
        return list(fdata.sample_names)
    return X.index if hasattr(X, "iloc") else None


def holds_curves(X: CurvesLike) -> bool:
    """Whether each cell of ``X``, or of its one column, is a whole curve."""
    return find_fdata(X) is not None or is_nested(only_column(X))


def only_column(X: CurvesLike) -> CurvesLike:
    return X.iloc[:, 0] if hasattr(X, "iloc") and X.shape[1:] == (1,) else X


def _is_ragged(X: CurvesLike) -> bool:
    """Whether ``X`` is a sequence of sequences whose lengths differ."""
    if not is_nested(X):
        return False
    return len({len(row) if hasattr(row, "__len__") else None for row in X}) > 1


def is_nested(X: CurvesLike) -> bool:
    """Whether ``X`` is a list, or a 1-D container with a curve in each cell."""
    if isinstance(X, list | tuple):
        return len(X) > 0
    in_cells = getattr(X, "ndim", 0) == 1 and X.dtype == object and len(X) > 0
    return in_cells and hasattr(first := next(iter(X)), "__len__") and not isinstance(first, str)


def _on_a_grid(fdata: Any, fitted: Grid | None) -> Any:
    if is_fdata(fdata, "FDataGrid"):
        return fdata
    if is_fdata(fdata, "FDataBasis"):
        return evaluate_basis(fdata, fitted)
    raise ValueError(f"The curves of X do not share a grid (FDataIrregular). {_ONE_GRID}")


def _as_floats(X: CurvesLike) -> Array:
    # scikit-learn's checks take longer than scoring one curve, so clean arrays skip them.
    if type(X) is np.ndarray and X.dtype.kind in "biuf" and X.ndim > 1 and X.size:
        return X.astype(float, order="C", copy=False)
    if _is_ragged(X):
        raise ValueError(f"The curves of X have unequal lengths. {_ONE_GRID}")
    if is_nested(X):
        _check_no_own_times(list(X))
        X = np.ma.array(list(X)) if any(map(np.ma.isMaskedArray, X)) else np.array(list(X))
    if isinstance(X, np.ndarray) and X.dtype.kind in "mMSU":
        raise ValueError(f"X holds text or dates ({X.dtype}). Pass the readings as numbers.")
    if np.ma.isMaskedArray(X):
        X = np.ma.filled(X.astype(float), np.nan)
    values = check_array(
        X, dtype=np.float64, order="C", ensure_2d=False, allow_nd=True, ensure_all_finite=False
    )
    if values.ndim == 1:
        raise ValueError(
            f"X is a 1-D array of {len(values)} values, but curves go in rows. "
            "Reshape your data with X.reshape(1, -1) if it is a single curve."
        )
    if not values.size:
        raise ValueError(
            f"X has 0 feature(s) (shape={values.shape}) while a minimum of 1 is required."
        )
    return values


def is_stamped_pair(item: Any) -> bool:
    """Whether a curve is given as ``(times, values)``."""
    return isinstance(item, tuple) and len(item) == 2 and np.ndim(item[0]) == 1


def _check_no_own_times(items: list[Any]) -> None:
    check_same_columns(items)
    indexes = [item.index for item in items if hasattr(item, "iloc")]
    if is_stamped_pair(items[0]) or not all(index.equals(indexes[0]) for index in indexes):
        raise ValueError(f"The curves of X have time stamps or indexes of their own. {_ONE_GRID}")


def _check_finite(values: Array, gaps: bool) -> None:
    with np.errstate(all="ignore"):
        if np.isfinite(values.sum()):
            return
    bad = np.isinf(values) if gaps else ~np.isfinite(values)
    if bad.any():
        where = np.unravel_index(np.argmax(bad), values.shape)
        curve, *point = map(int, where)
        channel = point.pop() if values.ndim > 2 else 0
        raise ValueError(
            f"X contains {'NaN' if np.isnan(values[where]) else 'infinity'}, first in curve "
            f"{curve} at point {', '.join(map(str, point))}"
            f"{f' of channel {channel}' if channel else ''} (counting from 0). "
            "GridInterpolator fills gaps that are marked as NaN."
        )
