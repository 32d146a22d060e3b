"""Turn a log's time stamps into plain numbers, and numbers back into labels."""

from typing import Any

import numpy as np
import pandas as pd

from ..._core.typing import Array


class Clock:
    """Reads dates and durations as nanoseconds, and leaves numbers as they are.

    With ``local``, dates are read on the local clock, which jumps twice a year. Otherwise the
    clock keeps the first stamp's offset from UTC, so that it measures the time that has passed.
    """

    def __init__(self, stamps: Any, *, local: bool) -> None:
        self.kind = stamps.dtype.kind
        self.dated, self.timed = self.kind == "M", self.kind in "mM"
        self.zone = getattr(stamps, "tz", None)
        self._name, self._unit = stamps.name, getattr(stamps, "unit", None)
        self._ahead = None if local or self.zone is None else stamps[0].utcoffset()

    def times(self, stamps: Any) -> Array:
        if not self.timed:
            return stamps.to_numpy(float if stamps.dtype.kind == "f" else np.int64)
        if self._ahead is not None:
            stamps = stamps.tz_convert(None) + self._ahead
        return (stamps.tz_localize(None) if self.dated else stamps).as_unit("ns").asi8

    def labels(self, times: Array) -> Any:
        if not self.timed:
            return pd.Index(times, name=self._name)
        index = pd.Index(times.astype("M8[ns]" if self.dated else "m8[ns]"), name=self._name)
        if self._ahead is not None:
            index = (index - self._ahead).tz_localize("UTC").tz_convert(self.zone)
        elif self.zone is not None:
            earlier = np.ones(len(index), bool)
            index = index.tz_localize(self.zone, ambiguous=earlier, nonexistent="shift_forward")
        in_their_unit = index.as_unit(self._unit)
        return in_their_unit if (in_their_unit == index).all() else index
