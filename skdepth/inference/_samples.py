"""Read the samples that a test compares."""

from typing import Any

import numpy as np

from .._core.typing import Array, CurvesLike
from .._input.curves import Curves
from .._input.matching import Layout, conform
from .._input.reading import read_curves


def read_alike(sample: CurvesLike, first: Curves, source: str) -> Curves:
    """Validate a sample that must have the grid and channels of ``first``."""
    return conform(read_curves(sample, first.grid), Layout.of(first), source)


def read_groups(groups: Any, n_curves: int) -> tuple[Array, Array]:
    """The distinct labels in ascending order, and each curve's place among them."""
    labels = np.asarray(groups)
    if labels.shape not in ((n_curves,), (n_curves, 1)):
        raise ValueError(
            f"X has {n_curves} curves, but groups has shape {labels.shape}. Give one label for "
            "each curve."
        )
    labels = labels.ravel()
    # NumPy turns NaN in a list of strings into text, so a list is searched as it came.
    missing = _missing(np.array(groups, object).ravel() if isinstance(groups, list) else labels)
    if missing.any():
        raise ValueError(
            f"groups has no label for curve {missing.argmax()} (counting from 0). Drop the "
            "unlabelled curves."
        )
    try:
        names, codes, sizes = np.unique(labels, return_inverse=True, return_counts=True)
    except TypeError:
        raise ValueError("groups mixes labels of several types. Make them all strings.") from None
    if len(names) < 2:
        raise ValueError("group_test needs at least two groups, but all labels are the same.")
    if sizes.min() < 2:
        raise ValueError(
            f"Group {names.tolist()[sizes.argmin()]!r} has one curve, but group_test needs at "
            "least 2 in each group. Merge it or drop it. To test one curve, use envelope_test."
        )
    return names, codes


def _missing(labels: Array) -> Array:
    if labels.dtype != object:
        return labels != labels
    import pandas as pd

    return pd.isna(labels)
