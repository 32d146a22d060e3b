"""Paired, nested and adjusted designs, contrasts, unequal spreads and slopes."""

import warnings
from functools import partial
from itertools import combinations, permutations, product

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import skdepth as sd
from skdepth._kernels.shuffles import deal, other_orders
from skdepth.inference._design import Design
from skdepth.inference._flips import _Welch
from tests import naive
from tests.helpers import assert_close, walks
from tests.studies import STUDIES, Study, rejections

each_study = pytest.mark.parametrize("study", STUDIES.values(), ids=list(STUDIES))


def dummies(labels):
    return (np.asarray(labels)[:, None] == np.unique(labels)).astype(float)


@pytest.mark.parametrize(
    ("sizes", "n_channels", "decimals", "erl", "area"),
    [
        ((12, 12), None, 9, 0.6, 0.601),
        ((7, 20), 2, 9, 0.113, 0.113),
        ((9, 15, 6), None, 9, 0.169, 0.176),
        ((10, 10, 10, 10), 2, 0, 0.508, 0.515),
    ],
)
def test_the_p_values_of_release_1_1(sizes, n_channels, decimals, erl, area):
    X = walks(sum(sizes), 8, n_channels).round(decimals)
    groups = np.repeat(range(len(sizes)), sizes)
    assert sd.group_test(X, groups, random_state=3).pvalue == erl
    assert sd.group_test(X, groups, random_state=3, measure="erl").pvalue == erl
    assert sd.group_test(X, groups, random_state=3, measure="area").pvalue == area


@pytest.mark.kernels
def test_every_other_order_is_taken_once():
    labels, ends = np.array([1, 0, 1, 2, 4, 3, 5]), np.array([4, 4, 4, 4, 6, 6, 7])
    expected = {(*a, *b, 5) for a in permutations(labels[:4]) for b in permutations(labels[4:6])}
    orders = other_orders(labels, ends, len(expected) - 1)
    assert {*map(tuple, orders), tuple(labels)} == expected


@pytest.mark.kernels
def test_shuffles_stay_within_a_subject_and_are_equally_likely():
    draws = np.random.default_rng(0).random((6000, 4))
    dealt = deal(np.arange(5), np.array([3, 3, 3, 5, 5]), draws)
    orders, counts = np.unique(dealt, axis=0, return_counts=True)
    assert len(orders) == 12 and (orders[:, :3] < 3).all()
    assert_close(counts / 6000, 1 / 12, 0.012)


@pytest.mark.parametrize("adjusted", [False, True])
@pytest.mark.parametrize(
    ("groups", "subjects"),
    [
        ([0, 1, 0, 1, 1], None),
        ([0, 1] * 5, [0, 0, 1, 1, 2, 2, 3, 3, 4, 4]),
        ([0, 1, 2, 0, 1, 2, 0, 2, 1, 2], [0, 0, 0, 1, 1, 1, 2, 2, 3, 3]),
    ],
)
def test_a_tiny_study_is_its_definition(groups, subjects, adjusted):
    n, blocks = len(groups), np.zeros(len(groups)) if subjects is None else np.array(subjects)
    X, covariates = walks(n, 3), walks(n, 1, seed=1)[:, : int(adjusted)]
    pairs = list(combinations(range(max(groups) + 1), 2))
    Y = []
    for effects in naive.freedman_lane(X, dummies(groups)[:, 1:], covariates, blocks):
        means = [np.zeros(3), *effects]
        Y.append(np.concatenate([means[a] - means[b] for a, b in pairs]).round(9))
    Y = np.array(Y)
    if not adjusted:  # to swap two curves of one group is no shuffle
        Y = Y[np.sort(np.unique(Y, axis=0, return_index=True)[1])]
    w = np.full(len(Y[0]), 1 / len(Y[0]))
    p, *band = naive.envelope_test(Y, w, 0.3, naive.extreme_rank_lengths)
    design = {"subjects": subjects, "covariates": covariates, "contrasts": True}
    result = sd.group_test(X, groups, alpha=0.3, measure="erl", **design)
    assert result.exact and result.method.startswith(f"all {len(Y)} shuffles")
    assert_close(result.pvalue, p)
    assert_close(result.observed.ravel(), Y[0], 1e-7)
    assert_close([result.lower.ravel(), result.upper.ravel()], band, 1e-7)


