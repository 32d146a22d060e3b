"""Read curves that need not share a grid."""

from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any, Self

import numpy as np

from .._core.typing import Array, CurvesLike
from .containers import is_groupby, one_curve, to_pandas
from .curves import Curves
from .fda import fdata_labels, find_fdata, is_fdata, with_channels
from .grid import Grid
from .labels import Labels, as_numbers
from .matching import Layout, match
from .missing import curve_name
from .reading import is_nested, is_stamped_pair, only_column, read_curves, sample_names
from .tables import check_same_columns, is_frame, numbers_in, read_channels, split_list_columns
from .times import as_stamps, seconds_of


@dataclass(frozen=True)
class Records:
    """Curves end to end: ``values`` is (readings, channels), and curve i stops at ``ends[i]``.

    Each curve's ``times`` ascend; they are only positions unless ``stamped``. ``grid`` is
    set if the input had one for all curves. ``stamps`` holds each curve's dates, times of day or
    durations, if it had any, and ``times`` are then in seconds.
    """

    times: Array
    values: Array
    ends: Array
    stamped: bool
    flat: bool
    grid: Grid | None
    names: Any
    fdata: Any
    labels: Labels = field(default_factory=Labels)
    stamps: list[Any] | None = None

    def __post_init__(self) -> None:
        owners = partial(np.searchsorted, self.ends, side="right")
        if np.isinf(self.values).any():
            place = np.isinf(self.values).any(axis=1).argmax()
            raise ValueError(
                f"{curve_name(owners(place), self.names)} holds infinity at point "
                f"{place - self.starts[owners(place)]}. Mark a missing reading as NaN."
            )
        for channel, column in enumerate(self.values.T):
            gaps = np.bincount(owners(np.flatnonzero(np.isnan(column))), minlength=len(self.ends))
            if (empty := gaps == self.sizes).any():
                where = f" in channel {channel}" if self.values.shape[1] > 1 else ""
                name = curve_name(empty.argmax(), self.names)
                raise ValueError(f"{name} has nothing observed{where}, so it is empty. Drop it.")

    @property
    def sizes(self) -> Array:
        return np.diff(self.ends, prepend=0)

    @property
    def starts(self) -> Array:
        return self.ends - self.sizes

    @classmethod
    def of(cls, curves: Curves) -> Self:
        """Curves that share a grid."""
        grid, size = curves.grid, curves.n_points
        times = np.tile(grid.axes[0] if grid.stated else np.arange(float(size)), len(curves))
        values, ends = curves.values.reshape(len(times), -1), size * np.arange(1, len(curves) + 1)
        kept = curves.names, curves.fdata, curves.labels
        return cls(times, values, ends, grid.stated, curves.flat, grid, *kept)

    @property
    def durations(self) -> Array:
        """The time from each curve's first reading to its last."""
        times = np.where(np.isnan(self.values).all(axis=1), np.nan, self.times)
        return np.fmax.reduceat(times, self.starts) - np.fmin.reduceat(times, self.starts)

    def with_channels_of(self, known: Layout) -> Self:
        """The same records, with their channels in the known order and with the known names."""
        own = Layout(None, self.labels, self.values.shape[1])
        _, order = match(own, known, "those given to fit")
        if order is None:
            return self
        labels = replace(self.labels, channels=known.labels.channels)
        fdata = with_channels(self.fdata, order)
        return replace(self, values=self.values[:, order], labels=labels, fdata=fdata)


def read_records(X: CurvesLike, fitted: Grid | None = None) -> Records | Curves:
    """Validate ``X``, which gives ``Curves`` if it has one grid; see ``read_curves``."""
    X = split_list_columns(to_pandas(X))
    if (groups := _as_groups(X)) is not None:
        return _from_items(list(groups.values()), list(groups), None)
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
    curves = read_curves(X, fitted, gaps=True, interpolating=True)
    _refuse_surfaces(len(curves.grid.axes))
    return curves


