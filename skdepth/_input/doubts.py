"""Notice readings that are probably something else: an id, a header or a total.

Each check returns a message that names the cause and the cure, or None. They judge by the values
of a few rows and columns, so that they cost next to nothing. Their thresholds are rules of
thumb, set wide because a false warning on real curves is worse than a missed mistake.
"""

import re
from operator import gt, lt
from typing import Any

import numpy as np
from numpy.linalg import norm

from .._core.typing import Array
from .axis import is_monotone
from .labels import Labels, as_numbers, column_name
from .missing import curve_name

AXIS_NAME = re.compile(
    r"(?i)(time(stamp)?s?|wave_? ?(length|number)s?|freq(uency)?|nm|t)(\W.*|_.*)?"
)
_SPECTRAL_NAME = re.compile(r"(?i)(wave_? ?(length|number)s?|nm)(\W.*|_.*)?")
_CURVE_NAME = re.compile(r"(?i)(.*[ _])?(id|sample|subject|run|curve)")
_SUMMARY_NAME = re.compile(
    r"(?i)\s*(grand )?(totals?|sum|mean|average|avg|median|std|stdev|sd|var|count|min|max)\W*"
)
# In a smaller table, any pattern may be chance.
_FEWEST = 5
# Looking at this many rows is enough to recognise a column, and keeps the check cheap.
_ROWS_SEEN = 50
# Leftover columns, such as an id and a class, come in runs of at most this many.
_EDGE = 3
# The steps of an even axis that was rounded in a file differ by up to this share.
_EVEN = 0.05


def doubt_about(values: Array, labels: Labels, names: Any) -> str | None:
    """The first warning that applies to (curves, points) or (curves, points, channels)."""
    if values.ndim > 3:
        return None
    if values.ndim == 3:
        return channels_first(values.shape[1], values.shape[2], labels)
    return (
        _curves_in_columns(names, labels)
        or _stray_column(values, labels)
        or _header_row(values, names)
        or total_row(values, names)
        or _total_column(values, labels)
    )


def channels_first(n_points: int, n_channels: int, labels: Labels) -> str | None:
    """A message if the points and the channels seem to have changed places."""
    # A short curve may have several channels, but seldom ten and twice as many as its points.
    lopsided = n_channels > 2 * n_points and (n_channels >= 10 or n_points == 1)
    if lopsided and not AXIS_NAME.fullmatch(labels.axis or ""):
        return (
            f"X was read as curves of {n_points} point(s) in {n_channels} channels. Channels go "
            "last, unlike in aeon and sktime. If they are in the middle, pass "
            "X.transpose(0, 2, 1), or transpose each curve of a list."
        )
    return None


def _curves_in_columns(names: Any, labels: Labels) -> str | None:
    if not isinstance(axis := getattr(names, "name", None), str):
        return None
    # Days may well be labelled by time, so that name counts only if the columns name curves.
    pattern = AXIS_NAME if _CURVE_NAME.fullmatch(labels.axis or "") else _SPECTRAL_NAME
    if pattern.fullmatch(axis):
        return (
            f"The rows of X are labelled by {axis!r}, so its curves seem to run down the "
            "columns. A curve must be a row: pass the transpose, X.T."
        )
    return None


