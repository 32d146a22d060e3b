"""Put the passages that many docstrings share into those docstrings.

A line that holds only ``{name}`` is replaced by the passage of that name in ``passages.py``. This
happens at import, so ``help()`` and the site show the full text.
"""

import inspect
import re
from textwrap import dedent, indent
from typing import Any, TypeVar

from . import passages

Item = TypeVar("Item")

_PLACEHOLDER = re.compile(r"^( *)\{(\w+)\}$", re.MULTILINE)


def documented(item: Item) -> Item:
    """Fill in the docstring of a function, or those of a class and its methods, if it is ours."""
    if not item.__module__.startswith("skdepth."):
        return item
    layers: list[Any] = [item, *vars(item).values()] if inspect.isclass(item) else [item]
    for layer in layers:
        while layer is not None:  # a decorated method has a docstring in each of its wrappers
            text = layer.__doc__
            if isinstance(text, str) and "{" in text and _PLACEHOLDER.search(text):
                layer.__doc__ = _filled(text)
            layer = getattr(layer, "__wrapped__", None)
    return item


def _filled(text: str) -> str:
    def passage(line: re.Match[str]) -> str:
        return indent(_filled(dedent(getattr(passages, line[2])).strip()), line[1])

    return _PLACEHOLDER.sub(passage, text)
