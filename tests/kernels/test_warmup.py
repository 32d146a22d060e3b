"""``python -m skdepth.warmup`` reaches every kernel."""

import pkgutil
import subprocess
import sys
from importlib import import_module
from types import SimpleNamespace

import pytest

from skdepth import _kernels, warmup
from tests.documents import ROOT


def missed_kernels():
    """Those that this process has not run. A cached kernel holds the code of those it calls."""
    names = [f"{_kernels.__name__}.{item.name}" for item in pkgutil.iter_modules(_kernels.__path__)]
    items = [item for name in names for item in vars(import_module(name)).values()]
    missed = {item for item in items if hasattr(item, "py_func")}
    assert missed
    reached = {kernel for kernel in missed if kernel.signatures}
    while reached:
        missed -= reached
        callers = [kernel.py_func for kernel in reached]
        named = {id(f.__globals__.get(name)) for f in callers for name in f.__code__.co_names}
        reached = {kernel for kernel in missed if id(kernel) in named}
    return sorted(kernel.__name__ for kernel in missed)


def test_no_kernel_is_missed():
    """It takes a process in which no other test has run a kernel, but shares their cache."""
    code = f"import {__name__} as t; t.warmup.main(); print(t.missed_kernels())"
    done = subprocess.run([sys.executable, "-c", code], cwd=ROOT, capture_output=True, text=True)
    assert "100%" in done.stderr and "Warning" not in done.stderr, done.stderr
    said, missed = done.stdout.splitlines()
    assert said.startswith("The kernels are compiled")
    assert missed == "[]", "Add a sample or a setting that reaches these to skdepth/warmup.py."


def test_it_fails_if_nothing_could_be_saved(monkeypatch):
    monkeypatch.setattr(warmup, "deal", SimpleNamespace(stats=SimpleNamespace(cache_path=None)))
    with pytest.raises(SystemExit, match="NUMBA_CACHE_DIR"):
        warmup.main()
