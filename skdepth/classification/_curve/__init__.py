"""``CurveClassifier`` and its parts."""

from .classifier import CurveClassifier

__all__ = ["CurveClassifier"]
