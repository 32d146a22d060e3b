"""Bring curves with gaps, unequal lengths or their own time stamps to one grid."""

from datetime import timedelta
from typing import Any, Self

import numpy as np
from sklearn.utils import Tags

from .._core.params import FLAG, NONE, one_of, whole
from .._core.typing import Array, CurvesLike
from .._input.containers import to_pandas
from .._input.fda import to_fdatagrid
from .._input.grid import Grid
from .._input.matching import Layout, conform
from .._input.missing import curve_name
from .._input.records import Records, read_records
from .._input.tables import to_frame
from .._kernels.interpolation import interpolate
from ._base import CurvePreprocessor
from ._coverage import check_clock, check_gaps, check_overlap, check_resolution, learn_clock


class GridInterpolator(CurvePreprocessor):
    """Interpolates curves linearly onto one grid, learned at ``fit``.

    Besides everything that the other estimators take, it accepts

    - NaN for a missing reading;
    - a list of arrays of unequal length, each (points,) or (points, channels), whose
      readings are one time step apart;
    - a list of ``(times, values)`` tuples, or of pandas Series or DataFrames indexed by
      time. Dates count in seconds from each curve's first;
    - a dict or a pandas ``groupby`` of such curves;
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
    {input_attributes}

    See Also
    --------
    curves_from_series, curves_from_table : Make a table of curves from a log or a long table.
    PartiallyObservedDepth : Ranks curves with gaps without filling them.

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
        """Learn the grid.

        Parameters
        ----------
        {X_ragged}
        {y_ignored}

        Returns
        -------
        {fitted}
        """
        self._fit(to_pandas(X))
        return self

    def transform(self, X: CurvesLike) -> Any:
        """Interpolate curves onto the fitted grid.

        Parameters
        ----------
        {X_ragged}

        Returns
        -------
        ndarray or FDataGrid of shape (n_curves, n_points) or (n_curves, n_points, n_channels)
            The curves at the times of ``grid_``, with no gaps.
        """
        self._check_fitted()
        X = to_pandas(X)
        self._check_column_names(X, reset=False)
        return self._result(self._read(X), X)

    def fit_transform(self, X: CurvesLike, y: object = None) -> Any:
        """Learn the grid, and interpolate the curves onto it.

        Parameters
        ----------
        {X_ragged}
        {y_ignored}

        Returns
        -------
        ndarray or FDataGrid of shape (n_curves, n_points) or (n_curves, n_points, n_channels)
            The same as ``fit(X).transform(X)``.
        """
        X = to_pandas(X)
        return self._result(self._fit(X), X)

    def get_feature_names_out(self, input_features: Any = None) -> Array:
        """Name the columns that ``transform`` returns.

        Parameters
        ----------
        {input_features}

        Returns
        -------
        ndarray of shape (n_points,) or (1,)
            A name for each point, or the one name "curves" if the result is not a 2-D array.
        """
        self._check_fitted()
        names = [f"point{k}" for k in range(len(self.grid_))]
        if not self._flat:
            names = ["curves"]
        elif self.n_points is None and not self.rescale:
            names = list(getattr(self, "feature_names_in_", names))
        return self._names_out(names, input_features)

    def _result(self, records: Records, X: CurvesLike) -> Any:
        check_clock(records, self._clock)
        result, labels = self._interpolate(records), records.labels
        check_gaps(records, rescale=self.rescale)
        same_points = self.n_points is None and not self.rescale and records.fdata is None
        # Columns that are named by text follow ``get_feature_names_out``, as scikit-learn expects.
        has_labels = records.grid is not None and not labels.points_only_count
        has_labels = has_labels and not (
            records.flat and isinstance(np.asarray(labels.points)[0], str)
        )
        if self._container == "pandas" and same_points and has_labels:
            return to_frame(result.reshape(*result.shape[:2], -1), labels, records.names)
        return self._as_asked(result, X)

    def _learn_grid(self, records: Records) -> Array:
        size = self.n_points or self.n_features_in_
        if self.rescale:
            return np.linspace(0, 1, size)
        if records.grid is not None and self.n_points is None:
            return records.times[:size].copy()
        check_overlap(records)
        grid = np.unique(np.linspace(records.times.min(), records.times.max(), size))
        if self.n_points is None and records.stamped:
            check_resolution(records, grid)
        return grid

    @property
    def _layout(self) -> Layout:
        return Layout(self._input_grid, self._labels, self.n_channels_in_)

    def _read(self, X: CurvesLike) -> Records:
        given, known = read_records(X, self._input_grid), self._layout
        if isinstance(given, Records):
            return given.with_channels_of(known)
        if given.fdata is not None or known.grid is None:
            return Records.of(conform(given, known._replace(grid=None)))
        self._check_width(given, "Pass curves of another length as list(X), or with their times.")
        return Records.of(conform(given, known))

    def _fit(self, X: CurvesLike) -> Records:
        with self._fitting():
            given = read_records(X)
            records = given if isinstance(given, Records) else Records.of(given)
            self._check_column_names(X, reset=True)
            self._input_grid, self._stamped = records.grid, records.stamped
            self._labels = records.labels
            self._clock = None if self.rescale else learn_clock(records)
            self._flat = records.flat and records.fdata is None
            self.n_features_in_ = int(records.sizes.max())
            self.n_channels_in_ = records.values.shape[1]
            self.grid_ = self._learn_grid(records)
        return records

    def _times(self, records: Records) -> Array:
        """The readings' times on the fitted axis."""
        if records.stamped == self._stamped or self.rescale:
            return records.times
        fitted = self._input_grid
        if fitted is None and not records.stamped and (records.sizes == len(self.grid_)).all():
            return np.tile(self.grid_, len(records.ends))
        if fitted is not None and records.grid is not None and fitted.matches(records.grid):
            return np.tile(np.arange(float(self.n_features_in_)), len(records.ends))
        having = "these curves" if records.stamped else "the curves given to fit"
        raise ValueError(
            f"Only {having} have time stamps, so the two time axes cannot be matched. "
            "Give time stamps to both or to neither, or use rescale=True."
        )

    def _interpolate(self, records: Records) -> Any:
        grid, options = self.grid_, (bool(self.rescale), self.extrapolate == "linear")
        values, spans = interpolate(
            self._times(records), records.values, records.ends, grid, *options
        )
        first, last = spans[:, :, 0].max(axis=1), spans[:, :, 1].min(axis=1)
        short = np.maximum(first - grid[0], grid[-1] - last) > 1e-9 * np.ptp(grid)
        outside = (spans[:, :, 1].max(axis=1) < grid[0]) | (spans[:, :, 0].min(axis=1) > grid[-1])
        refused = outside | (short & (self.extrapolate == "error"))
        if refused.any():
            row = refused.argmax()
            cure = (
                "Bring them to one time axis"
                if outside[row]
                else "Use extrapolate='hold' or 'linear'"
            )
            timed = records.stamps is not None and not self.rescale
            own, wanted = (
                " to ".join(f"{timedelta(seconds=t)}" if timed else f"{t:g}" for t in ends)
                for ends in [(first[row], last[row]), (grid[0], grid[-1])]
            )
            raise ValueError(
                f"{curve_name(row, records.names)} covers {own}, but the grid {wanted}. {cure}, or "
                "use rescale=True."
            )
        self._finite(values)
        if records.fdata is not None:
            result = to_fdatagrid(values, Grid.from_points([grid]), records.fdata, records.names)
            return result.copy(domain_range=(0, 1)) if self.rescale else result
        return values[:, :, 0] if records.flat else values

    def __sklearn_tags__(self) -> Tags:
        tags = super().__sklearn_tags__()
        tags.input_tags.allow_nan = True
        return tags
