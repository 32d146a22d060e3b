"""Read curves that need not share a grid."""

from dataclasses import dataclass
from datetime import date, timedelta
from typing import Any

import numpy as np

from .._curves import is_nested, only_column, read_curves, sample_names
from .._fda import find_fdata, is_fdata
from .._frames import frame_values, is_frame
from .._grid import Grid
from .._typing import Array, CurvesLike


@dataclass(frozen=True)
class Records:
    """Each curve's ascending ``times``, and its ``values`` as (points, channels) with NaN gaps.

    ``grid`` is set if the input had one for all curves. ``stamped`` is False if the times
    are only positions.
    """

    times: list[Array]
    values: list[Array]
    stamped: bool
    flat: bool
    grid: Grid | None = None
    names: Any = None
    fdata: Any = None

    def label(self, row: int) -> str:
        name = "" if self.names is None else f" ({list(self.names)[row]!r})"
        return f"Curve {row}{name}"


def read_records(X: CurvesLike, fitted: Grid | None = None) -> Records:
    """Validate ``X``. A plain table of the right shape is taken to lie on ``fitted``."""
    fdata = find_fdata(X)
    if is_fdata(fdata, "FDataIrregular"):
        _refuse_surfaces(fdata.dim_domain)
        cuts = fdata.start_indices[1:]
        pairs = zip(np.split(fdata.points[:, 0], cuts), np.split(fdata.values, cuts), strict=True)
        return _from_items(list(pairs), sample_names(X, fdata), fdata)
    column = only_column(X)
    on_fitted = fitted is not None and fitted.stated and _is_plain_table(column, fitted)
    if fdata is None and is_nested(column) and not on_fitted:
        return _from_items(list(column), sample_names(X, None), None)
    curves = read_curves(X, fitted, gaps=True)
    _refuse_surfaces(len(curves.grid.axes))
    grid = curves.grid
    times = [grid.axes[0] if grid.stated else np.arange(float(curves.n_points))] * len(curves)
    return Records(
        times, list(curves.values), grid.stated, curves.flat, grid, curves.names, curves.fdata
    )


def _is_plain_table(X: CurvesLike, grid: Grid) -> bool:
    rows = X if is_nested(X) else [None]
    return all(isinstance(row, list | np.ndarray) and len(row) == len(grid.cells) for row in rows)


def _refuse_surfaces(n_axes: int) -> None:
    if n_axes > 1:
        raise ValueError(
            "GridInterpolator follows the points of a curve in order, and a surface has no "
            "such order. Interpolate surfaces with scipy.interpolate first."
        )


def _from_items(items: list[Any], names: Any, fdata: Any) -> Records:
    stamps, readings = zip(*map(_split_item, items), strict=True)
    if any(np.ndim(values) == 0 for values in readings):
        raise ValueError(
            "X must be a list of curves. For a single curve pass [X], or X.reshape(1, -1)."
        )
    stamped = {times is not None for times in stamps}
    if len(stamped) > 1:
        raise ValueError("Only some curves of X have time stamps. Give them for all or for none.")
    records = Records([], [], stamped.pop(), np.ndim(readings[0]) == 1, None, names, fdata)
    for row, (times, values) in enumerate(zip(stamps, readings, strict=True)):
        try:
            times, values = _check_record(times, values)
            if row and values.shape[1] != records.values[0].shape[1]:
                raise ValueError(
                    f"it has {values.shape[1]} channel(s), and the first curve "
                    f"{records.values[0].shape[1]}. Channels go last, and time stamps go in a "
                    "tuple (times, values)."
                )
        except ValueError as error:
            raise ValueError(f"{records.label(row)} cannot be read: {error}") from None
        records.times.append(times)
        records.values.append(values)
    return records


def _split_item(item: Any) -> tuple[Any, Any]:
    """A curve's time stamps, or None, and its readings."""
    if isinstance(item, tuple) and len(item) == 2 and np.ndim(item[0]) == 1:
        return item
    times = item.index if hasattr(item, "iloc") else None
    return times, frame_values(item) if is_frame(item) else item


def _check_record(times: Any, values: Any) -> tuple[Array, Array]:
    if np.iscomplexobj(values):
        raise ValueError("Complex data not supported. Pass real and imaginary parts as channels.")
    if hasattr(values, "iloc"):
        values = values.to_numpy(dtype=float, na_value=np.nan)
    values = np.ma.filled(np.ma.asarray(values, dtype=float), np.nan)
    values = values[:, None] if values.ndim == 1 else values
    _refuse_surfaces(values.ndim - 1)
    if np.isinf(values).any():
        point = np.isinf(values).any(axis=1).argmax()
        raise ValueError(f"it holds infinity at point {point}. Mark a missing reading as NaN.")
    if times is None or not len(values):
        return np.arange(float(len(values))), values
    if len(times) != len(values):
        raise ValueError(f"it has {len(times)} time stamps for {len(values)} readings.")
    grid = Grid.from_points([_as_numbers(times)])
    return grid.axes[0], values if grid.order is None else values[grid.order]


def _as_numbers(times: Any) -> Array:
    """Durations become seconds, and dates seconds since the curve's first."""
    stamps = np.asarray(times)
    is_date = stamps.dtype.kind == "M" or isinstance(stamps[0], date)
    if not (is_date or stamps.dtype.kind == "m" or isinstance(stamps[0], timedelta)):
        return stamps.astype(float)
    import pandas as pd

    index = pd.to_datetime(stamps, utc=True) if is_date else pd.to_timedelta(stamps)
    return (index - index.min() if is_date else index).total_seconds().to_numpy()
