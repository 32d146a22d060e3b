"""Filter curves, and count the points at which a filter's output is above a level.

No kernel calls another, which halves the time that they take to compile.
"""

import numpy as np

from .._core.typing import Array
from .jit import kernel, summing_kernel

# A signal is the curve, its steps from point to point, or the sizes of those steps.
CURVE, STEPS, SIZES = 0, 1, 2

# Four levels are counted in one pass over a filter's output, as their counts fit in registers.
LEVELS = 4

# A word has two halves of four letters. It fits a byte, and its halves can read different channels.
HALF_WORD = 4


@summing_kernel
def write_signals(
    curves: Array,
    plans: Array,
    mixes: Array,
    work: Array,
    sources: Array,
    signals: Array,
    thirds: Array,
) -> None:
    """Write the signals of ``curves``, (curves, channels, points), for groups of filters to read.

    A group's plan is the kind of signal, the width of its moving mean, and the dilation. Its mix
    weighs the channels. Filters sum to 0, so a signal's mean is taken off, which saves the digits
    of single precision. Its ends are repeated for four dilations.

    ``signals`` and ``thirds`` are (groups, curves, points). Neighbours with one plan and one mix
    share a row, which ``sources`` gets. ``thirds`` gets a third of the sum of the nine taps, so
    that a filter's output is the sum of its three heavy taps less that. Past the last point it is
    infinite, and nothing is counted.
    """
    n_points, length, mixed, sums = curves.shape[2], thirds.shape[2], work[0], work[1]
    margin = (signals.shape[2] - length) // 8  # a moving mean reaches no farther past an end
    for i in range(len(curves)):
        for g in range(len(plans)):
            kind, width, dilation, before = plans[g, 0], plans[g, 1], plans[g, 2], g - (g > 0)
            c = 0
            while c < mixes.shape[1] and mixes[g, c] == mixes[before, c]:
                c += 1
            if g == 0 or c < mixes.shape[1] or kind != plans[before, 0]:
                for t in range(n_points):
                    mixed[t] = 0.0
                for c in range(mixes.shape[1]):
                    weight = mixes[g, c]
                    for t in range(n_points if weight else 0):
                        mixed[t] += weight * curves[i, c, t]
                total = value = 0.0
                for t in range(n_points + 2 * margin):
                    point = t - margin if t > margin else 0
                    if point < n_points - (kind != CURVE):
                        value = mixed[np.uint64(point)]
                        if kind != CURVE:
                            step = mixed[np.uint64(point + 1)] - value
                            value = step if kind == STEPS else abs(step)
                    sums[t] = total
                    total += value
            elif dilation == plans[before, 2]:
                sources[g] = sources[before]
                continue

            sources[g], reach, low, shrink = g, 4 * dilation, margin - width // 2, 1 / width
            mean = (sums[margin + n_points] - sums[margin]) / n_points
            for t in range(n_points):
                window = sums[np.uint64(low + width + t)] - sums[np.uint64(low + t)]
                signals[g, i, np.uint64(reach + t)] = window * shrink - mean
            left, right = signals[g, i, reach], signals[g, i, reach + n_points - 1]
            for t in range(reach):
                signals[g, i, t] = left
            for t in range(reach + length - n_points):
                signals[g, i, np.uint64(reach + n_points + t)] = right

            for t in range(length):
                taps = np.float32(0)
                for k in range(9):
                    taps += signals[g, i, np.uint64(t + k * dilation)]
                thirds[g, i, t] = taps * np.float32(1 / 3) if t < n_points else np.float32(np.inf)


# The next two read what ``write_signals`` wrote for the groups from ``first`` on. They get the
# ``offsets`` and ``levels`` of all groups. An offset says where in a signal a heavy tap starts.


@kernel
def share_above(
    first: int,
    sources: Array,
    signals: Array,
    thirds: Array,
    offsets: Array,
    levels: Array,
    share: np.float32,
    out: Array,
) -> None:
    """Write ``share`` times the points above each level, as (curves, groups, filters, levels)."""
    for k in range(len(sources)):
        g, s = np.uint64(first + k), np.uint64(sources[k])
        for i in range(len(out)):
            for f in range(offsets.shape[1]):
                a, b, c = offsets[g, f, 0], offsets[g, f, 1], offsets[g, f, 2]
                l0, l1, l2, l3 = levels[g, f, 0], levels[g, f, 1], levels[g, f, 2], levels[g, f, 3]
                n0 = n1 = n2 = n3 = np.int32(0)
                for point in range(thirds.shape[2]):
                    t = np.uint64(point)
                    heavy = signals[s, i, t + a] + signals[s, i, t + b] + signals[s, i, t + c]
                    value = heavy - thirds[s, i, t]
                    n0 = np.int32(n0 + (value > l0))
                    n1 = np.int32(n1 + (value > l1))
                    n2 = np.int32(n2 + (value > l2))
                    n3 = np.int32(n3 + (value > l3))
                out[i, g, f, 0], out[i, g, f, 1] = n0 * share, n1 * share
                out[i, g, f, 2], out[i, g, f, 3] = n2 * share, n3 * share


@kernel
def count_words(
    first: int,
    sources: Array,
    signals: Array,
    thirds: Array,
    offsets: Array,
    levels: Array,
    columns: Array,
    edges: Array,
    table: Array,
    out: Array,
) -> None:
    """Write ``table[k]`` for each wanted word that occurs k times in ``len(table) - 1`` points.

    A word has a bit for each filter of two groups: whether it is above its level at a point. The
    ``columns`` between two ``edges`` have a pair's wanted words in their last byte. The two
    halves of a curve are counted in turn, since neighbours mostly wait for the same counter.
    """
    n_points, counts = len(table) - 1, np.empty(4**HALF_WORD, np.uint32)
    half, words = n_points // 2, np.zeros(thirds.shape[2], np.int32)
    for pair in range(first // 2, (first + len(sources)) // 2):
        for i in range(len(out)):
            for g in range(2 * pair, 2 * pair + 2):
                s = np.uint64(sources[g - first])
                for f in range(offsets.shape[1]):
                    a, b, c = offsets[g, f, 0], offsets[g, f, 1], offsets[g, f, 2]
                    level = levels[g, f, 0]
                    for point in range(len(words)):
                        t = np.uint64(point)
                        heavy = signals[s, i, t + a] + signals[s, i, t + b] + signals[s, i, t + c]
                        words[t] = 2 * words[t] + (heavy - thirds[s, i, t] > level)
            for word in range(len(counts)):
                counts[word] = 0
            for point in range(half):
                counts[np.uint8(words[point])] += 1
                counts[np.uint8(words[np.uint64(point + half)])] += 1
            counts[np.uint8(words[n_points - 1])] += n_points % 2
            for k in range(edges[pair], edges[pair + 1]):
                out[i, np.uint64(k)] = table[counts[np.uint8(columns[np.uint64(k)])]]
