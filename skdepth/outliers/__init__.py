"""Detectors with IsolationForest's contract, and wrappers for them."""

from ._boxplot import BoxplotOutlierDetector
from ._conformal import ConformalOutlierDetector
from ._depth import DepthOutlierDetector, ExtremalityOutlierDetector
from ._groupwise import GroupwiseDetector
from ._msplot import MSPlotOutlierDetector
from ._muod import MUODOutlierDetector
from ._outlier_map import OutlierMapDetector
from ._outliergram import OutliergramOutlierDetector
from ._screen import OutlierScreen
from ._screened import ScreenedEstimator
from ._sequential import SequentialOutlierDetector
from ._tvdmss import TVDMSSOutlierDetector

__all__ = [
    "BoxplotOutlierDetector",
    "ConformalOutlierDetector",
    "DepthOutlierDetector",
    "ExtremalityOutlierDetector",
    "GroupwiseDetector",
    "MSPlotOutlierDetector",
    "MUODOutlierDetector",
    "OutlierMapDetector",
    "OutlierScreen",
    "OutliergramOutlierDetector",
    "ScreenedEstimator",
    "SequentialOutlierDetector",
    "TVDMSSOutlierDetector",
]
