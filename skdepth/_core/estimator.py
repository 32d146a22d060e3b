"""What every estimator shares: checked parameters, threads and a saved form."""

import copy
import inspect
from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache
from typing import Any, Self

import numpy as np
from sklearn.base import BaseEstimator
from sklearn.utils import Tags
from sklearn.utils.validation import check_is_fitted

from .._saved import FORMAT_VERSION, Saved
from .docstrings import documented
from .parallel import Workers
from .params import Constraint, check_params
from .typing import Array


class TooFewCurvesError(ValueError):
    """The sample is smaller than the method can work with."""


class Estimator(Saved, BaseEstimator):
    """An estimator that counts as fitted only once a ``fit`` has run to its end."""

    # Constraints on the parameters that are this class's own. ``params.py`` has the shared ones.
    _constraints: dict[str, Constraint] = {}

    def __init_subclass__(cls, **options: Any) -> None:
        if "groups" in inspect.signature(getattr(cls, "fit", lambda: None)).parameters:
            # A splitter's ``groups`` reach ``fit`` only after ``set_fit_request(groups=True)``.
            cls.__metadata_request__fit = {"groups": False}
        super().__init_subclass__(**options)
        documented(cls)

    @classmethod
    def _get_param_names(cls) -> list[str]:
        """scikit-learn reads the signature at every call, which costs more than a small fit."""
        return list(_param_names(cls, cls.__init__))  # type: ignore[arg-type]

    @contextmanager
    def _fitting(self) -> Iterator[None]:
        self._check_params()
        for stale in ("format_version_", "feature_names_in_"):
            self.__dict__.pop(stale, None)
        yield
        self.format_version_ = FORMAT_VERSION

    def _as_if_fitted(self) -> Self:
        """A shallow copy whose public methods can be called before ``fit`` has ended."""
        fitted = copy.copy(self)
        fitted.format_version_ = FORMAT_VERSION
        return fitted

    def _check_params(self) -> None:
        check_params(self._name, self._constraints, **self.get_params(deep=False))

    def _check_fitted(self) -> None:
        if not self.__sklearn_is_fitted__():
            check_is_fitted(self)

    @property
    def _name(self) -> str:
        return type(self).__name__

    @property
    def _workers(self) -> Workers:
        verbose = bool(getattr(self, "verbose", False))
        return Workers(getattr(self, "n_jobs", None), verbose, self._name)

    def __sklearn_is_fitted__(self) -> bool:
        if "format_version_" in vars(self):
            return True
        # A user's own ``fit`` need not call ours, so scikit-learn's convention applies to it.
        learned = any(name.endswith("_") for name in vars(self))
        return learned and is_overridden(self, "fit")

    def __sklearn_tags__(self) -> Tags:
        tags = super().__sklearn_tags__()
        tags.input_tags.three_d_array = True
        return tags


@lru_cache(maxsize=256)
def _param_names(cls: type, init: object) -> list[str]:
    return super(Estimator, cls)._get_param_names()  # type: ignore[misc]


def is_overridden(estimator: object, method: str) -> bool:
    """Whether the estimator's method of this name was written outside skdepth."""
    function = getattr(type(estimator), method, None)
    return function is not None and not function.__module__.startswith("skdepth.")


def require_curves(n_curves: int, least: int, owner: str) -> None:
    if n_curves < least:
        raise TooFewCurvesError(
            f"{owner} needs at least {least} curves, but got {n_curves} sample(s)."
        )


def is_customised(depth: object) -> bool:
    """Whether a user has replaced a public method, which our shortcuts would bypass."""
    return any(is_overridden(depth, name) for name in ("fit", "transform", "score_samples"))


def as_columns(scores: Any, n_curves: int, owner: str) -> Array:
    """Check that an estimator's scores are finite, and shape them as a row for each curve."""
    columns = np.asarray(scores, dtype=float)
    if columns.ndim not in (1, 2) or len(columns) != n_curves:
        raise ValueError(
            f"{owner} must give one score for each of the {n_curves} curves, but gave an array "
            f"of shape {columns.shape}."
        )
    return check_finite(columns, owner).reshape(n_curves, -1)


def check_finite(scores: Array, owner: str) -> Array:
    """Return the scores, or raise if one is NaN or infinite."""
    if not np.isfinite(scores).all():
        raise ValueError(
            f"{owner} overflowed on these values, or divided by zero. Rescale them, or use a "
            "method built on ranks, such as ModifiedBandDepth."
        )
    return scores
