"""Validate input and convert it to ``Curves``."""

import sys
from typing import Any

import numpy as np
from sklearn.utils import check_array

from .._core.typing import Array, CurvesLike
from .axis import doubt_about_axis, doubt_about_weights
from .containers import is_groupby, is_xarray, one_curve, to_pandas, xarray_labels
from .curves import Curves
from .doubts import doubt_about, total_row
from .fda import evaluate_basis, fdata_labels, find_fdata, is_fdata
from .grid import Grid
from .labels import Labels, as_numbers
from .matching import ONE_GRID
from .missing import check_readings
from .tables import check_same_columns, is_frame, numbers_in, read_table, split_list_columns
from .warning import warn


def read_curves(
    X: CurvesLike, fitted: Grid | None = None, *, gaps: bool = False, interpolating: bool = False
) -> Curves:
    """Validate ``X``, and warn if it looks like a mistake.

    Parameters
    ----------
    X
        Any form of input that ``docs/input.md`` lists.
    fitted
        The grid that a table of the right shape is taken to lie on. Its columns stay in the
        caller's order, so the result must go through ``matching.conform``.
    gaps
        Whether NaN may stand for a missing reading.
    interpolating
        Whether headers that are numbers will be used as the axis, so that they may be uneven.
    """
    if isinstance(X, Curves):
        return X
    X = X if type(X) is np.ndarray else split_list_columns(to_pandas(X))
    fdata = find_fdata(X)
    if fdata is not None:
        fdata = _on_a_grid(fdata, fitted)
        values, grid = _as_floats(fdata.data_matrix), Grid.from_points(fdata.grid_points)
        labels = fdata_labels(fdata)
    else:
        values, labels = _values_and_labels(X, fitted)
        shape = values.shape[1:] if values.ndim == 2 else values.shape[1:-1]
        grid = fitted if fitted is not None and fitted.shape == shape else Grid.assumed(shape)
    names, flat = sample_names(X, fdata), values.ndim == 2
    check_readings(values, labels, names, gaps=gaps, fitting=fitted is None)
    if fdata is None and fitted is None:
        doubt = doubt_about(values, labels, names)
        warn(doubt or doubt_about_axis(values, labels, interpolating=interpolating))
    elif fdata is None:
        warn(total_row(values, names))
    elif fitted is None and not interpolating:
        warn(doubt_about_weights(grid))
    values = values.reshape(len(values), len(grid.cells), -1)
    if fdata is not None and grid.order is not None:
        values, labels = values[:, grid.order], labels.reordered(grid.order)
    return Curves(values, grid, names, fdata, flat, labels=labels)


def _values_and_labels(X: CurvesLike, fitted: Grid | None) -> tuple[Array, Labels]:
    if is_groupby(X) or type(X) is dict:
        raise ValueError(
            "X is a collection of groups, which need not share a grid. Pass it through "
            "GridInterpolator, or use curves_from_series or curves_from_table instead."
        )
    cells = only_column(X)
    if is_nested(cells):
        cells = list(map(one_curve, cells))
        values, first = _as_floats(cells), cells[0]
        if hasattr(first, "iloc") and values.ndim < 4:
            return values, Labels.of(first.index, getattr(first, "columns", None))
        return values, Labels()
    if is_frame(X):
        values, labels = read_table(X, fitted)
        return _as_floats(values), labels
    if hasattr(X, "iloc"):
        refuse_series(X)
    if is_xarray(X):
        return _as_floats(X.to_numpy()), xarray_labels(X)
    return _as_floats(X), Labels()


def refuse_series(series: Any) -> None:
    """Raise for a pandas Series of numbers, and say how to reshape it into curves."""
    if series.index.nlevels > 1 and series.index.names[0] is not None:
        other = "If it holds a reading for each id and time, use curves_from_table."
    else:
        other = "If it is a log over many periods, cut it into curves with curves_from_series."
    raise ValueError(
        f"X is a Series of {len(series)} values, but curves go in rows. Reshape your data: for one "
        f"row of a table pass df.iloc[[0]], not df.iloc[0], or pass X.to_frame().T. {other}"
    )


def sample_names(X: CurvesLike, fdata: Any) -> Any:
    """The labels in a pandas index or a scikit-fda container, else None."""
    if fdata is not None and any(name is not None for name in fdata.sample_names):
        return list(fdata.sample_names)
    if is_xarray(X):
        return X.indexes.get(X.dims[0])
    return X.index if hasattr(X, "iloc") else None


def numeric_headers(X: CurvesLike) -> Array | None:
    """The labels of a table's columns, if they have places on a line."""
    if not (is_frame(X) or is_xarray(X)):
        return None
    points = Labels.of(X.columns).points if is_frame(X) else xarray_labels(X).points
    return None if as_numbers(points) is None else points


def holds_curves(X: CurvesLike) -> bool:
    """Whether each cell of ``X``, or of its one column, is a whole curve."""
    return find_fdata(X) is not None or is_nested(only_column(split_list_columns(X)))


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
    in_cells = getattr(X, "ndim", 0) == 1 and getattr(X.dtype, "kind", "") == "O" and len(X) > 0
    return in_cells and hasattr(first := next(iter(X)), "__len__") and not isinstance(first, str)


def _on_a_grid(fdata: Any, fitted: Grid | None) -> Any:
    if is_fdata(fdata, "FDataGrid"):
        return fdata
    if is_fdata(fdata, "FDataBasis"):
        return evaluate_basis(fdata, fitted)
    raise ValueError(f"The curves of X do not share a grid (FDataIrregular). {ONE_GRID}")


def _as_floats(X: CurvesLike) -> Array:
    # scikit-learn's checks take longer than scoring one curve, so clean arrays skip them.
    if type(X) is np.ndarray and X.dtype.kind in "biuf" and X.ndim > 1 and X.size:
        return X.astype(float, order="C", copy=False)
    if _is_ragged(X):
        raise ValueError(f"The curves of X have unequal lengths. {ONE_GRID}")
    if is_nested(X):
        X = [numbers_in(item) if is_frame(item) else item for item in _on_one_index(list(X))]
        X = np.ma.array(list(X)) if any(map(np.ma.isMaskedArray, X)) else np.array(list(X))
    if isinstance(X, np.ndarray) and X.dtype.kind in "mMSU":
        raise ValueError(f"X holds text or dates ({X.dtype}). Pass the readings as numbers.")
    if isinstance(X, np.ndarray) and X.dtype == object and "pandas" in sys.modules:
        X = np.where(sys.modules["pandas"].isna(X), np.nan, X)  # float(pd.NA) is an error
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


def _on_one_index(items: list[Any]) -> list[Any]:
    """The curves, unless they have time stamps that would be lost in an array."""
    check_same_columns(items)
    indexes = [item.index for item in items if hasattr(item, "iloc")]
    if is_stamped_pair(items[0]) or not all(index.equals(indexes[0]) for index in indexes):
        raise ValueError(f"The curves of X have time stamps or indexes of their own. {ONE_GRID}")
    return items