def _stray_column(values: Array, labels: Labels) -> str | None:
    n, n_points = values.shape
    if n < _FEWEST or n_points < _FEWEST:
        return None
    edge = min(_EDGE, (n_points - 3) // 2)
    for inward in (range(edge + 3), range(n_points - 1, n_points - edge - 4, -1)):
        first = values[:_ROWS_SEEN, inward[0]].tolist()
        if not (_may_be_labels(first) or _is_named_apart(labels, inward[0])):
            continue
        block = values[:, inward]
        block = block[np.isfinite(block).all(axis=1)]
        for k in range(edge if len(block) >= _FEWEST else 0):
            with np.errstate(all="ignore"):
                found = _what_it_holds(block[:, k], block[:, k + 1 : k + 4], block[:, edge:])
            if found or _is_named_apart(labels, inward[k]):
                return _about_a_column(labels, inward[k], found)
            # A constant column does no harm, but may hide one that does.
            if (block[:, k] != block[0, k]).any():
                break
    return None


def _may_be_labels(column: list[float]) -> bool:
    """Whether the numbers are whole or in order. Plain Python stops at the first that is not."""
    whole = not any(x % 1 > 0 for x in column)
    return whole or all(map(lt, column, column[1:])) or all(map(gt, column, column[1:]))


def _what_it_holds(column: Array, beside: Array, readings: Array) -> str | None:
    """Say what a column holds if it is not readings.

    It is compared with the three ``beside`` it, and with three further in that must be readings.
    """
    whole, monotone = _are_whole(column), is_monotone(column)
    if not (monotone or whole) or not np.ptp(column):
        return None
    near, many = _is_near(column, readings), len(column) >= 2 * _FEWEST
    # A reading is near those beside it, or a multiple of them, and rises and falls with them.
    if near and np.corrcoef(column, readings[:, 0])[0, 1] > 0.9:
        return None
    steep = _is_near(column, beside) or _unlike(beside[:, 0], column) < 0.05 * norm(beside[:, 0])
    if steep and abs(np.corrcoef(column, beside[:, 0])[0, 1]) > 0.99:
        return None
    first, second, third = np.diff(np.c_[column, beside]).T
    if (first * second > 0).all() and 0.5 < np.median(first * third / second**2) < 2:
        return None  # every curve decays from it, or grows to it, at a steady rate
    if monotone and (_is_even(column) or (many and (whole or not near))):
        return "running numbers"
    if not whole:
        return None  # the rows are merely sorted by it
    # Counts stay counts when some of them are averaged or filled in.
    n_distinct = len(np.unique(column))
    if 10 * np.count_nonzero(readings[readings % 1 == 0]) < np.count_nonzero(readings):
        # Interpolating or smoothing counts leaves only the ends whole, but like the rest.
        level = abs(column.mean() - beside.mean()) < column.std() < 3 * beside.std()
        counts = level and n_distinct > 2 and beside.min() >= 0
        return None if counts else "ids or class codes"
    # The readings are whole numbers too, so the column must stand out in another way.
    shuffled_ids = n_distinct == len(column) and np.ptp(column) < 1.2 * len(column)
    large_ids = np.median(column) > 8 * np.abs(readings).max() and n_distinct > len(column) / 2
    small = 8 * np.abs(column).max() < np.median(np.abs(readings), axis=0).min()
    codes = small and n_distinct <= len(column) / 3
    stands_out = shuffled_ids or ((large_ids or codes) and not _ends_a_slope(column, readings))
    return "ids or class codes" if many and stands_out else None


def _is_near(column: Array, readings: Array) -> bool:
    """Whether the column is within a few of the readings' steps of the first of them."""
    return np.abs(column - readings[:, 0]).mean() <= 8 * np.abs(np.diff(readings)).mean()


def _unlike(values: Array, shape: Array) -> float:
    """How far each row is, all together, from being a multiple of the shape."""
    return float(norm(values - np.multiply.outer(values @ shape / (shape @ shape), shape)))


def _ends_a_slope(column: Array, readings: Array) -> bool:
    """Whether the mean curve climbs or falls steeply enough to reach this column's level."""
    means = np.r_[column.mean(), readings.mean(axis=0)]
    steps = np.abs(np.diff([means, np.arcsinh(means)]))  # the second is for exponential growth
    # The column lies at most three points from the readings, and a slope may steepen a little.
    return bool((steps[:, 0] <= 5 * steps[:, 1:].mean(axis=1)).any())


def _are_whole(values: Array) -> bool:
    return not (values % 1 > 0).any()


def _is_even(values: Array) -> bool:
    steps = np.diff(values)
    return bool(np.ptp(steps) <= _EVEN * abs(steps[0]))


def _is_named_apart(labels: Labels, column: int) -> bool:
    """Whether the column has a name, while the columns in the middle are labelled by numbers."""
    if labels.points is None or labels.points.dtype != object:
        return False
    middle = labels.points[_EDGE:-_EDGE][:3]
    numbered = len(middle) == 3 and as_numbers(middle) is not None
    return numbered and as_numbers(np.r_[middle, labels.points[column : column + 1]]) is None


def _about_a_column(labels: Labels, column: int, holds: str | None) -> str:
    looks = f"seems to hold {holds}" if holds else "is not labelled like the readings"
    name = column_name(labels, column)
    drop = f"np.delete(X, {column}, axis=1)"
    if labels.points is not None:
        is_literal = labels.points.dtype.kind in "iuf" or isinstance(labels.points[column], str)
        drop = f"X.set_index({name if is_literal else f'X.columns[{column}]'})"
    message = f"Column {name} {looks}, but was read as a point of every curve. Pass {drop}."
    if holds == "running numbers":
        message += f" If it is the grid, and the other columns are curves, transpose: {drop}.T."
    return message


def _header_row(values: Array, names: Any) -> str | None:
    if min(values.shape) < _FEWEST:
        return None
    a, b, c = values[0, :3].tolist()
    if not (abs(a - 2 * b + c) <= _EVEN * abs(b - a) and is_monotone(values[0, :50])):
        return None
    first, others = values[0], values[1:_FEWEST]
    # A header differs from the curves by an order of magnitude more than they do from each other.
    with np.errstate(all="ignore"):
        far = np.abs(first - others[0]).mean() > 10 * np.abs(np.diff(others, axis=0)).mean()
        is_header = far and _is_even(first) and not any(map(_is_even, others))
    if is_header:
        return (
            f"{curve_name(0, names)} runs evenly from {first[0]:g} to {first[-1]:g}, like a "
            "header, but was read as a curve. Drop it, or read the file with header= or skiprows=."
        )
    return None


def total_row(values: Array, names: Any) -> str | None:
    """A first or last row that sums up the others."""
    if values.ndim != 2 or len(values) < 4:
        return None
    totals = _totals(values)
    for row in (len(values) - 1, 0):
        named = names is not None and _names_a_summary(names[row])
        if row in totals or (named and _is_summary(values, row, names)):
            cut = "[1:]" if row == 0 else "[:-1]"
            return (
                f"{curve_name(row, names)} seems to be a total or a summary of the other rows, "
                f"but was read as a curve. Pass X{cut}."
            )
    return None


def _names_a_summary(name: Any) -> bool:
    return isinstance(name, str) and _SUMMARY_NAME.fullmatch(name) is not None


def _is_summary(values: Array, row: int, names: Any) -> bool:
    """Whether a row is what its name suggests, as Max and SD may be a person and a state."""
    others = np.ma.masked_invalid(values[[not _names_a_summary(name) for name in names]])
    if len(others) < 2:
        return False
    summary = np.ma.masked_invalid(values[row])
    statistics = (np.ma.sum, np.ma.mean, np.ma.median, np.ma.min, np.ma.max, np.ma.count)
    with np.errstate(all="ignore"):
        spread = others.std(axis=0, ddof=1)
        each = [spread, spread**2, others.std(axis=0), *(f(others, axis=0) for f in statistics)]
        return any(abs(summary - one).mean() <= 0.1 * spread.mean() for one in each)


def _total_column(values: Array, labels: Labels) -> str | None:
    if values.shape[1] > _FEWEST and (totals := _totals(values[:_ROWS_SEEN].T)):
        name = column_name(labels, totals[-1])
        return f"Column {name} is the total of the others, but was read as a point. Drop it."
    return None


def _totals(values: Array) -> list[int]:
    """Those of the first and the last row that are the sum of the others."""
    if values.shape[1] < 3:
        return []
    # One column rules out nearly every table, at a fraction of the cost of the others.
    middle, last = values[:, values.shape[1] // 2], len(values) - 1
    total, found = float(np.einsum("i->", middle)), []
    for row in (0, last):
        own = values[row]
        size = max(own.item(own.argmax()), -own.item(own.argmin()))  # ``max`` is slower to start
        if not abs(total - 2 * middle.item(row)) > 1e-2 * size and _is_total(values, row):
            found.append(row)
    return found


def _is_total(values: Array, row: int) -> bool:
    """Whether this row is the sum of the others, to the two or three digits that a file keeps."""
    with np.errstate(all="ignore"):
        part = values[:, :: 1 + values.shape[1] // 50]
        # The upper quartile is a size that a spike in this row cannot raise.
        sizes = np.sort(np.abs(part[row]))
        tolerance = 5e-3 * sizes[3 * len(sizes) // 4]
        # Such a spike does get a row this far, so one column is tried before all of them.
        last = np.nan_to_num(part[:, -1])
        if abs(last.sum() - 2 * last[row]) - 5e-3 * abs(last[row]) > tolerance:
            return False
        part = np.nan_to_num(part)
        errors = part.sum(axis=0) - 2 * part[row]
        close = (np.abs(errors) - 5e-3 * np.abs(part[row])).max() <= tolerance
        # Among multiples of one shape, as in a dilution series, a sum is only one coincidence.
        telling = _unlike(part, part[row]) > 4 * _unlike(errors, part[row]) + 1e-6 * norm(part)
    return bool(close and telling and (part != 0).any(axis=1).sum() > 3)
