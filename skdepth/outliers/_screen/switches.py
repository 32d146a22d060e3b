"""On/off channels: in which of them a switch is ordinary, and when one is on time."""

import numpy as np

from ..._core.parallel import Workers
from ..._core.typing import Array
from ..._input.curves import Curves
from ..._kernels.outlines import SIX_DIGITS
from ..._saved import Saved
from ..._stats.spread import median_and_mad
from .core import ORDINARY

# Status bits switch as a matter of course once they have done so in this many different ways, and
# in more than this share of the curves. So few are the faults that a sample may well hold.
_SEVERAL_WAYS, _FEW_CURVES = 3, 0.05


def ordinary_switches(curves: Curves, centre: Array, scale: Array, pinned: Array) -> Array:
    """The size of a switch, as (channels, 1), in each on/off channel where one is ordinary.

    That is so if over a fifth of the curves switch in it. The other channels are judged together,
    since among many that seldom switch there is always one that does. The arguments are
    (channels, points).
    """
    channels, sizes = np.flatnonzero(pinned.mean(axis=1) > 0.5), np.zeros((len(pinned), 1))
    gaps = np.abs(curves.values[:, :, channels] - centre.T[:, channels])
    moved = pinned.T[:, channels] & (gaps > scale.T[:, channels] / 2)
    gaps = gaps.max(axis=1, where=moved, initial=0)
    seldom = (gaps == 0).mean(axis=0) >= ORDINARY
    strict = seldom if (gaps[:, seldom] == 0).all(axis=1).mean() >= ORDINARY else ~gaps.any(axis=0)
    for channel, own in zip(channels[~strict], gaps.T[~strict], strict=True):
        sizes[channel] = np.median(own[own > 0])
    return sizes


class Switches(Saved):
    """The switches that say nothing about a curve, and are undone before it is measured.

    Where a channel steps from one level to another at the same point each time, sampling alone can
    move that switch by one point, whether or not a training curve shows it. Status bits, which
    mostly rest, may switch anywhere.
    """

    bits: "Bits | None" = None

    def __init__(self, sample: Curves, tolerance: Array) -> None:
        median = median_and_mad(sample, Workers())[0]
        moves = np.abs(np.diff(median)) > tolerance[:, None]
        channels, points = np.nonzero(moves[:, 1:-1] & ~moves[:, :-2] & ~moves[:, 2:])
        for c in np.unique(channels):
            alike = (np.abs(sample.values[:, :, c] - median[c]) <= tolerance[c]).all(axis=1)
            kept = (channels != c) | (alike.mean() >= ORDINARY)
            channels, points = channels[kept], points[kept]
        self.channels, self.points = np.tile(channels, 2), np.r_[points + 1, points + 2]
        self.own = median[self.channels, self.points]
        self.other = median[self.channels, np.r_[points + 2, points + 1]]
        self.tolerance = tolerance[self.channels]
        bits = Bits(sample.values, median, tolerance)
        self.bits = bits if len(bits.channels) else None

    def on_time(self, values: Array) -> Array:
        """The values, with each switch that is one point early or late put right.

        The status bits are put to rest.
        """
        values = values if self.bits is None else self.bits.at_rest(values)
        if not len(self.points):
            return values
        beside = values[:, self.points, self.channels]
        off = np.abs(beside - self.other) <= self.tolerance
        values = values.copy()
        values[:, self.points, self.channels] = np.where(off, self.own, beside)
        return values


class Bits(Saved):
    """Status bits: channels that share their two readings, and that each seldom leave one of them.

    ``share`` is that of the sample's curves in which some bit switches.
    """

    def __init__(self, values: Array, median: Array, tolerance: Array) -> None:
        flat = np.flatnonzero(np.ptp(median, axis=1) == 0)
        values, resting = values[:, :, flat], median[flat, 0]
        switched, other = (values != resting).any(axis=1), resting.copy()
        counts = switched.sum(axis=0)
        levels = zip(values.min(axis=(0, 1)), values.max(axis=(0, 1)), strict=True)
        for low, high in sorted({(low, high) for low, high in levels if low < high}):
            bits = ((values == low) | (values == high)).all(axis=(0, 1))
            bits &= counts <= (1 - ORDINARY) * len(values) + 1e-9
            ways = [way.tobytes() for way in switched[:, bits] if way.any()]
            if len(set(ways)) >= _SEVERAL_WAYS and len(ways) > _FEW_CURVES * len(values):
                # About as many new curves switch a bit for the first time as training curves did
                # for the only time (Good 1953). If that is rare, such a bit remains an alarm.
                bits &= (counts > 0) | ((counts[bits] == 1).sum() > 1)
                other[bits] = np.where(resting[bits] == low, high, low)
        found = other != resting
        self.channels, self.resting, self.other = flat[found], resting[found], other[found]
        self.play = tolerance[self.channels] + SIX_DIGITS * np.abs(self.other)
        at_once = switched[:, found].sum(axis=1)
        self.most, self.share = int(at_once.max()) + 1, float(np.mean(at_once > 0))

    def at_rest(self, values: Array) -> Array:
        """The values without the switches, unless a curve has far more than any in the sample."""
        readings = values[:, :, self.channels]
        switched = np.abs(readings - self.other) <= self.play
        switched &= (switched.any(axis=1).sum(axis=1) <= self.most)[:, None, None]
        values = values.copy()
        values[:, :, self.channels] = np.where(switched, self.resting, readings)
        return values

    def doubt(self, curves: Curves) -> str | None:
        """A warning, if so few curves switch that they might be faults."""
        if self.share > 1 - ORDINARY:
            return None
        names = (
            self.channels
            if curves.labels.channels is None
            else curves.labels.channels[self.channels]
        )
        return (
            f"In {self.share:.0%} of the curves, one of the on/off channels "
            f"{names.tolist()!s:.200} switches. That is taken to be ordinary, so such a switch "
            "will not be flagged. If those curves are faults, fit without them. If not, "
            "leave those channels out."
        )
