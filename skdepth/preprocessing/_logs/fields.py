"""Take the keys and the readings out of a table with a row for each reading."""

from typing import Any

import numpy as np

from ..._core.typing import Array
from ..._input.tables import numbers_in
from ..._input.warning import warn


def as_list(names: Any) -> list[Any]:
    return list(names) if isinstance(names, list | tuple) or np.ndim(names) == 1 else [names]


def field(frame: Any, name: Any, *, complete: bool = False) -> Any:
    """A column or a level of the index, as a pandas index."""
    import pandas as pd

    if name in frame.columns:
        found = pd.Index(frame[name])
    elif name in frame.index.names:
        found = frame.index.get_level_values(name)
    else:
        known = [*filter(None, frame.index.names), *frame.columns]
        raise ValueError(f"The table has no column {name!r}. Choose among {known!s:.200}.")
    if complete:
        check_complete(found)
    return found


def all_fields(frame: Any) -> list[Any]:
    """The levels of the index and then the columns, each as a pandas index."""
    import pandas as pd

    levels = [frame.index.get_level_values(k) for k in range(frame.index.nlevels)]
    return levels + [pd.Index(column) for _, column in frame.items()]


def check_complete(key: Any) -> None:
    if key.hasnans:
        raise ValueError(
            f"Column {key.name!r} is empty in row {key.isna().argmax()}. Drop such rows."
        )


def numbered(keys: list[Any]) -> tuple[Array, Any]:
    """A number for each row, which is the place of its keys in the sorted index of all."""
    import pandas as pd

    index = keys[0] if len(keys) == 1 else pd.MultiIndex.from_arrays(keys)
    numbers, distinct = index.factorize(sort=True)
    return numbers, distinct.set_names(index.names)


def in_order(keys: Array, times: Array) -> Array | slice:
    """What selects the rows by key, and for each key by time. Most logs need little sorting."""

    def by_key(keys: Array) -> Array:
        return keys.astype(np.min_scalar_type(keys.max())).argsort(kind="stable")

    order = slice(None) if (keys[1:] >= keys[:-1]).all() else by_key(keys)
    own_keys, own_times = keys[order], times[order]
    if ((own_times[1:] >= own_times[:-1]) | (own_keys[1:] != own_keys[:-1])).all():
        return order
    order = times.argsort()
    return order[by_key(keys[order])] if keys.any() else order


def readings_in(frame: Any) -> tuple[Array, Any]:
    """The readings, of shape (channels, rows), and the channels' names. None is wholly empty."""
    values = numbers_in(frame).T
    if (infinite := np.isinf(values)).any():
        channel, row = np.argwhere(infinite)[0]
        raise ValueError(
            f"Column {frame.columns[channel]!r} holds infinity in row {frame.index[row]}. Mark a "
            "missing reading as NaN."
        )
    empty: Any = np.isnan(values).all(axis=1)
    if empty.all():
        raise ValueError(f"There are no readings: {list(frame.columns)!s:.200} hold only NaN.")
    # pandas makes up a name for what follows a separator at the end of the header.
    if named := [name for name in frame.columns[empty] if not str(name).startswith("Unnamed: ")]:
        slipped = (
            " If the file's lines end in a separator and its header does not, the names have "
            f"slipped: read it with index_col=False, parse_dates=[{frame.columns[0]!r}]."
        )
        unnamed_dates = frame.index.dtype.kind == "M" and frame.index.name is None
        hint = slipped if unnamed_dates and empty[-1] else ""
        warn(f"Column {named[0]!r} is empty, and was left out.{hint}")
    return (values[~empty] if empty.any() else values), frame.columns[~empty]
