"""The ``OutlierScreen`` of earlier releases."""

from .._core.typing import Array
from .._saved import Saved, State, migration
from .._stats.calibration import Calibration
from ..outliers._screen.departures import Departures
from ..outliers._screen.diagnosis import Standard, describe
from ..outliers._screen.measures import NAMES, NEIGHBORS, PATTERNS, side_by_side
from ..outliers._screen.neighbors import Neighbors
from ..outliers._screen.patterns import Patterns


class _FixedCut(Saved):
    centre: Array
    spread: Array

    def standardise(self, logs: Array) -> Array:
        return ((logs - self.centre) / self.spread).max(axis=2)

    def cut(self, scores: Array, calibration: Calibration) -> float:
        return -3.3


class LargestRule(_FixedCut):
    """The rule of screens saved in format 1: the largest of the seven pointwise measures."""

    def scores(self, logs: Array) -> Array:
        return -self.standardise(logs).max(axis=1)


class PooledRule(_FixedCut):
    """The rule of screens saved in format 2: a sum of nine measures, and more for a large one."""

    usual: Array
    usual_sum: float

    def standardise(self, logs: Array) -> Array:
        return super().standardise(logs) - self.usual

    def scores(self, logs: Array) -> Array:
        z = self.standardise(logs)
        pointwise, neighbors = z[:, :NEIGHBORS].max(axis=1), z[:, NEIGHBORS]
        pooled = (4 * z[:, PATTERNS] + neighbors + pointwise) / 5
        return self.usual_sum - pooled - 2 * (z[:, :PATTERNS].max(axis=1) - 3).clip(0)


class EarlierMeasures(Saved):
    """The seven pointwise measures of format 1, and the two joint ones that format 2 added."""

    def __init__(
        self, departures: Departures, joint: list[Neighbors | Patterns], tripped_at: float
    ) -> None:
        self.departures, self.joint, self.tripped_at = departures, joint, tripped_at
        self.names = NAMES[: NEIGHBORS + len(joint)]

    def logs(self, values: Array) -> Array:
        joint = [part.logs(values) for part in self.joint]
        return side_by_side(self.departures.logs(values)[0], joint)

    def describe(self, values: Array, logs: Array, rule: Standard, flagged: Array) -> list[Array]:
        return describe(values, logs, rule, flagged, self.departures, self.joint, self.tripped_at)


@migration(1, "Departures")
def _keep_one_factor_for_each_mode(departures: State) -> None:
    departures["shrink"] = (departures.pop("shrinkers").T * departures["modes"]).sum(axis=1)


@migration(1, "OutlierScreen")
def _keep_the_rule_of_the_largest(screen: State) -> None:
    if "_usual" in screen:
        rule = LargestRule()
        rule.centre, rule.spread = screen.pop("_usual"), screen.pop("_spread")
        screen.update(_rule=rule, _whole_curve_measures=[])


@migration(2, "OutlierScreen")
def _gather_the_measures_and_calibrate(screen: State) -> None:
    """The left-out measures that a screen kept are enough to give it p-values."""
    if "_rule" in screen:
        joint = screen.pop("_whole_curve_measures")
        tripped_at = 3 if joint else -screen["offset_"]
        screen["_measures"] = EarlierMeasures(screen.pop("_departures"), joint, tripped_at)
        screen["_calibration"] = Calibration(screen["_rule"].scores(screen["_left_out"].rows))
        screen.update(_bundle_size=1, _fair=None)
