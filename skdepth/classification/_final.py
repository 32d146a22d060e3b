"""The final classifier of a stacked model: its default, its calibration and its saved form."""

from typing import Any

import numpy as np
from sklearn.base import clone

from .._core.typing import Array
from .._input.classes import rows_by_class
from .._stats.calibration import fit_sharpness


def logistic_regression(C: float) -> Any:
    """A logistic regression with this inverse penalty."""
    from sklearn.linear_model import LogisticRegression

    # L-BFGS sets the BLAS threads of NumPy and SciPy against each other, and is slower.
    model = LogisticRegression(solver="newton-cg")
    # scikit-learn 1.10 replaces C by alpha = 1 / C.
    return model.set_params(**({"alpha": 1 / C} if "alpha" in model.get_params() else {"C": C}))


def class_scores(model: Any, features: Array) -> Array:
    """A fitted classifier's score for each class, also if there are only two."""
    if not hasattr(model, "decision_function"):
        return model.predict_proba(features)
    scores = model.decision_function(features)
    if scores.ndim == 2 and scores.shape[1] != len(model.classes_):
        raise ValueError("The final classifier must give one score a class, as with 'ovr'.")
    return np.column_stack([-scores, scores]) / 2 if scores.ndim == 1 else scores


def temper(model: Any, features: Array, labels: Array, folds: Array) -> Array:
    """Make a fitted logistic regression no more confident than cross-validation supports.

    Its coefficients are all shrunk by one factor, which changes no prediction. Returns the
    cross-validated scores of the training curves, shrunk likewise. A class that lies wholly in
    one fold cannot be validated, and keeps its plain scores.
    """
    codes, scores = model.classes_.searchsorted(labels), class_scores(model, features)
    spread_out = np.array([np.ptp(folds[rows]) > 0 for rows in rows_by_class(codes)])[codes]
    for fold in np.unique(folds[spread_out]):
        own = spread_out & (folds == fold)
        scores[own] = class_scores(clone(model).fit(features[~own], labels[~own]), features[own])
    if spread_out.any():
        factor = fit_sharpness(scores[spread_out], codes[spread_out], most=1.0)
        regression = _steps(model)[-1]
        regression.coef_ *= factor
        regression.intercept_ *= factor
        scores *= factor
    return scores


def to_arrays(model: Any) -> list[dict[str, Any]]:
    """The fitted attributes of each step, which any later scikit-learn can load."""
    return [
        {name: value for name, value in vars(step).items() if name.endswith("_")}
        for step in _steps(model)
    ]


def from_arrays(model: Any, arrays: list[dict[str, Any]]) -> Any:
    """Give an unfitted model the attributes that ``to_arrays`` took from a fitted one."""
    for step, attributes in zip(_steps(model), arrays, strict=True):
        vars(step).update(attributes)
    return model


def _steps(model: Any) -> list[Any]:
    return [step for _, step in model.steps] if hasattr(model, "steps") else [model]
