"""The default final classifier, and its saved form."""

from typing import Any


def logistic_regression(C: float) -> Any:
    """A logistic regression with this inverse penalty."""
    from sklearn.linear_model import LogisticRegression

    # L-BFGS sets the BLAS threads of NumPy and SciPy against each other, and is slower.
    model = LogisticRegression(solver="newton-cg")
    # scikit-learn 1.10 replaces C by alpha = 1 / C.
    return model.set_params(**({"alpha": 1 / C} if "alpha" in model.get_params() else {"C": C}))


def to_arrays(model: Any) -> list[dict[str, Any]]:
    """The fitted attributes of each step, which unlike the steps outlive scikit-learn's version."""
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
