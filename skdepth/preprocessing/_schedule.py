"""The one rule for which dated curves start early or late."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from .._core.typing import Array
from .._saved import Saved

# The cycles, in seconds, that records are commonly cut at: a minute, an hour, a day and a week.
_CYCLES = (60, 3600, 86_400, 604_800)


@dataclass(frozen=True)
class Schedule(Saved):
    """Curves start ``phase`` into each ``cycle``, and last for ``length``.

    All times are seconds on the local clock, and moments count from 1970.
    """

    cycle: float
    phase: float
    length: float

    @classmethod
    def learn(cls, starts: Array, ends: Array, step: float) -> Self | None:
        """The schedule that most of these curves keep to within half a step, if there is one."""
        length = float(np.median(ends - starts))
        cycle = next((cycle for cycle in _CYCLES if cycle >= length), None)
        if cycle is None or not length or len(starts) < 2:
            return None
        phases = np.sort(starts % cycle)
        for phase in (phases[(len(phases) - 1) // 2], phases[0]):
            share = np.mean((phases - phase + step / 2) % cycle <= step)
            # Of just two curves, one may be the late one only if the other starts on the cycle.
            if share > 0.5 or (share == 0.5 and phase % min(cycle, 86_400) == 0):
                # A fraction of a second is jitter, unless it is a multiple of the step.
                return cls(cycle, float(round(phase / step) * step if phase % 1 else phase), length)
        return None

    def lateness(self, starts: Array, ends: Array, step: float) -> Array:
        """How long after its scheduled start each curve begins. An early start is negative.

        A curve belongs to the scheduled run whose middle is nearest to its own. If it shares no
        time with that run, it is off the schedule, and so neither early nor late.
        """
        runs = np.rint(((starts + ends - self.length) / 2 - self.phase) / self.cycle)
        late = (starts - runs * self.cycle - self.phase).round(6)
        apart = (late > self.length + step) | (late + ends - starts < -step)
        return np.where(apart, 0, late)


def hardly_overlap(starts: Array, ends: Array) -> bool:
    """Whether a quarter of the curves begin only after a quarter have ended."""
    return bool(np.quantile(starts, 0.75) > np.quantile(ends, 0.25))
