"""Detectors with IsolationForest's contract, and wrappers round them."""

from ._boxplot import BoxplotOutlierDetector
from ._conformal import ConformalOutlierDetector
from ._depth import DepthOutlierDetector, ExtremalityOutlierDetector
from ._groupwise import GroupwiseDetector
from ._msplot import MSPlotOutlierDetector
from ._muod import MUODOutlierDetector
from ._outliergram import OutliergramOutlierDetector
from ._screen import OutlierScreen
from ._screened import ScreenedEstimator

__all__ = [
    "BoxplotOutlierDetector",
    "ConformalOutlierDetector",
    "DepthOutlierDetector",
    "ExtremalityOutlierDetector",
    "GroupwiseDetector",
    "MSPlotOutlierDetector",
    "MUODOutlierDetector",
    "OutlierScreen",
    "OutliergramOutlierDetector",
    "ScreenedEstimator",
]
