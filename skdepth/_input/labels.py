"""What the caller calls the points and the channels of some curves."""

import re
from dataclasses import dataclass, replace
from datetime import UTC, date, datetime, time, timedelta
from numbers import Real
from typing import Any, Self
from zoneinfo import ZoneInfo

import numpy as np

from .._core.typing import Array
from .._saved import Saved

# A number and its unit, as in "940 nm", "1650,5cm-1", "400 (1/cm)" or "20%".
_WITH_UNIT = re.compile(r"\s*([-+]?\d+(?:[.,]\d+)?(?:[eE][-+]?\d+)?)(\s*[^\s\d.,:/+-].*| 1/.+)")


@dataclass(frozen=True, eq=False)
class Labels(Saved):
    """Labels that travel with curves. They name things, and never change a weight or a score.

    Attributes
    ----------
    points
        A label for each point, in the order in which ``Curves`` holds the points.
    channels
        A name for each channel.
    axis
        What the points' labels measure, such as "wavelength".
    positions
        Where each point stood in the caller's input, if the points had to be reordered.
    """

    points: Array | None = None
    channels: Array | None = None
    axis: str | None = None
    positions: Array | None = None

    @classmethod
    def of(cls, points: Any = None, channels: Any = None, axis: Any = None) -> Self:
        """Labels from pandas indexes or any other sequences."""
        axis = axis or getattr(points, "name", None)
        return cls(_plain(points), _plain(channels), None if axis is None else str(axis))

    @property
    def points_only_count(self) -> bool:
        """Whether the points' labels are no more than their positions."""
        return self.points is None or only_count(self.points)

    def reordered(self, order: Array | None) -> Self:
        """The labels after the caller's points have been put in this order."""
        if order is None:
            return self
        points = None if self.points is None else self.points[order]
        positions = order if self.positions is None else self.positions[order]
        return replace(self, points=points, positions=positions)

    def filled_from(self, fitted: "Labels") -> "Labels":
        """These labels, with the fitted ones wherever the input had none."""
        unlabelled = self.points_only_count and fitted.points is not None
        points = fitted.points if unlabelled else self.points
        channels = fitted.channels if self.channels is None else self.channels
        return Labels(points, channels, self.axis or fitted.axis, self.positions)


def _plain(labels: Any) -> Array | None:
    """A copy that holds no pandas objects, so that a saved model does not depend on pandas."""
    if labels is None:
        return None
    if str(getattr(labels, "dtype", "")).startswith("period"):
        labels = labels.to_timestamp()
    array = np.array(labels)
    if array.ndim == 1 and array.dtype.kind in "biufmM":
        return array
    return np.fromiter(map(plain_label, labels), object, len(labels))


def plain_label(label: Any) -> Any:
    """One label as a number, text, a date or a duration of Python's own."""
    if isinstance(label, tuple):
        return tuple(map(plain_label, label))
    if hasattr(label, "to_pydatetime"):
        # Before version 3, pandas keeps time zones as objects of pytz.
        moment, zone = label.to_pydatetime(warn=False), getattr(label.tzinfo, "zone", None)
        return moment.astimezone(ZoneInfo(zone)) if zone else moment
    if hasattr(label, "to_pytimedelta"):
        return label.to_pytimedelta()
    return label if isinstance(label, Real | date | time | timedelta) else str(label)


def as_numbers(labels: Array | None) -> Array | None:
    """The labels' places on a line, or None if they are names.

    Text such as "940" counts as a number, since that is how a file's header arrives, and so does
    "940 nm" if all labels have that unit. Dates, times of day and durations count in seconds.
    """
    if labels is None or not len(labels):
        return None
    if labels.dtype.kind in "mM":
        zero = np.datetime64(0, "s") if labels.dtype.kind == "M" else np.timedelta64(0, "s")
        numbers = (labels - zero) / np.timedelta64(1, "s")
    elif labels.dtype.kind in "iuf":
        numbers = labels.astype(float)
    else:
        unit = suffix_of(labels)
        try:
            numbers = np.array([as_number(x.removesuffix(unit) if unit else x) for x in labels])
        except (TypeError, ValueError):
            return None
    return numbers if np.isfinite(numbers).all() else None


def suffix_of(labels: Array) -> str:
    """The text that follows the number in every label, such as " nm". It is empty if none does."""
    found = _WITH_UNIT.fullmatch(labels[0]) if isinstance(labels[0], str) else None
    shared = found and all(isinstance(x, str) and x.endswith(found[2]) for x in labels)
    return found[2] if found and shared else ""


def unit_of(labels: Array) -> str:
    """The unit of labels that are numbers, such as "nm". It is empty if they state none."""
    return suffix_of(labels).strip(" \xa0_()[]")


def other_unit(one: Array, other: Array) -> bool:
    """Whether both state a unit, and not the same one."""
    return len({unit_of(one), unit_of(other)} - {""}) > 1


def as_number(label: Any) -> float:
    """One label's place on a line. It raises a TypeError or ValueError for a name."""
    if isinstance(label, datetime):
        return label.replace(tzinfo=label.tzinfo or UTC).timestamp()
    if isinstance(label, date):
        return as_number(datetime.combine(label, time()))
    if isinstance(label, time):
        return 3600 * label.hour + 60 * label.minute + label.second + label.microsecond / 1e6
    if isinstance(label, timedelta):
        return label.total_seconds()
    return float(label.replace(",", ".") if isinstance(label, str) else label)


def are_dates(labels: Array) -> bool:
    return labels.dtype.kind == "M" or isinstance(labels[0], date)


def span(labels: Array) -> str:
    return " to ".join(map(shown, labels[[0, -1]] if len(labels) > 1 else labels))


def shown(label: Any) -> str:
    """A label for a message. NumPy would give a duration as a count of nanoseconds."""
    if isinstance(label, tuple):
        return ", ".join(map(shown, label))
    if isinstance(label, np.datetime64 | np.timedelta64):
        label = label.astype(f"{label.dtype.kind}8[us]").item()
    return f"-{-label}" if isinstance(label, timedelta) and label.days < 0 else str(label)


def column_name(labels: Labels, column: int) -> str:
    """A column for a message: its label, in quotes if that is text, or else its position."""
    label = column if labels.points is None else labels.points[column]
    return repr(label) if isinstance(label, str) else shown(label)


def only_count(labels: Array) -> bool:
    """Whether the labels are 0, 1, 2 and so on, which pandas gives where there are none."""
    return labels.dtype.kind in "iu" and np.array_equal(labels, np.arange(len(labels)))
