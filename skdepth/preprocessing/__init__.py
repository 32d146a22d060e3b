"""Transformers from curves to curves."""

from ._derivatives import AddDerivatives
from ._interpolation import GridInterpolator

__all__ = ["AddDerivatives", "GridInterpolator"]
