"""Statistical depth for curves, in scikit-learn's terms."""

from . import datasets
from .classification import (
    DDClassifier,
    MaximumDepthClassifier,
    RMDClassifier,
    TrimmedMeanClassifier,
    VOMClassifier,
)
from .depth import (
    BandDepth,
    ClassDepths,
    ConsecutiveInsideDepth,
    ConsecutiveOutsideDepth,
    CorrectedBandDepth,
    CorrectedModifiedBandDepth,
    DirectionalOutlyingness,
    ExtremalDepth,
    Extremality,
    HalfRegionDepth,
    IntegratedDepth,
    LInfinityDepth,
    ModalDepth,
    ModifiedBandDepth,
    RandomProjectionDepth,
    ResampledDepth,
    SimplicialDepth,
    SpatialDepth,
    TotalVariationDepth,
)
from .inference import rank_test
from .preprocessing import AddDerivatives, GridInterpolator
from .summaries import central_region, depth_median, trimmed_mean

__version__ = "1.0.0"

__all__ = [
    "AddDerivatives",
    "BandDepth",
    "ClassDepths",
    "ConsecutiveInsideDepth",
    "ConsecutiveOutsideDepth",
    "CorrectedBandDepth",
    "CorrectedModifiedBandDepth",
    "DDClassifier",
    "DirectionalOutlyingness",
    "ExtremalDepth",
    "Extremality",
    "GridInterpolator",
    "HalfRegionDepth",
    "IntegratedDepth",
    "LInfinityDepth",
    "MaximumDepthClassifier",
    "ModalDepth",
    "ModifiedBandDepth",
    "RMDClassifier",
    "RandomProjectionDepth",
    "ResampledDepth",
    "SimplicialDepth",
    "SpatialDepth",
    "TotalVariationDepth",
    "TrimmedMeanClassifier",
    "VOMClassifier",
    "central_region",
    "datasets",
    "depth_median",
    "rank_test",
    "trimmed_mean",
]
