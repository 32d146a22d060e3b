"""The training curves that a fitted classifier keeps, for explanations and p-values."""

from dataclasses import dataclass

import numpy as np

from ..._core.typing import Array
from ..._saved import Saved
from .training import Training

# This many curves are kept, which calibrates a rate of 5% to about a point.
_MOST = 500

# Of long curves, as many are kept as hold this many readings, 16 MB, but at least ``_LEAST``.
_MOST_VALUES, _LEAST = 2**21, 64

# However many classes there are, each keeps this many curves, so that one can be left out.
_EACH_CLASS = 4


@dataclass
class Examples(Saved):
    """Curves as they were given, with their classes and groups.

    ``misses`` says how far each one's left-out votes were from its class, and is NaN for those that
    have none. ``stride`` is for ``evidence_for``.
    """

    values: Array
    codes: Array
    groups: Array
    misses: Array
    stride: int = 3

    @classmethod
    def choose(cls, values: Array, training: Training, checked: Array, misses: Array) -> "Examples":
        """Take from each class in turn, first of the ``checked`` places, whose misses are given."""
        own = np.full(len(training.rows), np.nan)
        own[checked] = misses[np.arange(len(checked)), training.codes[checked]]
        size = np.clip(_MOST_VALUES // values[0].size, _LEAST, _MOST)
        order = training.classes_in_turn(np.argsort(np.isnan(own), kind="stable"))
        kept = order[: max(size, _EACH_CLASS * len(training.counts))]
        return cls(
            values[training.rows[kept]], training.codes[kept], training.labels[kept], own[kept]
        )

    def obstacle(self) -> str:
        """Why these curves cannot calibrate p-values, with the cure, or nothing if they can."""
        if not len(self.misses):
            return "It was fitted by an earlier release, and must be refitted for that."
        firsts = np.unique(self.codes, return_index=True)[1]
        has_two_groups = np.bincount(self.codes, self.groups != self.groups[firsts][self.codes]) > 0
        if np.isnan(self.misses[has_two_groups[self.codes]]).all():
            return (
                "That needs a class with at least two different curves, which are not replicates "
                "of each other. Fit it on more curves."
            )
        return ""
