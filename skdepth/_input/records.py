"""Read curves that need not share a grid."""

from dataclasses import dataclass
from datetime import date, timedelta
from functools import partial
from typing import Any

import numpy as np

from .._core.typing import Array, CurvesLike
from .fda import find_fdata, is_fdata
from .grid import Grid
from .reading import is_nested, is_stamped_pair, only_column, read_curves, sample_names
from .tables import check_same_columns, frame_values, is_frame


@dataclass(frozen=True)
class Records:
    """Curves end to end: ``values`` is (readings, channels), and curve i stops at ``ends[i]``.

    Each curve's ``times`` ascend; they are only positions unless ``stamped``. ``grid`` is
    set if the input had one for all curves.
    """

    times: Array
    values: Array
    ends: Array
    stamped: bool
    flat: bool
    grid: Grid | None
    names: Any
    fdata: Any

    def __post_init__(self) -> None:
        owners = partial(np.searchsorted, self.ends, side="right")
        if np.isinf(self.values).any():
            place = np.isinf(self.values).any(axis=1).argmax()
            raise ValueError(
                f"{label(owners(place), self.names)} holds infinity at point "
                f"{place - self.starts[owners(place)]}. Mark a missing reading as NaN."
            )
        for channel, column in enumerate(self.values.T):
            gaps = np.bincount(owners(np.flatnonzero(np.isnan(column))), minlength=len(self.ends))
            if (empty := gaps == self.sizes).any():
                where = f" in channel {channel}" if self.values.shape[1] > 1 else ""
                name = label(empty.argmax(), self.names)
                raise ValueError(f"{name} has nothing observed{where}. Drop that curve.")

    @property
    def sizes(self) -> Array:
        return np.diff(self.ends, prepend=0)

    @property
    def starts(self) -> Array:
        return self.ends - self.sizes


def label(row: Any, names: Any) -> str:
    return f"Curve {row}" if names is None else f"Curve {row} ({list(names)[row]!r})"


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
    times = np.tile(grid.axes[0] if grid.stated else np.arange(float(curves.n_points)), len(curves))
    values, ends = (
        curves.values.reshape(len(times), -1),
        np.arange(1, len(curves) + 1) * curves.n_points,
    )
    return Records(times, values, ends, grid.stated, curves.flat, grid, curves.names, curves.fdata)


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
    if np.isscalar(items[0]):
        raise ValueError(
            "X must be a list of curves. For a single curve pass [X], or X.reshape(1, -1)."
        )
    check_same_columns(items)
    times: list[Any] = []
    readings: list[Array] = []
    for row, item in enumerate(items):
        try:
            own_times, values = _read_item(item)
            if row and values.shape[1:] != readings[0].shape[1:] and len(values):
                raise ValueError(
                    f"its shape is {values.shape}, and the first curve's {readings[0].shape}. "
                    "Channels go last, and time stamps go in a tuple (times, values)."
                )
        except (TypeError, ValueError) as error:
            raise ValueError(f"{label(row, names)} cannot be read: {error}") from None
        times.append(own_times)
        readings.append(values if len(values) or not row else readings[0][:0])
    stamped = times[0] is not None
    if any((own is not None) != stamped for own in times):
        raise ValueError("Only some curves of X have time stamps. Give them for all or for none.")
    sizes = np.array([len(values) for values in readings])
    ends, values = sizes.cumsum(), np.concatenate(readings)
    joined = (
        np.concatenate(times)
        if stamped
        else np.arange(float(ends[-1])) - np.repeat(ends - sizes, sizes)
    )
    flat = values.ndim == 1
    return Records(
        joined, values[:, None] if flat else values, ends, stamped, flat, None, names, fdata
    )


def _read_item(item: Any) -> tuple[Array | None, Array]:
    """A curve's ascending time stamps, or None, and its readings."""
    if is_stamped_pair(item):
        times, item = item
    else:
        times = item.index if hasattr(item, "iloc") else None
    values = item if type(item) is np.ndarray and item.dtype == float else _as_readings(item)
    if not values.ndim:
        raise ValueError("it is a single number. Give each curve as a sequence.")
    _refuse_surfaces(values.ndim - 1)
    if times is None:
        return None, values
    if len(times) != len(values):
        raise ValueError(f"it has {len(times)} time stamps for {len(values)} readings.")
    times = _as_numbers(times) if len(times) else np.empty(0)
    if np.isfinite(times).all() and (times[1:] > times[:-1]).all():
        return times, values
    grid = Grid.from_points([times])
    return grid.axes[0], values[grid.order]


def _as_readings(item: Any) -> Array:
    if is_frame(item):
        return frame_values(item)
    if np.iscomplexobj(item):
        raise ValueError("Complex data not supported. Pass real and imaginary parts as channels.")
    if hasattr(item, "iloc"):
        return item.to_numpy(dtype=float, na_value=np.nan)
    return (
        np.ma.filled(item.astype(float), np.nan)
        if np.ma.isMaskedArray(item)
        else np.asarray(item, float)
    )


def _as_numbers(times: Any) -> Array:
    """Durations become seconds, and dates seconds since the curve's first."""
    stamps = np.asarray(times)
    is_date = stamps.dtype.kind == "M" or isinstance(stamps[0], date)
    if not (is_date or stamps.dtype.kind == "m" or isinstance(stamps[0], timedelta)):
        return stamps.astype(float)
    import pandas as pd

    index = pd.to_datetime(stamps, utc=True) if is_date else pd.to_timedelta(stamps)
    return (index - index.min() if is_date else index).total_seconds().to_numpy()
