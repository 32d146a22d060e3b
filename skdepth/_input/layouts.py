"""Recognise a pandas table that is not laid out with a curve in each row.

Each function returns a message that names the cause and the cure, or None.
"""

import re
from typing import Any

import numpy as np

from .._core.typing import Array
from .labels import Labels, as_numbers

_SEPARATORS = {";": "';'", "\t": r"'\t'", "|": "'|'", ",": "','", " ": r"r'\s+'"}
_UNNAMED = re.compile(r"Unnamed: \d+|_duplicated_\d+|__UNNAMED__\d+")
# A long table has a column for each channel, and few tables have more channels than this.
_MOST_CHANNELS = 30
# Rows with two levels of labels may be curves too, if they are longer than this.
_LONGEST_STUB = 10
# The layout shows in this many rows.
_ENOUGH_ROWS = 20_000


def wrong_layout(frame: Any) -> str | None:
    """What is wrong with the table as a whole."""
    return _wrong_separator(frame) or _title_row(frame) or _long_table(frame) or _log(frame)


def _wrong_separator(frame: Any) -> str | None:
    header, narrow = [*frame.index.names, *frame.columns[:3]], frame.shape[1] < 2
    if not any(mark in str(name) for name in header for mark in ";\t|") and not narrow:
        return None
    row = [*frame.index[-1:], *frame.iloc[-1:, :3].to_numpy().ravel()]
    for mark, written in _SEPARATORS.items():
        # With decimal commas, the fields are cut at those and the marks are spread over several.
        in_header = mark in ";\t|" and _count(mark, header) > 1
        unsplit = in_header and (narrow or _count(mark, row) > 1)
        # Commas and spaces also occur in ordinary names, so those must stand between numbers.
        if unsplit or (narrow and _lists_numbers(row, mark)):
            return (
                f"The fields of X were not split at {mark!r}, so it has {frame.shape[1]} "
                f"feature(s). Read the file with sep={written} (polars: separator=), and with "
                "decimal=',' if its numbers have decimal commas."
            )
    return None


def _count(mark: str, fields: list[Any]) -> int:
    return sum(
        _count(mark, list(field)) if isinstance(field, tuple) else str(field).count(mark)
        for field in fields
    )


def _lists_numbers(cells: list[Any], mark: str) -> bool:
    number = r"\s*[-+]?[\d.,]+([eE][-+]?\d+)?" if mark != "," else r"\s*[-+]?[\d.]+"
    pattern = re.compile(f"({re.escape(mark)}{number}){{2}}$")
    return any(isinstance(cell, str) and pattern.search(cell[-80:]) for cell in cells)


def _title_row(frame: Any) -> str | None:
    names = frame.columns[:6]
    n_unnamed = sum(isinstance(name, str) and bool(_UNNAMED.fullmatch(name)) for name in names)
    # Under a title of one field, pandas takes all but the last field of each line as the index.
    swallowed = frame.shape[1] == 1 and frame.index.nlevels > 2 and not any(frame.index.names[1:])
    if (n_unnamed > 1 and 2 * n_unnamed > len(names)) or swallowed:
        return (
            "The columns of X have no names of their own, so its first line seems to be a title, "
            "and the real header was read as a curve. Read the file with header= or skiprows= "
            "set to the number of lines above the header."
        )
    return None


def _long_table(frame: Any) -> str | None:
    n, width = frame.shape
    if width > _MOST_CHANNELS or n < max(6, width) or (width > 3 and _has_numbered_columns(frame)):
        return None
    part, levels = frame.iloc[:_ENOUGH_ROWS], range(frame.index.nlevels)
    indexes = [(part.index.names[k], part.index.get_level_values(k)) for k in levels]
    columns = [(name, part.iloc[:, k]) for k, name in enumerate(part.columns)]
    fields = [(name, *codes) for name, field in indexes + columns if (codes := _codes(field))]
    for key, keys, n_keys in fields:
        if not 1 < n_keys <= len(part) / 3:
            continue
        for time, times, n_times in fields:
            in_index = time not in part.columns
            if times is keys or (in_index and not _may_be_time(part, time)):
                continue
            if _are_key_and_time(keys, n_keys, times, n_times):
                return _LONG.format(key=key or "...", time=time or "...")
    repeats = width == 1 and 1 < part.index.nunique() <= len(part) / 3
    return _LONG.format(key=part.index.name or "...", time="...") if repeats else None


_LONG = (
    "X looks like a long table, with a row for each reading, but a row must be a whole curve. "
    "Convert it with curves_from_table(X, id={key!r}, time={time!r}, values=...)."
)


def _has_numbered_columns(frame: Any) -> bool:
    """Whether the columns are labelled like grid points, and too many to be numbered channels."""
    numbers = as_numbers(Labels.of(frame.columns).points)
    return numbers is not None and (len(numbers) > _LONGEST_STUB or numbers[0] != 0)


def _may_be_time(frame: Any, level: Any) -> bool:
    return frame.index.nlevels > 1 and (frame.shape[1] <= _LONGEST_STUB or level == "timepoints")


def _codes(field: Any) -> tuple[Array, int] | None:
    """The rank of each value among the distinct ones, and their number."""
    try:
        codes, distinct = field.factorize(sort=True)
    except TypeError:  # cells that cannot be compared are neither keys nor times
        return None
    return codes, len(distinct)


def _are_key_and_time(keys: Array, n_keys: int, times: Array, n_times: int) -> bool:
    """Whether the times make a grid that most keys share, or rise within each key and restart."""
    n = len(keys)
    cells = keys * (n_times + 1) + times
    if len(np.unique(cells)) < n:
        return False
    # In fewer than twenty rows, counts form a grid by chance, but not a full and sorted one.
    if n < 20:
        is_sorted = (np.diff(cells) > 0).all() or (np.diff(times * n_keys + keys) > 0).all()
        return bool(is_sorted and n_keys * n_times == n)
    # The grid of keys and times is at least two thirds full.
    if n_keys * n_times <= 1.5 * n:
        return True
    same_key, steps = np.diff(keys) == 0, np.diff(times)
    in_blocks = (~same_key).sum() == n_keys - 1
    return bool(in_blocks and (steps[same_key] > 0).all() and (steps[~same_key] < 0).mean() > 0.5)


def _log(frame: Any) -> str | None:
    if frame.shape[1] == 1 and frame.index.dtype.kind == "M" and len(frame) > 2:
        return (
            "X looks like a log, with a row for each reading, so each curve would have one "
            "point. Cut it into days or other periods with curves_from_series(X, period='D')."
        )
    return None
