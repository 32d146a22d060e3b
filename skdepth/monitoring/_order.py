"""Tell by their labels whether curves follow those that came before."""

import re
from dataclasses import dataclass, field
from hashlib import blake2b
from typing import Any, Self

import numpy as np

from .._core.typing import Array
from .._input.curves import Curves
from .._input.labels import only_count, plain_label, shown
from .._input.times import as_stamps
from .._saved import Saved
from ._watch import MEMORY

_ISO_DATE = re.compile(r"\d{4}-\d\d-\d\d")
_OFFSET = re.compile(r"Z$|(?<=:\d\d)[+-]\d\d:?\d\d$|(?<=\d{3})[+-]\d\d:\d\d$")
_ISO: dict[str, Any] = {"format": "ISO8601", "errors": "coerce"}


def own_labels(names: Any) -> Any:
    """The labels of one stream's curves as a pandas index, with dates as a ``DatetimeIndex``."""
    if names is None:
        return None
    import pandas as pd

    index = names if isinstance(names, pd.Index) else pd.Index(names)
    if isinstance(index, pd.MultiIndex):
        levels = [own_labels(index.get_level_values(k)) for k in range(index.nlevels)]
        dated = [level for level in levels if are_dates(level)]
        if not dated:
            return index.to_flat_index()
        if not dated[0].is_monotonic_increasing or not dated[0].is_unique:
            _refuse_several_streams(index, levels)
        return dated[0]
    if isinstance(index[0], str) and _ISO_DATE.match(index[0]):
        # The calendar follows the clock as it is written, unless that runs back when it changes.
        dates = pd.to_datetime(index.str.replace(_OFFSET, "", regex=True), **_ISO)
        if _OFFSET.search(index[0]) and _first_early(dates) is not None:
            dates = pd.to_datetime(index, utc=True, **_ISO)
        return index if dates.hasnans else dates
    stamps = as_stamps(index)
    return index if stamps is None else stamps


def are_dates(labels: Any) -> bool:
    return labels is not None and labels.dtype.kind == "M"


@dataclass(frozen=True, eq=False)
class Order(Saved):
    """The labels of the curves so far.

    Attributes
    ----------
    last
        The last label, if the labels are dates or rising numbers.
    digests
        For the last curves with other labels, a hash of the label and the readings together.
    """

    last: Any = None
    digests: Array = field(default_factory=lambda: np.zeros(0, np.uint64))

    @classmethod
    def of_history(cls, curves: Curves) -> Self:
        labels = own_labels(curves.names)
        rising = labels is not None and labels.dtype.kind in "iufm" and _first_early(labels) is None
        return cls(plain_label(labels[-1]) if rising else None).followed_by(curves, first=True)

    def followed_by(self, curves: Curves, *, first: bool = False) -> Self:
        """The order after these curves. Raises if one of them comes again or too late."""
        labels = own_labels(curves.names)
        if labels is None:
            return self
        if are_dates(labels):
            self._check_rising(labels)
            return type(self)(plain_label(labels[-1]))
        pairs = zip(labels[-2 * MEMORY :], curves.values[-2 * MEMORY :], strict=True)
        digests = np.array([_digest(label, values) for label, values in pairs], np.uint64)
        again = np.flatnonzero(np.isin(digests, self.digests))
        if len(again) > only_count(labels):  # one row 0 may well equal another, as when idle
            raise ValueError(
                f"The curve labelled {shown(labels[-len(digests) :][again[0]])} has been learned "
                f"already, with the same readings, and so have {len(again) - 1} more. Pass only "
                "new curves to update. explain judges any curves, and learns nothing."
            )
        last = self.last
        if last is not None and labels.dtype.kind in "iufm" and not hasattr(last, "tzinfo"):
            if not (first or only_count(labels)):
                self._check_rising(labels)
            last = plain_label(labels[-1])
        return type(self)(last, np.r_[self.digests, digests][-MEMORY:])

    def _check_rising(self, labels: Any) -> None:
        if labels.hasnans:
            raise ValueError("A curve has no label. Drop it, as with X[X.index.notna()].")
        if (row := _first_early(labels)) is not None:
            repeated = labels[row] == labels[row - 1] or labels.has_duplicates
            raise ValueError(
                f"The curves must be in time order, but {shown(labels[row])} follows "
                f"{shown(labels[row - 1])}. "
                + (
                    "If they are of several machines, give each a monitor of its own. If curves "
                    "were sent twice, use X[~X.index.duplicated()].sort_index()."
                    if repeated
                    else "Use X.sort_index()."
                )
            )
        if self.last is not None and not _is_later(labels[0], self.last):
            raise ValueError(
                f"The monitor has learned the curves up to {self.last}, and X starts at "
                f"{shown(labels[0])}. Pass only later ones, as X[X.index > monitor.last_label_], "
                "after dropping any level of the index but the dates. "
                "explain judges any curves, and learns nothing."
            )


def _first_early(labels: Any) -> int | None:
    """The first row whose label is not later than the one before it."""
    early = np.flatnonzero(len(labels) > 1 and labels[1:] <= labels[:-1])
    return int(early[0]) + 1 if len(early) else None


def _is_later(label: Any, last: Any) -> bool:
    label = plain_label(label)
    if hasattr(label, "tzinfo") != hasattr(last, "tzinfo"):
        return True  # dates follow curves that were only numbered
    if hasattr(last, "tzinfo"):
        if label.tzinfo and last.tzinfo:  # within one zone, Python would compare the clocks
            return label.timestamp() > last.timestamp()
        label, last = label.replace(tzinfo=None), last.replace(tzinfo=None)
    return bool(label > last)


def _digest(label: Any, values: Array) -> int:
    return int.from_bytes(blake2b(str(label).encode() + values.tobytes(), digest_size=8).digest())


def _refuse_several_streams(index: Any, levels: list[Any]) -> None:
    for k, level in enumerate(levels):
        if not are_dates(level) and level.nunique() > 1:
            name = k if index.names[k] is None else index.names[k]
            raise ValueError(
                f"X holds {level.nunique()} streams, told apart by level {name!r} of its index. "
                f"Give each a monitor of its own, with a loop over X.groupby(level={name!r})."
            )
