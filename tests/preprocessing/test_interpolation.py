import numpy as np
import pandas as pd
import pytest
from sklearn.compose import ColumnTransformer
from sklearn.model_selection import cross_val_score
from sklearn.pipeline import make_pipeline

import skdepth as sd
from tests.helpers import assert_close, on_grid, uneven, walks

nan = np.nan


def irregular(pairs):
    from skfda.representation import FDataIrregular

    starts = np.cumsum([0, *(len(times) for times, _ in pairs[:-1])])
    return FDataIrregular(
        starts, *(np.concatenate(part, dtype=float) for part in zip(*pairs, strict=True))
    )


@pytest.mark.parametrize(
    ("extrapolate", "expected"), [("hold", [1, 1, 2, 3, 3]), ("linear", [0, 1, 2, 3, 4])]
)
def test_gaps_and_ends(extrapolate, expected):
    X = np.array([[nan, 1, nan, 3, nan], [nan, nan, 7, nan, nan]])
    assert_close(sd.GridInterpolator(extrapolate=extrapolate).fit_transform(X), [expected, [7] * 5])
    assert np.isnan(X[0, 0])


def test_a_curve_that_ends_early_can_be_an_error():
    with pytest.raises(ValueError, match="Curve 1 covers 0 to 1, but the grid 0 to 2"):
        sd.GridInterpolator(extrapolate="error").fit_transform([[1, 2, 3], [1, 2]])


def test_gaps_on_an_uneven_grid_follow_the_times():
    found = sd.GridInterpolator().fit_transform(on_grid([[0, nan, 8]], [0, 1, 4]))
    assert_close(found.data_matrix.ravel(), [0, 2, 8])
    assert_close(found.grid_points[0], [0, 1, 4])


def test_every_way_to_give_time_stamps():
    pairs = [([0, 1, 4], [0, 1, 4]), ([1, 2, 3, 3.5, 4], [2, 4, 6, 7, 8])]
    noon = pd.Timestamp("2024-05-01 12:00", tz="UTC")
    expected = [[0, 1, 2, 3, 4], [2, 2, 4, 6, 8]]
    for X in [
        pairs,
        [(times[::-1], values[::-1]) for times, values in pairs],
        [pd.Series(values, times) for times, values in pairs],
        [pd.Series(values, pd.to_timedelta(times, "s")) for times, values in pairs],
        pd.DataFrame({"trace": pairs}),
    ]:
        assert_close(sd.GridInterpolator().fit_transform(X), expected)
    for X in (irregular(pairs), [on_grid([values], times) for times, values in pairs]):
        assert_close(sd.GridInterpolator().fit_transform(X).data_matrix[:, :, 0], expected)
    dated = [pd.DataFrame({"a": v, "b": v}, noon + pd.to_timedelta(t, "s")) for t, v in pairs]
    with pytest.warns(sd.InputWarning, match="0:00:01 later on the clock"):
        assert_close(sd.GridInterpolator().fit_transform(dated)[1, :, 1], [2, 4, 6, 8, 8])


def test_rescaling_uses_each_curves_observed_span():
    X = [([10, 20, 30], [0, 1, 2]), ([0, 1, 2, 3], [nan, 0, 4, nan])]
    assert_close(
        sd.GridInterpolator(n_points=3, rescale=True).fit_transform(X), [[0, 1, 2], [0, 2, 4]]
    )


def test_new_curves_come_to_the_fitted_grid():
    grid = uneven(6)
    step = sd.GridInterpolator().fit(on_grid(walks(4, 6), grid))
    other = np.linspace(0, 20, 9)
    assert_close(step.transform(on_grid([2 * other], other)).data_matrix.ravel(), 2 * grid)
    assert_close(step.transform([list(grid)]), [grid])
    with pytest.raises(ValueError, match="time axes cannot be matched"):
        step.transform([[1, 2, 3]])
    with pytest.raises(ValueError, match="time axes cannot be matched"):
        sd.GridInterpolator().fit(walks(4, 6)).transform([(grid, grid)])


@pytest.mark.parametrize(
    ("X", "message"),
    [
        ([[1, 2], [nan, nan, nan]], "Curve 1 has nothing observed"),
        ([[1, 2], []], "Curve 1 has nothing observed"),
        (pd.DataFrame([[1, 2], [nan, nan]], ["mon", "tue"]), r"Curve 1 \('tue'\) has nothing"),
        (np.array([[[1, nan], [2, nan]]]), "Curve 0 has nothing observed in channel 1"),
        ([[1, 2], [1, np.inf, 2]], "Curve 1 holds infinity at point 1"),
        ([([0, 0], [1, 2])], "Curve 0 .* repeats the point 0"),
        ([([0, 1], [1, 2, 3])], "2 time stamps for 3 readings"),
        ([([0, 1], [1, 2]), [1, 2, 3]], "Only some"),
        ([np.ones((4, 2)), np.ones((5, 3))], "Channels go last"),
        (np.ones((2, 3, 3, 1)), "surface"),
    ],
)
def test_errors_name_the_curve(X, message):
    with pytest.raises(ValueError, match=message):
        sd.GridInterpolator().fit(X)


def test_curves_that_do_not_overlap_give_a_warning():
    with pytest.warns(UserWarning, match="rescale=True"):
        step = sd.GridInterpolator().fit([pd.Series([0, 1], [k, k + 1]) for k in (0, 2, 4, 6)])
    with pytest.raises(ValueError, match="Curve 0 covers 90 to 91, but the grid 0 to 7"):
        step.transform([([90, 91], [0, 1])])


@pytest.mark.parametrize("form", ["arrays", "pairs", "irregular", "column"])
def test_as_the_first_step_under_cross_validation(form):
    rng, y = np.random.default_rng(0), np.arange(40) % 2
    times = [np.linspace(0, 1, rng.integers(15, 30)) for _ in y]
    pairs = [
        (t, np.sin(6 * t * (1 + k)) + rng.normal(0, 0.2, len(t)))
        for t, k in zip(times, y, strict=True)
    ]
    arrays = [values for _, values in pairs]
    X = {
        "arrays": arrays,
        "pairs": pairs,
        "irregular": irregular(pairs),
        "column": pd.DataFrame({"x": arrays}),
    }[form]
    first = sd.GridInterpolator(rescale=form in ("arrays", "column"))
    if form == "column":
        first = ColumnTransformer([("curve", first, "x")])
    assert (
        cross_val_score(make_pipeline(first, sd.VOMClassifier()), X, y, error_score="raise").mean()
        == 1
    )


def test_a_list_of_curves_with_their_channels_first_is_told():
    with pytest.warns(sd.InputWarning, match="transpose each curve of a list"):
        sd.GridInterpolator().fit(list(walks(9, 3, 40)))
    assert sd.GridInterpolator().fit([x.T for x in walks(9, 3, 40)]).n_channels_in_ == 3
