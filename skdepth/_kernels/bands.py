"""Count the bands that hold a curve, on bit masks.

The reference comes as ``ranks`` (points, curves): how many of its values lie below each.
A scored curve comes as two rows of cuts: at point ``t`` a reference curve is below it if
its rank is under ``low[t]``, and above it if its rank is at least ``high[t]``.

Each reference curve gets two masks, of the points where it is above and where it is below
the scored curve. A band holds the curve when its curves' masks have no bit in common.

Kernels with ``part`` and ``n_parts`` count only the bands whose first curve is
``part`` modulo ``n_parts``, so that one long count can be cut into short ones.
"""

import numpy as np

from .._typing import Array
from .jit import kernel

_BITS = 16
_ALL = np.uint64(2**64 - 1)


@kernel
def new_masks(ranks: Array) -> Array:
    """Room for the masks: (above and below, words, curves)."""
    return np.empty((2, -(-len(ranks) // _BITS), ranks.shape[1]), np.uint16)


@kernel
def fill_side(ranks: Array, cuts: Array, above: bool, masks: Array) -> None:
    """Set the bits of one side.

    Point ``t`` goes to word ``t % n_words``. Each word thus spans the whole grid, and
    the first alone rules out most bands.
    """
    n_words, n = masks.shape
    for w in range(n_words):
        word, used = masks[w], np.uint16(0)
        for j in range(n):
            word[j] = 0
        for t in range(w, len(ranks), n_words):
            row, cut, bit = ranks[t], cuts[t], np.uint16(1 << (t // n_words))
            used |= bit
            for j in range(n):
                word[j] |= bit if row[j] < cut else np.uint16(0)
        if above:
            for j in range(n):
                word[j] ^= used


@kernel
def fill_masks(ranks: Array, low: Array, high: Array, masks: Array) -> None:
    fill_side(ranks, high, np.bool_(True), masks[0])
    fill_side(ranks, low, np.bool_(False), masks[1])


@kernel
def count_one_sided(ranks: Array, low: Array, high: Array, part: int, n_parts: int) -> Array:
    """For each scored curve, the reference curves nowhere above it, and nowhere below it.

    This takes linear time, so the first part does it all.
    """
    counts = np.zeros((len(low), 2))
    masks = new_masks(ranks)
    for q in range(len(low) if part == 0 else 0):
        fill_masks(ranks, low[q], high[q], masks)
        for side in range(2):
            union, n_empty = masks[side, 0], 0
            for w in range(1, masks.shape[1]):
                word = masks[side, w]
                for j in range(len(union)):
                    union[j] |= word[j]
            for j in range(len(union)):
                n_empty += union[j] == 0
            counts[q, side] = n_empty
    return counts


@kernel
def count_bands(
    ranks: Array, low: Array, high: Array, order: int, part: int, n_parts: int
) -> Array:
    """For each scored curve, the bands of 2 to ``order`` curves that hold it."""
    n = ranks.shape[1]
    counts = np.zeros((len(low), order - 1))
    masks = new_masks(ranks)
    for q in range(len(low)):
        fill_masks(ranks, low[q], high[q], masks)
        if order > 2:
            _count_subsets(masks, np.arange(n), np.int64(0), part, n_parts, counts[q])
            continue
        members, n_untied, n_equal = _untied_then_tied(masks)
        _count_subsets(masks, members, n_untied, part, n_parts, counts[q])
        if part == 0:
            counts[q, 0] += _count_complements(masks, members[:n_untied])
            counts[q, 0] += n_equal * (n - n_equal) + n_equal * (n_equal - 1) // 2
    return counts


@kernel
def _untied_then_tied(masks: Array) -> tuple[Array, int, int]:
    """The curves that differ from the scored one, those that never tie with it first.

    A point where all curves tie with it constrains no band, so it counts as no tie.
    Also returns the number of untied curves, and of curves equal to the scored one.
    """
    n = masks.shape[2]
    ties, differs = np.zeros(n, np.uint16), np.zeros(n, np.uint16)
    for w in range(masks.shape[1]):
        above, below, live = masks[0, w], masks[1, w], np.uint16(0)
        for j in range(n):
            live = np.uint16(live | above[j] | below[j])
        for j in range(n):
            ties[j] |= (above[j] | below[j]) ^ live
            differs[j] |= above[j] | below[j]
    members, size = np.empty(n, np.int64), 0
    for j in range(n):
        members[size] = j
        size += (ties[j] == 0) & (differs[j] != 0)
    n_untied = size
    for j in range(n):
        if ties[j] and differs[j]:
            members[size] = j
            size += 1
    return members[:size], n_untied, n - size


@kernel
def _count_complements(masks: Array, members: Array) -> int:
    """The pairs in which one curve's above mask is the other's below mask.

    Among curves that never tie with the scored one, exactly these pairs hold it.
    """
    n_words, n = masks.shape[1:]
    hashes = np.zeros((2, n), np.uint32)
    for side in range(2):
        state = hashes[side]
        for w in range(n_words):
            word = masks[side, w]
            for j in range(n):
                mixed = np.uint32(np.uint32(state[j] + word[j]) * np.uint32(0x9E3779B1))
                state[j] = mixed ^ (mixed >> np.uint32(15))
    # Complements have the same two hashes, swapped. Most curves have no partner, and a
    # small table of bits tells so without probing.
    last = 7
    while last < 8 * n:
        last = 2 * last + 1
    seen = np.zeros(last + 1, np.uint8)
    for j in members:
        seen[hashes[0, j] & last] = 1
    candidates, size = np.empty(len(members) + 1, np.int64), 0
    for j in members:
        candidates[size] = j
        size += seen[hashes[1, j] & last]
    last = 7
    while last < 2 * size:
        last = 2 * last + 1
    slots = np.zeros((last + 1, 3), np.int32)  # a curve + 1, its equals, its complements
    total = 0
    for j in candidates[:size]:
        slot = (hashes[0, j] ^ hashes[1, j]) & last
        while True:
            if slots[slot, 0] == 0:
                slots[slot, 0] = j + 1
            first, unequal, unopposed = slots[slot, 0] - 1, 0, 0
            for w in range(n_words):
                unequal |= masks[0, w, j] ^ masks[0, w, first]
                unopposed |= masks[0, w, j] ^ masks[1, w, first]
            if unequal == 0 or unopposed == 0:
                flipped = unequal != 0
                total += slots[slot, 2 - flipped]
                slots[slot, 1 + flipped] += 1
                break
            slot = (slot + 1) & last
    return total


@kernel
def _count_subsets(
    masks: Array, members: Array, start: int, part: int, n_parts: int, counts: Array
) -> None:
    """Add to ``counts[j - 2]`` the bands of j members whose last is ``start`` or later.

    The last member is tried for 64 curves at once: the bits that the earlier members
    have in common rule out every curve that has one of them too.
    """
    if start == len(members):
        return
    n_bytes = 4 * masks.shape[1]
    rows = np.empty((len(members), n_bytes), np.uint8)
    for i in range(len(members)):
        for b in range(n_bytes):
            rows[i, b] = masks[b & 1, b >> 2, members[i]] >> (4 * (b & 2))
    ruled_out = np.zeros((n_bytes, 256), np.uint64)
    common = np.empty((len(counts) + 1, n_bytes), np.uint8)
    for b in range(n_bytes):
        common[0, b] = 255
    chosen = np.empty(len(counts), np.int64)
    for first in range(start, len(members), 64):
        stop = min(first + 64, len(members))
        _tabulate(rows[first:stop], ruled_out)
        absent = ~(_ALL >> np.uint64(64 - (stop - first)))
        level, chosen[0] = 0, part
        while level >= 0:
            i = chosen[level]
            if i >= stop - 1:
                level -= 1
            else:
                out = absent if i < first else absent | _ALL >> np.uint64(63 - (i - first))
                for w in range(0, n_bytes, 4):
                    for b in range(w, w + 4):
                        out |= ruled_out[b, common[level, b] & rows[i, b]]
                    if out == _ALL:
                        break
                counts[level] += _popcount(~out)
                if level + 1 < len(counts):
                    for b in range(n_bytes):
                        common[level + 1, b] = common[level, b] & rows[i, b]
                    level += 1
                    chosen[level] = i + 1
                    continue
            if level >= 0:
                chosen[level] += 1 if level else n_parts


@kernel
def _tabulate(rows: Array, ruled_out: Array) -> None:
    """``ruled_out[b, v]``: the set of rows whose byte ``b`` shares a bit with ``v``."""
    for b in range(rows.shape[1]):
        for bit in range(8):
            holders = np.uint64(0)
            for i in range(len(rows)):
                holders |= np.uint64((rows[i, b] >> bit) & 1) << np.uint64(i)
            for v in range(1 << bit):
                ruled_out[b, v + (1 << bit)] = ruled_out[b, v] | holders


@kernel
def _popcount(x: np.uint64) -> np.uint64:
    x -= (x >> np.uint64(1)) & np.uint64(0x5555555555555555)
    twos = np.uint64(0x3333333333333333)
    x = (x & twos) + ((x >> np.uint64(2)) & twos)
    x = (x + (x >> np.uint64(4))) & np.uint64(0x0F0F0F0F0F0F0F0F)
    return (x * np.uint64(0x0101010101010101)) >> np.uint64(56)