def _as_groups(X: CurvesLike) -> dict[Any, Any] | None:
    """The curves by name, if ``X`` is a dict, a pandas ``groupby`` or the list of its pairs."""
    listed = isinstance(X, list) and X and all(map(_is_named_group, X))
    if not (listed or is_groupby(X) or (type(X) is dict and X)):
        return None
    groups = X if type(X) is dict else {name: group for name, group in X if len(group)}
    first = next(iter(groups.values()))
    if is_frame(first) and first.index.dtype.kind in "iu" and type(X) is not dict:
        raise ValueError(
            "The groups of X are indexed by row numbers, not by time. Convert the long table with "
            "curves_from_table(frame, id=..., time=..., values=...) instead."
        )
    return groups


def _is_named_group(item: Any) -> bool:
    is_pair = isinstance(item, tuple) and len(item) == 2
    return is_pair and hasattr(item[1], "iloc") and not is_stamped_pair(item)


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
    items = list(map(one_curve, items))
    tables = [one_curve(item[1]) if is_stamped_pair(item) else item for item in items]
    check_same_columns(tables)
    times: list[Any] = []
    stamps: list[Any] = []
    readings: list[Array] = []
    for row, item in enumerate(items):
        try:
            own_times, own_stamps, values = _read_item(item)
            if row and values.shape[1:] != readings[0].shape[1:] and len(values):
                raise ValueError(
                    f"its shape is {values.shape}, and the first curve's {readings[0].shape}. "
                    "Channels go last, and time stamps go in a tuple (times, values)."
                )
        except (TypeError, ValueError) as error:
            raise ValueError(f"{curve_name(row, names)} cannot be read: {error}") from None
        times.append(own_times)
        stamps.append(own_stamps)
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
    table, timed = values[:, None] if flat else values, all(own is not None for own in stamps)
    axis = items[0].index.names[-1] if hasattr(items[0], "iloc") else None
    labels = Labels.of(None, tables[0].columns if is_frame(tables[0]) else None, axis)
    labels = labels if fdata is None else fdata_labels(fdata)
    return Records(
        joined, table, ends, stamped, flat, None, names, fdata, labels, stamps if timed else None
    )


def _read_item(item: Any) -> tuple[Array | None, Any, Array]:
    """A curve's ascending times, its time stamps and its readings. The first two may be None."""
    if is_stamped_pair(item):
        given, item = item
    else:
        given = item.index if hasattr(item, "iloc") else None
    values = item if type(item) is np.ndarray and item.dtype == float else _as_readings(item)
    if not values.ndim:
        raise ValueError("it is a single number. Give each curve as a sequence.")
    _refuse_surfaces(values.ndim - 1)
    if given is None:
        return None, None, values
    if len(given) != len(values):
        raise ValueError(f"it has {len(given)} time stamps for {len(values)} readings.")
    if not len(given):
        return np.empty(0), None, values
    if getattr(given, "nlevels", 1) > 1:  # a group of a table that is indexed by (id, time)
        given = given.get_level_values(-1)
    stamps = as_stamps(given)
    times = _as_times(given) if stamps is None else seconds_of(stamps)
    if np.isfinite(times).all() and (times[1:] > times[:-1]).all():
        return times, stamps, values
    if stamps is not None and (stamps.hasnans or not stamps.is_unique):
        what = (
            "a missing time stamp" if stamps.hasnans else f"{stamps[stamps.duplicated()][0]} twice"
        )
        raise ValueError(
            f"it has {what}. Mend the stamps, or cut the log with curves_from_series, which "
            "averages repeated ones, such as those of the hour when clocks go back."
        )
    grid = Grid.from_points([times])
    return grid.axes[0], None if stamps is None else stamps[grid.order], values[grid.order]


def _as_times(given: Any) -> Array:
    times = np.asarray(given)
    numbers = as_numbers(times) if times.dtype.kind in "OU" else None
    return np.asarray(given, float) if numbers is None else numbers


def _as_readings(item: Any) -> Array:
    if is_frame(item):
        return read_channels(item)
    if np.iscomplexobj(item):
        raise ValueError("Complex data not supported. Pass real and imaginary parts as channels.")
    if hasattr(item, "iloc"):
        if item.dtype.kind in "biuf":
            return item.to_numpy(dtype=float, na_value=np.nan)
        return numbers_in(item.to_frame())[:, 0]
    return (
        np.ma.filled(item.astype(float), np.nan)
        if np.ma.isMaskedArray(item)
        else np.asarray(item, float)
    )
