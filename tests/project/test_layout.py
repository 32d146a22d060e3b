"""Imports point one way, and the heavy ones are made only when needed."""

import ast
import os
import shutil
import subprocess
import sys
from importlib.util import resolve_name

import pytest

from tests.documents import ROOT

# A part may import only those of earlier lines.
LAYERS = """
    _saved
    _core
    _kernels
    _input
    _stats
    base
    depth preprocessing datasets
    summaries
    outliers classification inference
    monitoring
    plotting distributed warmup _legacy
    __init__
"""
LEVELS = {part: k for k, line in enumerate(LAYERS.splitlines()) for part in line.split()}
ONLY_IMPORTERS = {
    "numba": "_kernels",
    "llvmlite": "_kernels",
    "matplotlib": "plotting",
    "dask": "distributed",
    "skfda": "_input",
}
MODULES = sorted(path.relative_to(ROOT) for path in (ROOT / "skdepth").rglob("*.py"))


def imports(path):
    for node in ast.walk(ast.parse((ROOT / path).read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name.split(".") for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            module = resolve_name("." * node.level + (node.module or ""), ".".join(path.parts[:-1]))
            yield from ([*module.split("."), alias.name] for alias in node.names)


@pytest.mark.parametrize("path", MODULES, ids=str)
def test_imports_point_one_way(path):
    part = path.parts[1].removesuffix(".py")
    for package, *rest in imports(path):
        assert ONLY_IMPORTERS.get(package, part) == part
        assert (package, part) != ("sklearn", "_kernels")
        if package == "sklearn":
            assert not any(name.startswith("_") for name in rest), "scikit-learn's private API"
        if package == "skdepth" and rest[0] != part:
            assert LEVELS[rest[0]] < LEVELS[part], rest


def test_no_private_module_lies_loose():
    loose = {path.stem for path in MODULES if len(path.parts) == 2}
    assert loose == {"__init__", "_saved", "base", "summaries", "warmup"}


def test_only_the_top_module_imports_the_earlier_formats():
    importers = {path for path in MODULES for name in imports(path) if "_legacy" in name}
    assert {path.parts[1] for path in importers} == {"__init__.py", "_legacy"}


def python(code, **options):
    return subprocess.run(
        [sys.executable, "-c", code], capture_output=True, text=True, check=True, **options
    ).stdout


def test_arrays_load_no_heavy_package():
    code = """
import sys, skdepth as sd
X, y = sd.datasets.make_curve_classes(40, random_state=0)
sd.RMDClassifier().fit(sd.AddDerivatives().fit_transform(X), y)
sd.trimmed_mean(sd.GridInterpolator().fit_transform(X))
print(sorted({"skfda", "matplotlib", "dask"} & set(sys.modules)))
"""
    assert python(code).strip() == "[]"


def test_an_install_with_nowhere_to_cache(tmp_path):
    """Files stand where the cache folders would go, which stops even root from writing."""
    shutil.copytree(
        ROOT / "skdepth", tmp_path / "skdepth", ignore=shutil.ignore_patterns("__pycache__")
    )
    (tmp_path / "skdepth/_kernels/__pycache__").touch()
    (tmp_path / "home").touch()
    environment = {
        k: v for k, v in os.environ.items() if k not in ("NUMBA_CACHE_DIR", "XDG_CACHE_HOME")
    }
    code = "import skdepth as sd; print(sd.__file__, *sd.depth_median([[0], [1], [5]]))"
    printed = python(code, cwd=tmp_path, env=environment | {"HOME": str(tmp_path / "home")})
    assert printed.split() == [str(tmp_path / "skdepth/__init__.py"), "1.0"]
    assert not list(tmp_path.rglob("*.nbi"))
