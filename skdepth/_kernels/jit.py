"""The one way that kernels are compiled."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar

import numba

from .cache import KernelCache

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


def fusing_kernel(function: Function) -> Function:
    """A kernel that keeps the order of its sums, but may multiply and add in one instruction."""
    return _compile(function, fastmath={"contract"})


def _compile(function: Function, **options: Any) -> Function:
    # No kernel is called from C, and leaving that entry point out shortens the compilation.
    options |= {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}
    compiled = numba.njit(**options)(function)
    # Numba raises a RuntimeError in a read-only install that has no writable cache folder.
    with suppress(RuntimeError, OSError):
        compiled._cache = KernelCache(function)  # noqa: SLF001 (Numba has no public way to do this)
    return compiled
