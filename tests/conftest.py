import gc
import os

import pytest
from hypothesis import HealthCheck, settings

os.environ.setdefault("MPLBACKEND", "Agg")
# Numba's compiler and thousands of tests make many objects, so by default over a tenth of the
# run would go into searching them for garbage.
gc.set_threshold(100_000, 20, 100)

settings.register_profile(
    "quick",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=12,
    suppress_health_check=list(HealthCheck),
)
settings.register_profile("thorough", settings.get_profile("quick"), max_examples=100)
settings.load_profile("quick")

_RUN_EVERY_KERNEL = (
    "test_definitions",
    "test_directional",
    "test_points",
    "test_kernels",
    "test_derivatives",
    "test_interpolation",
    "test_special_curves",
    "test_pattern_shares",
)


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if (
            item.path.stem in _RUN_EVERY_KERNEL
            or "naive" in item.name
            or "equal_sorting" in item.name
        ):
            item.add_marker("kernels")


@pytest.fixture(autouse=True)
def compile_even_small_work(request, monkeypatch):
    """The kernels' tests use small samples, which would otherwise be left to NumPy."""
    if request.node.get_closest_marker("kernels"):
        monkeypatch.setattr("skdepth._kernels.jit._WORTH_COMPILING", 0)


@pytest.fixture(autouse=True)
def simulate_briefly(request, monkeypatch):
    """The precision of these searches is tested with the detectors, and matters nowhere else."""
    if request.path.parent.name in ("contracts", "input"):
        monkeypatch.setattr("skdepth.outliers._boxplot._MOST_SAMPLES", 2)
        monkeypatch.setattr("skdepth.outliers._boxplot._N_SIMULATED", 400)
        monkeypatch.setattr("skdepth._stats.mcd._N_STARTS", 20)
