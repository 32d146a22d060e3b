"""The prediction band, the envelope test and the group test."""

from itertools import combinations

import numpy as np
import pandas as pd
import pytest

import skdepth as sd
from skdepth._kernels.shuffles import deal
from skdepth.inference import _shuffles
from tests import naive
from tests.helpers import assert_close, no_warning, on_grid, uneven, walks
from tests.peers import peer
from tests.studies import SHAPES, band_coverage, coverage_of_two_clusters

MEASURES = {"erl": naive.extreme_rank_lengths, "area": naive.areas}
each_sample = pytest.mark.parametrize(
    ("grid", "decimals"), [(np.arange(5.0), 9), (np.arange(5.0), 0), (uneven(5), 1)]
)
POPULATIONS = {
    "Gaussian": lambda X: X,
    "skewed": np.exp,
    "rounded": lambda X: X.round(1),
    "counts": lambda X: np.floor(2 * np.exp(X)),
}


def thousand_samples(n):
    """Samples of n curves, a quarter from each population."""
    for seed in range(250):
        for k, bend in enumerate(POPULATIONS.values()):
            yield bend(walks(n, 8, seed=4 * seed + k))


def test_the_band_covers_nine_new_curves_in_ten():
    covered = []
    for X in thousand_samples(140):
        lower, upper = sd.prediction_band(X[:40])
        covered.append(((lower <= X[40:]) & (upper >= X[40:])).all(axis=1).mean())
    by_population = np.reshape(covered, (-1, 4)).mean(axis=0)
    assert ((by_population >= 0.89) & (by_population <= 0.93)).all(), by_population


@pytest.mark.parametrize("measure", MEASURES)
def test_both_tests_hold_their_level(measure):
    labels, pvalues = np.arange(40) % 4 % 3, []
    for seed, X in enumerate(thousand_samples(40)):
        options = {"n_permutations": 39, "random_state": seed, "measure": measure}
        results = (
            sd.envelope_test(X[0], X[1:], measure=measure),
            sd.group_test(X, labels, **options),
        )
        pvalues.append([result.pvalue for result in results])
        assert not any(result.outside.any() and result.pvalue > 0.05 for result in results)
    rejected = (np.array(pvalues) <= 0.05).mean(axis=0)
    assert ((rejected > 0.03) & (rejected <= 0.065)).all(), rejected


@each_sample
@pytest.mark.parametrize("n", [8, 40, 41])
def test_the_band_is_its_definition(grid, decimals, n):
    X = np.exp(walks(n, 5) + 1).round(decimals)
    expected = naive.prediction_band(X, 0.8)
    assert_close(sd.prediction_band(on_grid(X, grid), 0.8).data_matrix[:, :, 0], expected, 1e-4)


def test_a_tiny_change_moves_the_band_only_a_little():
    X = np.random.default_rng(0).standard_normal((60, 20))
    for row in range(60):
        Z = X.copy()
        Z[row, row % 20] += 0.01
        assert_close(sd.prediction_band(Z), sd.prediction_band(X), 0.02)


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("spread", [0.1, 3])
def test_the_band_covers_nine_new_subjects_in_ten(shape, spread):
    assert 0.88 <= band_coverage(15, (2, 8), 150, shape, trial_spread=spread, n_points=10) <= 0.94


def test_the_band_covers_two_clusters():
    assert coverage_of_two_clusters(41, 150) >= 0.87


def test_the_band_counts_a_subject_once():
    X, subjects = walks(20), np.repeat(np.arange(20), np.arange(20) % 4 + 1)
    assert_close(sd.prediction_band(X[subjects], subjects=subjects), sd.prediction_band(X))
    trials = X[subjects] + walks(len(subjects), seed=1)
    band = sd.prediction_band(trials, subjects=subjects)
    assert_close(sd.prediction_band(trials[::-1], subjects=subjects[::-1]), band)
    with pytest.raises(ValueError, match=r"at least 10 subjects, but got 9\. More trials do not"):
        sd.prediction_band(walks(45), subjects=np.arange(45) % 9)


def test_the_largest_deviation_is_its_definition():
    X = walks(40, 5)
    measures = naive.largest_deviations(X, None)
    limit = 1 / np.sort(measures)[8] - 1
    for row in range(40):
        result = sd.envelope_test(X[row], np.delete(X, row, axis=0), alpha=0.2, measure="max")
        assert_close(tuple(result), [measures[row], np.mean(measures <= measures[row])], 1e-6)
        assert_close(result.upper, X.mean(axis=0) + limit * X.std(axis=0), 1e-5)
        assert result.outside.any() == (result.pvalue <= 0.2)