@pytest.mark.parametrize("decimals", [9, 1])
def test_the_largest_deviation_is_the_permutation_test_of_the_largest_t(decimals):
    def exact(samples, test, kind):
        def largest(a, b):
            return abs(test(a, b).statistic).max()

        def statistic(*rows):
            return largest(*(X[some] for some in rows)).round(9)

        options = {"permutation_type": kind, "alternative": "greater", "vectorized": False}
        return stats.permutation_test(samples, statistic, **options).pvalue

    X, rows = (walks(12, 4) + np.arange(12)[:, None] / 9).round(decimals), np.arange(12)
    result = sd.group_test(X[:8], rows[:8] < 3, measure="max")
    assert_close(result.pvalue, exact([rows[:3], rows[3:8]], stats.ttest_ind, "independent"))
    result = sd.group_test(X, rows < 6, subjects=rows % 6, measure="max")
    assert_close(result.pvalue, exact([rows[:6], rows[6:]], stats.ttest_rel, "samples"))


BY_T = pytest.mark.parametrize(("measure", "borrowed"), [("max", 0), ("moderated", 4)])


@pytest.mark.kernels
@BY_T
@pytest.mark.parametrize("contrasts", [False, True])
@pytest.mark.parametrize("adjusted", [False, True])
@pytest.mark.parametrize(
    ("groups", "subjects"),
    [([0, 1, 2, 0, 1, 2], None), ([0, 1, 2, 0, 1, 2, 0, 2, 1, 2], [0, 0, 0, 1, 1, 1, 2, 2, 3, 3])],
)
def test_three_means_are_judged_by_f_and_their_contrasts_by_t(
    groups, subjects, adjusted, contrasts, measure, borrowed
):
    n, blocks = len(groups), np.zeros(len(groups)) if subjects is None else np.array(subjects)
    X = walks(n, 3) + np.outer(groups, [0, 5, 0])
    covariates, terms = walks(n, 1, seed=1)[:, : int(adjusted)], dummies(groups)[:, 1:]
    others, pairs = np.c_[dummies(blocks), covariates], np.array([[-1, 0], [0, -1], [1, -1]])
    total = (naive.least_squares(X, terms[:, :0], others)[1] ** 2).sum(axis=0)
    left = naive.least_squares(terms, terms[:, :0], others)[1]
    errors = np.sqrt(np.diag(pairs @ np.linalg.inv(left.T @ left) @ pairs.T))[:, None]
    sizes = []
    for effects in naive.freedman_lane(X, terms, covariates, blocks):
        explained = ((left @ effects) ** 2).sum(axis=0)
        misfits = naive.moderated(total - explained, n - others.shape[1] - 2, borrowed)
        t, f = abs(pairs @ effects) / errors / np.sqrt(misfits), explained / misfits
        sizes.append(t if contrasts else f[None])
    if contrasts and subjects is None and not adjusted:
        sizes = list(naive.pairwise_ratios(X, groups, borrowed))
    sizes = np.log(sizes).round(6)
    largest = sizes.max(axis=(1, 2))
    pvalues = (largest[:, None] <= largest).mean(axis=1)
    design = {"subjects": subjects, "covariates": covariates, "contrasts": contrasts}
    result = sd.group_test(X, groups, alpha=0.4, measure=measure, **design)
    assert_close(result.pvalue, pvalues[0])
    outside = result.outside if contrasts else result.outside.any(axis=0, keepdims=True)
    assert outside.any() and (outside == (sizes[0] > largest[pvalues > 0.4].max())).all()


