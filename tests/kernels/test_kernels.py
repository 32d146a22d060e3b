"""The sort, the MCD and the threads that everything stands on."""

import gc
import threading

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from numba import TypingError
from sklearn.covariance import MinCovDet

import skdepth as sd
from skdepth._core.parallel import Workers
from skdepth._kernels.pointwise import medians_and_mads
from skdepth._kernels.products import project
from skdepth._kernels.ranks import count_against, sort_and_count
from skdepth._kernels.sorting import sort_by_hint, sort_rows, sorting_space
from skdepth._stats.mcd import RobustDistance
from tests import naive
from tests.helpers import assert_close, walks


def check_counts(values):
    ordered = values[None].copy()
    found = sort_and_count(ordered)
    np.testing.assert_array_equal(ordered[0], np.sort(values))
    expected = [
        ordered[0].searchsorted(values),
        len(values) - ordered[0].searchsorted(values, "right"),
    ]
    np.testing.assert_array_equal(np.vstack(found), expected)
    np.testing.assert_array_equal(np.vstack(count_against(ordered, values[None].copy())), expected)


@settings(max_examples=150)
@given(
    arrays(float, st.integers(1, 300), elements=st.floats(allow_nan=False, allow_infinity=False))
)
def test_sorting_any_floats(values):
    check_counts(values)


@pytest.mark.parametrize(
    "bend",
    [
        lambda z: z / z[::-1],
        lambda z: np.exp(170 * z.clip(-4, 4)),
        lambda z: z.round(1),
        lambda z: z * (z > 1.6),
        lambda z: np.where(z > 3.5, 1e300, z),
        lambda z: z * 5e-324 * 50,
        lambda z: np.tanh(z) * 1.7e308,
        np.sort,
    ],
)
def test_sorting_awkward_distributions(bend):
    check_counts(bend(np.random.default_rng(0).normal(size=300_000)))


@pytest.mark.parametrize(("noise", "succeeds"), [(0, True), (0.002, True), (1, False)])
@pytest.mark.parametrize("decimals", [3, 12])
def test_a_hint_sorts_the_values_or_leaves_them_alone(noise, succeeds, decimals):
    rng = np.random.default_rng(0)
    before = rng.normal(size=300)
    given = (before + noise * rng.normal(size=300)).round(decimals)
    values, (order, spare, _) = given.copy(), sorting_space(300)
    order[:] = before.argsort()
    assert sort_by_hint(values, order, spare) == succeeds
    np.testing.assert_array_equal(values, np.sort(given) if succeeds else given)
    np.testing.assert_array_equal(np.sort(order), np.arange(300))
    assert not succeeds or (given[order] == values).all()


@pytest.mark.parametrize("shape", [(3, 1), (3, 2), (50, 4), (50, 30), (50, 31), (5, 200)])
@pytest.mark.parametrize("decimals", [0, 9])
@pytest.mark.parametrize("limit", [0, 2**14], ids=["compiled", "NumPy"])
def test_small_work_gives_the_same_compiled_or_not(monkeypatch, limit, shape, decimals):
    monkeypatch.setattr("skdepth._kernels.jit._WORTH_COMPILING", limit)
    table = np.random.default_rng(0).standard_t(2, shape).round(decimals)
    medians = np.median(table, axis=1)
    mads = np.median(np.abs(table - medians[:, None]), axis=1)
    first, second = table.copy(), table.copy()
    np.testing.assert_array_equal(medians_and_mads(first).T, [medians, mads])
    sort_rows(second)
    np.testing.assert_array_equal([first, second], [np.sort(table)] * 2)
    for ordered, row, below, above in zip(first, table, *count_against(first, table), strict=True):
        np.testing.assert_array_equal(below, ordered.searchsorted(row))
        np.testing.assert_array_equal(above, len(row) - ordered.searchsorted(row, "right"))


@pytest.mark.parametrize("n_directions", range(10))
def test_projections_equal_a_matrix_product(n_directions):
    rows, directions = walks(5, 19), walks(9, 19, seed=1)[:n_directions]
    assert_close(project(rows, directions), rows @ directions.T)


