"""Plots, as scikit-learn Display classes."""

from ._curve_displays import DepthDisplay, FunctionalBoxplotDisplay, ScreeningDisplay
from ._dd_plot import DDPlotDisplay
from ._index_displays import MSPlotDisplay, OutliergramDisplay

__all__ = [
    "DDPlotDisplay",
    "DepthDisplay",
    "FunctionalBoxplotDisplay",
    "MSPlotDisplay",
    "OutliergramDisplay",
    "ScreeningDisplay",
]