@pytest.mark.kernels
@BY_T
def test_pairs_of_unequal_sizes_are_judged_by_their_likelihood_ratios(measure, borrowed):
    groups, X = [0, 1, 2, 0, 1, 2, 2], walks(7, 3)
    largest = np.max(list(naive.pairwise_ratios(X, groups, borrowed)), axis=(1, 2)).round(6)
    result = sd.group_test(X, groups, contrasts=True, measure=measure)
    assert_close(result.pvalue, np.mean(largest >= largest[0]))


@pytest.mark.kernels
@pytest.mark.parametrize("decimals", [9, 1])
def test_each_channel_is_moderated_by_its_own_least_variance(decimals):
    steps = (walks(7, 10) + 0.5).round(decimals).reshape(7, 5, 2)
    largest = []
    for signs in product([1, -1], repeat=7):
        channels = (steps * np.reshape(signs, (7, 1, 1))).transpose(2, 0, 1)
        t = [abs(x.mean(axis=0)) / naive.moderated(x.var(axis=0), 6, 4) ** 0.5 for x in channels]
        largest.append(np.max(t).round(9))
    # Neither the units of the channels nor a point or a channel that never varies may matter.
    X = np.pad(np.r_[steps, 0 * steps], [(0, 0), (1, 0), (0, 1)]) * [1e-120, 1e120, 1]
    after, person = np.divmod(np.arange(14), 7)
    result = sd.group_test(X + person[:, None, None] * [0, 0, 1], after, subjects=person)
    assert_close(result.pvalue, np.mean(np.array(largest) >= largest[0]))
    assert_close(result.statistic, sd.group_test(X[:, 1:, :2], after, subjects=person).statistic)
    assert (result.upper == result.lower)[..., 2].all()


def test_moderation_finds_more_in_few_pairs_and_keeps_a_clear_effect_where_all_is_quiet():
    found = partial(rejections, STUDIES["paired, 8, enumerated"], 100, "Gaussian", effect=1.6)
    assert found() > found(measure="max")
    X = np.random.default_rng(0).normal(size=(16, 30)) * np.repeat([1, 1e-3], 15)
    after, person = np.divmod(np.arange(16), 8)
    X[8:, 15:] += 0.05
    assert sd.group_test(X, after, subjects=person).outside[1].tolist() == [0] * 15 + [1] * 15


