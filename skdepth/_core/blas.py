"""Keep BLAS to one thread while it works on small matrices.

Its threads gain nothing there, and they wait for each other by spinning. On a busy machine that
makes a fit many times slower.
"""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any

_lock = threading.Lock()
_limits: list[Any] = []


@cache
def _controller() -> Any:
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController()


@contextmanager
def one_blas_thread() -> Iterator[None]:
    """The limit holds for the whole process, so it lasts until all fits that want it end."""
    with _lock:
        _limits.append(None if _limits else _controller().limit(limits=1, user_api="blas"))
    try:
        yield
    finally:
        with _lock:
            if (last := _limits.pop()) is not None:
                last.restore_original_limits()
