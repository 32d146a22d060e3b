"""Tables that are not quite one curve a row are read rightly, or say what is wrong."""

import io
import warnings

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import xarray as xr
from skfda import FDataGrid

import skdepth as sd
from skdepth._input.reading import read_curves
from tests.catalogue import ESTIMATORS, READERS, each, fitted, labels_for, output, run
from tests.contracts.test_hard_inputs import takes_gaps
from tests.helpers import assert_close, no_warning, spectra, walks

pytestmark = pytest.mark.filterwarnings("ignore:.*(cannot rank|does not suit)")

DF = spectra()
N = len(DF)
LONG = DF.stack().rename_axis(["id", "time"]).rename("value").reset_index()
RNG = np.random.default_rng(0)


def beside(column, name, frame=DF, first=True):
    frame = frame.copy()
    frame.insert(0 if first else frame.shape[1], name, column)
    return frame


def through_csv(text, **options):
    return pd.read_csv(io.StringIO(text), **options)


DOUBTFUL = {
    "running numbers": (beside(range(N), "Sample"), "Column 'Sample'"),
    "uneven labels": (DF.set_axis([*range(11), 40], axis=1), r"FDataGrid\("),
    "long table": (LONG.iloc[:48].set_index("id"), "curves_from_table"),
    "total row": (pd.concat([DF, DF.sum().to_frame().T]), "Row 40|Curve 40"),
    "aeon's order": (DF.to_numpy()[:, None, :4], r"transpose\(0, 2, 1\)"),
}


@each(READERS)
def test_every_estimator_warns(subject):
    for name, (X, words) in DOUBTFUL.items():
        if name == "aeon's order" and isinstance(subject, sd.AddDerivatives):
            continue  # one point has no derivative
        if name == "uneven labels" and isinstance(subject, sd.GridInterpolator):
            continue  # it interpolates by them
        with pytest.warns(sd.InputWarning, match=words):
            assert np.isfinite(np.asarray(run(subject, X), float)).all()


@pytest.mark.parametrize("first", [True, False])
@pytest.mark.parametrize("name", ["No.", "run", "class", "", "x0", 898])
@pytest.mark.parametrize(
    "column",
    [
        np.arange(N),
        RNG.permutation(N) + 1001,
        np.arange(N) % 3,
        np.arange(N) // 20,
        np.arange(N) / 8,
    ],
    ids=["running", "shuffled", "classes", "sorted classes", "seconds"],
)
def test_a_leftover_column_is_judged_by_its_values(column, name, first):
    noise = pd.DataFrame(np.random.default_rng(1).normal(size=(N, 30))).add_prefix("p")
    for frame in (DF, noise, (1e4 * DF + 5000).round()):
        X = beside(column, name, frame, first)
        with pytest.warns(sd.InputWarning, match=f"Column {name!r} .* X.set_index"):
            read_curves(X)
        with pytest.warns(
            sd.InputWarning, match=rf"np.delete\(X, {0 if first else frame.shape[1]}"
        ):
            read_curves(X.to_numpy())
        with no_warning():
            read_curves(X.set_index(name))


