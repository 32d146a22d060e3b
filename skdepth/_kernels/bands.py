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

from .._core.typing import Array
from .jit import kernel

# A mask holds one bit for each grid point, in words of this many bits.
_BITS = 16
_EQUAL, _ABOVE, _BELOW, _CROSSING, _TIED = range(5)
_ALL = np.uint64(2**64 - 1)


@kernel
def new_masks(ranks: Array) -> Array:
    """Room for the masks: (above and below, words, curves)."""
    return np.empty((2, -(-len(ranks) // _BITS), ranks.shape[1]), np.uint16)


@kernel
def fill_masks(ranks: Array, low: Array, high: Array, masks: Array) -> None:
    """Point ``t`` goes to word ``t % n_words``.

    Each word thus spans the whole grid, and the first alone rules out most bands.
    """
    n_words, n = masks.shape[1:]
    no = np.uint16(0)
    for w in range(n_words):
        above, below = masks[0, w], masks[1, w]
        for j in range(n):
            above[j] = below[j] = no
        for t in range(w, len(ranks), 2 * n_words):  # two points a pass halves the stores
            u = t + n_words if t + n_words < len(ranks) else t
            bit_t, bit_u = np.uint16(1 << (t // n_words)), np.uint16(1 << (u // n_words))
            at_t, low_t, high_t = ranks[t], low[t], high[t]
            at_u, low_u, high_u = ranks[u], low[u], high[u]
            for j in range(n):
                above[j] |= (bit_t if at_t[j] >= high_t else no) | (
                    bit_u if at_u[j] >= high_u else no
                )
                below[j] |= (bit_t if at_t[j] < low_t else no) | (bit_u if at_u[j] < low_u else no)


@kernel
def count_bands(
    ranks: Array, low: Array, high: Array, order: int, part: int, n_parts: int
) -> Array:
    """For each scored curve, the bands of 2 to ``order`` curves that hold it."""
    n = ranks.shape[1]
    counts = np.zeros((len(low), order - 1))
    masks, kinds = new_masks(ranks), np.full(n, _TIED, np.uint16)
    seen = np.zeros(_power_of_two(32 * n), np.uint8)
    for q in range(len(low)):
        fill_masks(ranks, low[q], high[q], masks)
        n_equal, n_tied, n_nested = _classify(masks, kinds) if order == 2 else (0, n, 0)
        if n_tied:
            _count_subsets(masks, _tied_last(kinds), n - n_equal - n_tied, part, n_parts, counts[q])
        if order == 2 and part == 0:
            counts[q, 0] += n_nested + _count_complements(masks, kinds, seen, 1 + q % 255)
            counts[q, 0] += n_equal * (n - n_equal) + n_equal * (n_equal - 1) // 2
    return counts


@kernel
def _power_of_two(least: int) -> int:
    power = 8
    while power < least:
        power *= 2
    return power


@kernel
def _classify(masks: Array, kinds: Array) -> tuple[int, int, int]:
    """Mark each curve as equal to the scored one, tied with it somewhere, or else above,
    below or crossing it. Returns the numbers equal and tied, and the pairs of one above
    and one below.

    A point where all curves tie with it constrains no band, so it counts as no tie.
    """
    n = masks.shape[2]
    ties, up, down = np.zeros(n, np.uint16), np.zeros(n, np.uint16), np.zeros(n, np.uint16)
    for w in range(masks.shape[1]):
        above, below, live = masks[0, w], masks[1, w], np.uint16(0)
        for j in range(n):
            live = np.uint16(live | above[j] | below[j])
        for j in range(n):
            ties[j] |= (above[j] | below[j]) ^ live
            up[j] |= above[j]
            down[j] |= below[j]
    n_equal = n_tied = n_above = n_below = 0
    for j in range(n):
        sides = _ABOVE * (up[j] != 0) + _BELOW * (down[j] != 0)
        kinds[j] = kind = np.uint16(_TIED if (ties[j] != 0) & (sides != _EQUAL) else sides)
        n_equal, n_tied = n_equal + (kind == _EQUAL), n_tied + (kind == _TIED)
        n_above, n_below = n_above + (kind == _ABOVE), n_below + (kind == _BELOW)
    return n_equal, n_tied, n_above * n_below


@kernel
def _tied_last(kinds: Array) -> Array:
    members, size = np.empty(len(kinds) + 1, np.uint32), 0
    for tied in (False, True):
        for j in range(len(kinds)):
            members[size] = j
            size += (kinds[j] != _EQUAL) & ((kinds[j] == _TIED) == tied)
    return members[:size]


@kernel
def _count_complements(masks: Array, kinds: Array, seen: Array, stamp: int) -> int:
    """The pairs of crossing curves in which one's above mask is the other's below mask.

    Of the pairs that cross the scored curve and never tie with it, exactly these hold it.
    """
    n_words, n = masks.shape[1:]
    hashes = np.zeros((2, n), np.uint32)
    for side in range(2):
        state = hashes[side]
        for w in range(0, n_words, 2):
            first, second = masks[side, w], masks[side, min(w + 1, n_words - 1)]
            for j in range(n):
                both = np.uint32(state[j] + first[j] + (np.uint32(second[j]) << np.uint32(16)))
                mixed = np.uint32(both * np.uint32(0x9E3779B1))
                state[j] = mixed ^ (mixed >> np.uint32(15))
    # Most curves have no partner, and ``seen`` tells so without probing. It is never
    # cleared: an old stamp only lets a curve through to the exact test.
    for j in range(n):
        seen[np.uint32(hashes[0, j] & (len(seen) - 1))] = stamp
    candidates, size = np.empty(n + 1, np.uint32), 0
    for j in range(n):
        candidates[np.uint32(size)] = j
        size += (seen[np.uint32(hashes[1, j] & (len(seen) - 1))] == stamp) & (kinds[j] == _CROSSING)
    last = _power_of_two(4 * size) - 1
    slots = np.zeros((last + 1, 3), np.int32)  # a curve + 1, its equals, its complements
    total = 0
    for j in candidates[:size]:
        slot = (hashes[0, j] ^ hashes[1, j]) & last  # complements have the same two, swapped
        while True:
            slots[slot, 0] = slots[slot, 0] if slots[slot, 0] else j + 1
            holder, unequal, unopposed = np.uint32(slots[slot, 0] - 1), 0, 0
            for w in range(n_words if holder != j else 0):
                unequal |= masks[0, w, j] ^ masks[0, w, holder]
                unopposed |= masks[0, w, j] ^ masks[1, w, holder]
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
                for w in range(n_bytes // 4):
                    for k in range(4):
                        at = np.uint32(4 * w + k)  # unsigned indices need no wrap-around test
                        out |= ruled_out[at, common[np.uint32(level), at] & rows[np.uint32(i), at]]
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
    column = np.zeros(64, np.uint64)
    for b in range(rows.shape[1]):
        for i in range(len(rows)):
            column[i] = rows[i, b]
        for bit in range(8):
            holders = np.uint64(0)
            for i in range(64):
                holders |= ((column[i] >> np.uint64(bit)) & np.uint64(1)) << np.uint64(i)
            without, with_bit = ruled_out[b], ruled_out[b, 1 << bit :]
            for v in range(1 << bit):
                with_bit[v] = without[v] | holders


@kernel
def _popcount(x: np.uint64) -> np.uint64:
    x -= (x >> np.uint64(1)) & np.uint64(0x5555555555555555)
    twos = np.uint64(0x3333333333333333)
    x = (x & twos) + ((x >> np.uint64(2)) & twos)
    x = (x + (x >> np.uint64(4))) & np.uint64(0x0F0F0F0F0F0F0F0F)
    return (x * np.uint64(0x0101010101010101)) >> np.uint64(56)
