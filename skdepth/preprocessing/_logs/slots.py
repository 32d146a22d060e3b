"""Put time-stamped readings into the slots of a table with a curve in each row."""

from typing import Any

import numpy as np
import pandas as pd

from ..._core.params import POSITIVE, check_params, number
from ..._core.typing import Array
from ..._input.warning import warn
from .periods import nanoseconds_in

# Readings that are no more than this share of a step apart were taken at one moment.
MOMENT = 1 / 20
# Sampling steps that people choose, in seconds. A jittered step is rounded to one of these.
_ROUND_STEPS = np.array(
    [
        *(digit * 10.0**power for power in range(-9, 0) for digit in (1, 2, 2.5, 4, 5)),
        *(unit * k for unit in (1, 60) for k in (1, 2, 3, 4, 5, 6, 10, 12, 15, 20, 30)),
        *(3600 * k for k in (1, 2, 3, 4, 6, 8, 12, 24, 168)),
    ]
)
_ROUND_NUMBERS = np.array([digit * 10.0**power for power in range(-12, 13) for digit in (1, 2, 5)])
# A table may have this many cells for each reading before it counts as mostly gaps by mistake.
_MOST_CELLS = 50
# A table of up to a million cells takes only 8 MB, so it is allowed however empty it is.
_ALWAYS_SMALL = 10**6


def usual_step(steps: Array, *, nanoseconds: bool) -> float:
    """The sampling step, given the intervals between successive readings.

    It is the shortest frequent interval if nearly all others are multiples of that. Otherwise the
    sampling is jittered, and it is the typical interval, made a round number if one is near.
    """
    steps = steps[steps > 0]
    if not len(steps):
        raise ValueError("Each curve would have one time stamp, but a curve needs at least two.")
    # A reading that was sent twice leaves a tiny interval, which is added to the next one.
    full = steps > MOMENT * np.quantile(steps, 0.75, method="lower")
    if not full.all():
        steps = np.diff(steps.cumsum()[full], prepend=0)
    distinct, counts = np.unique(steps, return_counts=True)
    # Up to a tenth of the intervals may be strays, such as those around a restart.
    for step in distinct[counts >= len(steps) / 10][:1]:
        multiples = steps / step
        if np.mean(np.abs(multiples - np.rint(multiples)) < 1e-6) >= 0.9:
            return float(step)
    median = np.quantile(steps, 0.5, method="lower")
    # An interval that spans a missing reading is twice the median, and is left out of the mean.
    step = steps[np.abs(steps - median) <= 0.6 * median].mean()
    choices = np.rint(_ROUND_STEPS * 1e9) if nanoseconds else _ROUND_NUMBERS
    nearest = choices[np.abs(np.log(choices / step)).argmin()]
    # Jitter moves the mean step by a few percent, which is less than round steps lie apart.
    return float(nearest if abs(nearest / step - 1) < 0.08 else step)


def usual_phase(offsets: Array, step: float) -> float:
    """How long after a multiple of the step readings are usually taken, as at half past each hour.

    Jitter is no phase, so it is the remainder that most readings share exactly, or else 0 or half
    a step, whichever the readings gather around.
    """
    remainders = offsets[: 10**5] % step
    distinct, counts = np.unique(remainders, return_counts=True)
    if counts.max() > len(remainders) / 2:
        return float(distinct[counts.argmax()])
    # The mean cosine is 1 if readings gather at 0, -1 at half a step, and near 0 if nowhere.
    return step / 2 if np.cos(2 * np.pi * remainders / step).mean() < -0.3 else 0.0


def check_size(n_curves: int, n_points: float, n_readings: int, cure: str) -> None:
    """Refuse a table that would be huge and nearly empty."""
    if n_curves * n_points > max(_ALWAYS_SMALL, _MOST_CELLS * n_readings):
        raise ValueError(
            f"That would make {n_curves:,} curve(s) of {n_points:,.0f} points from only "
            f"{n_readings:,} readings. {cure}"
        )


def fill_slots(
    rows: Array,
    points: Array,
    values: Array,
    channels: Any,
    index: Any,
    columns: Any,
    least_points: Array | float,
) -> Any:
    """A DataFrame with the mean of the readings in each slot, and NaN where there are none.

    ``values`` has a row for each channel. Curves are left out if a channel has no reading, or has
    readings at fewer than ``least_points``, which may be a number for each curve.
    """
    shape, slots = (len(index), len(columns)), rows * len(columns) + points
    table = np.empty((len(index), len(channels), len(columns)))
    coverage = np.empty(table.shape[:2], int)
    for channel, readings in enumerate(values):
        missing = np.isnan(readings)
        seen = ~missing if missing.any() else slice(None)
        totals, counts = (
            np.bincount(slots[seen], weights, shape[0] * shape[1]).reshape(shape)
            for weights in (readings[seen], None)
        )
        with np.errstate(invalid="ignore"):
            np.divide(totals, counts, out=table[:, channel])
        coverage[:, channel] = np.count_nonzero(counts, axis=1)
    fewest = coverage.min(axis=1)
    lopsided = (fewest == 0) & coverage.any(axis=1)
    if lopsided.any() and not np.any(least_points):
        row = lopsided.argmax()
        warn(
            f"{lopsided.sum()} curve(s), first {name_of_row(index, row)}, have no reading in one "
            f"of the channels and were left out. Drop {channels[coverage[row].argmin()]!r} to keep "
            "them."
        )
    if len(channels) > 1:
        columns = pd.MultiIndex.from_product([channels, columns])
    kept = (fewest > 0) & (fewest >= least_points - 1e-6)
    if not kept.any() and fewest.any():
        warn(
            f"No curve is left, since the fullest has readings at {fewest.max()} of its "
            f"{shape[1]} points. Lower min_coverage."
        )
    wide = table.reshape(len(table), -1)
    return pd.DataFrame(wide if kept.all() else wide[kept], index[kept], columns, copy=False)


def name_of_row(index: Any, row: Any) -> str:
    """A row's label for a message, with the meter after the moment if there are several levels."""
    *keys, last = index[row] if index.nlevels > 1 else [index[row]]
    return f"{last} of {', '.join(map(str, keys))}" if keys else str(last)


def length_of(value: Any, name: str, owner: str, *, timed: bool, zero: bool = False) -> Any:
    """A parameter that is a duration if the readings are ``timed``, and else a plain number."""
    if timed:
        return nanoseconds_in(value, name, owner, least=0 if zero else 1)
    check_params(owner, {name: number(0, np.inf, "[)") if zero else POSITIVE}, **{name: value})
    return value
