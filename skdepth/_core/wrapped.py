"""What every wrapper must know of the estimator that a caller hands it."""

import inspect
from typing import Any

from sklearn import get_config
from sklearn.frozen import FrozenEstimator
from sklearn.utils.metadata_routing import get_routing_for_object
from sklearn.utils.validation import has_fit_parameter


def is_frozen(estimator: Any) -> bool:
    """Whether the caller has fitted the estimator, and asks that it is used as it is."""
    return isinstance(estimator, FrozenEstimator)


def refuse_frozen(estimator: Any, reason: str) -> None:
    if is_frozen(estimator):
        raise ValueError(
            f"A FrozenEstimator cannot be used here, because {reason}. Pass the estimator itself, "
            "or call the fitted one directly."
        )


def is_search(estimator: Any) -> bool:
    """Whether it is one of scikit-learn's searches, whose ``groups`` are for their splitter."""
    return any(cls.__name__ in ("BaseSearchCV", "RFECV") for cls in type(estimator).__mro__)


def groups_for(estimator: Any, groups: Any) -> dict[str, Any]:
    """The arguments that give ``groups`` to the estimator's ``fit``, if it can take them."""
    if groups is None or is_frozen(estimator):
        return {}
    if has_fit_parameter(estimator, "groups"):
        return {"groups": groups}
    if get_config()["enable_metadata_routing"]:
        asks = get_routing_for_object(estimator).consumes("fit", ["groups"])
        return {"groups": groups} if asks else {}
    if hasattr(estimator, "steps"):
        steps = [(name, step) for name, step in estimator.steps if hasattr(step, "fit")]
        return {
            f"{name}__{key}": groups for name, step in steps for key in groups_for(step, groups)
        }
    parameters = inspect.signature(estimator.fit).parameters.values()
    if not any(p.kind is p.VAR_KEYWORD for p in parameters):
        return {}
    if is_search(estimator) or not estimator.fit.__module__.startswith("sklearn."):
        return {"groups": groups}
    # Without routing, most of scikit-learn's other meta-estimators refuse any ``**params``.
    inner = getattr(estimator, "estimator", getattr(estimator, "regressor", None))
    hands_on = type(estimator).__name__ in ("CalibratedClassifierCV", "TransformedTargetRegressor")
    return groups_for(inner, groups) if hands_on and inner is not None else {}
