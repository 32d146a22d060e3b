"""Take the keys and the readings out of a table with a row for each reading."""

import unicodedata
from typing import Any

import numpy as np
import pandas as pd

from ..._core.typing import Array
from ..._input.tables import numbers_in
from ..._input.warning import warn

# Only this many of the commonest names are compared with each other.
_MOST_NAMES = 10_000


def as_list(names: Any) -> list[Any]:
    return list(names) if isinstance(names, list | tuple) or np.ndim(names) == 1 else [names]


def field(frame: Any, name: Any, *, complete: bool = False) -> Any:
    """A column or a level of the index, as a pandas index."""
    if name in frame.columns:
        found = pd.Index(frame[name])
    elif name in frame.index.names:
        found = frame.index.get_level_values(name)
    else:
        known = [*filter(None, frame.index.names), *frame.columns]
        raise ValueError(f"The table has no column {name!r}. {_why_missing(name, known)}")
    if complete:
        check_complete(found)
    return found


def _why_missing(name: Any, known: list[Any]) -> str:
    for other in map(str, known):
        if _plain(other).casefold() == str(name).casefold() and other != str(name):
            return f"It is spelled {other!r} there."
        for mark in ";\t|,":
            if mark in other and str(name) in (part.strip(' "') for part in other.split(mark)):
                return f"Its header {other!r:.60} was not split. Read the file with sep={mark!r}."
    unnamed = any(str(other).startswith("Unnamed: ") for other in known[1:-1])
    title = " If a title stands above the header, read the file with skiprows=." * unnamed
    return f"Choose among {known!s:.200}.{title}"


def _plain(text: str) -> str:
    """Text without what typing and exporting add unseen."""
    return unicodedata.normalize("NFKC", text).strip(" \t\r\n\0.")


def all_fields(frame: Any) -> list[Any]:
    """The levels of the index and then the columns, each as a pandas index."""
    levels = [frame.index.get_level_values(k) for k in range(frame.index.nlevels)]
    return levels + [pd.Index(column) for _, column in frame.items()]


def check_complete(key: Any) -> None:
    if key.hasnans:
        raise ValueError(
            f"Column {key.name!r} is empty in row {key.isna().argmax()}. Drop such rows."
        )


def numbered(keys: list[Any]) -> tuple[Array, Any]:
    """A number for each row, which is the place of its keys in the sorted index of all."""
    index = keys[0] if len(keys) == 1 else pd.MultiIndex.from_arrays(keys)
    numbers, distinct = index.factorize(sort=True)
    distinct = distinct.set_names(index.names)
    for level in range(len(keys)):
        if keys[level].dtype.kind == "O":
            _check_spelling(distinct.get_level_values(level), np.bincount(numbers))
    return numbers, distinct


def _check_spelling(names: Any, counts: Array) -> None:
    """Warn of a name that is spelled in two ways. Case may mean something, unless one is rare."""
    totals = pd.Series(counts, names).groupby(level=0, observed=True).sum()
    usual: dict[str, tuple[str, int]] = {}
    for name, count in totals.nlargest(_MOST_NAMES).items():
        if isinstance(name, str):
            first, most = usual.setdefault(_plain(name).casefold(), (name, count))
            if first != name and (_plain(first) == _plain(name) or 10 * count < most):
                warn(
                    f"Column {names.name!r} holds both {first!a} and {name!a}, which were kept "
                    "apart. If they are one name, spell them alike."
                )
                return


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
