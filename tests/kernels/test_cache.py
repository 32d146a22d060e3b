"""The cache of compiled kernels is never stale, and never in the way."""

import os
import shutil
import subprocess
import sys

from tests.documents import ROOT

CALLER = (
    "from .callee import inner\nfrom .jit import kernel\n@kernel\ndef outer(): return inner()\n"
)
CALLEE = "from .jit import kernel\n@kernel\ndef inner(): return {}\n"
FULL_DISK = """
import numba.core.caching as caching
def refuse(*args): raise OSError(28, 'No space left on device')
caching.IndexDataCacheFile._open_for_write = refuse
"""


def test_changed_callees_damaged_files_and_a_full_disk(tmp_path):
    """The two files that compile kernels stand alone here, which saves importing the rest."""
    package = tmp_path / "kernels"
    package.mkdir()
    for name in ("__init__.py", "jit.py", "cache.py"):
        shutil.copy(ROOT / "skdepth/_kernels" / name, package)
    (package / "caller.py").write_text(CALLER)

    def result_and_hits(first=""):
        code = (
            first + "from kernels.caller import outer; print(outer(), len(outer.stats.cache_hits))"
        )
        environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "cache")}
        command = [sys.executable, "-B", "-c", code]
        return subprocess.check_output(command, cwd=tmp_path, env=environment, text=True).split()

    (package / "callee.py").write_text(CALLEE.format(1))
    assert result_and_hits() == ["1", "0"]
    (package / "callee.py").write_text(CALLEE.format(2))
    assert result_and_hits() == ["2", "0"]
    for file in tmp_path.rglob("*.nbi"):
        file.write_bytes(b"")
    assert result_and_hits(FULL_DISK) == ["2", "0"]
    assert result_and_hits() == ["2", "0"]
    assert result_and_hits() == ["2", "1"]
