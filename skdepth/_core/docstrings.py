"""Put the passages that many docstrings share into those docstrings.

If the docstring of an estimator or a function leaves out a parameter, the passage of that name in
``passages.py`` describes it, as the constraint of that name checks it. A line that holds only
``{name}`` is replaced by that passage too. This happens at import, so ``help()`` and the site show
the full text.
"""

import inspect
import re
from textwrap import dedent, indent
from typing import Any, TypeVar

from . import passages

Item = TypeVar("Item")

_PLACEHOLDER = re.compile(r"^( *)\{(\w+)\}$", re.MULTILINE)
# The summary, the entries under Parameters if there are any, and the later sections.
_PARTS = re.compile(r"(.*?\n\n)(?:Parameters\n-+\n(.*?\n)\n)?(\w[\w ]*\n-+\n.*)", re.DOTALL)


def documented(item: Item) -> Item:
    """Fill in the docstring of a function, or those of a class and its methods, if it is ours."""
    if not item.__module__.startswith("skdepth."):
        return item
    layers: list[Any] = [item, *vars(item).values()] if inspect.isclass(item) else [item]
    for layer in layers:
        is_estimator = layer is item and hasattr(item, "get_params")
        function = inspect.unwrap(layer.__init__ if is_estimator else layer)
        if (layer is item or inspect.isfunction(function)) and "\n" in (layer.__doc__ or ""):
            text = _with_shared_parameters(_filled(inspect.cleandoc(layer.__doc__)), function)
            while layer is not None:  # a decorated method has a docstring in each of its wrappers
                layer.__doc__ = text
                layer = getattr(layer, "__wrapped__", None)
    return item


def _filled(text: str) -> str:
    def passage(line: re.Match[str]) -> str:
        return indent(_filled(dedent(getattr(passages, line[2])).strip()), line[1])

    return _PLACEHOLDER.sub(passage, text)


def _with_shared_parameters(text: str, function: Any) -> str:
    parts = _PARTS.fullmatch(text)
    if parts is None or not inspect.isfunction(function):
        return text
    entries = re.split(r"^(?=\S)", parts[2] or "", flags=re.MULTILINE)
    own = {name: entry for entry in entries for name in _names_in(entry)}
    parameters = inspect.signature(function).parameters.values()
    described = dict.fromkeys(own.get(p.name) or _shared_entry(p) for p in parameters)
    if described.keys() <= {"", *entries}:
        return text
    return f"{parts[1]}Parameters\n----------\n{''.join(described)}\n{parts[3]}"


def _shared_entry(parameter: inspect.Parameter) -> str:
    """The parameter's passage, if it has one. One that may be any ``object`` is not used."""
    name = f"{parameter.name}_ignored" if parameter.annotation is object else parameter.name
    entry = getattr(passages, name, "").lstrip()
    return entry if _names_in(entry) == [parameter.name] else ""


def _names_in(entry: str) -> list[str]:
    return entry.partition(" :")[0].lstrip("*").split(", ")
