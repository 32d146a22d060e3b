"""Say why a table that was read from a file is no log, and how to read the file so that it is."""

import re
import warnings
from typing import Any

import numpy as np
import pandas as pd

from ..._input.doubts import AXIS_NAME
from ..._input.warning import warn
from .fields import all_fields

_NEEDS_DATES = "series needs dates in its index or in exactly one column"
_TIME_OF_DAY = re.compile(r"\s*\d\d?:\d\d(:\d\d(\.\d+)?)?\s*")
# Stamps that do not fit the log's format are parsed one by one, so only this many are tried.
_MOST_TRIED = 1000


def why_undated(frame: Any) -> str:
    """A message for a table in which no stamps were found, or nothing beside them."""
    fields = all_fields(frame)
    cells = [_typical(field) for field in fields]
    marks = [mark for mark in ";\t|" if re.search(rf"\d\W*[{mark}]", str(cells[0]))]
    if marks:
        return (
            f"The lines of the file were not split at {marks[0]!r}: one begins {cells[0]!r:.60}. "
            f"Read the file with sep={marks[0]!r}, and with decimal=',' if its numbers have "
            "decimal commas."
        )
    if not frame.shape[1]:
        return (
            f"series has no column of readings, only an index of values such as {cells[0]!s:.60}. "
            "If those are whole lines of the file, give the mark between its fields as sep=."
        )
    for position, (field, cell) in enumerate(zip(fields, cells, strict=True)):
        if field.dtype.kind == "O" and _is_date(cell):
            text = field.map(str, na_action="ignore")
            return _why_text(text, str(cell), is_index=position < frame.index.nlevels)
    if sum(field.dtype.kind == "M" for field in fields) > 1:
        return f"{_NEEDS_DATES}, but has several. Make the one that stamps the readings the index."
    if fields[0].dtype.kind in "iuf" and not isinstance(frame.index, pd.RangeIndex):
        return (
            f"{_NEEDS_DATES}, but its index holds numbers such as {cells[0]}. Convert a "
            "spreadsheet's days with pd.to_datetime(series.index, unit='D', origin='1899-12-30')"
            ".round('s'), and seconds since 1970 with pd.to_datetime(series.index, unit='s')."
        )
    return (
        f"{_NEEDS_DATES}, but its index holds values such as {cells[0]!r:.40}. Convert them with "
        "pd.to_datetime, or read the file with parse_dates= (polars: try_parse_dates=True)."
    )


def _why_text(stamps: Any, typical: str, *, is_index: bool) -> str:
    """Why pandas left these dates as text."""

    def misfits(like: str, dayfirst: bool) -> Any:
        with warnings.catch_warnings(action="ignore"):  # pandas remarks on the order it guesses
            spelling = pd.tseries.api.guess_datetime_format(like, dayfirst) or "mixed"
            dates = pd.to_datetime(stamps, format=spelling, errors="coerce", utc=True)
        return np.flatnonzero(dates.isna() & stamps.notna())

    unread = min(misfits(typical, False), misfits(typical, True), key=len)
    odd = [row for row in unread[:_MOST_TRIED] if not _is_date(stamps[row])]
    if odd:
        filled = np.flatnonzero(stamps.notna())
        dated = np.setdiff1d(filled, odd)
        if odd[0] < dated[0]:
            cure = (
                f"A title seems to stand above the header. Read the file with header={dated[0]}, "
                "or with skiprows= set to the number of lines above the header."
            )
        elif odd[0] > dated[-1]:
            cure = f"Read the file with skipfooter={len(stamps) - odd[0]}, engine='python'."
        else:
            cure = "Mend that row in the file, or leave it out with skiprows=."
        return f"Row {odd[0]} is stamped {stamps[odd[0]]!r:.40}, which is not a date. {cure}"
    first = str(stamps.dropna()[0])
    if not len(misfits(first, False)):
        cure = (
            f"Read the file with {'' if is_index else f'index_col={stamps.name!r}, '}"
            "parse_dates=True (polars: try_parse_dates=True). Text with several UTC offsets needs "
            "pd.to_datetime(text, utc=True).tz_convert(zone)."
        )
    elif not len(misfits(first, True)):
        cure = "The day comes first, so read the file with dayfirst=True as well as parse_dates=."
    else:
        other = stamps[misfits(first, False)[0]]
        cure = f"Others are spelled like {other!r:.40}, so read the file with date_format='mixed'."
    return f"{_NEEDS_DATES}, but has text such as {first!r:.40}. {cure}"


def check_header(name: Any) -> None:
    if isinstance(name, str) and _is_date(name):
        warn(
            f"The stamps are headed {name!r}, so the first reading was taken for a header and is "
            "lost. Read the file with header=None."
        )


def check_clock_column(frame: Any) -> None:
    """Warn if the rows of a log are only numbered, while a column holds the time."""
    for name, column in frame.items() if frame.index.names == [None] else ():
        if AXIS_NAME.fullmatch(str(name)) and column.is_monotonic_increasing and column.is_unique:
            warn(
                f"Column {name!r} seems to hold the time, but was read as a channel, and time "
                f"counts the rows. Pass series.set_index({name!r})."
            )


def check_text_columns(frame: Any) -> None:
    """Raise at a column of times of day or of names. Misspelled numbers are told elsewhere."""
    for name, column in frame.items():
        if column.dtype.kind != "O" or column.isna().all():
            continue
        cells = [str(cell) for cell in column.dropna().drop_duplicates()[:_MOST_TRIED]]
        if all(map(_TIME_OF_DAY.fullmatch, cells)):
            seconds = " + ':00'" if cells[0].count(":") == 1 else ""
            raise ValueError(
                f"Column {name!r} holds times of day, which belong in the stamps. Add them to the "
                f"dates: series.index += pd.to_timedelta(series.pop({name!r}).astype(str){seconds})"
            )
        if all(map(_is_date, cells[:5])):
            raise ValueError(
                f"Column {name!r} holds dates such as {cells[0]!r:.40}, which are no readings. "
                "Drop it, or if they are the stamps, convert them with pd.to_datetime."
            )
        like_numbers = all(re.match(r"\W*\d", cell) for cell in cells)
        if column.dtype == "category" or not (like_numbers or any(map(_is_number, cells))):
            raise ValueError(
                f"Column {name!r} holds text such as {cells[0]!r:.40}, which is no reading. If it "
                f"names meters or sites, pass by={name!r} to keep them apart. Otherwise drop it."
            )


def _typical(field: Any) -> Any:
    """A cell from the middle, away from titles and totals."""
    cells = field.dropna()
    return cells[len(cells) // 2 :][:1].tolist()[0] if len(cells) else None


def _is_number(text: str) -> bool:
    return re.fullmatch(r"\W*\d[\d\s.,']*([eE][-+]?\d+)?\W*", text) is not None


def _is_date(cell: Any) -> bool:
    if len(re.findall(r"\d+|[^\W\d]{3,}", str(cell))) < 3:  # pandas takes "May" or "7" for a date
        return False
    with warnings.catch_warnings(action="ignore"):
        return pd.to_datetime(cell, format="mixed", errors="coerce", utc=True) is not pd.NaT
