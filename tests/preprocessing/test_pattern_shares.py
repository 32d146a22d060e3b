import numpy as np
import pandas as pd
import pytest

import skdepth as sd
from skdepth._stats.patterns import LevelShares, WordShares
from tests import naive
from tests.helpers import assert_close, on_grid, uneven, walks


def filters_of(bank):
    """Each filter's group, signal, width, dilation, heavy taps and levels."""
    for g, (kind, width, gap) in enumerate(bank.plans):
        for offsets, levels in zip(bank.offsets[g], bank.levels[g], strict=True):
            yield g, (kind, width, gap, offsets // gap), levels


@pytest.mark.parametrize("grid", [np.arange(2.0), np.arange(70.0), uneven(33)], ids=len)
@pytest.mark.parametrize("decimals", [1, 9])
def test_shares_equal_naive(grid, decimals):
    X = walks(12, len(grid), 2).round(decimals)
    model = sd.PatternShares(768, standardize=False).fit(on_grid(X[:10], grid))
    even = np.linspace(grid[0], grid[-1], model._even(model._units(X)).shape[2])
    for x, found in zip(X[9:], model.transform(X[9:]), strict=True):
        channels = [np.interp(even, grid, own) for own in (x / model._units.unit).T]
        expected = [
            np.mean(naive.filtered(channels[g // 4], *spec) > levels[:, None], axis=1)
            for g, spec, levels in filters_of(model._filters)
        ]
        # The kernel's single precision may put a rare point on the other side of a level.
        assert np.mean(np.abs(found - np.ravel(expected)) > 1e-6) < 0.003


def test_words_equal_naive():
    curves = walks(5, 41, 2).transpose(0, 2, 1).copy()
    bank = WordShares(curves[:4], np.random.default_rng(0), 4)
    letters = [
        naive.filtered(bank.mixes[g] @ curves[4], *spec) > levels[0]
        for g, spec, levels in filters_of(bank)
    ]
    words = 2 ** np.arange(7, -1, -1) @ np.reshape(letters, (4, 8, 41))
    expected = [np.bincount(word, minlength=256) / 41 for word in words]
    for columns in (np.arange(bank.size), np.arange(300, 800, 3)):
        found = bank(curves[4:], columns, np.arange(42) / 41)[0]
        assert_close(found, np.ravel(expected)[columns])


@pytest.mark.parametrize("n_channels", [1, 2])
@pytest.mark.parametrize("cached", [1, 500, 5000])
def test_the_blocks_of_groups_and_curves_change_nothing(monkeypatch, n_channels, cached):
    curves = walks(7, 41, n_channels).transpose(0, 2, 1)

    def results():
        levels = LevelShares(curves, np.random.default_rng(0), 23, 5)
        words = WordShares(curves, np.random.default_rng(0), 11)
        assert_close(
            levels.above(curves).mean(axis=2).round(4), levels(curves).astype(float).round(4)
        )
        return levels.levels, levels(curves), words(curves, np.arange(words.size), np.arange(42))

    whole = results()
    monkeypatch.setattr("skdepth._stats.patterns._CACHED_POINTS", cached)
    for found, expected in zip(results(), whole, strict=True):
        np.testing.assert_array_equal(found, expected)


def test_a_pattern_counts_wherever_it_occurs():
    X = np.zeros((3, 900))
    X[0, 420:440] = X[1, 460:480] = np.hanning(20)
    X[2, 420:440] = np.hanning(20) * np.cos(np.arange(20) * 2)
    shares = sd.PatternShares(standardize=False).fit_transform(X)
    assert np.abs(shares[0] - shares[1]).sum() < 0.1 * np.abs(shares[0] - shares[2]).sum()


def test_columns_are_named_and_standardised():
    X = pd.concat(
        {name: pd.DataFrame(walks(40, 30, seed=k)) for k, name in enumerate("ab")}, axis=1
    )
    table = sd.PatternShares(700).set_output(transform="pandas").fit_transform(X)
    assert table.shape == (40, 768) and table.columns.is_unique
    assert table.columns.str.fullmatch(
        r"[ab]_(curve|steps|sizes)_gap\d_taps\d{3}_level\d_g\d"
    ).all()
    assert_close(table.mean(), 0)
    assert_close(table.std(ddof=0).median(), 1)
