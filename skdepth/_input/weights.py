"""The weights of curves and of classes."""

from typing import Any

import numpy as np

from .._core.typing import Array


def read_weights(sample_weight: Any, n_curves: int) -> Array:
    """A weight for each curve: all ones if none are given."""
    weights = np.asarray(1 if sample_weight is None else sample_weight, dtype=float)
    weights = np.full(n_curves, weights) if weights.ndim == 0 else weights
    if weights.shape != (n_curves,):
        raise ValueError(
            f"X has {n_curves} curves but sample_weight has shape {weights.shape}. Give one "
            "weight for each."
        )
    if not (np.isfinite(weights).all() and weights.min() >= 0 and weights.any()):
        raise ValueError("Each sample_weight must be finite and at least 0, and not all zero.")
    return weights


def class_weights(class_weight: Any, classes: Array, present: Array, totals: Array) -> Array:
    """A weight for each class that is ``present``, given the ``totals`` of its curves' weights."""
    if not isinstance(class_weight, dict):
        return 1 / totals if class_weight == "balanced" else np.ones(len(totals))
    labels = classes.tolist()
    unknown = [label for label in class_weight if label not in labels]
    # A fold of cross-validation may lack a class, so extra labels are fine if none is left out.
    if unknown and any(label not in class_weight for label in labels):
        raise ValueError(
            f"class_weight names {unknown[0]!r}, but the labels are {labels!s:.200}. If a fold of "
            "cross-validation may lack that class, give every class a weight."
        )
    weights = np.array([class_weight.get(label, 1) for label in labels], dtype=float)[present]
    if not (np.isfinite(weights).all() and weights.min() >= 0 and weights.any()):
        raise ValueError("Each class_weight must be finite and at least 0, and not all zero.")
    return weights
