"""The shares of time that filtered curves spend above levels, alone and together.

The filters are those of MiniRocket (Dempster, Schmidt and Webb 2021). Counting words follows
the dictionary methods, such as WEASEL 2.0 (Schäfer and Leser 2023). Curves are on an even
grid, have the shape (curves, channels, points), and come from ``standard_form.Units``.
"""

from collections.abc import Iterator
from itertools import combinations

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from .._core.typing import Array
from .._kernels.patterns import (
    CURVE,
    HALF_WORD,
    LEVELS,
    SIZES,
    STEPS,
    count_words,
    share_above,
    write_signals,
)
from .._saved import Saved

# Every choice of three heavy taps among nine is a filter.
_HEAVY_TAPS = np.array(list(combinations(range(9), 3)))

# The curve gets half of the filters, as it alone keeps the broad shape. Its steps show fine
# texture, and their sizes show where it is rough, which no linear filter of the curve can see.
ALL_SIGNALS = (CURVE, STEPS, CURVE, SIZES)

# Levels are quantiles of 32 points of each of 16 curves. They only have to be spread over a
# filter's range, so a small sample is enough.
LEVEL_CURVES, _LEVEL_POINTS = 16, 32

# A level is raised by this share of its signal's size. That is far more than single precision
# rounds by, and it is no round number, so readings with few decimals never tie with a level.
_MARGIN = 1e-4 / np.pi

# A signal smaller than this, in its channel's unit, gets the margin of one this large, so that
# the steps of straight lines, which differ by rounding alone, lie below every level.
_LEAST_SIZE = 1e-3

# Loops run to a multiple of this many points, so that none ends in a slow scalar remainder.
_LANES = 16

# Eight letters make this many different words.
_N_WORDS = 4**HALF_WORD

# Signals are written this many points at a time, so that they stay in the cache.
_CACHED_POINTS = 2**16


