"""The base of transformers whose output is curves again."""

from typing import Any, Self

import numpy as np
import pandas as pd
from sklearn.base import TransformerMixin

from .._core.typing import CurvesLike
from .._input.estimator import CurveEstimator


class CurvePreprocessor(TransformerMixin, CurveEstimator, auto_wrap_output_keys=None):
    """Honours ``set_output`` by itself, as scikit-learn can wrap only 2-D arrays."""

    def __init_subclass__(cls, **kwargs: Any) -> None:
        super().__init_subclass__(auto_wrap_output_keys=None, **kwargs)

    def set_output(self, *, transform: str | None = None) -> Self:
        """Choose the container that ``transform`` returns.

        A 2-D array becomes a table. With "pandas", ``GridInterpolator`` gives named channels two
        levels of columns. Other curves with channels, and an ``FDataGrid``, stay as they are, or
        become the one column of a DataFrame if that keeps the names of the curves.

        {set_output}
        """
        if transform is not None:
            self._sklearn_output_config = {"transform": transform}  # the name that clone copies
        return self

    def _as_asked(self, result: Any, index: Any) -> Any:
        container = self._container
        is_table = isinstance(result, np.ndarray) and result.ndim == 2
        if container == "polars" and is_table:
            import polars as pl

            return pl.DataFrame(result, list(self.get_feature_names_out()), orient="row")
        if container != "pandas" or (index is None and not is_table):
            return result
        if is_table:
            return pd.DataFrame(result, index, self.get_feature_names_out())
        cells = (
            np.fromiter(result, object, len(result)) if isinstance(result, np.ndarray) else result
        )
        return pd.DataFrame({"curves": cells}, index)


def index_for(X: CurvesLike, names: Any, result: Any) -> Any:
    """The labels for a result's rows: the caller's index, or the curves' names if it drops them."""
    if hasattr(X, "iloc"):
        return X.index
    return names if isinstance(result, np.ndarray) else None
