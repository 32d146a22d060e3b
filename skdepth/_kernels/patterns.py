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
    curves: Array, mix: Array, kind: int, width: int, work: Array, signals: Array, thirds: Array
) -> None:
    """Write a signal of each of ``curves``, (curves, channels, points), for filters to read.

    The channels are summed with the weights ``mix``, and the signal is a moving mean of ``width``
    points. Filters sum to 0, so its mean is taken off, which saves the digits of single precision.
    ``signals`` is eight dilations longer than ``thirds``, for the ends to be repeated in.

    ``thirds`` gets a third of the sum of the nine taps, so that a filter's output is the sum of
    its three heavy taps less that. Past the last point it is infinite, and nothing is counted.
    """
    n_points, dilation = curves.shape[2], (signals.shape[1] - thirds.shape[1]) // 8
    reach, before, shrink = 4 * dilation, width // 2, 1 / width
    mixed, raw, sums = work[0], work[1], work[2]
    for i in range(len(curves)):
        for t in range(n_points):
            mixed[t] = 0.0
        for c in range(len(mix)):
            weight = mix[c]
            if weight != 0:
                for t in range(n_points):
                    mixed[t] += weight * curves[i, c, t]
        for t in range(n_points - 1):
            step = mixed[t + 1] - mixed[t]
            raw[t] = mixed[t] if kind == CURVE else step if kind == STEPS else abs(step)
        last = mixed[n_points - 1] if kind == CURVE else raw[n_points - 2] if n_points > 1 else 0.0
        for t in range(n_points - 1, n_points + width):
            raw[np.uint64(t)] = last
        mean = 0.0
        for t in range(n_points):
            mean += raw[t]
        mean /= n_points

        if width > 1:
            total = 0.0
            for t in range(n_points + width):
                sums[t] = total
                total += raw[np.uint64(t - before if t > before else 0)]
            for t in range(n_points):
                raw[t] = (sums[np.uint64(t + width)] - sums[t]) * shrink
        for t in range(reach):
            signals[i, t] = raw[0] - mean
        for t in range(n_points):
            signals[i, np.uint64(reach + t)] = raw[t] - mean
        for t in range(reach + n_points, signals.shape[1]):
            signals[i, np.uint64(t)] = raw[n_points - 1] - mean

        for t in range(thirds.shape[1]):
            taps = np.float32(0)
            for k in range(9):
                taps += signals[i, np.uint64(t + k * dilation)]
            thirds[i, t] = taps * np.float32(1 / 3) if t < n_points else np.float32(np.inf)


@kernel
def count_above(signals: Array, thirds: Array, offsets: Array, levels: Array, out: Array) -> None:
    """Count the points above each level, as (curves, filters, levels).

    ``offsets`` is (filters, 3), and says where in a signal the heavy taps start.
    """
    for i in range(len(signals)):
        for f in range(len(offsets)):
            a, b, c = offsets[f, 0], offsets[f, 1], offsets[f, 2]
            l0, l1, l2, l3 = levels[f, 0], levels[f, 1], levels[f, 2], levels[f, 3]
            n0 = n1 = n2 = n3 = np.int32(0)
            for point in range(thirds.shape[1]):
                t = np.uint64(point)
                value = signals[i, t + a] + signals[i, t + b] + signals[i, t + c] - thirds[i, t]
                n0 = np.int32(n0 + (value > l0))
                n1 = np.int32(n1 + (value > l1))
                n2 = np.int32(n2 + (value > l2))
                n3 = np.int32(n3 + (value > l3))
            out[i, f, 0], out[i, f, 1], out[i, f, 2], out[i, f, 3] = n0, n1, n2, n3


@kernel
def append_letters(
    signals: Array, thirds: Array, offsets: Array, levels: Array, words: Array
) -> None:
    """Append a bit for each filter to the word at each point: whether it is above its level."""
    for i in range(len(signals)):
        for f in range(len(offsets)):
            a, b, c, level = offsets[f, 0], offsets[f, 1], offsets[f, 2], levels[f, 0]
            for point in range(thirds.shape[1]):
                t = np.uint64(point)
                value = signals[i, t + a] + signals[i, t + b] + signals[i, t + c] - thirds[i, t]
                words[i, t] = 2 * words[i, t] + (value > level)


@kernel
def count_words(words: Array, wanted: Array, table: Array, out: Array, start: int) -> None:
    """Write ``table[k]`` for each ``wanted`` word that occurs k times, from column ``start`` on.

    A word is the last eight letters at a point, and there are ``len(table) - 1`` points. The two
    halves of a curve take turns, since neighbours mostly wait for the same counter.
    """
    n_points, counts = len(table) - 1, np.empty(4**HALF_WORD, np.uint32)
    half = n_points // 2
    for i in range(len(words)):
        for word in range(len(counts)):
            counts[word] = 0
        for t in range(half):
            counts[np.uint8(words[i, t])] += 1
            counts[np.uint8(words[i, np.uint64(t + half)])] += 1
        counts[np.uint8(words[i, n_points - 1])] += n_points % 2
        for k in range(len(wanted)):
            out[i, np.uint64(start + k)] = table[counts[wanted[k]]]
