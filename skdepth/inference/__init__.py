"""Tests on samples of curves."""

from ._rank_test import RankTestResult, rank_test

__all__ = ["RankTestResult", "rank_test"]
