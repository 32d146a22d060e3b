"""Read the samples that a test compares, and what is known of each curve."""

from datetime import date, timedelta
from typing import Any

import numpy as np
import pandas as pd

from .._core.typing import Array, CurvesLike
from .._input.classes import warn_if_reordered
from .._input.containers import to_pandas
from .._input.curves import Curves
from .._input.matching import Layout, conform
from .._input.reading import read_curves
from .._input.warning import warn


def read_alike(sample: CurvesLike, first: Curves, source: str) -> Curves:
    """Validate a sample that must have the grid and channels of ``first``."""
    return conform(read_curves(sample, first.grid), Layout.of(first), source)


def read_labels(
    labels: Any, curves: Curves, name: str, *, own_order: bool = False
) -> tuple[Array, Array]:
    """The distinct labels in ascending order, and each curve's place among them.

    With ``own_order``, an ordered categorical keeps its order, such as low, middle and high.
    """
    values = _column(labels, curves, name, "label")
    if own_order and getattr(getattr(labels, "dtype", None), "ordered", False):
        ordered = pd.Categorical(labels).remove_unused_categories()
        return np.asarray(ordered.categories), ordered.codes.astype(int)
    try:
        return np.unique(values, return_inverse=True)
    except TypeError:
        raise ValueError(f"{name} mixes labels of several types. Make them all strings.") from None


def read_subjects(subjects: Any, curves: Curves) -> Array | None:
    return None if subjects is None else read_labels(subjects, curves, "subjects")[1]


def read_predictor(predictor: Any, curves: Curves) -> Array:
    numbers = _numbers(_column(predictor, curves, "predictor", "number"), "predictor")
    if numbers is None:
        raise ValueError("predictor must hold numbers. To compare categories, use group_test.")
    if not np.ptp(numbers):
        raise ValueError("predictor is the same for all curves, so it can have no slope.")
    return numbers


def read_covariates(covariates: Any, curves: Curves) -> Array:
    """A column for each covariate that is a number, and for each category of the others."""
    table, columns = to_pandas(covariates), [np.empty((len(curves), 0))]
    if hasattr(table, "columns") or isinstance(table, dict):
        named = [(f"Covariate {name!r}", column) for name, column in table.items()]
    elif np.ndim(table) == 2:
        if len(table) != len(curves):
            raise ValueError(
                f"X has {len(curves)} curves, but covariates has shape {np.shape(table)}. Give a "
                "row for each curve, and a column for each covariate."
            )
        cells = np.array(table, object if isinstance(table, list) else None)
        named = [(f"Covariate {k}", column) for k, column in enumerate(cells.T)]
    else:
        named = [] if table is None else [("covariates", table)]
    for name, column in named:
        values = _column(column, curves, name, "value")
        declared = getattr(column, "dtype", "") == "category"
        numbers = None if declared else _numbers(values, name)
        if numbers is None:
            categories, codes = read_labels(values, curves, name)
            if not declared and len(categories) > 2 and _look_like_numbers(categories):
                warn(
                    f"{name} holds numbers as text, so each of its {len(categories)} values is "
                    "taken for a category. Pass a DataFrame in which that column has the type "
                    "float, or the type 'category' if that is meant."
                )
            numbers = codes[:, None] == np.arange(1, len(categories))
        columns.append(numbers)
    return np.column_stack(columns)


def _column(given: Any, curves: Curves, name: str, item: str) -> Array:
    """One item for each curve, matched by position, with none missing."""
    values, n = np.asarray(given), len(curves)
    if values.shape not in ((n,), (n, 1)):
        raise ValueError(
            f"X has {n} curves, but {name} has shape {values.shape}. Give one {item} for each "
            "curve."
        )
    # NumPy turns NaN in a list of strings into text, so a list is searched as it came.
    missing = _missing(np.array(given, object) if isinstance(given, list) else values)
    if missing.any():
        raise ValueError(
            f"{name} has no {item} for curve {missing.argmax()} (counting from 0). Drop the curves "
            "that have none."
        )
    warn_if_reordered(given, curves.names, name)
    return values.ravel()


def _look_like_numbers(texts: Array) -> bool:
    return not np.isnan(pd.to_numeric(texts, errors="coerce").astype(float)).any()


def _missing(values: Array) -> Array:
    if values.dtype != object:
        return values != values
    return pd.isna(values)


def _numbers(values: Array, name: str) -> Array | None:
    """The values as floats, or None if they are categories."""
    values = np.array(values.tolist()) if values.dtype == object else values
    if values.dtype.kind in "mM" or isinstance(values[0], date | timedelta):
        raise ValueError(f"{name} holds dates or durations. Give them as numbers, such as days.")
    if values.dtype.kind not in "biuf":
        return None
    if np.isinf(values).any():
        raise ValueError(
            f"{name} is infinite for curve {np.isinf(values).argmax()}. Drop that curve."
        )
    return values.astype(float)
