"""Set points, valves and other channels that hardly vary."""

import numpy as np
import pandas as pd
import pytest

import skdepth as sd
from tests.helpers import assert_close

T = np.arange(50)


def beside(channel, n=20, seed=1):
    """Gaussian curves, with the given channel as their second."""
    X = sd.datasets.make_gaussian_curves(n, random_state=seed)
    return np.dstack([X, np.broadcast_to(channel, X.shape)])


def training(channel):
    return beside(channel, 60, 0)


WITHIN = [50.01, 49.95, 50 + 0.01 * (T == 7), 50 + 0.05 * (-1) ** T, 50 + 0.05 * np.sin(T)]


@pytest.mark.parametrize("reading", WITHIN)
def test_a_set_point_may_change_within_its_tolerance_and_not_without_one(reading):
    strict, tolerant = (sd.OutlierScreen(tolerance=t).fit(training(50)) for t in (None, [0, 0.05]))
    assert (strict.predict(beside(reading)) == -1).all()
    assert (tolerant.predict(beside(reading)) == 1).all()
    assert_close(tolerant.score_samples(beside(reading)), tolerant.score_samples(beside(50)), 0.5)


def test_a_tolerance_hides_no_larger_change_and_no_other_channel():
    screen = sd.OutlierScreen(tolerance=[0, 0.05]).fit(training(50))
    for new, channel in (
        (beside(50.15), 1),
        (beside(50 + (T == 7)), 1),
        (beside(50.01) + np.r_[10, 0], 0),
    ):
        table = screen.explain(new)
        assert table["outlier"].all() and (table["channel"] == channel).all()


def test_a_tolerance_that_is_far_larger_than_the_spread():
    screen, new = sd.OutlierScreen(tolerance=10).fit(training(0)[..., 0]), beside(0)[..., 0]
    assert (screen.predict(new + 9) == 1).all() and (screen.predict(new + 30) == -1).all()


def test_tolerances_go_by_the_channels_names():
    def table(X):
        return pd.concat({"flow": pd.DataFrame(X[..., 0]), "set": pd.DataFrame(X[..., 1])}, axis=1)

    by_name, in_order = (
        sd.OutlierScreen(tolerance=t).fit(table(training(50))).score_samples(table(beside(50.01)))
        for t in ({"set": 0.05}, [0, 0.05])
    )
    assert_close(by_name, in_order)
    with pytest.raises(ValueError, match="names 'sp', but the channels are 'flow', 'set'"):
        sd.OutlierScreen(tolerance={"sp": 1}).fit(table(training(50)))


@pytest.mark.parametrize("tolerance", [-1, np.nan, np.inf, "1", [1], [1, 2, 3], [1, None], {0: -1}])
def test_a_bad_tolerance_is_refused(tolerance):
    with pytest.raises(ValueError, match=r"tolerance.* a finite number of at least 0"):
        sd.OutlierScreen(tolerance=tolerance).fit(training(50))


def test_a_valve_may_open_one_point_late_but_not_twenty():
    screen = sd.OutlierScreen().fit(training(T >= 20))
    for point in (19, 21):
        assert_close(
            screen.score_samples(beside(point <= T)), screen.score_samples(beside(T >= 20))
        )
    assert (screen.predict(beside(T >= 21)) == 1).all()
    assert (screen.score_samples(beside(T >= 40)) < -20).all()


def test_a_valve_whose_time_varies():
    screen = sd.OutlierScreen().fit(training(19 + np.arange(60)[:, None] % 3 <= T))
    assert (screen.predict(beside(T >= 22)) == 1).all()
    assert (screen.predict(beside(T >= 40)) == -1).all()


STATES = {
    "constant": lambda rng, n, k: np.zeros((n, 50, k)) + np.arange(k),
    "timed": lambda rng, n, k: T[:, None] > 9.5 + np.arange(k) + rng.normal(0, 0.4, (n, 1, k)),
    "seldom on": lambda rng, n, k: (rng.random((n, 1, k)) < 0.1).repeat(50, axis=1),
    "seldom switched": lambda rng, n, k: (rng.random((n, 50, k)) < 0.005).cumsum(axis=1) % 2,
}


@pytest.mark.parametrize("n_channels", [8, 30])
@pytest.mark.parametrize("name", STATES)
def test_many_on_off_channels_neither_raise_alarms_nor_hide_a_fault(name, n_channels):
    rng = np.random.default_rng(0)
    X = np.dstack([beside(0, 280)[..., 0], STATES[name](rng, 280, n_channels)])
    screen, new = sd.OutlierScreen().fit(X[:80]), X[80:]
    assert (screen.predict(new) == -1).mean() <= 0.02
    new[:, 20, 0] += 4
    assert (screen.predict(new) == -1).mean() > 0.95


def with_bits(n, n_bits, rate, seed):
    """Gaussian curves, a set point, and bits that each come on in this share of the curves."""
    rng = np.random.default_rng(seed)
    on = (T[:, None] >= rng.integers(5, 45, (n, 1, n_bits))) & (rng.random((n, 1, n_bits)) < rate)
    return np.dstack([beside(50, n, seed), on])


@pytest.mark.filterwarnings("ignore:.*on/off channels")
@pytest.mark.parametrize("n_bits", [10, 20, 60])
def test_bits_that_each_hardly_ever_switch_raise_no_alarms(n_bits):
    screen, new = (
        sd.OutlierScreen().fit(with_bits(100, n_bits, 0.01, 0)),
        with_bits(200, n_bits, 0.01, 1),
    )
    assert (screen.predict(new) == -1).mean() <= 0.02
    assert (screen.p_values(new) <= 0.01).mean() <= 0.03
    for channel, change in (0, 8), (1, 0.01), (2, 0.5):
        faulty = new[:20] + change * (np.arange(new.shape[2]) == channel)
        assert (screen.predict(faulty) == -1).all()


def test_a_bit_that_never_switched_among_bits_that_often_do_is_an_alarm():
    X = np.dstack([with_bits(120, 10, 0.08, 0), np.zeros((120, 50))])
    screen, new = sd.OutlierScreen().fit(X[:100]), X[100:]
    assert (screen.predict(new) == 1).all()
    new[:, 25:, -1] = 1
    assert (screen.predict(new) == -1).all()


def test_a_few_odd_switches_in_a_sample_are_flagged_and_more_are_told():
    X = with_bits(100, 10, 0, 0)
    X[range(5), 20:, range(2, 7)] = 1
    assert np.flatnonzero(sd.OutlierScreen().fit_predict(X) == -1).tolist() == list(range(5))
    X[5, 30:, 9] = 1
    with pytest.warns(sd.InputWarning, match=r"In 6% of the curves.* channels \[2, 3, "):
        sd.OutlierScreen().fit(X)


def test_bits_are_known_in_float32_and_may_not_all_switch_at_once():
    X = 3.3 * with_bits(200, 20, 0.03, 0)
    screen, new = sd.OutlierScreen().fit(X[:100]), X[100:]
    assert (screen.predict(new.astype("f4")) == -1).mean() <= 0.02
    new[:, 10:, 2:] = 3.3
    assert (screen.predict(new) == -1).all()


@pytest.mark.parametrize("n_constant", [1, 7])
def test_constant_channels_do_not_blunt_the_others(n_constant):
    X, new = training(0)[..., :1], beside(0, 100)[..., :1] + 4
    alone, among = (
        sd.OutlierScreen().fit(np.pad(X, wider)).measures(np.pad(new, wider))["neighbors"]
        for wider in ([(0, 0), (0, 0), (0, k)] for k in (0, n_constant))
    )
    assert_close(among, alone, 1e-4)
