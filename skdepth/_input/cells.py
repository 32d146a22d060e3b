"""Say why a column of a table holds no readings, and how to read the file so that it does."""

import re
from numbers import Number
from typing import Any

import numpy as np

# Names of columns that hold numbers, yet label a curve instead of measuring it.
_LABEL_NAME = re.compile(
    r"(?i:(.*[ _.-])?id|index|unnamed: 0|year|date|timestamp|subject|label|target)|.*[a-z]I[dD]"
)
_NO_READING = (
    "but every column must be a reading at one grid point. Drop it, make it the index "
    "(index_col= in read_csv), or pick the curves' columns with a ColumnTransformer."
)
_DECIMAL_COMMA = r"[-+]?(\d*|\d{1,3}([. \xa0\u202f]\d{3})+),\d+([eE][-+]?\d+)?"
# A number in brackets or wide digits, or with a typographic or trailing minus or with a unit.
_DRESSED = r"[-(\u2212\u2013$€£]*\d[\d.,\uff0e]*([)%-]| \D{1,8})?"
_GROUPED = r"[-+]?[1-9]\d{0,2}(([,.' \xa0\u202f])\d{3})(\2\d{3})*([.,]\d+)?"


def is_named_like_a_label(name: object) -> bool:
    return isinstance(name, str) and _LABEL_NAME.fullmatch(name.strip()) is not None


def refuse_label(name: object) -> None:
    raise ValueError(f"Column {name!r} is named like a label, {_NO_READING}")


def check_cells(name: object, column: Any) -> None:
    """Raise unless each cell of this pandas column is a number or is missing."""
    if str(column.dtype) == "category":
        raise ValueError(f"Column {name!r} holds categories, {_NO_READING}")
    column = column.dropna()
    cells = column.to_list()
    if all(map(_is_number, cells)):
        return
    odd = [k for k, cell in enumerate(cells) if not (_is_number(cell) or _spells_a_number(cell))]
    if not odd:
        raise ValueError(
            f"Column {name!r} holds numbers stored as text. Convert them with X.astype(float)."
        )
    cure = _cure_for_the_format([cells[k] for k in odd])
    if cure:
        raise ValueError(f"Column {name!r} holds text such as {cells[odd[0]]!r}, {cure}")
    cell, row = cells[odd[0]], column.index.to_list()[odd[0]]
    if all(re.fullmatch(_DRESSED, str(cells[k]).strip()) for k in odd) and isinstance(cell, str):
        raise ValueError(
            f"Column {name!r} holds {cell!r:.40} in row {row}, which is not written as a plain "
            "number. Write the numbers with the digits 0 to 9, with a plain '-' in front of a "
            "negative one, and without a unit. If the column holds no readings, drop it."
        )
    if len(odd) == len(cells) or not isinstance(cell, str):
        hint = _HINT_FOR_DATES if column.dtype.kind in "mM" else ""
        kind = type(cell).__name__
        raise ValueError(
            f"Column {name!r} holds {kind} values such as {cell!r:.40}, {_NO_READING}{hint}"
        )
    raise ValueError(
        f"Column {name!r} holds {cell!r:.40} in row {row}, which is not a number. If it marks a "
        f"missing reading, read the file with na_values=[{cell!r:.40}], and fill the gaps with "
        "GridInterpolator. If the whole row is a heading or a footer, leave it out with "
        "skiprows= or skipfooter=."
    )


_HINT_FOR_DATES = (
    " If the rows are readings in time, cut them into curves with curves_from_series, or if "
    "each other column is a curve, make this one the index and transpose."
)


def _is_number(cell: object) -> bool:
    return isinstance(cell, Number | np.bool_) and not isinstance(cell, complex)


def _spells_a_number(cell: object) -> bool:
    try:
        return isinstance(cell, str) and float(cell) is not None
    except ValueError:
        return False


def _cure_for_the_format(cells: list[Any]) -> str | None:
    """The options of ``read_csv`` under which most of these cells would be numbers."""
    texts = [str(cell).strip() for cell in cells]
    commas = [text for text in texts if re.fullmatch(_DECIMAL_COMMA, text)]
    grouped = [match for text in texts if (match := re.fullmatch(_GROUPED, text))]
    if 2 * max(len(commas), len(grouped)) < len(texts):
        return None
    if len(grouped) == len(commas) and all(match[2] == "," for match in grouped):
        return (
            "whose comma either groups thousands or is a decimal comma. Read the file with "
            "thousands=',' or with decimal=',' (polars: decimal_comma=True)."
        )
    if len(commas) < len(grouped):
        return f"whose digits are grouped. Read the file with thousands={grouped[0][2]!r}."
    marks = [match[2] for match in grouped if match[2] != ","]
    also = f" and thousands={marks[0]!r}" if marks else " (polars: decimal_comma=True)"
    return f"which looks like a decimal comma. Read the file with decimal=','{also}."