class _Filters(Saved):
    """Groups of random filters, with levels taken from the first curves of a sample.

    A group reads one signal at one dilation. Its row of ``plans`` holds the kind of signal, the
    width of its moving mean and the dilation, and its row of ``mixes`` weighs the channels.
    """

    def __init__(
        self,
        curves: Array,
        plans: Array,
        mixes: Array,
        n_filters: int,
        n_levels: int,
        rng: np.random.Generator,
    ) -> None:
        self.plans, self.mixes = plans, mixes
        order = rng.random((len(plans), len(_HEAVY_TAPS))).argsort(axis=1)
        heavy = _HEAVY_TAPS[order[:, :n_filters]]
        self.offsets = (heavy * plans[:, 2, None, None]).astype(np.uint64)

        taps = self._taps(curves[:LEVEL_CURVES], rng)
        weights = np.full((*heavy.shape[:2], 9), -1 / 3)
        np.put_along_axis(weights, heavy, 2 / 3, axis=2)
        outputs = weights @ taps
        outputs.sort(axis=2)
        shares = (np.arange(n_levels) + rng.random((*heavy.shape[:2], n_levels))) / n_levels
        levels = np.take_along_axis(outputs, (shares * outputs.shape[2]).astype(int), axis=2)
        sizes = np.quantile(np.abs(taps[:, 4]), 0.9, axis=1).clip(_LEAST_SIZE)
        self.levels = (levels + _MARGIN * sizes[:, None, None]).astype(np.float32)

    def _taps(self, curves: Array, rng: np.random.Generator) -> Array:
        """Each group's nine taps at random points of the curves, as (groups, 9, points)."""
        size = len(self.plans), len(curves), _LEVEL_POINTS
        points = rng.integers(curves.shape[2], size=size)
        taps = np.empty((len(self.plans), 9, *size[1:]))
        for rows, (first, sources, signals, _) in self._signals(curves):
            groups, (_, n_rows, length) = slice(first, first + len(sources)), signals.shape
            starts = (sources[:, None] * n_rows + np.arange(len(curves[rows]))) * length
            gaps = self.plans[groups, 2, None] * np.arange(9)
            firsts = starts[:, :, None] + points[groups, rows]
            taps[groups, :, rows] = signals.take(firsts[:, None] + gaps[:, :, None, None])
        return taps.reshape(len(taps), 9, -1)

    def _signals(self, curves: Array) -> Iterator[tuple[slice, tuple[int, Array, Array, Array]]]:
        """For each block, its rows, its first group, and the three arrays of ``write_signals``.

        A block has as many pairs of groups as fit, so a single curve takes few calls.
        """
        curves, length = np.ascontiguousarray(curves), _padded(curves.shape[2])
        n_groups = min(2 * max(_CACHED_POINTS // (2 * length), 1), len(self.plans))
        n_rows = max(min(_CACHED_POINTS // (n_groups * length), len(curves)), 1)
        longest = length + 8 * self.plans[:, 2].max()
        work, signals = np.empty((2, longest)), np.empty((n_groups, n_rows, longest), np.float32)
        thirds = np.empty((n_groups, n_rows, length), np.float32)
        for first in range(0, len(self.plans), n_groups):
            plans, mixes = self.plans[first:][:n_groups], self.mixes[first:][:n_groups]
            sources = np.empty(len(plans), np.int64)
            for start in range(0, len(curves), n_rows):
                rows = slice(start, start + n_rows)
                write_signals(curves[rows], plans, mixes, work, sources, signals, thirds)
                yield rows, (first, sources, signals, thirds)


class LevelShares(_Filters):
    """For each filter and each of four levels, the share of points above the level.

    There are ``n_groups * n_filters * 4`` features, and ``n_filters`` is at most 84. The defaults
    give the classifier's 4,608. Without ``mix`` each channel is filtered alone, by ``n_groups``
    groups of its own.
    """

    def __init__(
        self,
        curves: Array,
        rng: np.random.Generator,
        n_groups: int = 48,
        n_filters: int = 24,
        signals: tuple[int, ...] = ALL_SIGNALS,
        *,
        mix: bool = True,
    ) -> None:
        _, p, n_points = curves.shape
        plans = _plans(n_points, n_groups, signals)
        if mix:
            mixes = _mixes(n_groups, p, rng)
        else:
            plans, mixes = np.tile(plans, (p, 1)), np.eye(p).repeat(n_groups, axis=0)
        super().__init__(curves, plans, mixes, n_filters, LEVELS, rng)

    def above(self, curves: Array) -> Array:
        """Where the shares come from: (curves, features, points), true above the level."""
        n_points = curves.shape[2]
        above = np.empty((len(curves), *self.levels.shape, n_points), bool)
        for rows, (first, sources, signals, thirds) in self._signals(curves):
            own = above[rows]
            windows = sliding_window_view(signals[:, : len(own)], n_points, axis=2)
            for g, s in enumerate(sources, first):
                heavy = windows[s][:, self.offsets[g].astype(int)].sum(axis=2)
                outputs = heavy - thirds[s, : len(own), None, :n_points]
                own[:, g] = outputs[:, :, None] > self.levels[g, :, :, None]
        return above.reshape(len(curves), -1, n_points)

    def __call__(self, curves: Array) -> Array:
        """The shares, in single precision, as (curves, features)."""
        shares = np.empty((len(curves), *self.levels.shape), np.float32)
        share = np.float32(1 / curves.shape[2])
        for rows, block in self._signals(curves):
            share_above(*block, self.offsets, self.levels, share, shares[rows])
        return shares.reshape(len(curves), -1)


class WordShares(_Filters):
    """For sets of eight filters, the share of points at which just these are above their levels.

    ``LevelShares`` tells how often each pattern occurs, and this tells which occur together,
    also in different channels. There are ``size`` features, 256 for each set.
    """

    def __init__(self, curves: Array, rng: np.random.Generator, n_words: int = 48) -> None:
        halves = _plans(curves.shape[2], n_words, ALL_SIGNALS).repeat(2, axis=0)
        super().__init__(
            curves, halves, _mixes(len(halves), curves.shape[1], rng), HALF_WORD, 1, rng
        )

    @property
    def size(self) -> int:
        return len(self.plans) // 2 * _N_WORDS

    def __call__(self, curves: Array, columns: Array, table: Array) -> Array:
        """These ascending ``columns`` of the features, with ``table[k]`` for k points."""
        out = np.empty((len(curves), len(columns)), table.dtype)
        edges = np.searchsorted(columns, np.arange(0, self.size + 1, _N_WORDS))
        for rows, block in self._signals(curves):
            count_words(*block, self.offsets, self.levels, columns, edges, table, out[rows])
        return out


def _padded(n_points: int) -> int:
    return -(-n_points // _LANES) * _LANES


def _plans(n_points: int, n_groups: int, signals: tuple[int, ...]) -> Array:
    """Plans whose dilations are even in logarithm, and whose signals take turns.

    The curve is averaged over half the gap between taps, so that long noisy curves are not read
    at nine lone points. Sizes are averaged over two gaps, which makes them an envelope. Steps
    stay as they are, since their mean would only be another filter of the curve.
    """
    dilations = (np.geomspace(1, max((n_points - 1) / 8, 1), n_groups) + 1e-9).astype(np.int64)
    kinds = np.resize(signals, n_groups)
    widths = np.select([kinds == CURVE, kinds == SIZES], [dilations // 2, 2 * dilations]).clip(1)
    # Equal plans are put side by side, where they share one signal.
    return np.column_stack([kinds, widths, dilations])[np.lexsort((dilations, kinds))]


def _mixes(n_groups: int, n_channels: int, rng: np.random.Generator) -> Array:
    """For each group, a sum of some channels with random signs.

    The number of channels is even in logarithm, so single channels and wide sums both occur.
    Each channel leads a sum in its turn, so that chance leaves none out.
    """
    if n_channels == 1:
        return np.ones((n_groups, 1))
    keys = rng.random((n_groups, n_channels))
    turns = [rng.permutation(n_channels) for _ in range(n_groups // n_channels + 1)]
    keys[np.arange(n_groups), np.concatenate(turns)[:n_groups]] = -1
    sizes = ((n_channels + 1) ** rng.random((n_groups, 1))).astype(int)
    return (keys.argsort(axis=1).argsort(axis=1) < sizes) * rng.choice([-1.0, 1.0], keys.shape)
