"""Tell from a curve's digits how it was rounded. A gap passes for any rounding."""

import math

import numpy as np

from .._core.typing import Array
from .jit import kernel

# Rounding to float32 errs by this share.
SINGLE = 2.0**-24
# Smaller sizes count as 0, so that their reciprocals stay finite when they are scaled.
_TINY = 1e-290

_LOG_2, _LEAST_POWER = math.log10(2), -300
_TENS = np.array([float(f"1e{power}") for power in range(_LEAST_POWER, 309)])


@kernel
def may_be_rounded(reading: float) -> bool:
    """Whether it is a float32, or has at most nine digits. One reading clears most curves."""
    decade = _decade(abs(reading))
    return not decade or _is_whole(reading / decade * 1e8) or np.float32(reading) == reading


@kernel
def rounding_of(row: Array, least: float, largest: float) -> tuple[float, float]:
    """The grain and the precision of readings whose sizes run from ``least`` to ``largest``.

    If they are all float32, or all have six to nine significant digits, rounding may have moved
    each by the grain, and by the precision times its size. Otherwise both are 0. With fixed
    decimals, which give only the largest readings that many digits, the precision is infinite.
    """
    decade, top = _decade(least), _decade(largest)
    digit = _last_digit(row, decade)
    fine, coarse = digit * decade, _last_digit(row, top) * top
    # The largest readings may have no more digits than the smallest.
    alike = digit > 0 and top > decade and _divides(row, 1 / (digit * top), top)
    grain, precision = digit * (top if alike else decade) / 2, digit / 2
    if coarse > 2 * fine:
        grain, precision = max(grain, coarse / 2), np.inf
    # A float32 is printed with no more digits than it needs. If it needs the last, it is near.
    n_inexact, n_far, shorter = 0, 0, 0.1 / fine if fine else 0.0
    for t in range(len(row)):
        error = abs(np.float32(row[t]) - row[t])
        n_inexact += error > 0
        n_far += (error > 0.51 * fine) & (not _is_whole(row[t] * shorter))
    if n_inexact and (n_far or not digit):
        return grain, precision
    power_of_2 = np.int64(np.float64(largest).view(np.int64) >> 52 << 52).view(np.float64)
    single, again = SINGLE * power_of_2, 1.0 if n_inexact else 0.0
    return max(grain, single) + again * single, max(precision, SINGLE) + again * SINGLE


@kernel
def _last_digit(row: Array, decade: float) -> float:
    """The greatest of 1e-5 to 1e-8 that, times ``decade``, divides every reading, or else 0."""
    for places in range(5, 9 if decade else 0):
        scale = _TENS[places - _LEAST_POWER] / decade
        if _is_whole(row[0] * scale) and _divides(row, scale, 0.0):
            return _TENS[-places - _LEAST_POWER]
    return 0.0


@kernel
def _divides(row: Array, scale: float, least: float) -> bool:
    """Whether the readings of at least this size are whole when scaled, and not by being tiny."""
    n_others = 0
    for t in range(len(row)):
        size = abs(row[t])
        lost = (size > 0) & (size * scale < 0.5)
        n_others += (size >= least) & (lost | (not _is_whole(size * scale)))
    return not n_others


@kernel
def _decade(size: float) -> float:
    """The greatest power of ten up to a size, whose bits leave only two to choose from, or 0."""
    if not _TINY < size < np.inf:
        return 0.0
    k = int(((np.float64(size).view(np.int64) >> 52) - 1022) * _LOG_2 - _LEAST_POWER)
    return _TENS[k - (_TENS[k] > size)]


@kernel
def _is_whole(number: float) -> bool:
    """Whether the number is whole but for the error of a product, or is a gap."""
    return not abs(number - np.rint(number)) > 1e-5 + 1e-15 * abs(number)
