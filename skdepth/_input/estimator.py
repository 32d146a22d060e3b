"""The base of estimators that read curves, and check new curves against the fitted grid."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any, Self

import numpy as np
import pandas as pd
from sklearn import get_config
from sklearn.utils.validation import validate_data

from .._core.estimator import Estimator, check_finite, require_curves
from .._core.typing import Array, CurvesLike
from .classes import encode_groups
from .containers import to_pandas
from .curves import Curves
from .matching import ONE_GRID, OTHER_POINTS, Layout, conform, match, order_to_match
from .reading import holds_curves, numeric_headers, read_curves
from .tables import is_frame


class CurveEstimator(Estimator):
    """An estimator whose new curves must match the fitted grid and channels."""

    _needs_ordered_points = False

    @property
    def _takes_gaps(self) -> bool:
        return self.__sklearn_tags__().input_tags.allow_nan

    def least_curves(self, curves: Curves) -> int:
        """Give the size of the smallest sample that ``fit`` accepts.

        Returns
        -------
        int
            The size, for curves with these points and channels.
        """
        self._check_params()
        return self._least_curves(curves)

    def _least_curves(self, curves: Curves) -> int:
        return 1

    @contextmanager
    def _fitting_on(self, X: CurvesLike, groups: Any = None, *, least: int = 0) -> Iterator[Curves]:
        with self._fitting():
            X = to_pandas(X)
            curves = read_curves(X, gaps=self._takes_gaps)
            if groups is not None:
                curves = replace(curves, groups=encode_groups(groups, X, len(curves)))
            if self._needs_ordered_points and len(curves.grid.axes) > 1:
                raise ValueError(
                    f"{self._name} follows the points of a curve in order, and a surface has "
                    "no such order. ModifiedBandDepth and DirectionalOutlyingness take surfaces."
                )
            require_curves(len(curves), least or self._least_curves(curves), self._name)
            self._check_column_names(X, reset=True)
            self._grid, self._labels = curves.grid, curves.labels
            self.n_features_in_ = curves.n_points
            self.n_channels_in_ = curves.n_channels
            yield curves

    def read_curves(self, X: CurvesLike) -> Curves:
        """Validate input against the fitted grid and channels.

        Returns
        -------
        Curves of shape (n_curves, n_points, n_channels)
            The same curves, in the form that the hooks receive.
        """
        self._check_fitted()
        if isinstance(X, Curves):
            return X
        X = to_pandas(X)
        self._check_column_names(X, reset=False)
        curves = read_curves(X, self._grid, gaps=self._takes_gaps)
        if curves.flat:
            self._check_width(curves, ONE_GRID)
        return conform(curves, self._layout)

    @property
    def _layout(self) -> Layout:
        return Layout(self._grid, self._labels, self.n_channels_in_)

    def _check_mergeable(self, other: Self) -> None:
        """Raise unless both are fitted on the same points and channels, in the same order."""
        self._check_fitted()
        other._check_fitted()
        match(other._layout, self._layout, None)

    def _check_width(self, curves: Curves, cure: str) -> None:
        """Refuse a table of another width in the words that scikit-learn's checks ask for."""
        if curves.n_points != self.n_features_in_:
            raise ValueError(
                f"X has {curves.n_points} features, but {self._name} is expecting "
                f"{self.n_features_in_} features as input, one for each grid point. {cure}"
            )

    def _check_column_names(self, X: CurvesLike, *, reset: bool) -> None:
        """Check the names as scikit-learn does, where they are names and ``X`` is a table."""
        named = is_frame(X) or hasattr(self, "feature_names_in_")
        if not named or len(getattr(X, "shape", ())) != 2 or holds_curves(X):
            return
        if is_frame(X) and X.columns.inferred_type.startswith("mixed"):
            return  # scikit-learn takes no names from two levels, and refuses a mixture
        if reset or (points := numeric_headers(X)) is None:
            validate_data(self, X, reset=reset, skip_check_array=True)
            return
        # Headers that are numbers are counted and put in order once the curves have been read.
        known = order_to_match(points, self._labels.points) is not None
        if len(points) == self.n_features_in_ and not known:
            try:
                validate_data(self, X, reset=False, skip_check_array=True)
            except ValueError as error:
                raise ValueError(f"{error}{OTHER_POINTS}") from None

    def _finite(self, scores: Array) -> Array:
        return check_finite(scores, self._name)

    @property
    def _container(self) -> str:
        """What ``set_output``, or else scikit-learn's configuration, asks for."""
        own = getattr(self, "_sklearn_output_config", {})
        return own.get("transform") or get_config()["transform_output"]

    def _keep_index(self, columns: Array, X: CurvesLike) -> Any:
        """For pandas output, scikit-learn 1.6 keeps a DataFrame's index but not a Series'."""
        if hasattr(X, "to_frame") and hasattr(X, "iloc") and self._container == "pandas":
            return pd.DataFrame(columns, X.index)
        return columns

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
