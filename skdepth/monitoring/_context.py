"""Read the dates and the covariates of curves as the conditions under which they were taken."""

from collections.abc import Mapping
from datetime import timedelta
from numbers import Real
from typing import Any
from zlib import crc32

import numpy as np

from .._core.typing import Array
from .._input.containers import is_xarray, to_pandas
from .._input.labels import only_count, plain_label, shown
from .._input.warning import warn
from .._saved import Saved
from ._order import are_dates, own_labels
from ._rows import Conditions

# Curves have a daily or a weekly rhythm if they usually come sooner than this after each other.
_A_DAY, _A_WEEK = timedelta(hours=20), timedelta(days=6)


class Context(Saved):
    """Which covariates the history had, and whether its dates give the curves a rhythm.

    Attributes
    ----------
    step
        The usual time from one curve to the next, or None if no rhythm is followed.
    zone
        The time zone of the history, whose clock gives every curve its weekday.
    columns, numeric
        The name of each covariate, and whether it is a number.
    """

    def __init__(self, names: Any, covariates: Any, weekly: bool) -> None:
        dates = own_labels(names)
        rhythmic = weekly and are_dates(dates)
        self.step = _step(dates).to_pytimedelta() if rhythmic else None
        self.zone = plain_label(dates[0]).tzinfo if rhythmic else None
        columns, index = _columns(covariates)
        _refuse_readings(dates, own_labels(index))
        self.columns = list(columns)
        self.numeric = [_is_numeric(name, column) for name, column in columns.items()]

    def read(
        self, names: Any, covariates: Any, places: Array, known: Conditions | None = None
    ) -> Conditions:
        """The conditions of the curves that have these labels and these places in the stream.

        ``known`` holds those of the remembered curves, if these are later ones.
        """
        labels, (columns, index) = own_labels(names), _columns(covariates)
        numbers, kinds = [], self._calendar(labels)
        if columns or self.columns:
            if are_dates(labels) and index is not None and only_count(index):
                for name, column in columns.items():
                    _is_numeric(name, column)  # which refuses dates that belong in the index
            given = self._in_fitted_order(columns)
            if known is not None and labels is not None and only_count(labels):
                index = None  # rows that count from 0 again do not say which rows they were
            rows = _rows(names, labels, index, len(given[0]), len(places))
            for name, numeric, column in zip(self.columns, self.numeric, given, strict=True):
                cells = _complete(name, np.asarray(column)[rows], labels, numeric)
                if numeric:
                    numbers.append(cells)
                else:
                    kinds.append(list(map(_code, cells)))
                    if known is not None:
                        _warn_if_new(
                            name, cells[~np.isin(kinds[-1], known.kinds[:, len(kinds) - 1])]
                        )
        shape = -1, len(places)
        return Conditions(
            places,
            np.reshape(numbers, shape).T.astype(float),
            np.reshape(kinds, shape).T.astype(int),
        )

    def _calendar(self, dates: Any) -> list[Any]:
        if self.step is None or self.step >= _A_WEEK:
            return []
        if not are_dates(dates) or dates.hasnans:
            raise ValueError(
                "This monitor follows the weekly rhythm of the dates that it was fitted on, so "
                "each curve needs its date. Pass a DataFrame with dates in its index, or fit "
                "CurveMonitor(weekly=False)."
            )
        clock = (dates.tz_convert(self.zone) if dates.tz and self.zone else dates).tz_localize(None)
        days, hours = np.divmod(clock.to_numpy().astype("M8[h]").astype(int), 24)
        weekdays = (days + 3) % 7  # NumPy counts from a Thursday
        weekend = weekdays > 4
        daily = [hours, hours + 24 * weekend] if self.step < _A_DAY else []
        return [weekdays, weekend, *daily]

    def _in_fitted_order(self, columns: dict[Any, Any]) -> list[Any]:
        """Columns are matched by name where both sides have names, and otherwise by position."""
        if self.columns and set(self.columns) <= set(columns) and _are_names(self.columns):
            return [columns[name] for name in self.columns]
        if len(columns) == len(self.columns) and not (
            _are_names(columns) and _are_names(self.columns)
        ):
            return list(columns.values())
        raise ValueError(
            f"The monitor was fitted with {_listed(self.columns)}, but got {_listed(columns)}. "
            "Pass the same ones as covariates=, or fit it again."
        )


def count_rows(covariates: Any) -> int:
    """The number of rows of the covariates, which is 1 if there are none."""
    return max(map(len, _columns(covariates)[0].values()), default=1)


