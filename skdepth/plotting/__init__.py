"""Plots, as scikit-learn Display classes."""

from ._band import BandDisplay
from ._boxplot import FunctionalBoxplotDisplay
from ._dd_plot import DDPlotDisplay
from ._depth import DepthDisplay
from ._heat_map import HeatMapDisplay
from ._importance import ImportanceDisplay
from ._monitor import MonitorDisplay
from ._msplot import MSPlotDisplay
from ._outlier_map import OutlierMapDisplay
from ._outliergram import OutliergramDisplay
from ._screening import ScreeningDisplay

__all__ = [
    "BandDisplay",
    "DDPlotDisplay",
    "DepthDisplay",
    "FunctionalBoxplotDisplay",
    "HeatMapDisplay",
    "ImportanceDisplay",
    "MSPlotDisplay",
    "MonitorDisplay",
    "OutlierMapDisplay",
    "OutliergramDisplay",
    "ScreeningDisplay",
]
