"""Transformers that place a curve in a reference sample."""

from ._band import BandDepth, ModifiedBandDepth
from ._class_depths import ClassDepths
from ._consecutive import ConsecutiveInsideDepth, ConsecutiveOutsideDepth
from ._corrected import CorrectedBandDepth, CorrectedModifiedBandDepth
from ._directional import DirectionalOutlyingness
from ._distance import LInfinityDepth, SpatialDepth
from ._elastic import ElasticDepth
from ._extremal import ExtremalDepth
from ._integrated import IntegratedDepth, TotalVariationDepth
from ._kernel_spatial import KernelSpatialDepth
from ._local import ModalDepth, NeighborDepth
from ._one_sided import Extremality, HalfRegionDepth
from ._partial import PartiallyObservedDepth
from ._random_projection import RandomProjectionDepth
from ._resampled import ResampledDepth
from ._simplicial import SimplicialDepth

__all__ = [
    "BandDepth",
    "ClassDepths",
    "ConsecutiveInsideDepth",
    "ConsecutiveOutsideDepth",
    "CorrectedBandDepth",
    "CorrectedModifiedBandDepth",
    "DirectionalOutlyingness",
    "ElasticDepth",
    "ExtremalDepth",
    "Extremality",
    "HalfRegionDepth",
    "IntegratedDepth",
    "KernelSpatialDepth",
    "LInfinityDepth",
    "ModalDepth",
    "ModifiedBandDepth",
    "NeighborDepth",
    "PartiallyObservedDepth",
    "RandomProjectionDepth",
    "ResampledDepth",
    "SimplicialDepth",
    "SpatialDepth",
    "TotalVariationDepth",
]