def test_the_default_measure_depends_on_the_design_and_a_named_one_does_not():
    X, groups = walks(20, 30), np.arange(20) % 2

    def statistics(**design):
        test = partial(sd.group_test, X, groups, random_state=0, **design)
        return [test(**own).statistic for own in ({}, {"measure": "erl"}, {"measure": "moderated"})]

    default, erl, largest = statistics()
    assert default == erl != largest
    default, erl, largest = statistics(subjects=np.arange(20) // 2)
    assert default == largest != erl


def test_a_far_group_does_not_hide_the_difference_of_two_others():
    groups = np.arange(36) % 4
    X = np.random.default_rng(0).normal(size=(36, 5)) + np.take([0, 0, 4, 50], groups)[:, None]
    for curves in (X, np.take([0.1, 0.1, 4, 50], groups)[:, None] * np.ones(5)):
        result = sd.group_test(curves, groups, contrasts=True, random_state=0)
        assert not result.outside[0].any() and result.outside[1:].all()


@BY_T
def test_a_tiny_regression_is_its_definition(measure, borrowed):
    X, age, speed = walks(6, 3), np.array([20.0, 31, 35, 47, 60, 82]), walks(6, 1, seed=1)
    Y = np.vstack(list(naive.freedman_lane(X, age[:, None], speed, np.zeros(6))))
    left = naive.least_squares(X, speed, np.ones(6))[1]
    explained = Y**2 * (naive.least_squares(age, speed, np.ones(6))[1] ** 2).sum()
    total = (left**2).sum(axis=0)
    largest = np.max([own / naive.moderated(total - own, 3, borrowed) for own in explained], axis=1)
    result = sd.regression_test(X, age, covariates=speed, measure=measure)
    assert_close(result.observed, Y[0])
    assert_close(result.pvalue, np.mean(largest >= largest[0]))


def test_a_subject_whose_covariate_stands_out_does_not_hide_an_effect():
    subjects, groups = np.divmod(np.arange(24), 2)
    speed = groups * (np.where(subjects == 0, -0.5, 1) + 0.3 * walks(24, 1)[:, 0])
    X = np.random.default_rng(0).normal(size=(24, 20))
    X[:, 5] += 30 * groups
    design = {"subjects": subjects, "covariates": speed, "random_state": 0}
    assert sd.group_test(X, groups, measure="max", **design).outside[0, 5]


@pytest.mark.parametrize("groups", [np.arange(12) % 2, np.arange(12) % 3])
def test_a_huge_narrow_effect_is_found_by_ranks_or_else_told(groups):
    n_told = 0
    for seed in range(12):
        X = np.random.default_rng(seed).normal(size=(len(groups), 101))
        X[groups == 0, 50] += 50
        with warnings.catch_warnings(record=True) as told:
            warnings.simplefilter("always")
            missed = sd.group_test(X, groups, n_permutations=799, random_state=0).pvalue > 0.05
        assert missed == any("use measure='max'" in str(w.message) for w in told)
        assert sd.group_test(X, groups, measure="max", random_state=0).pvalue <= 0.05
        n_told += missed
    assert n_told


def test_a_group_too_small_to_show_its_spread_is_told():
    X, groups = walks(12, 4), np.arange(12) < 4
    with pytest.warns(sd.InputWarning, match="Group True has only 4 curves"):
        sd.group_test(X, groups, equal_var=False, random_state=0)
    assert sd.group_test(X, np.arange(12) < 5, equal_var=False, random_state=0).pvalue > 0.05


def test_flipped_signs_give_welchs_statistic_and_the_clustered_error():
    X, groups = walks(12, 4), np.arange(12) // 8
    speed, flips = walks(12, 1, seed=1), np.random.default_rng(0).choice([-1.0, 1], (5, 12))
    for covariates in (speed[:, :0], speed):
        design = Design("independent", X, groups, covariates, np.arange(12))
        term, residuals = dummies(groups)[:, 1:], design.adjusted(X)
        welch = _Welch(design, design.estimator(term, ""), residuals)
        for signs, (effect,), (error,) in zip(flips, *welch.effects_and_errors(flips), strict=True):
            Y, others = signs[:, None] * residuals, np.c_[np.ones(12), covariates]
            assert_close(effect, naive.least_squares(Y, term, others)[0][0])
            assert_close(error, naive.clustered_error(Y, term, others, design.subjects))
            if not covariates.size:
                assert_close(effect / error, stats.ttest_ind(Y[8:], Y[:8], equal_var=False)[0])


def test_unequal_spreads_of_skewed_curves_leave_some_power():
    options = {"effect": 1.6, "n_points": 25, "n_permutations": 99}
    assert rejections(Study((100, 300), spreads=(3, 1)), 30, "lognormal", **options) >= 0.5


def test_points_without_spread_do_not_change_the_allowance_for_skewness():
    X, groups, design = STUDIES["spreads 3 and 1, 10 and 30"].draw(
        np.random.default_rng(0), "lognormal"
    )
    flat = np.zeros((len(X), 30))
    once, twice = (
        sd.group_test(np.hstack([X, flat[:, :1], *more, flat[:, :1]]), groups, **design)
        for more in ([], [flat])
    )
    assert_close(once.statistic, twice.statistic, 1e-8)


def test_trials_are_averaged_and_each_subject_counts_once():
    subjects = np.repeat(np.arange(10), np.arange(10) % 4 + 1)
    X = walks(len(subjects))
    nested = sd.group_test(X, subjects % 2, subjects=subjects)
    means = sd.group_test(pd.DataFrame(X).groupby(subjects).mean(), [0, 1] * 5, measure="moderated")
    assert (nested.design, means.design, nested.pvalue) == ("nested", "independent", means.pvalue)
    assert_close([nested.observed, nested.upper], [means.observed, means.upper], 1e-7)


def test_means_are_adjusted_for_a_missed_condition_and_a_covariate():
    subjects, groups = np.array([*product(range(9), range(3))][2:-1]).T
    speed = groups + walks(len(groups), 1)[:, 0]
    X = 100 * walks(9)[subjects] + np.take([0, 1, 5], groups)[:, None] + 3 * speed[:, None]
    design = {"subjects": subjects, "covariates": speed, "random_state": 0}
    result = sd.group_test(X, groups, **design)
    assert_close(result.observed - result.observed[0] - [[0], [1], [5]], 0, 1e-8)
    assert result.method.endswith("adjusted for covariates, without 1 measured under one condition")
    result = sd.group_test(X, np.take([*"abc"], groups), contrasts=True, **design)
    assert result.groups.tolist() == ["a - b", "a - c", "b - c"]
    assert_close(result.effect[:, 0], [-1, -5, -4], 1e-8)


def test_covariates_in_every_form():
    X, groups = walks(24), np.arange(24) % 2
    table = pd.DataFrame({"age": walks(24, 1, seed=1)[:, 0], "site": [*"abc"] * 8})
    numbers = np.c_[table["age"], dummies(table["site"])]
    expected = naive.least_squares(X, dummies(groups)[:, :1], numbers)[0]
    coded = table.assign(site=pd.Categorical([10, 20, 70] * 8))
    forms = [table, coded, table.to_dict("list"), table.to_numpy().tolist(), numbers * 1e9]
    for form in forms:
        assert_close(sd.group_test(X, groups, covariates=form, contrasts=True).effect, expected)


@each_study
def test_an_effect_is_found_and_placed_whatever_the_order_and_the_units(study):
    rng = np.random.default_rng(0)
    X, levels, design = study.draw(rng, effect=12, n_points=11)
    options = {"n_permutations": 299, "random_state": 0}
    result = study.test(X, levels, **design, **options)
    repeated = "nested" if "subjects" in design else "independent"
    assert result.design == ("paired" if study.paired else repeated)
    assert result.pvalue <= 0.05 and result.outside[..., 6].any()
    beyond = (result.observed < result.lower) | (result.observed > result.upper)
    assert (beyond == result.outside).all()
    rows = rng.permutation(len(X))
    design = {name: value[rows] if np.ndim(value) else value for name, value in design.items()}
    other = study.test(X[rows] * 1e-100, levels[rows], **design, **options)
    assert other.pvalue == result.pvalue
    assert_close([other.effect * 1e100, other.upper * 1e100], [result.effect, result.upper], 1e-6)


@pytest.mark.parametrize("contrasts", [False, True])
@pytest.mark.parametrize("equal_var", [False, True])
def test_the_band_is_left_just_when_the_p_value_reaches_alpha(contrasts, equal_var):
    subjects, groups = np.divmod(np.arange(32), 4)
    options = {"subjects": subjects, "contrasts": contrasts, "equal_var": equal_var}
    test = partial(sd.group_test, walks(32, 6, 2), groups, random_state=0, **options)
    pvalue = test().pvalue
    for alpha, left in [(pvalue + 1e-6, True), (pvalue - 1e-6, False)]:
        result = test(alpha=alpha)
        assert ((result.observed < result.lower) | (result.observed > result.upper)).any() == left


def test_true_nulls_are_seldom_rejected():
    """Too few studies to measure one design, as the benchmark does, but enough to see it break."""
    options = {"n_points": 6, "n_permutations": 39}
    shares = [rejections(study, 50, "lognormal", **options) for study in STUDIES.values()]
    assert 0.03 <= np.mean(shares) <= 0.065 and max(shares) <= 0.16


@pytest.mark.parametrize("equal_var", [True, False])
def test_a_tiny_study_needs_no_seed_and_says_when_it_is_too_small(equal_var):
    def paired(n, **options):
        groups, subjects = np.divmod(np.arange(2 * n), n)
        X = walks(2 * n) + 50 * groups[:, None]
        return sd.group_test(X, groups, subjects=subjects, equal_var=equal_var, **options)

    assert paired(6).exact and paired(6).pvalue == paired(6, random_state=1).pvalue == 1 / 32
    assert not paired(6, n_permutations=30).exact
    with pytest.warns(sd.InputWarning, match=r"too small to reach alpha=0\.05.* below 0\.0625"):
        assert not paired(5).outside.any()


def test_one_mislabelled_trial_is_not_taken_for_a_paired_study_in_silence():
    subjects = np.repeat(np.arange(20), 3)
    groups = subjects % 2
    groups[0] = 1
    with pytest.raises(ValueError, match="Only 1 of 20 subjects"):
        sd.group_test(walks(60), groups, subjects=subjects)
    groups[3::9] ^= 1
    with pytest.warns(sd.InputWarning, match="Only 8 of 20 subjects"):
        sd.group_test(walks(60), groups, subjects=subjects)


ROWS = np.arange(12)


@pytest.mark.parametrize(
    ("groups", "design", "words"),
    [
        (ROWS % 2, {"subjects": [0, 1]}, r"subjects has shape \(2,\)"),
        (ROWS % 2, {"subjects": [None, *"abcdefghijk"]}, "subjects has no label for curve 0"),
        (ROWS < 3, {"subjects": ROWS // 3}, "has one subject.*prediction_band"),
        (ROWS % 2, {"subjects": 0 * ROWS}, "leave subjects out"),
        (ROWS % 4, {"subjects": ROWS // 2}, "no subjects link all the groups"),
        (ROWS % 2, {"covariates": 3.0 * (ROWS % 2)}, "covariates determine the groups"),
        (ROWS % 2, {"covariates": walks(12, 10)}, "fits all 12 curves exactly"),
        (ROWS % 2, {"covariates": walks(3, 12)}, "a row for each curve"),
        (ROWS % 2, {"covariates": {"age": [np.nan, *ROWS[1:]]}}, "'age' has no value for curve 0"),
        (ROWS % 2, {"covariates": [np.inf, *ROWS[1:]]}, "infinite for curve 0"),
        (ROWS % 2, {"covariates": pd.date_range("2024", periods=12)}, "dates or durations"),
        (ROWS % 2, {"covariates": [np.nan] + ["a"] * 11}, "no value for curve 0"),
        (ROWS % 2, {"contrasts": "all"}, "'contrasts' parameter of group_test"),
        (ROWS % 2, {"equal_var": None}, "'equal_var' parameter of group_test"),
    ],
)
def test_a_design_that_cannot_be_tested_is_refused(groups, design, words):
    with pytest.raises(ValueError, match=words):
        sd.group_test(walks(12), groups, **design)


@pytest.mark.parametrize(
    ("predictor", "design", "words"),
    [
        ([*"ab"] * 6, {}, "use group_test"),
        (0 * ROWS, {}, "the same for all curves"),
        (ROWS, {"covariates": 2 * ROWS + 1}, "covariates determine the predictor"),
        (ROWS // 6, {"subjects": ROWS // 6}, "fits all 2 means"),
        (ROWS, {"subjects": 0 * ROWS}, "leave subjects out"),
    ],
)
def test_a_slope_that_cannot_be_tested_is_refused(predictor, design, words):
    with pytest.raises(ValueError, match=words):
        sd.regression_test(walks(12), predictor, **design)


def test_labels_in_another_order_than_the_rows_are_doubted():
    X, groups = pd.DataFrame(walks(12)), pd.Series(ROWS % 2)
    with pytest.warns(sd.InputWarning, match="groups has the rows of X in another order"):
        sd.group_test(X, groups.sort_values())


@pytest.mark.parametrize(
    "options", [{}, {"measure": "erl"}, {"contrasts": True}, {"equal_var": False}]
)
@pytest.mark.parametrize("n_groups", [2, 3])
def test_a_point_without_spread_is_never_outside(options, n_groups):
    subjects, groups = np.divmod(np.arange(12 * n_groups), n_groups)
    X = walks(len(groups), 4) + 9 * groups[:, None]
    X[:, 0], X[:, 1] = 0.1, 0.1 * subjects
    result = sd.group_test(X, groups, subjects=subjects, random_state=0, **options)
    assert result.outside.any(axis=0).tolist() == [False, False, True, True]
    assert sd.group_test(0 * X, groups, subjects=subjects, **options).pvalue == 1


def test_the_result_prints_as_a_summary():
    subjects, groups = np.divmod(np.arange(16), 2)
    X = pd.DataFrame(walks(8, 4)[subjects], columns=[0, 10, 20, 30])
    X.loc[groups == 1, [10, 20]] += [2, 3]
    shoes = np.take(["bare", "shod"], groups)
    assert str(sd.group_test(X, shoes, subjects=subjects, contrasts=True)).splitlines() == [
        "Envelope test of the difference of means, paired design: p = 0.00781",
        "From all 256 shuffles within 8 subjects",
        "Outside the 95% band:",
        "  bare - shod: below from 10 to 20, largest effect -3",
    ]


@pytest.mark.parametrize(
    ("study", "flips"),
    [
        (Study((12, 12, 12), True, ((1, 1), (5, 5), (5, 5)), own=0), True),
        (Study((12, 12), True, ((1, 1), (5, 5)), own=0), True),
        (Study((8, 20), trials=((2, 2), (10, 10)), own=0.3), True),
        (Study((8, 20), trials=((2, 2), (10, 10)), own=3), False),
        (Study((12, 12), True, ((4, 4), (5, 5)), own=0), False),
        (Study((12, 12), True, (2, 8), own=0), False),
        (Study((8, 20), trials=((2, 2), (10, 10)), own=0, regression=True), True),
    ],
)
def test_signs_are_flipped_if_fewer_trials_make_one_group_vary_more(study, flips):
    X, levels, design = study.draw(np.random.default_rng(0))
    levels = levels.astype(int) if study.regression else levels
    result, welch = (
        study.test(X, levels, **design, equal_var=equal, random_state=0) for equal in (True, False)
    )
    assert ("sign flips" in result.method) == flips == (result.statistic == welch.statistic)


def test_a_slope_within_subjects_that_rests_on_little_is_told():
    subjects, visit = np.divmod(np.arange(24), 2)
    age = 20 + 4.0 * subjects + visit / 50
    with pytest.warns(sd.InputWarning, match=r"only 5\.2e-05% of its variance"):
        sd.regression_test(walks(24), age, subjects=subjects, random_state=0)


def test_labels_in_another_order_are_doubted_when_the_index_repeats():
    X = pd.DataFrame(walks(12), ROWS // 2)
    age = pd.Series(50 - ROWS // 2, X.index)
    with pytest.warns(sd.InputWarning, match="another order.*Take both from one table"):
        sd.regression_test(X, age.sort_values(), subjects=X.index)


def test_numbers_held_as_text_are_doubted_unless_they_are_declared_categories():
    mixed = np.column_stack([20 + ROWS % 3, np.take(["f", "m"], ROWS // 6)])
    with pytest.warns(sd.InputWarning, match="Covariate 0 holds numbers as text"):
        doubted = sd.group_test(walks(12), ROWS % 2, covariates=mixed)
    declared = sd.group_test(walks(12), ROWS % 2, covariates=pd.DataFrame(mixed, dtype="category"))
    assert_close(doubted.effect, declared.effect)


def test_contrasts_follow_the_order_of_an_ordered_categorical():
    doses = pd.Categorical.from_codes(ROWS % 3, ["low", "mid", "high", "none"], ordered=True)
    X = np.outer(ROWS % 3, [1, 1]) + 1e-6 * walks(12, 2)
    result = sd.group_test(X, doses, contrasts=True, random_state=0)
    assert result.groups.tolist() == ["low - mid", "low - high", "mid - high"]
    assert_close(result.effect[:, 0], [-1, -2, -1], 1e-4)


def test_a_summary_rounds_its_places():
    X = pd.DataFrame(walks(12, 4) + np.outer(ROWS % 2, [0, 50, 50, 0]), columns=np.arange(4) / 3)
    assert "from 0.333333 to 0.666667," in str(sd.group_test(X, ROWS % 2, contrasts=True))
