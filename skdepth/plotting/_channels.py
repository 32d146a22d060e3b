"""Choose the channels that a display shows."""

from collections.abc import Sequence
from numbers import Integral
from typing import Any

import numpy as np

from .._core.typing import Array

# More panels than this are too small to read on a screen or a page.
MOST_PANELS = 6

Channels = Sequence[Any] | str | int | None


def find_channels(wanted: Channels, names: list[str]) -> Array:
    """The positions of the channels that the caller asks for, by name or by position."""
    if isinstance(wanted, str) and wanted == "all" and "all" not in names:
        return np.arange(len(names))
    found = []
    for channel in np.atleast_1d(np.array(wanted, object)):
        if str(channel) in names:
            found.append(names.index(str(channel)))
        elif isinstance(channel, Integral) and 0 <= int(channel) < len(names):
            found.append(int(channel))
        else:
            raise ValueError(
                f"There is no channel {channel!r}. Give positions from 0 to {len(names) - 1}, or "
                f"names among {names!s:.200}."
            )
    if not found:
        raise ValueError("'channels' is empty. Name at least one, or pass None.")
    return np.array(found)


def by_departure(values: Array, rows: Array, evidence: Array | None = None) -> Array:
    """The channels, from that in which these curves stand out most, or any if there are none.

    A curve stands out by its distance from the median, overall or at its worst point, against the
    distance that nine curves in ten keep within. That only breaks the ties of any ``evidence``.
    """
    sizes = []
    for channel in values.transpose(2, 0, 1):
        gaps = np.nan_to_num(np.abs(channel - median_curve(channel)))
        distances = np.column_stack([gaps.mean(axis=1), gaps.max(axis=1)])
        usual = np.quantile(distances, 0.9, axis=0, method="lower")
        # A channel that is constant in most curves has no usual distance.
        usual = np.where(usual > 0, usual, distances.mean(axis=0))
        sizes.append((distances / np.where(usual > 0, usual, 1))[rows if len(rows) else ...].max())
    keys = [sizes] if evidence is None else [sizes, evidence]
    return np.lexsort(-np.array(keys, float))


def median_curve(values: Array) -> Array:
    """The median of (curves, points) at each point, without the missing readings."""
    return np.ma.median(np.ma.masked_invalid(values), axis=0).filled(np.nan)
