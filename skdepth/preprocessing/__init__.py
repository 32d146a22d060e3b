"""Make curves from records, and other curves or features from curves."""

from ._derivatives import AddDerivatives
from ._interpolation import GridInterpolator
from ._logs import curves_from_events, curves_from_series, curves_from_table
from ._pattern_shares import PatternShares

__all__ = [
    "AddDerivatives",
    "GridInterpolator",
    "PatternShares",
    "curves_from_events",
    "curves_from_series",
    "curves_from_table",
]
