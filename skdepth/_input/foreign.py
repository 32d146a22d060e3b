"""Hand some of the caller's curves to an estimator that may not be one of ours."""

from typing import Any

import numpy as np
from sklearn.utils import get_tags

from .._core.typing import Array, CurvesLike
from .curves import Curves
from .estimator import CurveEstimator
from .fda import to_fdatagrid
from .reading import read_curves
from .records import Records, read_records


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


def take_per_curve(params: dict[str, Any], rows: Array, n_curves: int) -> dict[str, Any]:
    """Fit parameters, of which those with a value for each curve are cut to these rows."""

    def is_per_curve(value: Any) -> bool:
        is_list = isinstance(value, list | tuple)
        return len(value) == n_curves if is_list else getattr(value, "shape", ())[:1] == (n_curves,)

    return {k: take_rows(v, rows) if is_per_curve(v) else v for k, v in params.items()}


def copy_input_attributes(source: Any, target: Any) -> None:
    for name in ("n_features_in_", "feature_names_in_"):
        if hasattr(source, name):
            setattr(target, name, getattr(source, name))


def check_whole(detector: Any, X: CurvesLike, *, fitted: bool = False) -> None:
    """Raise the input errors of our own estimators now, while rows keep the caller's numbers."""
    first = first_step(detector)
    if not isinstance(first, CurveEstimator):
        return
    if takes_gaps(first):
        if isinstance(given := read_records(X), Curves):
            Records.of(given)
    elif fitted:
        first.read_curves(X)
    else:
        read_curves(X)


def as_input(estimator: Any, curves: Curves) -> Any:
    """A new array, or an ``FDataGrid`` if the caller gave one and the estimator can read it."""
    libraries = {cls.__module__.partition(".")[0] for cls in type(first_step(estimator)).__mro__}
    needs_grid = curves.fdata is not None or not curves.grid.even
    if needs_grid and libraries & {"skdepth", "skfda"}:
        return to_fdatagrid(curves.values, curves.grid, curves.fdata)
    values = curves.values.reshape(len(curves), *curves.grid.shape, -1).copy()
    return values[:, :, 0] if values.shape[2:] == (1,) else values


def first_step(estimator: Any) -> Any:
    """The estimator itself, or the first step of a pipeline."""
    return first_step(estimator.steps[0][1]) if hasattr(estimator, "steps") else estimator


def takes_gaps(estimator: Any) -> bool:
    """Whether an estimator, or a pipeline's first step, declares that it accepts NaN."""
    first = first_step(estimator)
    return hasattr(first, "__sklearn_tags__") and get_tags(first).input_tags.allow_nan
