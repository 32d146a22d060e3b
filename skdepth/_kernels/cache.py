"""A cache on disk for compiled kernels that is never stale, and never stops the work."""

import hashlib
import pickle
from contextlib import suppress
from functools import cache
from importlib.resources import files
from typing import Any

from numba.core.caching import FunctionCache, IndexDataCacheFile


@cache
def source_digest() -> str:
    """A hash of the source of all the kernels."""
    sources = sorted(files(__package__).iterdir(), key=lambda file: file.name)
    code = b"".join(file.read_bytes() for file in sources if file.name.endswith(".py"))
    return hashlib.sha256(code).hexdigest()


class KernelCache(FunctionCache):
    """Numba's cache, keyed to the source of all the kernels.

    Numba looks only at a kernel's own file. But the compiled code also holds the kernels that it
    calls, so a change in another file would leave the old code running.
    """

    def __init__(self, function: Any) -> None:
        super().__init__(function)
        name = self._impl.filename_base
        self._cache_file = IndexDataCacheFile(self._cache_path, name, source_digest())

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        """The cached code, or None if there is none that can be read."""
        try:
            return super().load_overload(sig, target_context)
        except Exception:  # a damaged pickle can raise anything
            with suppress(OSError):
                self.flush()
            return None

    def save_overload(self, sig: Any, data: Any) -> None:
        """Save the code if that can be done, as it cannot on a full disk."""
        with suppress(OSError, EOFError, pickle.UnpicklingError):
            super().save_overload(sig, data)
