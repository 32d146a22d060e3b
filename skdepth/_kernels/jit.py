"""The one way that kernels are compiled."""

from collections.abc import Callable
from typing import Any, TypeVar

import numba

Function = TypeVar("Function", bound=Callable[..., Any])


def kernel(function: Function) -> Function:
    """Compile at first call, release the GIL, and cache on disk if that can be done."""
    return _compile(function)


def summing_kernel(function: Function) -> Function:
    """A kernel whose sums may be regrouped into SIMD lanes.

    The grouping depends on a loop's length alone, so a curve's result still does not
    depend on its batch, which BLAS does not promise.
    """
    return _compile(function, fastmath={"reassoc", "contract", "nsz"})


def _compile(function: Function, **options: Any) -> Function:
    options |= {"nogil": True, "error_model": "numpy"}
    try:
        return numba.njit(cache=True, **options)(function)
    except RuntimeError:  # a read-only install with no writable cache folder
        return numba.njit(**options)(function)
