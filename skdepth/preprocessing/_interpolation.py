"""Bring curves with gaps, unequal lengths or their own time stamps to one grid."""

import warnings
from typing import Any, Self

import numpy as np
from sklearn import get_config
from sklearn.base import TransformerMixin
from sklearn.utils import Tags

from .._base import CurveEstimator
from .._fda import to_fdatagrid
from .._grid import Grid
from .._params import FLAG, NONE, one_of, whole
from .._typing import Array, CurvesLike
from ._records import Records, read_records

_LITTLE_OVERLAP = 0.05


class GridInterpolator(TransformerMixin, CurveEstimator, auto_wrap_output_keys=None):  # type: ignore[call-arg]
    """Interpolates curves linearly onto one grid, learned at ``fit``.

    Besides everything that the other estimators take, it accepts

    - NaN for a missing reading;
    - a list of arrays of unequal length, each (points,) or (points, channels), whose
      readings are one time step apart;
    - a list of ``(times, values)`` tuples, or of pandas Series or DataFrames indexed by
      time. Dates count in seconds from each curve's first;
    - an ``FDataIrregular``, and at ``transform`` an ``FDataGrid`` on any grid.

    The result is an array, or an ``FDataGrid`` for scikit-fda data.

    Parameters
    ----------
    n_points : int, default=None
        The size of an even grid from the earliest to the latest training time. None takes
        as many points as the longest curve has, and keeps the grid of an ``FDataGrid``.
    rescale : bool, default=False
        Stretch each curve so that its first and last readings fall on 0 and 1. Use it when
        a longer record is the same event at a slower pace.
    extrapolate : {"hold", "linear", "error"}, default="hold"
        What a curve gets before its first reading and after its last: that reading, the
        line through the nearest two, or an error that names it.

    Attributes
    ----------
    grid_ : ndarray of shape (n_points,)
        The times of the result's points.

    Examples
    --------
    >>> from skdepth import GridInterpolator
    >>> ragged = [[0, float("nan"), 2, 3, 4], [0, 2, 4]]
    >>> GridInterpolator().fit_transform(ragged)
    array([[0., 1., 2., 3., 4.],
           [0., 2., 4., 4., 4.]])
    >>> GridInterpolator(rescale=True).fit_transform(ragged)
    array([[0., 1., 2., 3., 4.],
           [0., 1., 2., 3., 4.]])
    """

    _rules = {
        "n_points": whole(2) | NONE,
        "rescale": FLAG,
        "extrapolate": one_of("hold", "linear", "error"),
    }

    def __init__(
        self, *, n_points: int | None = None, rescale: bool = False, extrapolate: str = "hold"
    ) -> None:
        self.n_points = n_points
        self.rescale = rescale
        self.extrapolate = extrapolate

    def fit(self, X: CurvesLike, y: object = None) -> Self:
        """Learn the grid. ``y`` is ignored."""
        with self._fitting():
            records = read_records(X)
            _check_observed(records)
            self._check_column_names(X, reset=True)
            self._input_grid, self._stamped = records.grid, records.stamped
            self.n_features_in_ = max(map(len, records.times))
            self.n_channels_in_ = records.values[0].shape[1]
            self.grid_ = self._learn_grid(records)
        return self

    def transform(self, X: CurvesLike) -> Any:
        """The curves on ``grid_``."""
        self._check_fitted()
        self._check_column_names(X, reset=False)
        records = read_records(X, self._input_grid)
        self._check_alike(records)
        _check_observed(records)
        values = np.empty((len(records.values), len(self.grid_), self.n_channels_in_))
        for row, readings in enumerate(records.values):
            times = self._times(records, row)
            for c, channel in enumerate(readings.T):
                seen = ~np.isnan(channel)
                values[row, :, c] = self._interpolate(times[seen], channel[seen], records, row)
        self._finite(values)
        if records.fdata is not None:
            grid = Grid.from_points([self.grid_])
            return to_fdatagrid(values, grid, records.fdata, records.names)
        return self._as_asked(values[:, :, 0], records.names) if records.flat else values

    def get_feature_names_out(self, input_features: Any = None) -> Array:
        """The names of the points: those of the input's columns, if they were kept."""
        self._check_fitted()
        names = [f"point{k}" for k in range(len(self.grid_))]
        if self.n_points is None and not self.rescale:
            names = list(getattr(self, "feature_names_in_", names))
        return self._names_out(names, input_features)

    def set_output(self, *, transform: str | None = None) -> Self:
        """Ask for a "pandas" or "polars" table. Only a 2-D array becomes one."""
        if transform is not None:
            self._sklearn_output_config = {"transform": transform}  # the name that clone copies
        return self

    def _check_input(self, X: CurvesLike) -> None:
        _check_observed(read_records(X))

    def _as_asked(self, table: Array, names: Any) -> Any:
        own = getattr(self, "_sklearn_output_config", {})
        container = own.get("transform", get_config()["transform_output"])
        if container == "pandas":
            import pandas as pd

            return pd.DataFrame(table, names, self.get_feature_names_out())
        if container == "polars":
            import polars as pl

            return pl.DataFrame(table, list(self.get_feature_names_out()), orient="row")
        return table

    def _learn_grid(self, records: Records) -> Array:
        size = self.n_points or self.n_features_in_
        if self.rescale:
            return np.linspace(0, 1, size)
        if records.grid is not None and self.n_points is None:
            return records.times[0].copy()
        starts, ends = np.array([(times[0], times[-1]) for times in records.times]).T
        if np.median(ends - starts) < _LITTLE_OVERLAP * np.ptp(starts):
            warnings.warn(
                "The curves hardly overlap in time, so most values will be extrapolated. "
                "Count each curve's time from its own start, or use rescale=True.",
                stacklevel=3,
            )
        return np.unique(np.linspace(starts.min(), ends.max(), size))

    def _check_alike(self, records: Records) -> None:
        if records.values[0].shape[1] != self.n_channels_in_:
            raise ValueError(
                f"The curves have {records.values[0].shape[1]} channel(s), but those given to fit "
                f"{self.n_channels_in_}. Pass the same channels, on the last axis."
            )
        if records.grid is None or records.fdata is not None or self._input_grid is None:
            return
        if len(records.times[0]) != self.n_features_in_:
            raise ValueError(
                f"X has {len(records.times[0])} features, but GridInterpolator is expecting "
                f"{self.n_features_in_} features as input. Pass curves of another length as "
                "list(X), or with their times."
            )

    def _times(self, records: Records, row: int) -> Array:
        """A curve's times on the axis of ``grid_``."""
        times = records.times[row]
        if records.stamped != self._stamped and not self.rescale:
            times = self._fitted_times(records, row)
        if not self.rescale:
            return times
        first, last = times[~np.isnan(records.values[row]).all(axis=1)][[0, -1]]
        return (times - first) / ((last - first) or 1)

    def _fitted_times(self, records: Records, row: int) -> Array:
        """For a curve with time stamps where the training curves had none, or the reverse."""
        fitted, size = self._input_grid, len(records.times[row])
        if fitted is None and not records.stamped and size == len(self.grid_):
            return self.grid_
        if fitted is not None and records.grid is not None and fitted.matches(records.grid):
            return np.arange(float(size))
        having = "these curves" if records.stamped else "the curves given to fit"
        raise ValueError(
            f"Only {having} have time stamps, so the two time axes cannot be matched. "
            "Give time stamps to both or to neither, or use rescale=True."
        )

    def _interpolate(self, times: Array, values: Array, records: Records, row: int) -> Array:
        result = np.interp(self.grid_, times, values)
        slack = 1e-9 * np.ptp(self.grid_)
        for beyond, end, inner in [
            (self.grid_ < times[0] - slack, 0, 1),
            (self.grid_ > times[-1] + slack, -1, -2),
        ]:
            if self.extrapolate == "error" and beyond.any():
                raise ValueError(
                    f"{records.label(row)} covers {times[0]:g} to {times[-1]:g}, but the grid "
                    f"{self.grid_[0]:g} to {self.grid_[-1]:g}. Use extrapolate='hold' or "
                    "'linear', or rescale=True."
                )
            if self.extrapolate == "linear" and len(times) > 1:
                slope = (values[end] - values[inner]) / (times[end] - times[inner])
                result[beyond] += slope * (self.grid_[beyond] - times[end])
        return result

    def __sklearn_tags__(self) -> Tags:
        tags = super().__sklearn_tags__()
        tags.input_tags.allow_nan = True
        return tags


def _check_observed(records: Records) -> None:
    for row, values in enumerate(records.values):
        empty = np.isnan(values).all(axis=0)
        if empty.any():
            where = f" in channel {empty.argmax()}" if not empty.all() else ""
            raise ValueError(f"{records.label(row)} has nothing observed{where}. Drop that curve.")
