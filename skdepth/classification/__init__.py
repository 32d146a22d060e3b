"""Classifiers of curves."""

from ._curve import CurveClassifier
from ._dai_genton import RMDClassifier, VOMClassifier
from ._dd import DDClassifier
from ._nearest import MaximumDepthClassifier, TrimmedMeanClassifier
from ._outlyingness import OutlyingnessClassifier

__all__ = [
    "CurveClassifier",
    "DDClassifier",
    "MaximumDepthClassifier",
    "OutlyingnessClassifier",
    "RMDClassifier",
    "TrimmedMeanClassifier",
    "VOMClassifier",
]
