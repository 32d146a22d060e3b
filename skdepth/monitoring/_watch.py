"""The monitor's state, with one verb that judges curves and one that learns from a curve."""

import copy
from dataclasses import dataclass
from typing import Self

import numpy as np

from .._core.blas import one_blas_thread
from .._core.typing import Array
from .._input.curves import Curves
from .._input.grid import Grid
from .._saved import Saved
from ._forecast import Forecast
from ._judge import FEW_GAPS, Judge
from ._rows import Conditions, Outcomes, Rows, bridged
from ._rule import StreamRule

# The models are fitted to this many of the last curves, which for daily curves is a year. A fit
# takes cubic time in it.
MEMORY = 365
# A curve is suspect below this p-value. A change is a run in which four curves in five are
# suspect, which chance makes once in hundreds of millions of curves.
_SUSPECT, _MOSTLY = 0.05, 0.8
# Curves that depart alike are a change after the short run, and any others after the long one.
_SHORT_RUN, _LONG_RUN = 10, 20


@dataclass(frozen=True, eq=False)
class Verdicts(Rows):
    """The log p-values of curves, and the kind, channel and point of each one's departure."""

    log_p: Array
    kinds: Array
    channels: Array
    points: Array


class Watch(Saved):
    """A forecast, a judge of its residuals and a rule, all fitted to the last curves.

    Learning returns a new ``Watch`` and leaves this one as it was, so an update that fails or is
    interrupted changes nothing.

    Attributes
    ----------
    past, suspect
        The remembered curves in blocks, and which of them were suspect.
    standing
        The judge of whole curves.
    first
        The forecast at the end of the history, and the spread of the curves about it.
    since
        The place in the stream at which the last change began.
    changed, drift
        Whether the last curve completed a change, and how far the normal then was from the first.
    due
        The number of remembered curves at which all is fitted again.
    """

    def __init__(
        self, values: Array, conditions: Conditions, grid: Grid, alpha: float, tolerance: Array
    ) -> None:
        self.grid, self.alpha, self.tolerance, self.since = grid, alpha, tolerance, 0
        self.suspect = np.zeros(min(len(values), MEMORY), bool)
        self.changed = False
        self.drift = 0.0
        rows = self._fit(values, conditions)
        self.first = self.forecast, np.maximum(self.standing.spread, tolerance)
        self.suspect[rows] = self.rule.own_log_p_values() <= np.log(_SUSPECT)

    def judge(self, values: Array, conditions: Conditions, *, describe: bool) -> Verdicts:
        """Judge each curve as if it were the next."""
        outcomes = Outcomes(values, *self.forecast.expect(conditions))
        seen = ~np.isnan(values) | (outcomes.missing <= FEW_GAPS)[:, None, None]
        alike: dict[bytes, list[int]] = {}
        for row, readings in enumerate(seen):
            alike.setdefault(readings.tobytes(), []).append(row)
        parts = [
            self._verdicts(outcomes[rows], seen[rows[0]], describe)[0] for rows in alike.values()
        ]
        return Verdicts.join(parts)[np.argsort(np.concatenate(list(alike.values())))]

    def learn(self, values: Array, conditions: Conditions) -> tuple[Self, Verdicts]:
        """Judge one curve. Returns the state after it, and what was found."""
        outcome = Outcomes(values.copy(), *self.forecast.expect(conditions))
        whole = outcome.missing[0] <= FEW_GAPS
        verdict, logs = self._verdicts(outcome, ~np.isnan(values[0]) | whole, describe=True)
        later = copy.copy(self)
        later.past = (*self.past, outcome)
        later.suspect = np.append(self.suspect, verdict.log_p <= np.log(_SUSPECT))
        later.forecast = self.forecast.learn(conditions, outcome)
        later.rule = self.rule.learn(logs) if whole else self.rule
        later.changed = later._renew()  # noqa: SLF001
        normal = later.forecast.expect(conditions)[0] if later.changed else outcome.expected
        later.drift = self._drift(normal[0], conditions)
        return later, verdict

    def expect(self, conditions: Conditions) -> tuple[Array, Array, Array]:
        """The normal curves, and the edges that ordinary ones keep within but for ``alpha``."""
        (expected, errors), judge = self.forecast.expect(conditions), self.standing
        reach = -judge.reach.cut(self.alpha) * judge.spread * errors[:, None, None] + self.tolerance
        return expected, expected - reach, expected + reach

    def _drift(self, normal: Array, conditions: Conditions) -> float:
        """How far a normal curve lies from the first forecast under the same conditions."""
        forecast, spread = self.first
        gaps = (normal - forecast.expect(forecast.as_of_its_end(conditions))[0][0]) / spread
        return float(np.sqrt(self.grid.weights @ gaps**2).max())

    def _verdicts(self, outcomes: Outcomes, seen: Array, describe: bool) -> tuple[Verdicts, Array]:
        """The verdicts on curves that have the readings ``seen``, and their logarithms."""
        judge, rule = (self.standing, self.rule) if seen.all() else self._judge_of(seen)[:2]
        logs = judge.logs(outcomes)
        log_p = rule.log_p_values(logs)
        if not describe:
            return Verdicts(log_p, *np.zeros((3, len(log_p)))), logs
        found = judge.describe(outcomes, logs, rule, flagged=log_p < np.log(self.alpha))
        return Verdicts(log_p, *found), logs

    @one_blas_thread()
    def _fit(self, values: Array, conditions: Conditions) -> Array:
        """Fit all to the last of these curves. Returns those that the rule has learned from."""
        values, conditions = values[-MEMORY:].copy(), conditions[-MEMORY:]
        curves, missing = Curves(_filled(values), self.grid), np.isnan(values).mean(axis=(1, 2))
        self.forecast = Forecast(curves, conditions, missing, self.tolerance)
        self.past: tuple[Outcomes, ...] = (self.forecast.hindsight(values),)
        self.standing, self.rule, rows = self._judge_of(np.ones(values.shape[1:], bool))
        self.due = len(values) * 3 // 2
        return rows

    @one_blas_thread()
    def _judge_of(self, seen: Array) -> tuple[Judge, StreamRule, Array]:
        """A judge and a rule for curves with these readings, and the past curves that they used."""
        past, fitted = Outcomes.join(self.past), self.forecast.trusted
        trusted = np.r_[fitted, ~self.suspect[len(fitted) :]]
        judge = Judge(self.forecast.centre, self.grid, seen, self.tolerance)
        rows, logs = judge.fit(past, trusted)
        n_since = (self.forecast.conditions.places[rows] >= self.since).sum()
        return judge, StreamRule(logs, n_since), rows

    def _renew(self) -> bool:
        """Fit again if that is due, or if the last curve completes a change, which is returned."""
        if not self.suspect[-1] and len(self.suspect) < self.due:
            return False
        past, conditions = Outcomes.join(self.past), self.forecast.conditions
        if change := self._change(past, conditions):
            affected, run, is_step = change
            if is_step:
                self._move(past.values, affected, run)
            self.suspect[affected] = False
            if len(affected) == len(past):
                self.since = conditions.places[run[0]]
        if change or len(past) >= self.due:
            self.suspect = self.suspect[-MEMORY:]
            self._fit(past.values, conditions)
        return bool(change)

    def _move(self, values: Array, affected: Array, run: Array) -> None:
        """Move the curves before a step to the new normal, so that they still count.

        A kind that has plainly taken another step than the run, or none, gets its own.
        """
        earlier, since = affected[affected < run[0]], affected[affected >= run[0]]
        common, kinds = self.forecast.step_of(run), self.forecast.main_kinds
        for kind in np.unique(kinds[earlier]):
            step, rows = common, since[kinds[since] == kind]
            rows = np.intersect1d(rows, run) if np.isin(rows, run).any() else rows
            if len(rows) > 1 and self.forecast.is_odd(
                (own := self.forecast.step_of(rows)) - common
            ):
                step = own
            values[earlier[kinds[earlier] == kind]] += step

    def _change(self, past: Outcomes, conditions: Conditions) -> tuple[Array, Array, bool] | None:
        """The curves that a change affects, its run, and whether the run departs alike.

        It affects all curves, or those of the last one's main kind, or those of all its kinds.
        """
        kinds, main = conditions.kinds, self.forecast.main_kinds
        choices = np.ones(len(past)), main == main[-1], (kinds == kinds[-1]).all(axis=1)
        for affected in map(np.flatnonzero, choices) if self.suspect[-1] else ():
            for length in (_SHORT_RUN, _LONG_RUN):
                run = affected[-length:][self.suspect[affected[-length:]]]
                if length == _SHORT_RUN and len(run) >= _MOSTLY * length:
                    run = run[_alike(self.forecast.whiten(past[run].residuals))]
                if len(run) >= _MOSTLY * length:
                    return affected, run, length == _SHORT_RUN
        return None


def _alike(departures: Array) -> Array:
    """Which departures are nearer to the median of the others than to none at all."""
    others = [np.median(np.delete(departures, k, 0), axis=0) for k in range(len(departures))]
    return np.linalg.norm(departures - others, axis=1) < np.linalg.norm(departures, axis=1)


def _filled(values: Array) -> Array:
    """The curves with their gaps filled, by lines along the pointwise median."""
    if not np.isnan(values).any():
        return values
    median = bridged(np.ma.median(np.ma.masked_invalid(values), axis=0).filled(np.nan)[None])
    return np.where(np.isnan(values), median + bridged(values - median), values)
