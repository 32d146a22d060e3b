"""Tests on samples of curves, and bands for new ones."""

from ._envelope import EnvelopeTestResult
from ._envelope_test import envelope_test
from ._group_test import group_test
from ._prediction_band import prediction_band
from ._rank_test import RankTestResult, rank_test
from ._regression_test import regression_test

__all__ = [
    "EnvelopeTestResult",
    "RankTestResult",
    "envelope_test",
    "group_test",
    "prediction_band",
    "rank_test",
    "regression_test",
]
