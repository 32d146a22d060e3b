"""Classifiers built on depth."""

from ._dai_genton import RMDClassifier, VOMClassifier
from ._dd import DDClassifier
from ._nearest import MaximumDepthClassifier, TrimmedMeanClassifier

__all__ = [
    "DDClassifier",
    "MaximumDepthClassifier",
    "RMDClassifier",
    "TrimmedMeanClassifier",
    "VOMClassifier",
]
