"""What every estimator shares: checked parameters, checked input and versioned state."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
from sklearn import get_config
from sklearn.base import BaseEstimator
from sklearn.utils import Tags
from sklearn.utils.validation import check_is_fitted, validate_data

from ._curves import Curves, check_alike, holds_curves, read_curves
from ._frames import is_frame
from ._parallel import Workers
from ._params import Rule, check_params
from ._typing import Array, CurvesLike

# Raise this when fitted state changes shape, and migrate older state in ``__setstate__``.
FORMAT_VERSION = 1


class TooFewCurvesError(ValueError):
    """The sample is smaller than the method can work with."""


class Estimator(BaseEstimator):
    """An estimator that counts as fitted only once a ``fit`` has run to its end."""

    _rules: dict[str, Rule] = {}

    @contextmanager
    def _fitting(self) -> Iterator[None]:
        self._check_params()
        for stale in ("format_version_", "feature_names_in_"):
            self.__dict__.pop(stale, None)
        yield
        self.format_version_ = FORMAT_VERSION

    def _check_params(self) -> None:
        check_params(self._name, self._rules, **self.get_params(deep=False))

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
        return "format_version_" in vars(self)

    def __sklearn_tags__(self) -> Tags:
        tags = super().__sklearn_tags__()
        tags.input_tags.three_d_array = True
        return tags

    def __setstate__(self, state: dict[str, Any]) -> None:
        saved = state.get("format_version_", FORMAT_VERSION)
        if saved > FORMAT_VERSION:
            raise ValueError(
                f"This {self._name} was saved in format {saved} by a newer skdepth; this one "
                f"reads formats up to {FORMAT_VERSION}. Upgrade skdepth, or fit it again."
            )
        super().__setstate__(state)


class CurveEstimator(Estimator):
    """An estimator whose new curves must match the fitted grid and channels."""

    _needs_ordered_points = False

    def _least_curves(self, curves: Curves) -> int:
        """The size of the smallest sample that the method can be fitted on."""
        return 1

    def _check_input(self, X: CurvesLike) -> None:
        """Raise what ``fit`` would raise about the form of ``X``."""
        read_curves(X)

    @contextmanager
    def _fitting_on(self, X: CurvesLike) -> Iterator[Curves]:
        with self._fitting():
            curves = read_curves(X)
            if self._needs_ordered_points and len(curves.grid.axes) > 1:
                raise ValueError(
                    f"{self._name} follows the points of a curve in order, and a surface has "
                    "no such order. ModifiedBandDepth and DirectionalOutlyingness take surfaces."
                )
            require_curves(len(curves), self._least_curves(curves), self._name)
            self._check_column_names(X, reset=True)
            self._grid = curves.grid
            self.n_features_in_ = curves.n_points
            self.n_channels_in_ = curves.n_channels
            yield curves

    def _read(self, X: CurvesLike) -> Curves:
        self._check_fitted()
        if isinstance(X, Curves):
            return X
        self._check_column_names(X, reset=False)
        curves = read_curves(X, self._grid)
        if curves.flat and curves.n_points != self.n_features_in_:
            raise ValueError(
                f"X has {curves.n_points} features, but {self._name} is expecting "
                f"{self.n_features_in_} features as input, one for each grid point. "
                "GridInterpolator brings curves to one grid."
            )
        check_alike(curves, self._grid, self.n_channels_in_, "those given to fit")
        return curves

    def _check_column_names(self, X: CurvesLike, *, reset: bool) -> None:
        """As scikit-learn does, unless ``X`` is no table of readings."""
        named = is_frame(X) or hasattr(self, "feature_names_in_")
        if named and len(getattr(X, "shape", ())) == 2 and not holds_curves(X):
            validate_data(self, X, reset=reset, skip_check_array=True)

    def _finite(self, scores: Array) -> Array:
        if not np.isfinite(scores).all():
            raise ValueError(
                f"{self._name} overflowed on these values. Rescale them, or use a method "
                "built on ranks, such as ModifiedBandDepth."
            )
        return scores

    @property
    def _container(self) -> str:
        """What ``set_output``, or else scikit-learn's configuration, asks for."""
        own = getattr(self, "_sklearn_output_config", {})
        return own.get("transform") or get_config()["transform_output"]

    def _keep_index(self, columns: Array, X: CurvesLike) -> Any:
        """For pandas output, scikit-learn 1.6 keeps a DataFrame's index but not a Series'."""
        if hasattr(X, "to_frame") and hasattr(X, "iloc") and self._container == "pandas":
            import pandas as pd

            return pd.DataFrame(columns, X.index)
        return columns

    def _locations(self) -> Array:
        """What the caller calls each point: its column name, grid value or position."""
        points = self._grid.axes[0] if self._grid.stated else np.arange(self.n_features_in_)
        return getattr(self, "feature_names_in_", points)

    def _names_out(self, names: list[str], input_features: Any) -> Array:
        """The answer of ``get_feature_names_out``, after scikit-learn's checks."""
        if input_features is not None:
            known = getattr(self, "feature_names_in_", input_features)
            if not np.array_equal(known, input_features):
                raise ValueError("input_features is not equal to feature_names_in_")
            # ColumnTransformer names one feature when a single column holds the curves.
            if len(input_features) not in (1, self.n_features_in_):
                raise ValueError(
                    "input_features should have length equal to number of features "
                    f"({self.n_features_in_}), got {len(input_features)}"
                )
        return np.array(names, dtype=object)


def require_curves(n_curves: int, least: int, owner: str) -> None:
    if n_curves < least:
        raise TooFewCurvesError(
            f"{owner} needs at least {least} curves, but got {n_curves} sample(s)."
        )
