"""Hand some of the caller's curves to an estimator that may not be one of ours."""

from typing import Any

import numpy as np

from .._base import CurveEstimator
from .._typing import Array, CurvesLike


def count_rows(X: CurvesLike) -> int:
    if hasattr(X, "__len__") and not hasattr(X, "tocsr"):
        return len(X)
    return X.shape[0] if hasattr(X, "shape") else len(np.asarray(X))


def take_rows(X: Any, rows: Array) -> Any:
    """These rows of ``X``, in the form that ``X`` has."""
    if hasattr(X, "iloc"):
        return X.iloc[rows]
    if isinstance(X, list | tuple):
        return [X[row] for row in rows]
    if hasattr(X, "tocsr"):
        return X.tocsr()[rows]
    return (X if hasattr(X, "__getitem__") else np.asarray(X))[rows]


def copy_input_attributes(source: Any, target: Any) -> None:
    for name in ("n_features_in_", "feature_names_in_"):
        if hasattr(source, name):
            setattr(target, name, getattr(source, name))


def check_whole(detector: Any, X: CurvesLike) -> None:
    """Raise the input errors of our own estimators now, while rows keep the caller's numbers."""
    first = detector.steps[0][1] if hasattr(detector, "steps") else detector
    if isinstance(first, CurveEstimator):
        first._check_input(X)
