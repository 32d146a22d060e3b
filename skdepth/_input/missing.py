"""Say where readings are missing, and whether they are gaps or an empty row or column."""

import math
from typing import Any

import numpy as np

from .._core.typing import Array
from .labels import Labels, column_name, shown
from .warning import warn


def check_readings(values: Array, labels: Labels, names: Any, *, gaps: bool, fitting: bool) -> None:
    """Raise at infinity, and at NaN unless ``gaps`` are allowed."""
    if math.isfinite(np.einsum("i->", values.ravel())):  # faster than ``sum``, and never warns
        return
    missing = np.isnan(values)
    if empty := _empty_row(missing, names) or (not gaps and _empty_column(missing, labels)):
        raise ValueError(empty)
    if gaps and fitting:
        warn(_empty_column(missing, labels))
    bad = np.isinf(values) if gaps else missing | np.isinf(values)
    if bad.any():
        where = np.unravel_index(np.argmax(bad), values.shape)
        curve, *point = map(int, where)
        channel = point.pop() if values.ndim > 2 else 0
        cell = ""
        if names is not None and labels.points is not None:
            cell = f" That is row {names[curve]}, column {shown(labels.points[point[0]])}."
        raise ValueError(
            f"X contains {'NaN' if missing[where] else 'infinity'}, first in curve {curve} at "
            f"point {', '.join(map(str, point))}{f' of channel {channel}' if channel else ''} "
            f"(counting from 0).{cell} GridInterpolator fills gaps that are marked as NaN."
        )


def curve_name(row: Any, names: Any) -> str:
    """A curve's number and, if it has one, its name, to begin a sentence with."""
    if names is None:
        return f"Curve {row}"
    name = list(names)[row]
    return f"Curve {row} ({repr(name) if isinstance(name, str) else shown(name)})"


def _empty_row(missing: Array, names: Any) -> str | None:
    empty = missing.reshape(len(missing), -1).all(axis=1)
    if not empty.any():
        return None
    return (
        f"{curve_name(empty.argmax(), names)} has nothing observed, so it is empty: the row "
        "holds only NaN. Drop it, as with X.dropna(how='all')."
    )


def _empty_column(missing: Array, labels: Labels) -> str | None:
    """An empty first or last column, which has no readings on both sides to be filled from."""
    if missing.ndim > 3 or len(missing) < 3:
        return None
    for point in (missing.shape[1] - 1, 0):
        if missing[:, point].all():
            name = column_name(labels, point)
            # Only a column that the file did not name can come from a separator.
            why = ", as when lines end in a separator" if "Unnamed" in name else ""
            return (
                f"Column {name} is empty: it holds only NaN{why}. Drop it, as with "
                "X.dropna(axis=1, how='all')."
            )
    return None
