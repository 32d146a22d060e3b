"""The cache of compiled kernels is never stale, and compiling is never in the way."""

import os
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from itertools import product

import numpy as np
import pytest

from skdepth._kernels import cache, jit
from tests.documents import ROOT

CALLER = (
    "from .callee import inner\nfrom .jit import kernel\n@kernel\ndef outer(): return inner()\n"
)
CALLEE = "from .jit import kernel\n@kernel\ndef inner(): return {}\n"
REPORT = "from kernels.caller import outer; print(outer(), len(outer.stats.cache_hits))"
ROOM_FOR_THE_INDEX_ALONE = """
import numba.core.caching as caching
def refuse(*args): raise OSError(28, 'No space left on device')
caching.IndexDataCacheFile._save_data = refuse
"""
FORK_WHILE_COMPILING = """
import gc, os, signal, threading, time
from kernels.caller import outer
thread = threading.Thread(target=outer)
thread.start()
while gc.isenabled() and thread.is_alive():
    time.sleep(0.001)
if os.fork() == 0:
    signal.alarm(60)
    print(gc.isenabled(), outer(), flush=True)
    os._exit(0)
os.wait()
"""


@pytest.fixture
def python(tmp_path):
    """The two files that compile kernels stand alone here, which saves importing the rest."""
    package = tmp_path / "kernels"
    package.mkdir()
    for name in ("__init__.py", "jit.py", "cache.py"):
        shutil.copy(ROOT / "skdepth/_kernels" / name, package)
    (package / "caller.py").write_text(CALLER)

    def run(code, result):
        (package / "callee.py").write_text(CALLEE.format(result))
        environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "cache")}
        command = [sys.executable, "-B", "-c", code]
        return subprocess.check_output(command, cwd=tmp_path, env=environment, text=True).split()

    return run


def test_changed_callees_damaged_files_and_a_full_disk(python, tmp_path):
    assert python(REPORT, 1) == ["1", "0"]
    assert python(ROOM_FOR_THE_INDEX_ALONE + REPORT, 2) == ["2", "0"]
    assert python(REPORT, 2) == ["2", "0"]
    for file in tmp_path.rglob("*.nbi"):
        file.write_bytes(b"")
    assert python(REPORT, 2) == ["2", "0"]
    assert python(REPORT, 2) == ["2", "1"]


@pytest.mark.skipif(not hasattr(os, "fork"), reason="the system cannot fork")
def test_a_fork_while_compiling_can_collect_garbage_and_compile(python):
    assert python(FORK_WHILE_COMPILING, 1) == ["True", "1"]


@pytest.mark.parametrize(
    "changed",
    [
        "IndexDataCacheFile",
        "Cache.__init__",
        "Cache._index_key",
        "IndexDataCacheFile.__init__",
        "IndexDataCacheFile._load_index",
    ],
)
def test_kernels_run_if_a_private_part_of_numba_is_gone(changed, monkeypatch):
    monkeypatch.delitem(sys.modules, cache.__name__)
    monkeypatch.delattr(f"numba.core.caching.{changed}")
    compiled = jit.kernel(lambda x: x + 1)
    assert compiled(1) == 2 and compiled.signatures


def test_read_only_arrays_share_the_code_for_writable_ones(monkeypatch):
    monkeypatch.setattr("numba.config.BOUNDSCHECK", None)
    compiled = jit.kernel(lambda x, pair: x[0] + pair[0][0] + pair[1][0])
    free, locked = np.ones(1), np.frombuffer(np.full(1, 2.0).tobytes())
    choices = 2 * list(product([locked, free], repeat=3))
    with ThreadPoolExecutor(4) as pool:
        sums = list(pool.map(lambda arrays: compiled(arrays[0], arrays[1:]), choices))
    assert sums == [sum(arrays)[0] for arrays in choices]
    assert len(compiled.signatures) == 1


def test_kernels_run_as_python_when_numba_is_turned_off():
    code = """
import numpy as np, skdepth as sd
X = np.random.default_rng(0).random((2200, 16))
print(*sd.ModifiedBandDepth().fit(X[:1100]).score_samples(X[1100:]))
print(sd.ConsecutiveOutsideDepth().fit(X[:80]).score_samples([[9] * 16])[0])
"""
    environment = os.environ | {"NUMBA_DISABLE_JIT": "1"}
    printed = subprocess.check_output([sys.executable, "-c", code], env=environment, text=True)
    X = np.random.default_rng(0).random((2200, 16))
    below = (X[1100:, None] > X[:1100]).sum(axis=1)
    expected = (below * (1100 - below)).mean(axis=1) / (1100 * 1099 / 2)
    np.testing.assert_allclose(np.array(printed.split(), float), [*expected, 0], atol=1e-12)
