"""The classes and migrations that only models saved by an earlier release need.

Importing this package registers them with ``_saved``. Only ``skdepth/__init__.py`` does so, and
no other module knows of an earlier format.
"""

from . import classifier, estimators, inputs, members, modules, screen

__all__ = ["classifier", "estimators", "inputs", "members", "modules", "screen"]
