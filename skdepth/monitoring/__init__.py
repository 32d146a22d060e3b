"""Judge curves that arrive in time order."""

from ._monitor import CurveMonitor

__all__ = ["CurveMonitor"]