def test_band_depth_beyond_16_bit_ranks():
    n = 2**15 + 5
    depths = (
        sd.BandDepth()
        .fit(np.arange(n)[:, None] + [0, 0])
        .score_samples([[n - 2, n - 2], [9.5, 9.5]])
    )
    assert_close(depths * (n * (n - 1) / 2), [n - 2 + n - 1, 10 * (n - 10)])


@pytest.mark.parametrize("seed", range(4))
def test_mcd_finds_the_least_determinant(seed):
    points = np.random.default_rng(seed).standard_t(2, size=(13, 2))
    found = np.linalg.det(RobustDistance(points, None, 0).covariance)
    assert_close(found, naive.least_determinant(points, 8))


@pytest.mark.parametrize(("n", "q"), [(60, 2), (300, 4), (1500, 3)])
def test_mcd_is_as_tight_as_scikit_learns(n, q):
    points = np.random.default_rng(n).normal(size=(n, q))
    points[: n // 4] += 6
    theirs = np.linalg.slogdet(MinCovDet(random_state=0).fit(points).raw_covariance_)[1]
    assert np.linalg.slogdet(RobustDistance(points, None, 0).covariance)[1] < theirs + 0.03


def test_mcd_ignores_the_units_of_each_column():
    points = np.random.default_rng(0).normal(size=(80, 3))
    scaled = points * [1e-5, 1e-8, 1e-3]
    assert_close(*(RobustDistance(p, 0.75, 0).squared(p) for p in (points, scaled)), 1e-8)


@pytest.mark.filterwarnings("ignore:.*cannot rank")
def test_progress_bar(capsys):
    sd.DepthOutlierDetector(sd.BandDepth(), verbose=True).fit(walks(30, 6))
    assert "BandDepth: 100%" in capsys.readouterr().err
    sd.DepthOutlierDetector(sd.BandDepth()).fit(walks(30, 6))
    assert capsys.readouterr().err == ""


@pytest.mark.parametrize("n_jobs", [1, 2])
def test_an_interrupt_abandons_the_blocks_that_are_left(n_jobs):
    started, threads = [], threading.active_count()

    def work(block):
        started.append(block)
        if block.start == 3:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        list(Workers(n_jobs).map(work, 1000, cost=1e9))
    assert len(started) < 12
    assert threading.active_count() <= threads


@pytest.mark.parametrize("bend", [lambda z: z, lambda z: z.round(3), lambda z: z**3, np.sign])
def test_counting_many_new_values(bend):
    known, new = bend(np.random.default_rng(0).normal(size=(2, 1, 5000)) * [[[1]], [[2]]])
    known[0, :20] = known[0, 0]  # more ties than one look can cover
    new[0, :100] = known[0, :100]
    known.sort()
    new[0, 100:120] = np.r_[known[0, :10], known[0, -10:]]
    expected = [known[0].searchsorted(new[0]), 5000 - known[0].searchsorted(new[0], "right")]
    for column in (known, known.repeat(2, axis=1)[:, ::2]):  # the second is not contiguous
        np.testing.assert_array_equal(np.vstack(count_against(column, new)), expected)


def test_nearest_curves_are_exact_where_float32_cannot_tell_them_apart():
    X = walks(300, 9)
    X[150:] = 1e3 + 1e-5 * X[150:]
    X[:2, 0] = 1e30, 2e30
    gaps = np.sqrt(((X[::2, None] - X[1::2]) ** 2).mean(axis=2))
    found = 1 / sd.NeighborDepth().fit(X[1::2]).score_samples(X[::2]) - 1
    np.testing.assert_allclose(found, np.sort(gaps)[:, :3].mean(axis=1), 1e-6)


@pytest.mark.parametrize("switch", [gc.enable, gc.disable])
def test_compiling_leaves_the_garbage_collector_as_it_was_even_if_it_fails(switch):
    switch()
    try:
        with pytest.raises(TypingError):
            sort_and_count("text")
        assert gc.isenabled() == (switch is gc.enable)
    finally:
        gc.enable()
