"""Find the kind and the place of a departure that the pointwise measures found."""

import numpy as np

from ..._core.typing import Array
from .departures import Departures, Measure

# The largest step points to a spike if it has grown this much more than the steps as a whole.
_OUTGROWN = np.log(1.4)
# A departure is local if a few points hold this share of its squared size.
_MOST_OF_IT = 0.75
# Steps whose correlation with the next step is above this are a drift, not noise.
_DRIFT = 0.3
# If half of a curve's steps have a z-score above this, its largest is only the peak of its noise.
_ROUGH_ALL_OVER = 3


def diagnose(
    values: Array, growth: Array, z: Array, tripped_at: float, departures: Departures
) -> tuple[Array, Array, Array]:
    """Each curve's kind, channel and point.

    ``growth`` is the logarithm of how many times its usual size each measure is, and ``z`` the same
    in spreads; both are (curves, measures, channels). A gross departure takes most measures past
    ``tripped_at``, and the one that has grown most is used to describe it.
    """
    every = np.arange(len(values))
    tripped = z >= np.minimum(tripped_at, z.max(axis=(1, 2), keepdims=True))
    strongest = np.where(tripped, growth, -np.inf).reshape(len(z), -1).argmax(axis=1)
    measures, channels = np.divmod(strongest, z.shape[2])
    swung = measures == Measure.SWING
    measures[swung & tripped[every, Measure.JUMP, channels]] = Measure.JUMP
    profiles = departures.profiles(values, channels)
    kinds = _kinds(measures, growth[every, :, channels], profiles)
    measures[swung & (measures == Measure.SHAPE)] = Measure.SWING  # it was no jump after all
    points = np.empty(len(values), int)
    for measure in map(Measure, np.unique(measures)):
        points[measures == measure] = _peaks(measure, profiles, measures == measure)
    return kinds, channels, points


def _kinds(measures: Array, growth: Array, profiles: dict[Measure, Array]) -> Array:
    """The kinds. It changes ``measures`` to those that show best where each kind lies."""
    kinds = np.full(len(measures), "shape", object)
    kinds[measures == Measure.CALM] = "roughness"
    kinds[measures == Measure.LEVEL] = "magnitude"
    rows = np.flatnonzero((measures == Measure.JUMP) | (measures == Measure.STEPS))
    steps = profiles[Measure.STEPS][rows]
    outgrown = growth[rows, Measure.JUMP] > growth[rows, Measure.STEPS] + _OUTGROWN
    outgrown &= np.median(np.abs(steps), axis=1) < _ROUGH_ALL_OVER
    spiked = outgrown | _are_local(steps, 2)  # a spike is a step up and a step down
    noisy = (steps[:, 1:] * steps[:, :-1]).sum(axis=1) <= _DRIFT * (steps**2).sum(axis=1)
    kinds[rows] = np.select([spiked, noisy], ["spike", "roughness"], "shape")
    measures[rows] = np.select([spiked, noisy], [Measure.JUMP, Measure.STEPS], Measure.SHAPE)
    rows = np.flatnonzero(kinds == "shape")
    # A departure that lies within a twentieth of the grid looks like a spike in a plot.
    local = rows[_are_local(profiles[Measure.MODES][rows], max(1, steps.shape[1] // 20))]
    kinds[local], measures[local] = "spike", Measure.MODES
    return kinds


def _are_local(profiles: Array, n_points: int) -> Array:
    energy = np.sort(profiles**2, axis=1)
    return energy[:, -n_points:].sum(axis=1) > _MOST_OF_IT * energy.sum(axis=1)


def _peaks(measure: Measure, profiles: dict[Measure, Array], rows: Array) -> Array:
    size, shape = np.abs(profiles[measure][rows]), np.abs(profiles[Measure.SHAPE][rows])
    if measure == Measure.SHAPE:
        size += np.abs(profiles[Measure.LEVEL][rows])
    starts = size.argmin(axis=1) if measure == Measure.CALM else size.argmax(axis=1)
    # A difference spans several points, of which the oddest is meant.
    spans = starts[:, None] + np.arange(shape.shape[1] - size.shape[1] + 1)
    return starts + np.take_along_axis(shape, spans, axis=1).argmax(axis=1)
