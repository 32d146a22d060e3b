"""The ``OutlierScreen`` of earlier releases."""

from .._core.typing import Array
from .._saved import Saved, State, migration


class LargestRule(Saved):
    """The rule of screens saved in format 1: the largest of the seven pointwise measures."""

    centre: Array
    spread: Array

    def standardise(self, logs: Array) -> Array:
        return ((logs - self.centre) / self.spread).max(axis=2)

    def scores(self, logs: Array) -> Array:
        return -self.standardise(logs).max(axis=1)


@migration(1, "Departures")
def _keep_one_factor_for_each_mode(departures: State) -> None:
    departures["shrink"] = (departures.pop("shrinkers").T * departures["modes"]).sum(axis=1)


@migration(1, "OutlierScreen")
def _keep_the_rule_of_the_largest(screen: State) -> None:
    if "_usual" in screen:
        rule = LargestRule()
        rule.centre, rule.spread = screen.pop("_usual"), screen.pop("_spread")
        screen.update(_rule=rule, _whole_curve_measures=[])
