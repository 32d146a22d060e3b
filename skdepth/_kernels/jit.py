"""The one way that kernels are compiled."""

import gc
import os
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any, TypeVar

import numba

Function = TypeVar("Function", bound=Callable[..., Any])

# NumPy handles fewer values than this within a millisecond, while a kernel takes about a second to
# compile. So where NumPy can give the very same result, it does the small work.
_WORTH_COMPILING = 2**14

# A fork waits for the compiler. Its child would otherwise find the garbage collector paused, and
# Numba locked, by a thread that it does not have.
_lock = threading.RLock()
if hasattr(os, "register_at_fork"):
    os.register_at_fork(
        before=_lock.acquire, after_in_parent=_lock.release, after_in_child=_lock.release
    )


def is_small(n_values: int) -> bool:
    return n_values < _WORTH_COMPILING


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


@contextmanager
def _without_collecting() -> Iterator[None]:
    """Pause Python's garbage collector, which otherwise takes a tenth of the compiler's time."""
    with _lock:
        was_enabled = gc.isenabled()
        gc.disable()
        try:
            yield
        finally:
            if was_enabled:
                gc.enable()


def _compile(function: Function, **options: Any) -> Function:
    # No kernel is called from C, and leaving that entry point out shortens the compilation.
    options |= {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}
    compiled = numba.njit(**options)(function)
    # A kernel runs without what follows. That fails in a read-only install with no cache folder,
    # under NUMBA_DISABLE_JIT, and if Numba's private classes have changed.
    with suppress(Exception):
        compiled.compile = _without_collecting()(compiled.compile)
        from .cache import KernelCache, share_code_with_read_only_arrays

        share_code_with_read_only_arrays(compiled, _lock)
        compiled._cache = KernelCache(function)  # noqa: SLF001 (Numba has no public way to do this)
    return compiled
