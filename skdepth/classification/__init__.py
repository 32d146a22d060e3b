"""Classifiers built on depth."""

from ._dai_genton import RMDClassifier, VOMClassifier
from ._dd import DDClassifier
from ._nearest import MaximumDepthClassifier, TrimmedMeanClassifier
from ._outlyingness import OutlyingnessClassifier

__all__ = [
    "DDClassifier",
    "MaximumDepthClassifier",
    "OutlyingnessClassifier",
    "RMDClassifier",
    "TrimmedMeanClassifier",
    "VOMClassifier",
]
