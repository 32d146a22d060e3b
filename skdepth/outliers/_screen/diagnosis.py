"""Find the kind and the place of a departure."""

from collections.abc import Sequence
from typing import Protocol

import numpy as np

from ..._core.typing import Array
from .core import MOST_OF_IT, STRETCH, are_local, first_largest
from .departures import Departures, Measure
from .neighbors import Neighbors
from .patterns import Patterns
from .residuals import Residuals, Rest
from .shifts import are_shifted

# A value is far out beyond this many spreads.
_FAR = 3.0
# The pointwise measures are the most exact about kind and place. So another measure describes a
# curve only if it is the largest, and none of them is this far out, which all but flags it alone.
_PLAIN = 4.65
# The largest step points to a spike if it has grown this much more than the steps as a whole.
_OUTGROWN = np.log(1.4)
# Steps whose correlation with the next step is above this are a drift, not noise.
_DRIFT = 0.3
# A saturated sensor may still waver by this share of the usual noise. Ordinary noise stays within
# it for a whole stretch less than once in a hundred times.
_STILL = 0.1


class Standard(Protocol):
    """What a description needs of a rule: each measure's usual logarithm and its spread."""

    centre: Array
    spread: Array

    def standardise(self, logs: Array) -> Array: ...


def describe(
    values: Array,
    logs: Array,
    rule: Standard,
    flagged: Array,
    departures: Departures,
    joint: Sequence[Neighbors | Patterns],
    tripped_at: float = _FAR,
) -> list[Array]:
    """Each curve's kind, channel and point, by the pointwise and the joint measures."""
    growth = (logs - rule.centre)[:, : len(Measure)]
    found = _by_points(values, growth, growth / rule.spread[: len(Measure)], tripped_at, departures)
    if flagged.any():
        leading = np.where(flagged, _leading(rule.standardise(logs)), -1)
        for k, part in enumerate(joint, len(Measure)):
            if len(rows := np.flatnonzero(leading == k)):
                for column, own in zip(found, part.describe(values[rows]), strict=True):
                    column[rows] = own
    return found


def refine(
    found: list[Array], values: Array, logs: Array, rule: Standard, residuals: Residuals
) -> None:
    """Correct the descriptions of flagged curves, in place, by their rests."""
    (kinds, channels, points), first = found, logs.shape[1] - len(Rest)
    leading = _leading(rule.standardise(logs)) - first
    for row in np.flatnonzero(leading >= 0):
        channels[row] = ((logs[row] - rule.centre) / rule.spread)[first + leading[row]].argmax()
    rests, bends = residuals.profiles(values, channels)
    spiked, outside = leading == Rest.SPIKE, (leading == Rest.SPAN) | (leading == Rest.SHIFT)
    kinds[spiked], points[spiked] = "spike", bends[spiked].argmax(axis=1)
    kinds[outside] = np.where(_are_noisy(rests[outside]), "roughness", "shape")
    points[outside] = np.abs(rests[outside]).argmax(axis=1)
    usual = residuals.departures.centres[0][channels]
    readings = values[np.arange(len(values)), :, channels]
    moved = are_shifted(values, channels, residuals)
    kinds[moved], points[moved] = "shift", np.abs(readings - usual)[moved].argmax(axis=1)
    for row in np.flatnonzero((kinds == "spike") | (outside & ~moved)):
        varies = np.isfinite(residuals.departures.step[channels[row]])
        plays = 0, _STILL * np.median(residuals.departures.scales[2][channels[row]])
        if varies and any(_is_held(readings[row], usual[row], points[row], p) for p in plays):
            kinds[row] = "shape"
        elif leading[row] < 0:
            points[row] = _tip(readings[row] - usual[row], points[row])


def _leading(z: Array) -> Array:
    """Each curve's largest measure, or -1 if a pointwise one is plain enough."""
    return np.where(z[:, : len(Measure)].max(axis=1) < _PLAIN, z.argmax(axis=1), -1)


