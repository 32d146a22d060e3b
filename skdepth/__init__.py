"""Statistical depth for curves, in scikit-learn's terms."""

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

__version__ = "1.0.0"

__all__ = [
    "BandDepth",
    "ClassDepths",
    "ConsecutiveInsideDepth",
    "ConsecutiveOutsideDepth",
    "CorrectedBandDepth",
    "CorrectedModifiedBandDepth",
    "DirectionalOutlyingness",
    "ExtremalDepth",
    "Extremality",
    "HalfRegionDepth",
    "IntegratedDepth",
    "LInfinityDepth",
    "ModalDepth",
    "ModifiedBandDepth",
    "RandomProjectionDepth",
    "ResampledDepth",
    "SimplicialDepth",
    "SpatialDepth",
    "TotalVariationDepth",
]
