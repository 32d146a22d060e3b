"""Every public class, method and function has a complete docstring, by numpydoc's rules."""

import inspect
import pkgutil
import re
from importlib import import_module

import pytest
from numpydoc.docscrape import NumpyDocString
from numpydoc.validate import validate

from skdepth._core import passages
from tests.catalogue import ESTIMATORS, each, fitted
from tests.documents import ROOT
from tests.helpers import walks

MODULES = ["", ".base", ".datasets", ".distributed", ".inference", ".plotting"]


def public_items():
    """Each public class and function once, by its shortest dotted name."""
    paths = {}
    for module in (import_module(f"skdepth{name}") for name in MODULES):
        for name in module.__all__:
            if callable(item := getattr(module, name)):
                paths.setdefault(item, f"{module.__name__}.{name}")
    return {path: item for item, path in paths.items()}


ITEMS = public_items()
# Ours differ in style: a summary starts on the first line, may be all that there is, and need
# not be an order. What is returned may be named.
STYLE = {"GL01", "GL02", "ES01", "SS05", "RT02"}
# The class has the example and the related pages for all of its methods.
NOT_FOR_METHODS = {"EX01", "SA01"}
# Only skdepth's own parts call these, and the manual does not list them.
INTERNAL = {"is_sum_over_grid", "strip_means", "from_grid_means", "moments_for"}
NO_EXAMPLE = {"Curves", "InputWarning", "RankTestResult"}
# These are our own designs, or hold no method that a paper could describe.
NO_PAPER = {
    *("BaseDepth", "BaseDetector", "Curves", "InputWarning", "RankTestResult"),
    *("GridInterpolator", "GroupwiseDetector", "NeighborDepth", "ScreenedEstimator"),
    *("DepthDisplay", "ImportanceDisplay", "ScreeningDisplay", "CurveMonitor", "MonitorDisplay"),
}


def our_methods():
    """Each public method once, under the name of the first public class that has it."""
    found = {}
    for path, item in ITEMS.items():
        for name, method in inspect.getmembers(item, inspect.isroutine):
            ours = str(getattr(method, "__module__", "")).startswith("skdepth")
            inherits_its_text = method.__doc__ is None and inspect.getdoc(method)
            if name[0] != "_" and ours and name not in INTERNAL and not inherits_its_text:
                found.setdefault(method.__qualname__, f"{path}.{name}")
    return sorted(found.values())


def sections(path):
    return NumpyDocString(inspect.getdoc(pkgutil.resolve_name(path)))


@pytest.mark.parametrize("path", [*ITEMS, *our_methods()])
def test_numpydoc_finds_no_fault(path, monkeypatch):
    # Python 3.13.0 looks for a class's source in the module that the class says it belongs to.
    monkeypatch.setattr("skdepth.InputWarning.__module__", "skdepth._input.warning")
    ignored = STYLE | (set() if path in ITEMS else NOT_FOR_METHODS)
    if path.rpartition(".")[2] in NO_EXAMPLE:
        ignored |= {"EX01"}
    if path.endswith("Result"):  # users read a result's fields, which are under Attributes
        ignored |= {"PR01"}
    assert [error for error in validate(path)["errors"] if error[0] not in ignored] == []
    assert not re.search(r"^ *\{\w+\}$", inspect.getdoc(pkgutil.resolve_name(path)), re.MULTILINE)
    doc = sections(path)
    for entry in doc["Parameters"] + doc["Returns"] + doc["Attributes"]:
        if re.match(r"ndarray|array-like|curves|Dask array", entry.type):
            assert "shape" in entry.type, entry


@pytest.mark.parametrize("path", [path for path, item in ITEMS.items() if inspect.isclass(item)])
def test_a_class_names_its_paper(path):
    assert bool(sections(path)["References"]) != (path.rpartition(".")[2] in NO_PAPER)


@each(ESTIMATORS)
def test_the_fitted_attributes_are_those_documented(subject):
    model = fitted(subject, walks(30, 5))
    entries = NumpyDocString(inspect.getdoc(type(model)))["Attributes"]
    documented = {name for entry in entries for name in entry.name.split(", ")}
    learned = {n for n in dir(model) if n[0] != "_" and n[-1] == "_" and hasattr(model, n)}
    assert learned - documented == set()
    assert documented - learned <= {"feature_names_in_", "offset_"}


def test_every_shared_passage_is_used():
    shown = "".join(inspect.getdoc(pkgutil.resolve_name(path)) for path in [*ITEMS, *our_methods()])
    texts = {name: text for name, text in vars(passages).items() if name[0] != "_"}
    own_lines = {name: re.sub(r"\{\w+\}\n", "", text).splitlines() for name, text in texts.items()}
    assert [name for name, lines in own_lines.items() if not all(x in shown for x in lines)] == []


def test_shared_parameters_are_described_in_the_order_of_the_signature():
    entries = sections("skdepth.NeighborDepth")["Parameters"]
    assert [entry.name for entry in entries] == ["n_neighbors", "max_work", "n_jobs", "verbose"]
    X, y, groups = sections("skdepth.OutlierScreen.fit")["Parameters"]
    assert (X.name, y.type, groups.name) == ("X", "None", "groups")
    assert sections("skdepth.DDClassifier.fit")["Parameters"][1].type.startswith("array-like")


def test_the_api_reference_lists_everything_once():
    listed = []
    for block in (ROOT / "docs/api.rst").read_text().split(".. currentmodule:: ")[1:]:
        module = import_module(block.split()[0])
        listed += [getattr(module, name) for name in re.findall(r"^   (\w+)$", block, re.MULTILINE)]
    assert sorted(map(id, listed)) == sorted(map(id, ITEMS.values()))
