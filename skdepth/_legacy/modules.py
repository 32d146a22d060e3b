"""Stand-ins for the modules that pickles of format 1 name."""

import sys
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

from .._saved import class_for

# Format 1 named each class by the module that it then lived in.
_FORMAT_1_MODULES = {
    f"skdepth.{package}_{module}"
    for package, modules in {
        "": "grid mcd members",
        "classification.": "dai_genton dd nearest outlyingness views",
        "depth.": "band base class_depths consecutive corrected directional distance extremal "
        "integrated local masks one_sided pairwise pointwise random_projection rank_average "
        "resampled simplicial wrapping",
        "outliers.": "base boxplot conformal departures depth msplot muod outliergram screen "
        "screened",
        "preprocessing.": "derivatives interpolation",
    }.items()
    for module in modules.split()
}


class _Format1Finder(MetaPathFinder, Loader):
    """Stands in for those modules. Python asks it last, so only about the ones that are gone."""

    def find_spec(self, name: str, path: Any = None, target: Any = None) -> ModuleSpec | None:
        return ModuleSpec(name, self) if name in _FORMAT_1_MODULES else None

    def exec_module(self, module: ModuleType) -> None:
        vars(module)["__getattr__"] = _find_class


def _find_class(tag: str) -> type:
    try:
        return class_for(tag, 1)
    except KeyError:
        raise AttributeError(tag) from None


sys.meta_path.append(_Format1Finder())
