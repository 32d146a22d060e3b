"""Take the numbers and the labels out of a pandas DataFrame."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from .._core.typing import Array, CurvesLike
from .cells import check_cells, is_named_like_a_label, refuse_label
from .doubts import AXIS_NAME
from .fda import is_fdata
from .grid import Grid
from .labels import Labels, as_numbers
from .layouts import wrong_layout
from .warning import warn


def is_frame(X: object) -> bool:
    return hasattr(X, "iloc") and hasattr(X, "columns")


def read_table(frame: Any, fitted: Grid | None) -> tuple[Array, Labels]:
    """The readings of a table with a curve in each row, with NaN for missing cells."""
    problem = wrong_layout(frame)
    try:
        if not frame.shape[1]:
            raise ValueError(f"X has 0 feature(s) (shape={frame.shape}) while 1 is required.")
        if frame.columns.nlevels == 1 and frame.columns.dtype.kind == "O":
            for name in filter(is_named_like_a_label, frame.columns):
                refuse_label(name)
        values = numbers_in(frame)
    except ValueError:
        if problem:
            raise ValueError(problem) from None
        raise
    warn(problem)
    # A model that was fitted on the columns end to end must go on reading them so.
    end_to_end = fitted is not None and fitted.shape == frame.shape[1:]
    if frame.columns.nlevels == 2:
        layout, labels = _channel_layout(frame.columns)
        if layout is not None and layout.shape[1] == 1:
            return values, labels
        if layout is not None and not end_to_end:
            return values[:, layout], labels
        if not end_to_end:
            warn(
                "X has two levels of columns, but its channels do not share their points, so it "
                "was read as one channel. Give all channels the same points, with NaN for gaps."
            )
    return values, Labels.of(frame.columns)


def _channel_layout(columns: Any) -> tuple[Array | None, Labels]:
    """The column of each point and channel, or None unless every channel has every point."""
    levels = [columns.get_level_values(k).factorize(use_na_sentinel=False) for k in (0, 1)]
    names = list(columns.names)
    outer, inner = (as_numbers(Labels.of(distinct).points) for _, distinct in levels)
    if outer is not None and inner is None:  # the levels are (point, channel)
        levels, names = levels[::-1], names[::-1]
    (channel_codes, channels), (point_codes, points) = levels
    layout = np.full((len(points), len(channels)), -1)
    layout[point_codes, channel_codes] = np.arange(len(columns))
    complete = layout.size == len(columns) and layout.min() >= 0
    return layout if complete else None, Labels.of(points, channels, names[1])


def numbers_in(frame: Any) -> Array:
    """The frame as a float array, with NaN for missing cells."""
    others = [k for k, dtype in enumerate(frame.dtypes) if dtype.kind not in "biuf"]
    for position in others:
        check_cells(frame.columns[position], frame.iloc[:, position])
    if others:
        return frame.to_numpy(dtype=object, copy=True, na_value=np.nan).astype(float)
    return frame.to_numpy(dtype=float, na_value=np.nan)


def read_channels(frame: Any) -> Array:
    """The readings of one curve, from a table with a column for each channel.

    A channel may well be called "target" or "index". Such a name is refused only if the column
    also behaves like a label or a clock.
    """
    values = numbers_in(frame)
    for name, steps in zip(frame.columns, np.diff(values, axis=0).T, strict=True):
        doubtful = is_named_like_a_label(name) and name.lower() != "target"
        # A short signal may rise all the way by chance, so then its steps must be equal too.
        is_clock = (steps > 0).all() and (len(steps) >= 10 or len(set(steps)) == 1)
        if doubtful and (is_clock or not steps.any()):
            refuse_label(name)
    return values


def split_list_columns(X: CurvesLike) -> CurvesLike:
    """Turn a table whose cells are whole curves into a Series with one curve in each cell.

    Several such columns are channels. One further column with distinct values names the curves.
    """
    if not is_frame(X) or not len(X) or all(dtype.kind != "O" for dtype in X.dtypes):
        return X
    listed = [np.ndim(cell) == 1 and not is_fdata(cell) for cell in X.iloc[0]]
    if len(listed) == 1 or not any(listed) or len(listed) - sum(listed) > 1:
        return X
    import pandas as pd

    lists, names = X.loc[:, listed], X.index
    if not all(listed):
        names = pd.Index(X.iloc[:, listed.index(False)])
        if not names.is_unique or names.dtype.kind == "f":
            return X
    if lists.shape[1] == 1:
        return lists.iloc[:, 0].set_axis(names)
    clocks = [name for name in lists.columns if AXIS_NAME.fullmatch(str(name))][:1]
    cells = np.empty(len(X), object)
    for row, cell in enumerate(lists.to_dict("records")):
        cells[row] = pd.DataFrame(cell).set_index(clocks) if clocks else pd.DataFrame(cell)
    return pd.Series(cells, names)


def to_frame(values: Array, labels: Labels, index: Any = None) -> Any:
    """Curves of shape (curves, points, channels) as a DataFrame that ``read_table`` can read."""
    import pandas as pd

    _, n_points, n_channels = values.shape
    points = range(n_points) if labels.points is None else list(labels.points)
    columns = pd.Index(points, name=labels.axis, tupleize_cols=False)
    if n_channels > 1:
        channels = range(n_channels) if labels.channels is None else labels.channels
        columns = pd.MultiIndex.from_product([channels, columns])
    return pd.DataFrame(values.transpose(0, 2, 1).reshape(len(values), -1), index, columns)


def check_same_columns(items: Iterable[Any]) -> None:
    """Frames that belong together must name their columns alike."""
    names = {tuple(item.columns): None for item in items if is_frame(item)}
    if len(names) > 1:
        first, second = (f"{list(columns)!s:.70}" for columns in list(names)[:2])
        raise ValueError(
            f"The frames' columns differ: {first} and {second}. Give all the same, in one order."
        )
