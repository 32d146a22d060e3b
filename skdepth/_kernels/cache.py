"""Compile each kernel once: a cache on disk that is never stale, and never stops the work.

This is the only module that uses Numba's private classes. If they change, kernels compile anew.
"""

import hashlib
from contextlib import suppress
from functools import cache
from importlib.resources import files
from typing import Any

import numba
from numba.core.caching import FunctionCache, IndexDataCacheFile


@cache
def _stamp() -> str:
    """A hash of the source of all the kernels, and Numba's version.

    Numba looks only at a kernel's own file. But the compiled code also holds the kernels that it
    calls, so a change in another file would leave the old code running.
    """
    sources = sorted(files(__package__).iterdir(), key=lambda file: file.name)
    code = b"".join(file.read_bytes() for file in sources if file.name.endswith(".py"))
    return hashlib.sha256(code).hexdigest() + numba.__version__


class _StampedFiles(IndexDataCacheFile):
    """Code is saved with what it was made for, since a full disk leaves the index misleading."""

    def save(self, key: Any, code: Any) -> None:
        super().save(key, (_stamp(), key, code))

    def load(self, key: Any) -> Any:
        saved = super().load(key)
        return saved[2] if saved and saved[:2] == (_stamp(), key) else None


class KernelCache(FunctionCache):
    """Numba's cache, but a kernel whose code cannot be loaded or saved is simply compiled."""

    _cache_file: IndexDataCacheFile

    def __init__(self, function: Any) -> None:
        super().__init__(function)
        del self._cache_file  # which fails if Numba would no longer use ours
        self._cache_file = _StampedFiles(self._cache_path, self._impl.filename_base, _stamp())

    def load_overload(self, *args: Any, **options: Any) -> Any:
        with suppress(Exception):  # a damaged pickle can raise anything
            return super().load_overload(*args, **options)
        with suppress(Exception):
            self.flush()
        return None

    def save_overload(self, *args: Any, **options: Any) -> None:
        with suppress(Exception):
            super().save_overload(*args, **options)


def share_code_with_read_only_arrays(kernel: Any, lock: Any) -> None:
    """Let read-only arrays use the code for writable ones, where Numba would compile once more.

    Curves are read-only, and so is much of a model that was loaded from a file. Numba can then no
    longer refuse a kernel that writes to one, so ``make bounds`` runs without this.
    """
    compile_exactly, insert, shared = kernel._compile_for_args, kernel._insert, set()  # noqa: SLF001

    def compile_for(*args: Any) -> Any:
        with lock, suppress(Exception):  # whatever is wrong, Numba says it best
            given = tuple(map(numba.typeof, args))
            if (writable := tuple(map(_writable, given))) != given:
                code = kernel.compile(writable)
                if given not in shared:
                    insert([each._code for each in given], code, False)  # noqa: SLF001
                    shared.add(given)
                return code
        return compile_exactly(*args)

    if not numba.config.BOUNDSCHECK:
        kernel._compile_for_args = compile_for  # noqa: SLF001


def _writable(kind: Any) -> Any:
    if isinstance(kind, numba.types.Tuple | numba.types.UniTuple):
        return numba.types.Tuple([_writable(part) for part in kind])
    return kind.copy(readonly=False) if isinstance(kind, numba.types.Array) else kind
