"""Measure how a curve departs from its forecast, with the measures of ``OutlierScreen``."""

import numpy as np

from .._core.typing import Array
from .._input.curves import Curves
from .._input.grid import Grid
from .._saved import Saved
from ..outliers._screen.measures import Measures
from ._rows import Outcomes, bridged
from ._rule import StreamRule, calibrate

# Gaps of up to this share of the readings are bridged. A curve with more is judged by measures
# that are fitted to the points that it has.
FEW_GAPS = 0.1
# The measures need this many curves, since each is measured with a fifth of them left out.
LEAST_CURVES = 5
# A forecast that allowed for over this many times the usual residual tells nothing of the usual.
_VAGUE = 2.0
# A curve that holds still for this share of its expected movement doubles its stillness.
_STILL_CUSHION = 0.1
# Holding still counts only at points where at most this share of the curves do.
_RARELY = 0.1


class Judge(Saved):
    """The screen's measures of residuals, and one more for a stuck sensor.

    A residual is measured with the median curve added back, which gives the patterns and the
    shifts something to act on. ``seen`` marks the readings to use, as (points, channels).

    Attributes
    ----------
    moving
        The points at which curves rarely hold still.
    spread, reach
        The pointwise spread of the residuals, and the calibration of the largest in those spreads.
    """

    def __init__(self, median: Array, grid: Grid, seen: Array, tolerance: Array) -> None:
        self.points = np.flatnonzero(seen.any(axis=1))
        self.median = median[self.points]
        self.unseen = ~seen[self.points]
        self.tolerance = tolerance
        self.grid = Grid((grid.axes[0][self.points],), grid.cells[self.points], grid.stated)

    def fit(self, past: Outcomes, trusted: Array) -> tuple[Array, Array]:
        """Fit the measures to the trusted curves. Returns the rows used, and their logarithms."""
        gaps = np.isnan(past.values[:, self.points][:, ~self.unseen]).mean(axis=1)
        rows = _if_enough((past.errors < _VAGUE) & (gaps <= FEW_GAPS))
        past, trusted = past[rows], _if_enough(trusted[rows])
        self.moving = self._still(past[trusted]).mean(axis=0) <= _RARELY
        values = self._values(past)
        sample = Curves(values[trusted], self.grid)
        self.measures = Measures(sample, self.tolerance, np.arange(len(sample)))
        logs = self.logs(past)
        logs[trusted, :-1] = self.measures.left_out
        self.spread = self.measures.departures.scales[0].T.copy()
        self.reach = calibrate(np.abs((values - self.median) / self.spread).max(axis=(1, 2)))[0]
        return rows, logs

    def logs(self, outcomes: Outcomes) -> Array:
        """The logarithm of each measure, as (curves, measures, channels). Stillness is last."""
        lost, due = self._movements(outcomes)
        share = (lost.sum(axis=1) - self.tolerance).clip(0) / due.sum(axis=1).clip(1e-300)
        stillness = np.log(share + _STILL_CUSHION)[:, None]
        return np.concatenate([self.measures.logs(self._values(outcomes)), stillness], axis=1)

    def describe(
        self, outcomes: Outcomes, logs: Array, rule: StreamRule, flagged: Array
    ) -> list[Array]:
        """The kind of each curve's departure, its channel and its point."""
        kinds, channels, points = self.measures.describe(
            self._values(outcomes), logs[:, :-1], _WithoutStillness(rule), flagged
        )
        stuck = rule.standardise(logs)[:, -1] > rule.limit
        for row in np.flatnonzero(flagged & stuck):
            kinds[row], channels[row] = "roughness", (logs[row] - rule.centre)[-1].argmax()
            lost = self._movements(outcomes[row : row + 1])[0]
            points[row] = _start_of_longest(lost[0, :, channels[row]])
        return [kinds, channels, self.points[points]]

    def _values(self, outcomes: Outcomes) -> Array:
        residuals = (outcomes.values - outcomes.expected)[:, self.points]
        residuals[:, self.unseen] = np.nan
        scaled = bridged(residuals) / outcomes.errors[:, None, None]
        return np.ascontiguousarray(self.median + scaled)

    def _still(self, outcomes: Outcomes) -> Array:
        """Where three readings in a row are equal."""
        flat = np.diff(outcomes.values[:, self.points], axis=1) == 0
        return flat[:, 1:] & flat[:, :-1] & ~self.unseen[1:-1]

    def _movements(self, outcomes: Outcomes) -> tuple[Array, Array]:
        """The expected steps that a curve did not take, and all the expected steps."""
        due = np.abs(np.diff(outcomes.expected[:, self.points], axis=1))
        return due[:, 1:] * (self._still(outcomes) & self.moving), due


class _WithoutStillness:
    """A rule as the screen's descriptions need it, for its measures alone."""

    def __init__(self, rule: StreamRule) -> None:
        self.rule, self.centre, self.spread = rule, rule.centre[:-1], rule.spread[:-1]

    def standardise(self, logs: Array) -> Array:
        return self.rule.standardise(np.concatenate([logs, logs[:, :1]], axis=1))[:, :-1]


def _start_of_longest(lost: Array) -> int:
    """The first point of the still stretch in which most of the expected movement is lost."""
    stretches = np.cumsum(lost == 0)
    return int(((stretches == np.bincount(stretches, lost).argmax()) & (lost > 0)).argmax())


def _if_enough(chosen: Array) -> Array:
    """The chosen curves, or all if those are too few to fit the measures to."""
    return chosen if chosen.sum() >= LEAST_CURVES else np.ones_like(chosen)
