"""Plots, as scikit-learn Display classes."""

from ._band import BandDisplay
from ._curve_displays import DepthDisplay, FunctionalBoxplotDisplay, ScreeningDisplay
from ._dd_plot import DDPlotDisplay
from ._importance import ImportanceDisplay
from ._index_displays import MSPlotDisplay, OutliergramDisplay
from ._outlier_map import HeatMapDisplay, OutlierMapDisplay

__all__ = [
    "BandDisplay",
    "DDPlotDisplay",
    "DepthDisplay",
    "FunctionalBoxplotDisplay",
    "HeatMapDisplay",
    "ImportanceDisplay",
    "MSPlotDisplay",
    "OutlierMapDisplay",
    "OutliergramDisplay",
    "ScreeningDisplay",
]
