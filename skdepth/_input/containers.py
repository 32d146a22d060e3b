"""Convert the containers of polars, Arrow, xarray and Dask, without importing those libraries."""

from typing import Any

import numpy as np

from .._core.typing import CurvesLike
from .doubts import AXIS_NAME
from .labels import Labels
from .warning import warn


def library_of(X: object) -> str:
    return type(X).__module__.partition(".")[0]


def in_memory(X: CurvesLike) -> CurvesLike:
    """``X`` in a form whose rows can be counted and selected."""
    library = library_of(X)
    if library == "polars" and hasattr(X, "collect"):
        return X.collect()
    if library in ("dask", "dask_expr") and hasattr(X, "compute"):
        return X.compute()  # NumPy's own conversion would drop a mask
    if library == "xarray" and hasattr(X, "data_vars"):
        return _as_channels(X)
    return X.to_pandas() if library == "pyarrow" else X


def _as_channels(dataset: Any) -> Any:
    """The variables of an xarray ``Dataset`` as the last axis of one array."""
    dims = max((variable.dims for variable in dataset.values()), key=len, default=())
    for name, variable in dataset.items():
        if lacking := [dim for dim in dims if dim not in variable.dims]:
            warn(
                f"The variable {name!r} does not run along {lacking[0]!r}, but was repeated and "
                f"read as a channel. If it is none, pass X.set_coords({name!r})."
            )
    return dataset.to_dataarray("channel").transpose(*dims, ..., "channel")


def to_pandas(X: CurvesLike) -> CurvesLike:
    """A polars or Arrow table or column as a pandas one. Anything else is left as it is."""
    X = in_memory(X)
    if library_of(X) != "polars":
        return X
    import pandas as pd

    if not hasattr(X, "columns"):
        return _polars_column(X)
    if all(dtype.is_numeric() for dtype in X.dtypes) and len(set(X.dtypes)) == 1:
        whole = X.dtypes[0].is_integer()  # these may be ids or stamps, which a float would round
        if not (whole and any(X.null_count().row(0))):
            values = (X if whole else X.cast(float)).to_numpy()
            return pd.DataFrame(values, columns=X.columns, copy=False)
    return pd.DataFrame({column.name: _polars_column(column) for column in X})


def one_curve(item: Any) -> Any:
    """A single curve as a pandas object if it has labels, and otherwise as it is."""
    if type(item) in (list, np.ndarray):
        return item
    item = to_pandas(item)
    if not is_xarray(item):
        return item
    if item.ndim and item.dims[0] not in item.indexes:
        along = [name for name, own in item.coords.items() if own.dims == item.dims[:1]]
        times = [name for name in along if AXIS_NAME.fullmatch(str(name))]
        item = item.swap_dims({item.dims[0]: times[0]}) if times else item
    return item.to_pandas() if item.indexes and item.ndim in (1, 2) else item.to_numpy()


def _polars_column(column: Any) -> Any:
    """polars' own ``to_pandas`` needs pyarrow, which skdepth does not require."""
    import pandas as pd

    values = column.to_numpy()
    if column.dtype.is_integer() and column.has_nulls():
        values = pd.arrays.IntegerArray(column.fill_null(0).to_numpy(), column.is_null().to_numpy())
    series = pd.Series(list(values) if values.ndim > 1 else values, name=column.name or None)
    zone = getattr(column.dtype, "time_zone", None)
    return series.dt.tz_localize("UTC").dt.tz_convert(zone) if zone else series


def is_xarray(X: object) -> bool:
    return library_of(X) == "xarray"


def xarray_labels(X: Any) -> Labels:
    """The coordinates of a ``DataArray`` of (curves, points) or (curves, points, channels)."""
    if X.ndim not in (2, 3):
        return Labels()
    points, channels = X.indexes.get(X.dims[1]), X.indexes.get(X.dims[2]) if X.ndim > 2 else None
    return Labels.of(points, channels, None if X.dims[1] == "dim_1" else X.dims[1])


def is_groupby(X: object) -> bool:
    """Whether ``X`` is what pandas' ``groupby`` or ``resample`` returns."""
    return library_of(X) == "pandas" and hasattr(type(X), "get_group")