def _columns(covariates: Any) -> tuple[dict[Any, Any], Any]:
    """Each covariate by its name or its position, and their index if they have one."""
    if covariates is None:
        return {}, None
    import pandas as pd

    table = covariates.to_pandas() if is_xarray(covariates) else to_pandas(covariates)
    index = table.index if isinstance(table, pd.Series | pd.DataFrame) else None
    if isinstance(table, Mapping):
        table = pd.DataFrame({k: v if np.ndim(v) else [v] for k, v in table.items()})
        index = None if isinstance(table.index, pd.RangeIndex) else table.index
    if isinstance(table, pd.Series):
        return {0 if table.name is None else plain_label(table.name): table}, index
    if isinstance(table, pd.DataFrame):
        if table.columns.has_duplicates:
            raise ValueError("Two covariates have the same name. Rename or drop one of them.")
        return {plain_label(name): column for name, column in table.items()}, index
    cells = np.atleast_1d(table if isinstance(table, np.ndarray) else np.array(table, object))
    if cells.ndim > 2:
        raise ValueError(
            f"covariates has the shape {cells.shape}. Give a row for each curve, and a column "
            "for each covariate. Of a whole curve, such as a day's temperatures, give the mean."
        )
    return dict(enumerate(cells.reshape(len(cells), -1).T)), None


def _is_numeric(name: Any, column: Any) -> bool:
    from pandas.api.types import infer_dtype

    kind = infer_dtype(column)
    if kind.startswith(("date", "time", "period")):
        raise ValueError(
            f"Covariate {name!r} holds dates or times. If they label the curves, make them the "
            f"index, as with covariates.set_index({name!r}). Give a duration in seconds."
        )
    return kind in ("integer", "floating", "mixed-integer-float", "decimal")


def _rows(names: Any, labels: Any, index: Any, n_rows: int, n_curves: int) -> Any:
    """The row of the covariates for each curve: by its label if both have labels."""
    if labels is not None and index is not None and not index.equals(names):
        if index.nlevels > 1 and index.nlevels == getattr(names, "nlevels", 1):
            labels = names
        else:
            index = own_labels(index)
        if are_dates(labels) and are_dates(index) and (labels.tz is None) != (index.tz is None):
            labels, index = labels.tz_localize(None), index.tz_localize(None)
        if index.has_duplicates:
            raise ValueError(
                f"covariates has several rows labelled {shown(index[index.duplicated()][0])}. "
                "Keep one of each, as with covariates[~covariates.index.duplicated()]."
            )
        rows = index.get_indexer(labels)
        if rows.min() >= 0:
            return rows
        if n_rows != n_curves or not (only_count(labels) or only_count(index)):
            raise ValueError(
                f"covariates has no row labelled {shown(labels[rows.argmin()])}. Add it, or carry "
                "the last row forward, as with covariates.reindex(X.index, method='ffill')."
            )
    if n_rows != n_curves:
        raise ValueError(
            f"There are {n_curves} curve(s), but covariates has {n_rows} row(s). Give one for "
            "each curve, or label both by the same dates."
        )
    return slice(None)


def _complete(name: Any, cells: Array, labels: Any, numeric: bool) -> Array:
    """The cells, as floats if they are to be numbers. Raises at one that is missing."""
    import pandas as pd

    given = cells
    if numeric and cells.dtype.kind not in "iuf":
        cells = pd.to_numeric(cells.astype(object), errors="coerce").astype(float)
    bad = ~np.isfinite(cells) if numeric else pd.isna(cells)
    if bad.any():
        row = int(bad.argmax())
        label = row if labels is None else shown(labels[row])
        raise ValueError(
            f"Covariate {name!r} is {given[row]} for curve {label}, where a "
            f"{'finite number' if numeric else 'category'} is needed. Fill gaps first, as with "
            "covariates.ffill()."
        )
    return cells


def _code(category: Any) -> int:
    """One number for equal categories, such as True, 1 and 1.0."""
    return crc32(
        str(float(category) if isinstance(category, Real | np.bool_) else category).encode()
    )


def _warn_if_new(name: Any, unknown: Array) -> None:
    if len(unknown):
        warn(
            f"Covariate {name!r} is {str(unknown[0])!r}, as it was for none of the remembered "
            "curves. Faults are hard to see in a new kind until a few of its curves have been "
            "learned. If it is no new kind, spell it as before."
        )


def _refuse_readings(dates: Any, index: Any) -> None:
    """Raise if daily curves would get just one of each day's readings of a covariate."""
    if are_dates(dates) and are_dates(index) and _step(dates) >= _A_DAY > _step(index):
        raise ValueError(
            "covariates has several rows a day, and a curve takes one. Give each day's mean, as "
            "with covariates.resample('D').mean()."
        )


def _step(dates: Any) -> Any:
    """The usual time from one date to the next."""
    return dates.unique().sort_values().to_series().diff().median()


def _are_names(columns: Any) -> bool:
    return list(columns) != list(range(len(columns)))


def _listed(columns: Any) -> str:
    if not len(columns):
        return "no covariates"
    return (
        f"the covariates {list(columns)}" if _are_names(columns) else f"{len(columns)} covariate(s)"
    )
