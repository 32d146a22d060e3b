import numpy as np
import pytest

from skdepth._stats.calibration import Calibration
from tests.helpers import assert_close

LAWS = ["normal", "exponential", "lognormal"]


def draw(law, size, seed=0):
    return -getattr(np.random.default_rng(seed), law)(size=size)


def mean_rate(samples, new, alpha, groups=None):
    return np.mean([new < Calibration(scores, groups).cut(alpha) for scores in samples])


def test_exact_p_values_count_the_scores_that_are_no_higher():
    known, new = draw("normal", 39).round(1), draw("normal", 200, 1).round(1)
    calibration = Calibration(known, exact=True)
    assert_close(calibration.p_values(new), [(1 + (known <= x).sum()) / 40 for x in new])
    assert calibration.cut(0.01) == -np.inf


@pytest.mark.parametrize("exact", [False, True])
@pytest.mark.parametrize("n", [1, 3, 19, 199])
@pytest.mark.parametrize("decimals", [-1, 0, 9])
def test_the_cut_agrees_with_the_p_values_which_rise_with_the_score(exact, n, decimals):
    known = draw("lognormal", n).round(decimals)
    new = np.sort(np.r_[known, 2 * draw("normal", 300, 1), -1e300, 1e300])
    calibration = Calibration(known, exact=exact)
    p = calibration.p_values(new)
    assert (np.diff(p) >= 0).all() and p[0] > 0 and p[-1] == 1
    for alpha in (0.001, 0.01, 0.05, 0.25):
        np.testing.assert_array_equal(p <= alpha, new < calibration.cut(alpha))


@pytest.mark.parametrize("law", LAWS)
@pytest.mark.parametrize("alpha", [0.01, 0.05, 0.5])
def test_the_rate_is_alpha_with_many_scores_and_near_it_with_twenty(law, alpha):
    new = draw(law, 5000, 1)
    assert mean_rate(draw(law, (40, 500)), new, alpha) == pytest.approx(alpha, rel=0.3)
    assert mean_rate(draw(law, (200, 20)), new, alpha) < alpha + 0.025


@pytest.mark.parametrize("size", [100, 1e300, np.inf])
def test_gross_outliers_leave_the_cut_where_it_was(size):
    clean = draw("normal", 200)
    dirty = np.r_[clean, -size * np.linspace(1, 2, 20)]
    assert Calibration(dirty).cut(0.01) == Calibration(clean).cut(0.01)


def test_milder_outliers_do_not_hide_their_like():
    dirty = np.r_[draw("normal", 200), np.linspace(-12, -9, 10)]
    assert Calibration(dirty).cut(0.01) > -9 > Calibration(dirty, exact=True).cut(0.01)


@pytest.mark.parametrize("gap", [15, 100])
def test_a_second_kind_that_is_nearly_a_fifth_of_the_scores_is_not_taken_for_outliers(gap):
    samples = draw("normal", (40, 200)) - gap * (np.arange(200) < 36)
    assert mean_rate(samples[:20], samples[20:], 0.01) < 0.015


def test_replicates_count_as_one_specimen():
    scans, new = draw("exponential", (200, 20)).repeat(10, axis=1), draw("exponential", 5000, 1)
    assert mean_rate(scans, new, 0.01, np.arange(200) // 10) < 0.02
    assert mean_rate(scans + 1e-6 * draw("normal", 200), new, 0.01) > 0.03
