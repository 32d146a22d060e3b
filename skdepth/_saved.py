"""The one module that a pickle names, so that all other code is free to move.

An object is saved as a call of ``new`` with a tag, followed by its attributes. The tag is its
class's name, wherever that class lives. To rename a class or to change its attributes, raise
``FORMAT_VERSION``, and add to ``_RENAMED`` or ``_MIGRATIONS``.
"""

import inspect
import sys
from collections.abc import Callable
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

FORMAT_VERSION = 2

State = dict[str, Any]

_CLASSES: dict[str, type] = {}


class Saved:
    """The base of every class whose objects can be part of a fitted estimator."""

    def __init_subclass__(cls, **options: Any) -> None:
        super().__init_subclass__(**options)
        if cls.__module__.startswith("skdepth."):
            known = _CLASSES.get(cls.__name__, cls)
            if known.__module__ != cls.__module__:
                raise TypeError(f"{known.__module__} already has a class named {cls.__name__}.")
            _CLASSES[cls.__name__] = cls

    def __reduce_ex__(self, protocol: Any) -> Any:
        tag = type(self).__name__
        if _CLASSES.get(tag) is not type(self):  # a user's subclass is saved under its own path
            return super().__reduce_ex__(protocol)
        return new, (tag, FORMAT_VERSION), self.__getstate__()

    def __getstate__(self) -> State:
        return vars(self) | {"_format": FORMAT_VERSION}

    def __setstate__(self, state: State) -> None:
        state = dict(state)
        saved = max(state.pop("_format", 1), state.get("format_version_", 1))
        _check_format(type(self).__name__, saved)
        for older in range(saved, FORMAT_VERSION):
            for cls in type(self).__mro__:
                if _CLASSES.get(cls.__name__) is cls:
                    _MIGRATIONS[older].get(cls.__name__, lambda state: None)(state)
        if saved < FORMAT_VERSION and hasattr(self, "get_params"):
            state = _default_parameters(type(self)) | state
            if "format_version_" in state:
                state["format_version_"] = FORMAT_VERSION
        vars(self).update(state)


def new(tag: str, saved: int) -> Any:
    """An empty object of the class that had this tag in that format. Pickles call this."""
    _check_format(tag, saved)
    return object.__new__(_class_for(tag, saved))


def _class_for(tag: str, saved: int) -> type:
    for older in range(saved, FORMAT_VERSION):
        tag = _RENAMED[older].get(tag, tag)
    return _CLASSES[tag]


def _check_format(name: str, saved: int) -> None:
    if saved > FORMAT_VERSION:
        raise ValueError(
            f"This {name} was saved in format {saved} by a newer skdepth; this one reads "
            f"formats up to {FORMAT_VERSION}. Upgrade skdepth, or fit it again."
        )


def _default_parameters(cls: type) -> State:
    """An estimator saved before a parameter existed takes that parameter's default."""
    parameters = inspect.signature(cls).parameters.values()
    return {p.name: p.default for p in parameters if p.default is not p.empty}


def _label_the_points(estimator: State) -> None:
    if "format_version_" in estimator:
        estimator["_labels"] = _CLASSES["Labels"](estimator.get("feature_names_in_"))


def _mark_the_default_final(classifier: State) -> None:
    classifier["_member_scores"] = None
    classifier["_final_is_default"] = (
        "classifier_" in classifier and classifier["classifier"] is None
    )


def _keep_rows_and_rough_tiles(depth: State) -> None:
    if "_tiles" in depth:
        tiles = depth.pop("_tiles")
        rows = tiles.transpose(0, 2, 1).reshape(-1, tiles.shape[1])[: depth["n_samples_fit_"]]
        depth.update(_rows=rows.copy(), _rough_tiles=tiles.clip(-1e15, 1e15).astype("float32"))


def _keep_one_factor_for_each_mode(departures: State) -> None:
    departures["shrink"] = (departures.pop("shrinkers").T * departures["modes"]).sum(axis=1)


def _keep_the_rule_of_the_largest(screen: State) -> None:
    if "_usual" in screen:
        rule = _CLASSES["LargestRule"]()
        rule.centre, rule.spread = screen.pop("_usual"), screen.pop("_spread")
        screen.update(_rule=rule, _whole_curve_measures=[])


def _keep_only_the_stencils(view: State) -> None:
    if "derivative" in view:
        (view["stencils"],) = vars(view.pop("derivative"))["_stencils"]


# For each format, what turns it into the next: new names of classes, and changes to their state.
_RENAMED: dict[int, dict[str, str]] = {1: {"Members": "HashedMembers"}}
_MIGRATIONS: dict[int, dict[str, Callable[[State], Any]]] = {
    1: {
        "ConformalOutlierDetector": lambda state: state.update(_members=None),
        "CurveEstimator": _label_the_points,
        "Departures": _keep_one_factor_for_each_mode,
        "OutlierScreen": _keep_the_rule_of_the_largest,
        "GridInterpolator": lambda state: state.update(_clock=None),
        "CurveTransformer": lambda state: state.pop("_share_of_work", None),
        "MaximumDepthClassifier": lambda state: state.update(_members=None),
        "NeighborDepth": _keep_rows_and_rough_tiles,
        "OutliergramOutlierDetector": lambda state: state.update(_member_indices=None),
        "StackedClassifier": _mark_the_default_final,
        "View": _keep_only_the_stencils,
    }
}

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
        vars(module).update({tag: _class_for(tag, 1) for tag in [*_CLASSES, *_RENAMED[1]]})


sys.meta_path.append(_Format1Finder())
