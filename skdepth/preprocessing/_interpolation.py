"""Bring curves with gaps, unequal lengths or their own time stamps to one grid."""

from dataclasses import replace
from typing import Any, Self

import numpy as np
from sklearn.utils import Tags

from .._core.params import FLAG, NONE, one_of, whole
from .._core.typing import Array, CurvesLike
from .._input.axis import are_alike, axis_of, is_monotone, labels_at, on_axis, spread_over
from .._input.containers import to_pandas
from .._input.curves import Curves
from .._input.doubts import channels_first
from .._input.fda import to_fdatagrid
from .._input.grid import Grid
from .._input.labels import Labels, are_dates, as_numbers, shown
from .._input.matching import Layout, conform, order_to_match
from .._input.reading import numeric_headers
from .._input.records import Records, read_records
from .._input.tables import to_frame
from .._input.warning import warn
from .._kernels.interpolation import interpolate
from ._base import CurvePreprocessor, index_for
from ._coverage import (
    check_clock,
    check_gaps,
    check_overlap,
    check_resolution,
    check_time_channel,
    learn_clock,
)
from ._reach import BY_POSITION, check_ends, check_reach, cure_for_width, is_timed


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

    Headers that are numbers or durations, such as 1100 or "1100 nm", are the axis of a table. New
    tables may have other headers, and are interpolated by them. There is a warning if readings lie
    beyond the grid and are cut off.

    The result is an array, or an ``FDataGrid`` for scikit-fda data. After
    ``set_output(transform="pandas")`` it keeps the labels of the curves, points and channels.

    Parameters
    ----------
    n_points : int, default=None
        The size of an even grid from the earliest to the latest training time, which skips a
        band that a table's headers leave out. None takes as many points as the longest curve has,
        and keeps the points of a table or an ``FDataGrid``.
    rescale : bool, default=False
        Stretch each curve so that its first and last readings fall on 0 and 1. Use it when
        a longer record is the same event at a slower pace. It discards the duration, unless
        ``keep_duration`` is set.
    keep_duration : bool, default=False
        Add a last channel, "duration", which holds at every point the time from the curve's first
        reading to its last. A batch that is too slow or too quick then stands out.
    extrapolate : {"hold", "linear", "error"}, default="hold"
        What a curve gets before its first reading and after its last: that reading, the
        line through the nearest two, or an error that names it.

    Attributes
    ----------
    grid_ : ndarray of shape (n_points,)
        The times of the result's points, in the direction of the fitted headers.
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

    _constraints = {
        "n_points": whole(2) | NONE,
        "rescale": FLAG,
        "keep_duration": FLAG,
        "extrapolate": one_of("hold", "linear", "error"),
    }

    def __init__(
        self,
        *,
        n_points: int | None = None,
        rescale: bool = False,
        keep_duration: bool = False,
        extrapolate: str = "hold",
    ) -> None:
        self.n_points = n_points
        self.rescale = rescale
        self.keep_duration = keep_duration
        self.extrapolate = extrapolate

    def fit(self, X: CurvesLike, y: object = None) -> Self:
        """Learn the grid.

        Parameters
        ----------
        {X_ragged}

        {returns_fitted}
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
        return self._result(self._read(X), X)

    def fit_transform(self, X: CurvesLike, y: object = None) -> Any:
        """Learn the grid, and interpolate the curves onto it.

        Parameters
        ----------
        {X_ragged}

        Returns
        -------
        ndarray or FDataGrid of shape (n_curves, n_points) or (n_curves, n_points, n_channels)
            The same as ``fit(X).transform(X)``.
        """
        X = to_pandas(X)
        return self._result(self._fit(X), X)

    def get_feature_names_out(self, input_features: Any = None) -> Array:
        """Name the columns that ``transform`` returns.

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
        elif self._points is not None:
            names = list(map(shown, self._points))
        return self._names_out(names, input_features)

    def _fit(self, X: CurvesLike) -> Records:
        with self._fitting():
            given, self._by_headers = read_records(X), False
            if isinstance(given, Curves) and given.fdata is None:
                places = axis_of(given.labels)
                if places is not None and is_monotone(places):
                    given, self._by_headers = on_axis(given, places), True
            records = given if isinstance(given, Records) else Records.of(given)
            check_time_channel(records)
            self._check_column_names(X, reset=True)
            self._input_grid, self._stamped = records.grid, records.stamped
            self._labels = records.labels
            self._clock = None if self.rescale else learn_clock(records)
            self._flat = records.flat and records.fdata is None and not self.keep_duration
            self.n_features_in_ = int(records.sizes.max())
            self.n_channels_in_ = records.values.shape[1]
            if isinstance(given, Records) and not records.stamped:
                warn(channels_first(self.n_features_in_, self.n_channels_in_, records.labels))
            self.grid_ = self._learn_grid(records)
            self._points = self._label_grid(records)
        return records

    @property
    def _direction(self) -> int:
        """-1 if the fitted headers descend, as the result's points then do too."""
        return -1 if self._by_headers and self._labels.positions is not None else 1

    def _learn_grid(self, records: Records) -> Array:
        size, own = self.n_points or self.n_features_in_, records.times[: self.n_features_in_]
        if self.rescale:
            return np.linspace(0, 1, size)
        if records.grid is not None and self.n_points is None:
            return own[:: self._direction].copy()
        if self._by_headers:
            return np.unique(spread_over(own, size))[:: self._direction]
        check_overlap(records)
        grid = np.unique(np.linspace(records.times.min(), records.times.max(), size))
        if self.n_points is None and records.stamped:
            check_resolution(records, grid)
        return grid

    def _label_grid(self, records: Records) -> Array | None:
        """The labels of the result's points, or None if they have only their positions."""
        given = records.labels.points
        if self.rescale:
            return None
        if records.grid is not None and self.n_points is None:
            return None if given is None else given[:: self._direction]
        if records.stamped:
            like = np.zeros(1, "m8[s]" if records.stamps else float) if given is None else given
            return labels_at(self.grid_, like)
        if given is None or not are_dates(given) or (dates := as_numbers(given)) is None:
            return None
        return labels_at(np.interp(self.grid_, np.arange(len(dates)), dates), given)

    def _read(self, X: CurvesLike) -> Records:
        """New curves, with their channels in the fitted order."""
        if not (numbered := numeric_headers(X) is not None):
            self._check_column_names(X, reset=False)
        given = read_records(X, self._input_grid)
        known = Layout(self._input_grid, self._labels, self.n_channels_in_)
        if isinstance(given, Records):
            return given.with_channels_of(known)
        if (places := self._other_axis(given)) is not None:
            given = given if given.fdata is not None else on_axis(given, places)
            return Records.of(given).with_channels_of(known)
        if numbered:
            self._check_column_names(X, reset=False)
        if known.grid is None or (given.fdata is not None and not self._by_headers):
            return Records.of(given).with_channels_of(known)
        self._check_width(given, cure_for_width(given, self._labels, placed=self._stamped))
        if given.fdata is not None and _states_no_axis(given.grid):
            given = replace(given, labels=replace(given.labels, points=None))
        return Records.of(conform(replace(given, grid=known.grid), known))

    def _other_axis(self, curves: Curves) -> Array | None:
        """The places of new curves' points, unless those are to be taken for the fitted ones."""
        given, fitted, grid = curves.labels.points, self._labels.points, self._input_grid
        fitted = self._points if fitted is None else fitted
        places = axis_of(curves.labels)
        if not self._stamped or given is None or places is None or not are_alike(given, fitted):
            return None
        if len(places) != (self.n_features_in_ if grid else len(self.grid_)):
            return places
        if _states_no_axis(curves.grid) or (grid and order_to_match(given, fitted) is not None):
            return None
        if self.rescale:
            return places
        # As many points that share no stretch with the fitted ones are those under other names.
        known = grid.axes[0] if grid else self.grid_
        apart = places.max() <= known[0] or places.min() >= known[-1]
        return None if apart or fitted is None else places

    def _on_one_axis(self, records: Records) -> tuple[Records, Array]:
        """The records and the result's points, with their times on one axis.

        If only one side has times, the readings are matched with the fitted ones by position.
        """
        grid, fitted, n = self.grid_, self._input_grid, len(records.ends)
        if records.stamped == self._stamped:
            return records, grid[:: self._direction] if self.rescale else grid
        if not self.keep_duration:
            if self.rescale:
                return records, grid
            if fitted is None and not records.stamped and (records.sizes == len(grid)).all():
                return replace(records, times=np.tile(grid, n)), grid
            if fitted is not None and records.grid is not None and fitted.matches(records.grid):
                positions = np.arange(float(self.n_features_in_))
                return replace(records, times=np.tile(positions, n), stamped=False), grid
            if self._by_headers and fitted is not None:
                warn(BY_POSITION if self._is_placed_blindly(records) else None)
                positions = np.arange(self.n_features_in_)[:: self._direction]
                return records, np.interp(grid, fitted.axes[0], positions)
        having = "these curves" if records.stamped else "the curves given to fit"
        raise ValueError(
            f"Only {having} have time stamps, so the two time axes cannot be matched. Give time "
            f"stamps to both or to neither{'' if self.rescale else ', or use rescale=True'}."
        )

    def _is_placed_blindly(self, records: Records) -> bool:
        """Whether curves without an axis meet fitted headers that do more than count."""
        return self._by_headers and not (records.stamped or self._labels.points_only_count)

    def _interpolate(self, records: Records) -> Array:
        """The curves at the result's points, as (curves, points, channels)."""
        check_clock(records, self._clock)
        records, grid = self._on_one_axis(records)
        direction, rescale = 1 if grid[0] <= grid[-1] else -1, bool(self.rescale)
        grid, linear = np.ascontiguousarray(grid[::direction]), self.extrapolate == "linear"
        values, spans = interpolate(
            records.times, records.values, records.ends, grid, rescale, linear
        )
        strict, timed = self.extrapolate == "error", is_timed(records) and not rescale
        check_reach(records, spans, grid, strict=strict, timed=timed)
        check_gaps(records, grid, rescale=rescale)
        on_fitted_grid = records.grid is not None and records.grid is self._input_grid
        if not (rescale or on_fitted_grid or self._is_placed_blindly(records)):
            check_ends(records, spans, grid, strict=strict, timed=timed)
        if self.keep_duration:
            values = np.dstack([values, np.repeat(records.durations[:, None], len(grid), axis=1)])
        return np.ascontiguousarray(self._finite(values)[:, ::direction])

    def _result(self, records: Records, X: CurvesLike) -> Any:
        values, labels = self._interpolate(records), self._labels_out(records)
        if records.fdata is not None:
            grid = Grid.from_points([self.grid_])
            # After a fit on headers, later steps expect an FDataGrid to read like the fitted table.
            if not self._by_headers or (grid.even and self._direction > 0):
                result = to_fdatagrid(values, grid, records.fdata, records.names)
                if self.keep_duration and labels.channels is not None:
                    result.coordinate_names = list(labels.channels)
                result = result.copy(domain_range=(0, 1)) if self.rescale else result
                return self._as_asked(result, index_for(X, None, result))
        flat = values.shape[2] == 1 and (records.flat or records.fdata is not None)
        index = index_for(X, records.names, values)
        if self._container == "pandas" and _needs_labelled_table(labels, flat=flat):
            points = labels_at(self.grid_, self.grid_) if labels.points is None else labels.points
            return to_frame(values, replace(labels, points=points), index)
        return self._as_asked(values[:, :, 0] if flat else values, index)

    def _labels_out(self, records: Records) -> Labels:
        own, points = records.labels, self._points
        # Points that are matched by position keep their own labels, such as next year's dates.
        by_position = not records.stamped and self.n_points is None and not self.rescale
        if by_position and own.points is not None and len(own.points) == len(self.grid_):
            points = own.points
        labels = Labels(points, own.channels, own.axis)
        labels = labels.filled_from(replace(self._labels, points=None))
        if self.keep_duration:
            labels = replace(labels, channels=_with_duration(labels.channels, self.n_channels_in_))
        return replace(labels, axis=None) if self.rescale else labels

    def __sklearn_tags__(self) -> Tags:
        tags = super().__sklearn_tags__()
        tags.input_tags.allow_nan = True
        return tags


def _states_no_axis(grid: Grid) -> bool:
    """Whether an ``FDataGrid`` has scikit-fda's default grid, or one that only counts."""
    return grid.stated and (grid.is_default or np.array_equal(grid.axes[0], range(*grid.shape)))


def _with_duration(channels: Array | None, n_channels: int) -> Array:
    """The channels' names, followed by that of the duration."""
    unnamed = ["value"] if n_channels == 1 else range(n_channels)
    names = list(unnamed) if channels is None else channels.tolist()
    if "duration" in names:
        raise ValueError("keep_duration adds a channel 'duration'. Rename the one in X.")
    return np.array([*names, "duration"], object)


def _needs_labelled_table(labels: Labels, *, flat: bool) -> bool:
    """Whether there are labels that the names of ``get_feature_names_out`` would not carry."""
    has_points = labels.points is not None and not (labels.points_only_count and not labels.axis)
    if flat:
        return has_points and not isinstance(np.asarray(labels.points)[0], str)
    return has_points or labels.channels is not None