def _tip(gaps: Array, point: int) -> int:
    """The tip of a spike that is a few points wide, from a point on its flank."""
    start = max(point - STRETCH, 0)
    near = gaps[start : point + STRETCH + 1]
    heights = np.abs(near - (near[0] + near[-1]) / 2)
    peaked = heights.max() > abs(near[-1] - near[0])  # which a jump is not
    on_flank = heights[point - start] < MOST_OF_IT * heights.max()
    return start + int(first_largest(heights)) if peaked and on_flank else point


def _is_held(curve: Array, usual: Array, point: int, play: float) -> bool:
    """Whether the curve stays at one reading at or beside the point, as a saturated sensor does.

    A step of up to ``play`` counts as none.
    """
    runs = np.r_[0, np.cumsum(np.abs(np.diff(curve)) > play)]
    for run in runs[max(point - 1, 0) : point + 2]:
        held = runs == run
        level, repeats = curve[held][0], len(curve) - 1 - runs[-1]
        # Rounded readings often repeat, so there only a stretch at an extreme counts.
        at_extreme = min(curve[held].min() - curve.min(), curve.max() - curve[held].max()) <= play
        telling = at_extreme or (not play and 2 * held.sum() > repeats)
        if held.sum() >= STRETCH and telling and (usual[held] != level).mean() > 0.5:
            return True
    return False


def _by_points(
    values: Array, growth: Array, z: Array, tripped_at: float, departures: Departures
) -> list[Array]:
    """Each curve's kind, channel and point, by the pointwise measures.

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
    return [kinds, channels, points]


def _kinds(measures: Array, growth: Array, profiles: dict[Measure, Array]) -> Array:
    """The kinds. It changes ``measures`` to those that show best where each kind lies."""
    kinds = np.full(len(measures), "shape", object)
    kinds[measures == Measure.CALM] = "roughness"
    kinds[measures == Measure.LEVEL] = "magnitude"
    rows = np.flatnonzero((measures == Measure.JUMP) | (measures == Measure.STEPS))
    steps = profiles[Measure.STEPS][rows]
    outgrown = growth[rows, Measure.JUMP] > growth[rows, Measure.STEPS] + _OUTGROWN
    # If half of the steps are far out, the largest is only the peak of the noise.
    outgrown &= np.median(np.abs(steps), axis=1) < _FAR
    spiked = outgrown | are_local(steps, 2)  # a spike is a step up and a step down
    noisy = _are_noisy(steps)
    kinds[rows] = np.select([spiked, noisy], ["spike", "roughness"], "shape")
    measures[rows] = np.select([spiked, noisy], [Measure.JUMP, Measure.STEPS], Measure.SHAPE)
    rows = np.flatnonzero(kinds == "shape")
    # A departure that lies within a twentieth of the grid looks like a spike in a plot.
    local = rows[are_local(profiles[Measure.MODES][rows], max(1, steps.shape[1] // 20))]
    kinds[local], measures[local] = "spike", Measure.MODES
    return kinds


def _are_noisy(profiles: Array) -> Array:
    return (profiles[:, 1:] * profiles[:, :-1]).sum(axis=1) <= _DRIFT * (profiles**2).sum(axis=1)


def _peaks(measure: Measure, profiles: dict[Measure, Array], rows: Array) -> Array:
    size, shape = np.abs(profiles[measure][rows]), np.abs(profiles[Measure.SHAPE][rows])
    if measure == Measure.SHAPE:
        size += np.abs(profiles[Measure.LEVEL][rows])
    starts = size.argmin(axis=1) if measure == Measure.CALM else size.argmax(axis=1)
    # A difference spans several points, of which the oddest is meant.
    spans = starts[:, None] + np.arange(shape.shape[1] - size.shape[1] + 1)
    return starts + np.take_along_axis(shape, spans, axis=1).argmax(axis=1)