def test_the_band_follows_units_and_labels():
    X = walks(50, 4, 2)
    band = sd.prediction_band(X)
    assert_close(sd.prediction_band(X * [1e-6, 1e6] + 3), band * [1e-6, 1e6] + 3, 1e-7)
    frame = sd.prediction_band(pd.DataFrame(X[:, :, 0], columns=list("abcd")), as_frame=True)
    assert (list(frame.index), list(frame.columns)) == (["lower", "upper"], list("abcd"))


def test_the_band_names_the_sample_size_it_needs():
    with pytest.raises(ValueError, match=r"coverage=0\.99 needs at least 100 curves"):
        sd.prediction_band(walks(99), 0.99)
    assert sd.prediction_band(walks(100), 0.99).shape == (2, 12)


@pytest.mark.kernels
@each_sample
@pytest.mark.parametrize("measure", MEASURES)
def test_the_envelope_test_is_its_definition(grid, decimals, measure):
    X, w = walks(24, 5, 2).round(decimals), np.repeat(naive.grid_weights(grid), 2) / 2
    for row in range(0, 24, 6):
        Y = np.roll(X, -row, axis=0)
        result = sd.envelope_test(Y[0], on_grid(Y[1:], grid), alpha=0.3, measure=measure)
        p, *band = naive.envelope_test(Y.reshape(24, -1), w, 0.3, MEASURES[measure])
        assert_close(tuple(result), [MEASURES[measure](Y.reshape(24, -1), w)[0], p])
        assert_close([result.lower.ravel(), result.upper.ravel()], band)


@pytest.mark.parametrize("measure", MEASURES)
def test_the_envelope_test_agrees_with_get(measure):
    given, expected = peer("global_envelope")
    X, region = given["X"], expected["central_region"][measure]
    results = [
        sd.envelope_test(x, np.delete(X, i, axis=0), alpha=0.1, measure=measure)
        for i, x in enumerate(X)
    ]
    assert_close([result.statistic for result in results], region["measure"])
    assert all(result.outside.any() == (result.pvalue <= 0.1) for result in results)
    for row in (0, 10):
        answer, result = expected["test"][measure][f"row{row}"], results[row]
        assert_close(result.pvalue, answer["p"])
        assert_close([result.lower, result.upper], [answer["lo"], answer["hi"]])
    wider = sd.envelope_test(X[0], X[1:], alpha=0.2, measure=measure)
    assert_close([wider.lower, wider.upper], [region["lo"], region["hi"]])


def test_the_observed_curve_in_every_form():
    X = pd.DataFrame(walks(40, 4), columns=list("abcd"))
    x, grid = X.iloc[0] + [0, 9, 0, 0], on_grid(X.to_numpy())
    for form in (x, x[::-1], x.to_frame().T, x.tolist(), [x.tolist()], on_grid([x.to_numpy()])):
        result = sd.envelope_test(form, grid if hasattr(form, "data_matrix") else X, measure="area")
        assert result.outside.tolist() == [False, True, False, False]
    assert sd.envelope_test(x, X, measure="area").departures().to_numpy().tolist() == [
        [0, "above", "b", "b"]
    ]
    with pytest.raises(ValueError, match="40 curves, but envelope_test takes one"):
        sd.envelope_test(X, X)
    with pytest.raises(ValueError, match="GridInterpolator"):
        sd.envelope_test([1, 2, 3], X)
    with pytest.warns(sd.InputWarning, match="at least 19"):
        assert not sd.envelope_test(x, X[:9]).outside.any()


@pytest.mark.kernels
@each_sample
@pytest.mark.parametrize("measure", MEASURES)
def test_the_group_test_is_its_definition(grid, decimals, measure, monkeypatch):
    X, labels, shuffles = walks(21, 5).round(decimals), np.arange(21) % 4 % 3, []

    def spy(*arguments):
        shuffles.extend(deal(*arguments))
        return deal(*arguments)

    monkeypatch.setattr(_shuffles, "deal", spy)
    options = {"n_permutations": 19, "random_state": 0, "alpha": 0.25, "measure": measure}
    result = sd.group_test(on_grid(X, grid), labels, **options)
    assert all((np.bincount(shuffle) == np.bincount(labels)).all() for shuffle in shuffles)
    ordered = X[np.lexsort(X.T[::-1])]
    Y = [naive.group_means(X, labels), *(naive.group_means(ordered, s) for s in shuffles)]
    w = np.tile(naive.grid_weights(grid), 3) / 3
    p, *band = naive.envelope_test(np.round(Y, 11), w, 0.25, MEASURES[measure])
    assert_close(result.pvalue, p)
    assert_close(result.observed.ravel(), Y[0])
    assert_close([result.lower.ravel(), result.upper.ravel()], band, 1e-7)