@pytest.mark.parametrize(
    ("X", "words"),
    [
        (beside(RNG.random(N), "fat", first=False), "'fat' is not labelled like"),
        (beside(np.arange(N) % 2, "class", beside(7, "batch")), "'class' seems"),
        (beside(DF.sum(axis=1), "all", DF.add_prefix("p"), False), "'all' is the total"),
        (DF.T.rename_axis("wavelength").reset_index(), r"X.set_index\('wavelength'\).T"),
        (DF.T.rename_axis("time").reset_index().to_numpy(), "transpose"),
        (DF.T.rename_axis("Wavelength (nm)"), "transpose"),
        (LONG.set_index(["id", "time"]), "curves_from_table.*id='id', time='time'"),
        (LONG.sample(frac=1, random_state=0).rename(columns={"id": "run"}), "curves_from_table"),
        (LONG.assign(time=LONG.time + RNG.random(len(LONG))).set_index("id"), "curves_from_table"),
        (LONG.set_index("id")[["value"]], "curves_from_table"),
        (DF[[900]].set_axis(pd.date_range("2020", periods=N, freq="h")), "curves_from_series"),
        (through_csv("Run 7" + "," * 11 + "\n" + DF.to_csv(index=False)), "header= or skiprows="),
        (through_csv("Run 7\n" + DF.to_csv(index=False)), "header= or skiprows="),
        (through_csv(DF.to_csv(index=False), header=None), "like a header"),
        (through_csv((DF % 0.3).to_csv(index=False, header=False)), "header=None"),
        (DF.rename(columns=lambda c: str((c - 900) // 2)).sort_index(axis=1), "uneven|order"),
        (pd.concat([DF, DF.mean().to_frame("Average").T]), "'Average'"),
        (np.c_[RNG.choice(10**6, 999), RNG.poisson(20, (999, 9))], "Column 0 seems to hold ids"),
        (np.c_[RNG.random((1000, 9)), np.arange(1000) % 5], "Column 9 seems to hold ids"),
        (np.vstack([DF.sum().round(2), DF]), r"X\[1:\]"),
        (walks(9, 3, 40), "Channels go last"),
        (pd.concat({"a": DF, "b": DF.iloc[:, 1:]}, axis=1), "do not share their points"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_doubts_name_the_cause(X, words):
    with pytest.warns(sd.InputWarning, match=words) as caught:
        sd.ModifiedBandDepth().fit(X)
    assert caught[0].filename == __file__


def test_clean_tables_are_quiet():
    days = pd.bdate_range("2024-01-01", periods=12)
    sites = pd.MultiIndex.from_product([list("abcd"), range(10)], names=["site", "year"])
    ramps = np.outer(np.arange(N) % 2 * 2 - 1, np.linspace(-0.5, 0.5, 30) ** 3 * 4) + 0.5
    with no_warning():
        for X in [
            *(DF, DF.iloc[:, ::-1], DF.sort_values(900), DF.set_axis(sites), DF - DF.mean()),
            *(DF.set_axis(days, axis=1), DF.set_axis([*range(18, 24), *range(6)], axis=1)),
            *(sd.datasets.load_el_nino(as_frame=True).data, ramps, np.zeros((9, 9))),
            *(RNG.poisson(rate, (n, 20)) for rate in (0.05, 1, 50) for n in (6, 12, 300)),
            *((walks(n, t, seed=n) * 3).round() for n in range(5, 60) for t in (3, 5, 8, 30)),
            *(pd.DataFrame(walks(n, 4, seed=n).round()) for n in range(5, 60)),
        ]:
            read_curves(X)


@each(READERS)
def test_other_containers_and_two_levels_of_columns(subject):
    X, y = walks(30, 5, 2), labels_for(range(30))
    flat, expected = X[:, :, 0], run(subject, X)
    wide = pd.concat({"target": pd.DataFrame(flat), "b": pd.DataFrame(X[:, :, 1])}, axis=1)
    lists = pl.DataFrame({"run": range(30), "a": flat.tolist(), "b": X[:, :, 1].tolist()})
    frames = [pd.DataFrame(x, columns=["target", "index"]) for x in X]
    with no_warning():
        warnings.filterwarnings("ignore", ".* so its rule does not suit")
        for form in (wide, wide.swaplevel(axis=1), lists.lazy(), xr.DataArray(X), frames):
            assert_close(run(subject, form, y), expected)
        expected = run(subject, flat)
        for form in [
            *(lists["a"], pl.DataFrame({"a": flat}), pl.DataFrame(flat).lazy()),
            *(pa.table({"a": flat.tolist()}), pa.array(flat.tolist()), wide[["target"]]),
            pd.Series(flat.tolist(), dtype=pd.ArrowDtype(pa.list_(pa.float64()))),
        ]:
            assert_close(run(subject, form, y), expected)


@each(ESTIMATORS)
def test_labels_are_aligned_or_questioned(subject):
    model, new = fitted(subject, DF), spectra(9, seed=1)
    expected, order = output(model, new), RNG.permutation(12)
    with no_warning():
        for form in (new.iloc[:, ::-1], new.iloc[:, order].rename(columns=str), new.to_numpy()):
            assert_close(output(model, form), expected)
    with pytest.warns(sd.InputWarning, match="1000 to 1022, but those given to fit 900 to 922"):
        assert_close(output(model, new.rename(columns=lambda c: c + 100)), expected)


def test_alignment_of_text_dates_channels_and_grids():
    depth, new = sd.DirectionalOutlyingness(), spectra(9, seed=1)
    expected = depth.fit(DF).transform(new)
    days = pd.date_range("2023-01-01", periods=12)
    with no_warning():
        for known, unseen in [
            (DF.rename(columns=str), new.rename(columns=str).iloc[:, ::-1]),
            (DF.set_axis(days, axis=1), new.set_axis(days, axis=1).iloc[:, ::-1]),
            (DF.set_axis(days, axis=1), new.set_axis(days + pd.DateOffset(years=1), axis=1)),
            (FDataGrid(DF.iloc[:, ::-1], DF.columns[::-1], domain_range=(900, 922)), new),
            (pd.DataFrame(DF.to_numpy()), pd.DataFrame(new.to_numpy()).iloc[:, ::-1]),
        ]:
            assert_close(depth.fit(known).transform(unseen), expected)
        both = pd.concat({"a": DF, "b": spectra(seed=2)}, axis=1)
        assert_close(depth.fit(both).transform(both.iloc[:, ::-1]), depth.transform(both))
    with pytest.warns(sd.InputWarning, match="channels of X are labelled a to c"):
        depth.transform(both.rename(columns={"b": "c"}))
    with pytest.warns(sd.InputWarning, match="points of X"):
        depth.fit(DF).transform(FDataGrid(new, DF.columns + 100))
    # A model that was fitted on the channels end to end goes on reading them so.
    assert_close(depth.fit(both.to_numpy()).transform(both), depth.transform(both.to_numpy()))


def with_cells(*cells):
    return DF.astype(object).assign(p=[*cells, *["950"] * (N - len(cells))])


REFUSED = [
    (LONG, "curves_from_table"),
    (through_csv(DF.to_csv(sep=";", index=False)), "sep=';'"),
    (through_csv(DF.to_csv(sep="\t"), index_col=0), r"sep='\\t'"),
    (through_csv(DF.to_csv(sep=" ", index=False)), r"sep=r'\\s"),
    (through_csv(DF.to_csv(index=False), sep=";"), "sep=','"),
    (with_cells("7,680", "12,345"), "thousands=',' or with decimal=','"),
    (with_cells("1,234.5", "1,234,567"), r"thousands=','\.$"),
    (with_cells("1.234,5", "7,5"), r"decimal=',' and thousands='\.'"),
    (with_cells("7,6E-01"), "decimal=','"),
    (with_cells("1", "2", "#DIV/0!"), "'#DIV/0!' in row 2.*na_values"),
    (with_cells(), r"astype\(float\)"),
    (DF.reindex(range(N + 1)), "Curve 40 .* is empty"),
]


@each(READERS)
def test_messages_name_the_cause(subject):
    for X, words in REFUSED:
        with pytest.raises(ValueError, match=words):
            run(subject, X)
    trailing = through_csv(DF.to_csv(index=False, lineterminator="\n").replace("\n", ",\n"))
    report = pytest.warns if takes_gaps(subject) else pytest.raises
    with report(match="Column 'Unnamed: 12' is empty"):
        run(subject, trailing)


@each(ESTIMATORS)
def test_one_row_and_missing_cells(subject):
    model = fitted(subject, DF)
    with pytest.raises(ValueError, match=r"df.iloc\[\[0\]\]"):
        output(model, DF.iloc[0])
    X = DF.astype(object)
    X.iloc[3, 5] = pd.NA
    for form in (X, X.to_numpy()):
        if takes_gaps(subject):
            assert_close(output(model, form), output(model, DF.mask(X.isna())))
        else:
            with pytest.raises(ValueError, match="NaN, first in curve 3 at point 5"):
                output(model, form)


@each(ESTIMATORS, but=lambda subject: not subject.__sklearn_tags__().target_tags.required)
@pytest.mark.parametrize("dtype", [object, "string", "Int64", "category"])
def test_a_missing_label_is_named(subject, dtype):
    y = pd.Series(labels_for(DF)).astype(dtype)
    y[7] = pd.NA
    with pytest.raises(ValueError, match="no label for curve 7"):
        fitted(subject, DF, y)


@pytest.mark.parametrize(
    ("X", "words"),
    [
        (pd.concat([DF, DF.agg(["mean", "std"])]), "'std'.* summary"),
        (np.c_[DF.sum(axis=1), DF], "Column 0 is the total"),
        (LONG.pivot(index="time", columns="id", values="value"), "transpose"),
        (through_csv((DF**3).cumsum(axis=1).to_csv(header=False, index=False)), "header=None"),
    ],
    ids=["two summaries", "totals first", "curves in columns", "no header"],
)
def test_more_layouts_warn(X, words):
    with pytest.warns(sd.InputWarning, match=words):
        read_curves(X)


def test_steep_counts_and_a_spike_in_the_first_row_stay_quiet():
    hours, spiked = np.linspace(0, 1, 24), sd.datasets.make_gaussian_curves(60, random_state=0)
    spiked[0, 3] = 1e4
    with no_warning():
        read_curves(spiked)
        for rates in (500 - 498 * hours, 1 + 300 * np.sin(np.pi * hours), np.exp(20 * hours)):
            read_curves(np.random.default_rng(0).poisson(rates, (60, 24)))
