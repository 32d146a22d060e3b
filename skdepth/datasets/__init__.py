"""Simulation models from the literature, and one small real data set."""

from ._classes import make_curve_classes
from ._contaminated import make_contaminated_curves
from ._el_nino import load_el_nino
from ._outliers import make_outlier_curves
from ._processes import make_gaussian_curves, make_matern_curves

__all__ = [
    "load_el_nino",
    "make_contaminated_curves",
    "make_curve_classes",
    "make_gaussian_curves",
    "make_matern_curves",
    "make_outlier_curves",
]
