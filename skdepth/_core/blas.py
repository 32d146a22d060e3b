"""Keep BLAS to one thread while it works on small matrices.

Its threads gain nothing there, and they wait for each other by spinning. On a busy machine that
makes a fit many times slower.
"""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any


@cache
def _blas() -> Any:
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController().select(user_api="blas")


@contextmanager
def one_blas_thread() -> Iterator[None]:
    """The limit holds for the whole process, so only the main thread sets it.

    Limits that overlap in time restore each other's values. For the same reason, a library that
    someone else has limited already is left alone.
    """
    is_main = threading.current_thread() is threading.main_thread()
    libraries = _blas().lib_controllers if is_main else []
    threaded = [(library, n) for library in libraries if (n := library.num_threads) != 1]
    try:
        for library, _ in threaded:
            library.set_num_threads(1)
        yield
    finally:
        for library, n in threaded:
            library.set_num_threads(n)
