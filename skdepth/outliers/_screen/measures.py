"""All the measures of ``OutlierScreen``, apart from the rule that pools them."""

from collections.abc import Sequence

import numpy as np

from ..._core.typing import Array
from ..._input.curves import Curves
from ..._saved import Saved
from ..._stats.folds import cross_fit
from .departures import Departures, Measure
from .diagnosis import Standard, describe, refine
from .neighbors import Neighbors
from .patterns import Patterns
from .residuals import Residuals, Rest
from .switches import Switches
from .tolerance import Allowance

NAMES = [
    *(m.name.lower() for m in Measure),
    "neighbors",
    "patterns",
    *(m.name.lower() for m in Rest),
]
NEIGHBORS, PATTERNS, SPAN = map(NAMES.index, ["neighbors", "patterns", "span"])

# Each fold costs one more fit of the measures. A sample of this many bundles can spare a third of
# them, and a smaller one only a fifth.
_MANY_BUNDLES = 400


class Measures(Saved):
    """The measures, fitted to a sample. Their logarithms come as (curves, measures, channels).

    ``tolerance`` has a number for each channel. ``bundles`` numbers the curves from 0, with one
    number for those that are left out together, and there must be at least three.

    Attributes
    ----------
    left_out
        The logarithms of the sample's curves, each measured without its fold. They make no
        allowance for the tolerance, so that they show how ordinary curves vary.
    bundles
        The given bundles, joined wherever curves seem to be replicates.
    """

    names = NAMES

    def __init__(self, sample: Curves, tolerance: Array, bundles: Array) -> None:
        n_bundles = bundles.max() + 1
        self.switches = Switches(sample, tolerance)
        sample = sample.with_values(self.switches.on_time(sample.values))
        self.departures = Departures(sample, tolerance, n_bundles)
        self.residuals = Residuals(sample, self.departures)
        self.neighbors = Neighbors(sample, bundles, self.departures)
        self.bundles = self.neighbors.bundles
        folds = self.bundles % (3 if n_bundles >= _MANY_BUNDLES else 5)
        self.patterns = Patterns(sample, tolerance, self.bundles, folds)

        def against(others: Curves, curves: Curves) -> Array:
            departures = Departures(others, tolerance, n_bundles, self.departures)
            return _by_channel(curves.values, Residuals(others, departures, self.residuals))

        joint = self.neighbors.member_logs, self.patterns.member_logs
        self.left_out = side_by_side(cross_fit(against, sample, folds), joint)
        spans = self.left_out[:, SPAN]
        spans[:] = self.residuals.allow_for_amplitude(sample.values, spans)
        self.allowance = None
        if tolerance.any():
            usual = np.median(self.left_out, axis=0)
            self.allowance = Allowance(sample, tolerance, self.logs, usual)

    def logs(self, values: Array) -> Array:
        """Measure curves that are not in the sample."""
        values = self.switches.on_time(values)
        joint = self.neighbors.logs(values), self.patterns.logs(values)
        return self.tolerate(side_by_side(_by_channel(values, self.residuals), joint))

    def resolutions(self, values: Array) -> Array:
        """By how much each measure moves if the readings are rounded, as (measures, channels)."""
        gaps = np.diff(np.sort(values, axis=0), axis=0)
        least = gaps.min(axis=0, where=gaps > 1e-6 * self.departures.scales[0].T, initial=np.inf)
        steps = np.zeros((len(NAMES), values.shape[2]))
        steps[:NEIGHBORS] = self.departures.resolutions(least)
        steps[SPAN:] = self.residuals.resolutions(least)
        return steps

    def tolerate(self, logs: Array) -> Array:
        """Take off what a change within the tolerance can add. ``logs`` does so itself."""
        return logs if self.allowance is None else self.allowance(logs)

    def describe(self, values: Array, logs: Array, rule: Standard, flagged: Array) -> list[Array]:
        """The kind of each curve's departure, its channel and its point."""
        values, joint = self.switches.on_time(values), (self.neighbors, self.patterns)
        found = describe(values, logs, rule, flagged, self.departures, joint)
        if flagged.any():
            own = [column[flagged] for column in found]
            refine(own, values[flagged], logs[flagged], rule, self.residuals)
            for column, refined in zip(found, own, strict=True):
                column[flagged] = refined
        return found


def _by_channel(values: Array, residuals: Residuals) -> Array:
    pointwise, rows = residuals.departures.logs(values)
    return np.concatenate([pointwise, residuals.logs(values, rows)], axis=1)


def side_by_side(by_channel: Array, joint: Sequence[Array]) -> Array:
    """Join the logarithms. A joint measure spans all channels, so each gets the same value."""
    n, size, p = by_channel.shape
    logs = np.empty((n, size + len(joint), p))
    logs[:, :NEIGHBORS] = by_channel[:, :NEIGHBORS]
    for k, values in enumerate(joint, NEIGHBORS):
        logs[:, k] = values[:, None]
    logs[:, NEIGHBORS + len(joint) :] = by_channel[:, NEIGHBORS:]
    return logs
