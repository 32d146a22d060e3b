"""Constraints on parameters. A name has the same constraint in every class that uses it."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from numbers import Integral, Real
from typing import Any

import numpy as np
from sklearn.base import is_classifier
from sklearn.utils import check_random_state

from .typing import Seed


@dataclass(frozen=True)
class Constraint:
    """A test of a value, and its description for errors. ``a | b`` allows what either does."""

    allows: Callable[[Any], bool]
    text: str

    def __or__(self, other: "Constraint") -> "Constraint":
        return Constraint(
            lambda v: self.allows(v) or other.allows(v), f"{self.text} or {other.text}"
        )


def is_whole(value: object) -> bool:
    return type(value) is int or (isinstance(value, Integral) and not isinstance(value, bool))


def whole(least: int, most: float = math.inf) -> Constraint:
    limits = f"of at least {least}" if most == math.inf else f"from {least} to {most}"
    return Constraint(lambda v: is_whole(v) and least <= v <= most, f"an integer {limits}")


def number(low: float, high: float, ends: str = "()") -> Constraint:
    """A real number in an interval whose ends are written as brackets."""

    def allows(value: Any) -> bool:
        if isinstance(value, bool) or not isinstance(value, Real):
            return False
        on_an_end = (value == low and ends[0] == "[") or (value == high and ends[1] == "]")
        return on_an_end or low < float(value) < high

    return Constraint(allows, f"a number in {ends[0]}{low:g}, {high:g}{ends[1]}")


def one_of(*options: str) -> Constraint:
    return Constraint(
        lambda v: isinstance(v, str) and v in options, " or ".join(map(repr, options))
    )


def estimator_with(method: str, text: str) -> Constraint:
    def allows(value: object) -> bool:
        is_estimator = hasattr(value, "get_params") and not isinstance(value, type)
        return is_estimator and hasattr(value, method)

    return Constraint(allows, text)


NONE = Constraint(lambda v: v is None, "None")
FLAG = Constraint(lambda v: isinstance(v, bool | np.bool_), "True or False")
POSITIVE = number(0, math.inf)
DEPTH = Constraint(
    lambda v: hasattr(v, "fit") and hasattr(v, "score_samples") and not isinstance(v, type),
    "a depth such as ModifiedBandDepth(), or any object with fit and score_samples,",
)
ORDERING = DEPTH | estimator_with("fit_columns", "an Extremality()")
_PREDICTOR = estimator_with("predict", "a predictor")

_SHARED: dict[str, Constraint] = {
    "classifier": Constraint(lambda v: _PREDICTOR.allows(v) and is_classifier(v), "a classifier")
    | NONE,
    "contamination": number(0, 0.5, "(]") | one_of("auto"),
    "depth": DEPTH | NONE,
    "factor": POSITIVE,
    "max_reference": whole(2) | NONE,
    "max_work": number(0, math.inf, "(]"),
    "min_coverage": number(0, 1, "[]"),
    "modified": FLAG,
    "n_jobs": Constraint(lambda v: is_whole(v) and v != 0, "a non-zero integer") | NONE,
    "n_points": whole(1),
    "n_projections": whole(1),
    "n_samples": whole(1),
    "order": whole(2),
    "pointwise": one_of("mahalanobis", "projection"),
    "random_state": whole(0, 2**32 - 1)
    | Constraint(lambda v: isinstance(v, np.random.RandomState), "a RandomState")
    | NONE,
    "stepwise": FLAG,
    "support_fraction": number(0, 1, "(]") | NONE,
    "trim": number(0, 1, "[)"),
    "verbose": FLAG | whole(0),
}


def check_params(owner: str, constraints: Mapping[str, Constraint], /, **params: object) -> None:
    """Test each parameter by the owner's constraint on it, or else by the shared one."""
    for name, value in params.items():
        constraint = constraints.get(name) or _SHARED.get(name)
        if constraint is not None and not constraint.allows(value):
            raise ValueError(
                f"The {name!r} parameter of {owner} must be {constraint.text}. "
                f"Got {value!r} instead."
            )


def count_of(share: float, total: int) -> int:
    """``floor(share * total)``, allowing for rounding such as 0.29 * 100 = 28.999..."""
    return math.floor(share * total + 1e-9)


def generator(seed: Seed) -> np.random.Generator:
    """NumPy's newer kind of generator, for a ``random_state`` in scikit-learn's sense."""
    if isinstance(seed, int | np.integer):
        return np.random.default_rng(seed)
    return np.random.default_rng(check_random_state(seed).randint(2**31 - 1))
