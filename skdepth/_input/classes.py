"""Class labels."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from sklearn.utils import assert_all_finite, column_or_1d
from sklearn.utils.multiclass import check_classification_targets

from .._core.typing import Array
from .curves import Curves


def encode_classes(y: Any, n_curves: int, least: int, owner: str) -> tuple[Array, Array]:
    """The distinct labels, and each curve's place among them.

    There must be two classes or more, each of at least ``least`` curves.
    """
    if y is None:
        raise ValueError(f"{owner} requires y to be passed, but the target y is None.")
    y = column_or_1d(y, warn=True)
    if len(y) != n_curves:
        raise ValueError(f"X has {n_curves} curves but y has {len(y)} labels. Give one for each.")
    if y.dtype == object and (missing := [i for i, label in enumerate(y) if label is None]):
        raise ValueError(f"y has no label for curve {missing[0]}. Drop the unlabelled curves.")
    assert_all_finite(y, input_name="y")
    check_classification_targets(y)
    classes, codes, sizes = np.unique(y, return_inverse=True, return_counts=True)
    if len(classes) < 2:
        raise ValueError(f"{owner} needs at least two classes, but y has one class.")
    if sizes.min() < least:
        raise ValueError(
            f"Class {classes.tolist()[sizes.argmin()]!r} has {sizes.min()} curve(s), but {owner} "
            f"needs at least {least} in each class. Add curves to it, merge it or drop it."
        )
    return classes, codes


def by_class(curves: Curves, codes: Array) -> Iterator[Curves]:
    return (curves.take(codes == k) for k in range(codes.max() + 1))