def test_every_split_is_equally_likely():
    draws = np.random.default_rng(0).random((6000, 2))
    dealt = deal(np.array([1, 1, 0, 0, 0]), np.full(5, 5), draws)
    shares = [dealt[:, list(pair)].all(axis=1).mean() for pair in combinations(range(5), 2)]
    assert_close(shares, 0.1, 0.012)


def test_the_group_test_tells_boys_from_girls():
    from fdars.datasets import load_growth

    ages, X, labels = load_growth(return_fdata=False)
    result = sd.group_test(on_grid(X, ages), labels["sex"], random_state=0)
    assert result.pvalue <= 0.005
    assert result.outside[:, ages >= 14.5].all()
    assert not result.outside[:, (ages >= 8) & (ages <= 13)].any()
    last = result.departures().query("end == 18")
    assert dict(zip(last.group, last.side, strict=True)) == {"female": "below", "male": "above"}


def test_the_group_test_finds_the_group_and_the_channel():
    X, labels = walks(90, 6, 2), np.repeat(["a", "b", "c"], 30)
    X[:, 0] = 0.1
    X[60:, 3, 1] += 3
    result = sd.group_test(X, labels, random_state=0)
    assert result.observed.shape == result.outside.shape == (3, 6, 2)
    assert result.departures().query("group == 'c'").to_numpy().tolist() == [
        ["c", 1, "above", 3, 3]
    ]
    beyond = (result.observed < result.lower) | (result.observed > result.upper)
    assert (beyond == result.outside).all()
    for scale, shift in [(1e-200, 0), (1e200, 0), (1, 1e6)]:
        other = sd.group_test(X * scale + shift, labels, random_state=0)
        assert other.pvalue == result.pvalue and (other.outside == result.outside).all()


@pytest.mark.parametrize(
    ("groups", "words"),
    [
        ([0, 1], "one label for each"),
        (None, "one label for each"),
        (["a"] * 6, "at least two groups"),
        (["a", "a", "a", "b", "b", "c"], "Group 'c' has one curve"),
        (["a", "a", np.nan, "b", "b", "b"], "no label for curve 2"),
        (pd.Series([1, 1, 2, 2, None, 2], dtype="Int64"), "no label for curve 4"),
        (np.array(["a", "a", "a", 1, 1, 1], object), "several types"),
    ],
)
def test_bad_groups_are_explained(groups, words):
    with pytest.raises(ValueError, match=words):
        sd.group_test(walks(6), groups)


@pytest.mark.parametrize(
    ("function", "arguments", "names"),
    [
        (sd.prediction_band, [], ["coverage", "random_state", "as_frame"]),
        (sd.envelope_test, [walks(20)], ["alpha", "measure"]),
        (sd.group_test, [[0, 1] * 15], ["n_permutations", "random_state", "alpha", "measure"]),
    ],
)
def test_parameters_are_validated_by_name(function, arguments, names):
    for name in names:
        with pytest.raises(ValueError, match=f"'{name}' parameter of {function.__name__}"):
            function(walks(), *arguments, **{name: -3.5})


@pytest.mark.parametrize(("n", "coverage"), [(6, 0.8), (11, 0.9), (21, 0.95), (22, 0.95)])
def test_a_band_shaped_by_very_few_curves_is_not_absurdly_wide(n, coverage):
    samples = (sd.datasets.make_gaussian_curves(n, random_state=seed) for seed in range(15))
    widths = [np.ptp(sd.prediction_band(X, coverage), axis=0).mean() for X in samples]
    assert np.median(widths) < 10  # the curves have a standard deviation of 1


def test_a_narrow_peak_that_ranks_cannot_see_gives_a_warning():
    X, groups = np.random.default_rng(0).normal(size=(40, 200)), np.arange(40) // 20
    with no_warning():
        assert sd.group_test(X, groups, random_state=0).pvalue > 0.05
    X[20:, 50] += 100
    with pytest.warns(sd.InputWarning, match="measure='max'"):
        assert sd.group_test(X, groups, random_state=0).pvalue > 0.05
    for measure in ("area", "max"):
        assert sd.group_test(X, groups, random_state=0, measure=measure).pvalue == 0.001
    simulated = np.random.default_rng(1).normal(size=(199, 200))
    peak = np.where(np.arange(200) == 50, 100.0, 0)
    with pytest.warns(sd.InputWarning, match="measure='area'"):
        assert sd.envelope_test(peak, simulated).pvalue > 0.05
    assert sd.envelope_test(peak, simulated, measure="area").pvalue == 0.005
