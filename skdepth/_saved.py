"""The one module that a pickle names, so that all other code is free to move.

An object is saved as a call of ``new`` with a tag, followed by its attributes. The tag is its
class's name, wherever that class lives. To rename a class or to change its attributes, raise
``FORMAT_VERSION`` if the present format is released, and register the change in ``_legacy``.
"""

import inspect
from collections import defaultdict
from collections.abc import Callable
from typing import Any

FORMAT_VERSION = 3

State = dict[str, Any]
Migration = Callable[[State], None]

_CLASSES: dict[str, type] = {}
# For a format and a tag, the class's tag in the next format, and the changes to its state.
RENAMED: dict[tuple[int, str], str] = {}
_MIGRATIONS: dict[tuple[int, str], list[Migration]] = defaultdict(list)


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
                    for migrate in _MIGRATIONS[older, cls.__name__]:
                        migrate(state)
        if saved < FORMAT_VERSION and hasattr(self, "get_params"):
            state = _default_parameters(type(self)) | state
            if "format_version_" in state:
                state["format_version_"] = FORMAT_VERSION
        vars(self).update(state)


def new(tag: str, saved: int) -> Any:
    """An empty object of the class that had this tag in that format. Pickles call this."""
    _check_format(tag, saved)
    return object.__new__(class_for(tag, saved))


def migration(saved: int, *tags: str) -> Callable[[Migration], Migration]:
    """Register a function that changes a state of that format, in place, into one of the next.

    It is run for objects of the classes that now have these tags, and of their subclasses.
    """

    def register(migrate: Migration) -> Migration:
        for tag in tags:
            _MIGRATIONS[saved, tag].append(migrate)
        return migrate

    return register


def class_for(tag: str, saved: int) -> type:
    """The class that now stands for this tag of that format. An unknown tag is a KeyError."""
    for older in range(saved, FORMAT_VERSION):
        tag = RENAMED.get((older, tag), tag)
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
