"""Put a name and a place to the departure that ``OutlierScreen`` measured."""

import numpy as np

from ..._core.typing import Array
from .departures import Measure

_OUTGROWN = np.log(1.4)
_MOST_OF_IT = 0.75
_DRIFT = 0.3


def diagnose(measure: Measure, growth: Array, profiles: dict[Measure, Array]) -> tuple[str, int]:
    """The kind and the point, given the strongest measure and the logarithm of how many
    times its usual size each measure is."""
    steps = profiles[Measure.STEPS]
    if measure == Measure.CALM:
        return "roughness", _peak(Measure.CALM, profiles)
    if measure == Measure.LEVEL:
        return "magnitude", _peak(Measure.LEVEL, profiles)
    if measure in (Measure.JUMP, Measure.STEPS):
        # A spike is a step up and a step down.
        if growth[Measure.JUMP] > growth[Measure.STEPS] + _OUTGROWN or _is_local(steps, 2):
            return "spike", _peak(Measure.JUMP, profiles)
        if steps[1:] @ steps[:-1] <= _DRIFT * (steps @ steps):  # noise does not keep its sign
            return "roughness", _peak(Measure.STEPS, profiles)
        measure = Measure.SHAPE
    if _is_local(profiles[Measure.MODES], max(1, len(steps) // 20)):
        return "spike", _peak(Measure.MODES, profiles)
    return "shape", _peak(measure, profiles)


def _is_local(profile: Array, n_points: int) -> bool:
    energy = np.sort(profile**2)
    return bool(energy[-n_points:].sum() > _MOST_OF_IT * energy.sum())


def _peak(measure: Measure, profiles: dict[Measure, Array]) -> int:
    size, shape = np.abs(profiles[measure]), np.abs(profiles[Measure.SHAPE])
    if measure == Measure.SHAPE:
        size += np.abs(profiles[Measure.LEVEL])
    start = size.argmin() if measure == Measure.CALM else size.argmax()
    # A difference spans several points, of which the oddest is meant.
    return int(start + shape[start : start + len(shape) - len(size) + 1].argmax())
