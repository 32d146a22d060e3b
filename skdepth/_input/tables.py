"""Take the numbers out of a pandas or polars DataFrame, or say which column is no reading."""

import re
from collections.abc import Iterable
from numbers import Number
from typing import Any

import numpy as np

from .._core.typing import Array

# Columns that hold numbers, yet label a curve instead of measuring it.
_LABEL_NAME = re.compile(
    r"(?i:(.*[ _.-])?id|index|unnamed: 0|year|date|timestamp|subject|label|target)|.*[a-z]I[dD]"
)
_DECIMAL_COMMA = re.compile(r"\s*[-+]?[\d.]*,\d+\s*")


def is_frame(X: object) -> bool:
    return hasattr(X, "columns") and hasattr(X, "dtypes") and hasattr(X, "to_numpy")


def frame_values(frame: Any) -> Array:
    """The frame as a float array, missing cells as NaN."""
    is_pandas = hasattr(frame, "iloc")
    for position, (name, dtype) in enumerate(zip(frame.columns, frame.dtypes, strict=True)):
        if _LABEL_NAME.fullmatch(str(name)):
            _refuse(name, "is named like a label")
        if not _is_numeric(dtype):
            column = frame.iloc[:, position].dropna() if is_pandas else frame[name].drop_nulls()
            _check_cells(name, column.to_list(), dtype)
    if is_pandas:
        return frame.to_numpy(dtype=float, na_value=np.nan)
    return frame.cast(float).to_numpy()


def check_same_columns(items: Iterable[Any]) -> None:
    """Frames that belong together must name their columns alike."""
    names = {tuple(item.columns): None for item in items if is_frame(item)}
    if len(names) > 1:
        first, second = (f"{list(columns)!s:.70}" for columns in list(names)[:2])
        raise ValueError(
            f"The frames' columns differ: {first} and {second}. Give all the same, in one order."
        )


def _is_numeric(dtype: Any) -> bool:
    if hasattr(dtype, "is_numeric"):
        return dtype.is_numeric()
    return dtype.kind in "biuf"


def _check_cells(name: object, cells: list[Any], dtype: object) -> None:
    if str(dtype) == "category":
        _refuse(name, "holds categories")
    for cell in cells:
        if isinstance(cell, str) and _DECIMAL_COMMA.fullmatch(cell):
            raise ValueError(
                f"Column {name!r} holds text such as {cell!r}, which looks like a decimal "
                "comma. Read the file with decimal=',' (polars: decimal_comma=True)."
            )
        if isinstance(cell, complex) or not isinstance(cell, Number | np.bool_):
            _refuse(name, f"holds {type(cell).__name__} values such as {cell!r:.40}")


def _refuse(name: object, reason: str) -> None:
    raise ValueError(
        f"Column {name!r} {reason}, but every column must be a reading at one grid point. "
        "Drop it, make it the index, or pick the curves' columns with a ColumnTransformer."
    )
