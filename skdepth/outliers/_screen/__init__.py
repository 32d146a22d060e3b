"""``OutlierScreen`` and its parts."""

from .detector import OutlierScreen

__all__ = ["OutlierScreen"]
