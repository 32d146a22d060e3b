"""Corrected bands: a pair of curves counts only where its usual lower curve is lower.

Arguments are those of ``bands``. ``cells`` are narrow integers on an even grid, which
puts more curves in a SIMD register, and floats on any other.
"""

import numpy as np

from .._core.typing import Array
from .bands import fill_masks, new_masks
from .jit import kernel, summing_kernel


@kernel
def _orient(ranks: Array, i: int, cells: Array) -> tuple[Array, Array]:
    """For every j: the share of the pair's band in which curve i is the lower, and the
    length of that band.

    The share is 1 if ``{curve i <= curve j}`` is longer than its reverse, 0 if shorter
    and 1/2 if as long.
    """
    n = ranks.shape[1]
    under, over, total = np.zeros(n, cells.dtype), np.zeros(n, cells.dtype), 0.0
    nothing = under[0]
    for t in range(len(ranks)):
        row, own, cell = ranks[t], ranks[t, i], cells[t]
        total += cell
        for j in range(n):
            under[j] += cell if own <= row[j] else nothing
            over[j] += cell if own >= row[j] else nothing
    share, length = np.empty(n), np.empty(n)
    for j in range(n):
        lead = np.float64(under[j]) - np.float64(over[j])
        share[j] = 0.5 if abs(lead) <= 1e-12 * total else np.float64(lead > 0)
        length[j] = max(under[j], over[j])
    share[i] = length[i] = 0
    return share, length


@kernel
def own_band_lengths(ranks: Array, cells: Array, start: int, stop: int) -> Array:
    """For each reference curve, the total length of the bands that it helps to form."""
    out = np.zeros(stop - start)
    for i in range(start, stop):
        for length in _orient(ranks, i, cells)[1]:
            out[i - start] += length
    return out


@kernel
def _mark_too_high(ranks: Array, high: Array, cells: Array, out: Array) -> None:
    """A band covers half the grid or more, so its lower curve cannot be above for longer."""
    time_above, total = np.zeros(len(out), cells.dtype), 0.0
    nothing = time_above[0]
    for t in range(len(ranks)):
        row, cut, cell = ranks[t], high[t], cells[t]
        total += cell
        for j in range(len(out)):
            time_above[j] += cell if row[j] >= cut else nothing
    for j in range(len(out)):
        out[j] = time_above[j] > total * (0.5 + 1e-9)


@summing_kernel
def sum_corrected_bands(
    ranks: Array, low: Array, high: Array, cells: Array, part: int, n_parts: int
) -> Array:
    """For each scored curve, the total length of the corrected bands that hold it.

    A band fails where it is defined, and its lower curve is above the scored one or its
    upper curve below.
    """
    around_lower = new_masks(ranks)
    _, n_words, n = around_lower.shape
    masks = np.empty((len(low), 2, n_words, n), np.uint16)
    too_high = np.empty((len(low), n), np.bool_)
    for q in range(len(low)):
        fill_masks(ranks, low[q], high[q], masks[q])
        _mark_too_high(ranks, high[q], cells, too_high[q])
    totals, fails, own = np.zeros(len(low)), np.empty(n, np.uint16), np.empty_like(low[0])
    for i in range(part, n, n_parts):
        worth, length = _orient(ranks, i, cells)
        for j in range(n):
            worth[j] *= length[j]
        for t in range(len(ranks)):
            own[t] = ranks[t, i]
        fill_masks(ranks, own, own, around_lower)
        defined = around_lower[0]  # rank at least that of curve i
        for q in range(len(low)):
            if too_high[q, i]:
                continue
            for j in range(n):
                fails[j] = 0
            for w in range(n_words):
                lower_above = masks[q, 0, w, i]
                for j in range(n):
                    fails[j] |= defined[w, j] & (lower_above | masks[q, 1, w, j])
            total = 0.0
            for j in range(n):
                total += worth[j] * (fails[j] == 0)
            totals[q] += total
    return totals


@kernel
def count_band_ends(ranks: Array, cells: Array, start: int, stop: int) -> Array:
    """Twice the corrected bands that each reference curve is the lower end of, and the
    upper end of, at each point: (curves, lower and upper, points)."""
    n_points, n = ranks.shape
    out = np.empty((stop - start, 2, n_points), np.int32)
    as_lower = np.empty(n, np.int32)
    for i in range(start, stop):
        share = _orient(ranks, i, cells)[0]
        for j in range(n):
            as_lower[j] = 2 * share[j]
        for t in range(n_points):
            row, own, lower, upper = ranks[t], ranks[t, i], np.int32(0), np.int32(-2)
            for j in range(n):  # the -2 above takes off the pair (i, i)
                lower = np.int32(lower + as_lower[j] * (own <= row[j]))
                upper = np.int32(upper + (2 - as_lower[j]) * (own >= row[j]))
            out[i - start, 0, t], out[i - start, 1, t] = lower, upper
    return out
