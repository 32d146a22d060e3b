"""Class labels, and the groups that name replicates."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from sklearn.utils import assert_all_finite, column_or_1d
from sklearn.utils.multiclass import check_classification_targets

from .._core.typing import Array
from .curves import Curves
from .warning import warn


def read_labels(y: Any, n_curves: int, owner: str) -> Array:
    """The class label of each curve, as a 1-D array."""
    if y is None:
        raise ValueError(f"{owner} requires y to be passed, but the target y is None.")
    _check_none_missing(y, "y")
    y = column_or_1d(y, warn=True)
    if len(y) != n_curves:
        raise ValueError(f"X has {n_curves} curves but y has {len(y)} labels. Give one for each.")
    assert_all_finite(y, input_name="y")
    if y.dtype.kind not in "iubUS":  # scikit-learn would warn of classes with one curve each
        check_classification_targets(y)
    return y


def encode_classes(y: Any, n_curves: int, least: int, owner: str) -> tuple[Array, Array]:
    """The distinct labels, and each curve's place among them.

    There must be two classes or more, each of at least ``least`` curves.
    """
    y = read_labels(y, n_curves, owner)
    classes, codes, sizes = np.unique(y, return_inverse=True, return_counts=True)
    if len(classes) < 2:
        raise ValueError(f"{owner} needs at least two classes, but y has one class.")
    if sizes.min() < least:
        raise ValueError(
            f"Class {classes.tolist()[sizes.argmin()]!r} has {sizes.min()} curve(s), but {owner} "
            f"needs at least {least} in each class. Add curves to it, merge it or drop it."
        )
    return classes, codes


def rows_by_class(codes: Array) -> list[Array]:
    """The ascending rows of each code from 0 on."""
    return np.split(np.argsort(codes, kind="stable"), np.bincount(codes).cumsum()[:-1])


def by_class(curves: Curves, codes: Array) -> Iterator[Curves]:
    return (curves.take(rows) for rows in rows_by_class(codes))


def warn_if_reordered(given: Any, rows: Any, name: str) -> None:
    """Warn if a pandas column has the labels of the curves, ``rows``, in another order."""
    indexed = hasattr(given, "iloc") and hasattr(rows, "isin")
    if indexed and not rows.equals(given.index) and set(rows) == set(given.index):
        unique = given.index.is_unique
        warn(
            f"{name} has the rows of X in another order, but is matched by position. "
            + (
                "Select .loc[X.index] to match it by its index"
                if unique
                else "Take both from one table"
            )
            + ", or pass .to_numpy() if its order is right."
        )


def encode_groups(groups: Any, X: Any, n_curves: int) -> Array:
    """A number for each curve of ``X``, which the curves of one group share."""
    _check_none_missing(groups, "groups")
    warn_if_reordered(groups, getattr(X, "index", None), "groups")
    groups = np.asarray(groups)
    if groups.shape != (n_curves,):
        raise ValueError(
            f"X has {n_curves} curves but groups has shape {groups.shape}. Give one label for each."
        )
    numbers: dict[Any, int] = {}
    return np.array([numbers.setdefault(label, len(numbers)) for label in groups.tolist()])


def _check_none_missing(labels: Any, name: str) -> None:
    cells = np.asarray(labels)
    if cells.ndim and (
        cells.dtype == object or (cells.dtype.kind == "f" and np.isnan(cells).any())
    ):
        import pandas as pd

        missing = np.argwhere(pd.isna(cells))
        if len(missing):
            row = missing[0, 0]
            raise ValueError(
                f"Input {name} contains NaN or another missing value: it has no label for curve "
                f"{row}. Drop the unlabelled curves."
            )
