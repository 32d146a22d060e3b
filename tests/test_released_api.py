"""A program written against a release keeps working.

``tests/data/released_api.json`` lists the released names, signatures and fitted attributes.
At a release, ``python -m tests.test_released_api`` adds the new ones to it.
"""

import inspect
import json
import pkgutil
from importlib import import_module
from importlib.util import find_spec

import pytest

from tests.catalogue import DEFAULTS, fitted
from tests.documents import ROOT
from tests.helpers import walks

FILE = ROOT / "tests/data/released_api.json"
RELEASED = json.loads(FILE.read_text())
MODULES = [
    *("", ".base", ".classification", ".datasets", ".depth", ".distributed", ".inference"),
    *(".monitoring", ".outliers", ".plotting", ".preprocessing", ".summaries"),
]


def parameters(function):
    """Each parameter as it would be written in a ``def``, with "*" before a keyword-only one."""
    return [
        "*" * (p.kind is p.KEYWORD_ONLY) + str(p.replace(annotation=p.empty))
        for p in inspect.signature(function).parameters.values()
    ]


def fitted_attributes(cls):
    models = [fitted(e, walks(30, 5)) for e in DEFAULTS if type(e) is cls]
    names = [(model, name) for model in models for name in dir(model) if name[0] != "_"]
    return [name for model, name in names if name.endswith("_") and hasattr(model, name)]


def describe(item):
    if inspect.isclass(item) and issubclass(item, Warning):  # it has no signature to read
        return {}
    described = {"call": parameters(item)}
    if inspect.isclass(item):
        for name, method in inspect.getmembers(item, inspect.isroutine):
            if name[0] != "_" and str(getattr(method, "__module__", "")).startswith("skdepth"):
                described[name] = parameters(method)
        described["fitted"] = fitted_attributes(item)
    return described


def breaks(released, current):
    """The released parameters that are gone, moved or changed, and the new required ones."""
    positional = [p for p in released if not p.startswith("*")]
    moved = [old for old, new in zip(positional, current, strict=False) if old != new]
    gone = [p for p in released if p not in current]
    required = [p for p in current if p not in released and "=" not in p and p[:2] != "**"]
    return moved + gone + required


@pytest.mark.parametrize("name", RELEASED)
def test_released_names_keep_their_signatures_and_attributes(name):
    item, released = pkgutil.resolve_name(name), RELEASED[name]
    if "same_as" in released:
        assert item is pkgutil.resolve_name(released["same_as"])
        return
    current = describe(item)
    assert released.keys() <= current.keys()
    assert set(released.get("fitted", [])) <= set(current.get("fitted", []))
    for method in released.keys() - {"fitted"}:
        assert breaks(released[method], current[method]) == [], method


@pytest.mark.parametrize(
    "current",
    [["X"], ["y=None", "X"], ["X", "y=0"], ["X", "*y=None"], ["X", "y=None", "*groups"]],
    ids=str,
)
def test_each_kind_of_break_is_noticed(current):
    assert breaks(["X", "y=None"], current)


if __name__ == "__main__":
    first_names = {}
    for module in (import_module(f"skdepth{m}") for m in MODULES if find_spec(f"skdepth{m}")):
        for name in module.__all__:
            item, path = getattr(module, name), f"{module.__name__}.{name}"
            if callable(item):
                first = first_names.setdefault(item, path)
                RELEASED[path] = describe(item) if first == path else {"same_as": first}
    lines = (f"{json.dumps(name)}: {json.dumps(found)}" for name, found in RELEASED.items())
    FILE.write_text("{\n" + ",\n".join(lines) + "\n}\n")
