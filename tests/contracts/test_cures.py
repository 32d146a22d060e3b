"""The code that a message offers is cut out of it and run, and must give the right answer.

``tests/monitoring`` does the same for the monitor.
"""

import ast
import datetime
import io
import re
import warnings
from dataclasses import dataclass
from functools import cached_property

import dask.array
import dask.dataframe
import numpy as np
import pandas as pd
import polars as pl
import pytest
import skfda
import xarray as xr
from sklearn.pipeline import make_pipeline

import skdepth as sd
from skdepth import distributed
from skdepth._input.reading import read_curves
from tests.documents import ROOT
from tests.helpers import assert_close, peaks, spectra, walks
from tests.preprocessing.logs import log, press


def read(X):
    """The readings as every estimator gets them."""
    return read_curves(X).values.squeeze()


def csv(text, **options):
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Could not infer format|Parsing dates")
        return pd.read_csv(io.StringIO(text), **options)


def days(series, **options):
    """The days of a log, each after its date as a number."""
    curves = sd.curves_from_series(series, **options)
    return np.c_[curves.index.get_level_values(-1).strftime("%Y%m%d").astype(int), curves]


def days_in(text, **options):
    return days(csv(text, **{"index_col": 0, "parse_dates": True} | options))


def fill(X, known=None, **options):
    return sd.GridInterpolator(**options).fit(X if known is None else known).transform(X)


def depths(X):
    return sd.ModifiedBandDepth().fit_transform(X)


NAMES = {name: getattr(sd, name) for name in sd.__all__} | {"pl": pl}
NAMES |= {"apply": distributed.apply, "skfda": skfda, "make_pipeline": make_pipeline}


@dataclass
class Case:
    """``fault`` gives a message in which ``quote`` finds code. ``cured`` has it in place of ``@``.

    Each group of ``quote`` fills the next ``@``. Without groups, the whole match fills one.
    """

    fault: str
    quote: str
    cured: str
    right: object
    names: dict

    def run(self, code):
        names = NAMES | {k: v.copy() if hasattr(v, "iloc") else v for k, v in self.names.items()}
        *statements, answer = code.split("\n")
        with warnings.catch_warnings():
            warnings.simplefilter("error", sd.InputWarning)
            exec("\n".join(statements), names)
            return eval(answer, names)

    @cached_property
    def message(self):
        with pytest.raises((ValueError, TypeError, sd.InputWarning)) as caught:
            self.run(self.fault)
        return str(caught.value)


CASES = []


def case(fault, quote, cured, right, **names):
    CASES.append(Case(fault, quote, cured, right, names))


def table(X, quote, right, cured="read(@)"):
    case("read(X)", quote, cured, right, X=X)


def table_file(text, quote, right, options="@", first="index_col=0"):
    fault = f"read(csv(text, {first}))"
    case(fault, quote, f"read(csv(text, {first and first + ', '}{options}))", right, text=text)


def log_file(text, quote, options="@"):
    case("days_in(text)", quote, f"days_in(text, {options})", DAYS, text=text)


# Wide tables

DF, CUBE = spectra(), walks(9, 40, 2)
BIG = (DF * 5000 + 1000).round(2)
LONG = DF.stack().rename_axis(["run", "t"]).rename("value").reset_index()
HOURS = pd.timedelta_range(0, periods=12, freq="h")

table(DF.astype(str), r"X.astype\(float\)", DF)
table(DF.assign(kind=np.arange(40) % 2), r"X.set_index\(.*?\)", DF)
table(
    DF.set_axis(HOURS, axis=1)
    .assign(x=0)
    .set_axis([*HOURS, pd.Timedelta("12h")], axis=1)
    .add(np.outer(np.arange(40) % 2, np.arange(13) == 12)),
    r"X.set_index\(.*?\)",
    DF,
)
table(np.c_[np.arange(40), DF], r"np.delete\(.*?\)", DF)
table(np.c_[DF.columns, DF.T], r"transpose: (.*)\.", DF)
table(DF.T.rename_axis("nm").reset_index(), r"transpose: (.*)\.", DF)
table(DF.T.rename_axis("wavelength"), r"X\.T", DF)
table(np.vstack([DF, DF.sum()]), r"X\[:-1\]", DF)
table(pd.concat([DF.mean().to_frame("Mean").T, DF]), r"X\[1:\]", DF)
table(DF.reindex(range(41)), r"X.dropna\(.*?\)", DF)
table(DF.assign(x=np.nan), r"X.dropna\(.*?\)", DF)
table(DF.iloc[0], r"X.to_frame\(\).T", DF.iloc[0])
case("read(df.iloc[0])", r"df.iloc\[\[0\]\]", "read(@)", DF.iloc[0], df=DF)
table(DF.to_numpy()[0], r"X.reshape\(.*?\)", DF.iloc[0])
table(CUBE.transpose(0, 2, 1), r"X.transpose\(.*?\)", CUBE)
case(
    "ModifiedBandDepth().fit(known).transform(X)",
    r"X.transpose\(.*?\)",
    "ModifiedBandDepth().fit(known).transform(@)",
    "depths(known)",
    known=CUBE,
    X=CUBE.transpose(0, 2, 1),
)
table(LONG, r"(curves_from_table\(X, .*values=)\.\.\.\)", DF, "read(@'value'))")
table(log().to_frame(), r"curves_from_series\(.*?\)", [range(24)] * 4, "@")

# Their files

table_file(DF.to_csv(sep=";"), r"sep='.*?'", DF)
table_file(DF.to_csv(sep="\t"), r"sep='.*?'", DF)
table_file(DF.to_csv(sep=" ", index=False), r"sep=r'.*?'", DF, first="")
table_file(
    "id;400,5;401,5;402,5\na;0,11;0,12;0,13\nb;0,21;0,22;0,23\nc;0,31;0,32;0,33",
    r"(sep='.*?').*(decimal=',')",
    np.add.outer([0.1, 0.2, 0.3], [0.01, 0.02, 0.03]),
    "@, @, index_col=0",
    first="",
)
table_file(DF.to_csv(decimal=","), r"decimal=','", DF)
case(
    "read(pl.read_csv(file, separator=';'))",
    r"polars: (.*?)\)",
    "read(pl.read_csv(file, separator=';', @))",
    DF,
    file=DF.to_csv(decimal=",", sep=";", index=False).encode(),
)
table_file(BIG.to_csv(float_format="{:,.2f}".format), "thousands=','", BIG)
table_file(BIG.to_csv(float_format="{:,.0f}".format), "thousands=','", BIG.round())
table_file(
    BIG.to_csv(float_format=lambda x: f"{x:_.2f}".replace(".", ",").replace("_", ".")),
    r"(decimal=',') and (thousands='\.')",
    BIG,
    "@, @",
)
table_file(DF.rename(index="s{}".format).to_csv(), "index_col=", DF, "@0", first="")
table_file(DF.to_csv(header=False, index=False), "header=None", DF, first="")
table_file("Run 7" + "," * 12 + "\n" + DF.to_csv(), "skiprows=", DF, "@1")
case(
    "read(csv(text, header=None))",
    "skiprows=",
    "read(csv(text, header=None, @1))",
    DF,
    text=DF.to_csv(index=False),
)
case(
    "fill(csv(text))",
    r"na_values=\[.*?\]",
    "fill(csv(text, @))",
    [[0, 1, 2], [3, 4, 5]],
    text="a,b,c\n0,#DIV/0!,2\n3,4,5",
)

# Axes

AGES = np.array([0, 1, 2, 4, 7, 12])
GROWTH = pd.DataFrame(walks(30, 6), columns=AGES)
WEIGHED = "depths(skfda.FDataGrid(GROWTH.to_numpy(), AGES))"
for headers in [
    AGES,
    AGES.astype(str),
    [f"{age},0 years" for age in AGES],
    pd.to_timedelta(AGES, "h"),
    pd.Timestamp("2024") + pd.to_timedelta(30 * AGES, "D"),
    [datetime.time(age) for age in AGES],
]:
    X = GROWTH.set_axis(headers, axis=1)
    for form in (X, X.iloc[:, ::-1]):
        case("depths(X)", r"(skfda.*)\.", "depths(@)", WEIGHED, X=form)
table(
    pd.concat({"a": GROWTH, "b": -GROWTH}, axis=1).iloc[:, ::-1],
    r"(skfda.*)\.",
    np.dstack([-GROWTH, GROWTH]),
)
table(GROWTH, r"GridInterpolator\(.*?\)", GROWTH, "@.fit_transform(X)[:, AGES]")

NM = np.arange(1100, 1700, 10)
CUT = peaks(NM).drop(columns=NM[20:50])
table(CUT.iloc[:, ::-1], r"warnings.filterwarnings\(.*\)", CUT.iloc[:, ::-1], "@\nread(X)")
case(
    "depths(X)",
    "X.data_matrix",
    "depths(@)",
    "depths(CUT.to_numpy())",
    X=skfda.FDataGrid(CUT.to_numpy(), CUT.columns),
)
LINES = pd.DataFrame(np.outer([1, 2], range(7)))
HALVES = pd.DataFrame(np.outer([1, 2], np.arange(13) / 2), columns=np.arange(13) / 2)
case(
    "fill(HALVES, X)",
    r"X.rename_axis\(.*?\)",
    "fill(HALVES, @)",
    LINES,
    X=LINES,
)
case(
    "fill(X, np.ones((2, 3)))",
    r"pass (list\(.*\))",
    "fill(@, np.ones((2, 3)))",
    [[5, 6, 6]],
    X=pd.DataFrame([[5, 6]]),
)

# Records

RAMPS = [np.linspace(0, 1, n) for n in (5, 9, 9)]
STRETCHED = [np.linspace(0, 1, 9)] * 3
APART = [pd.Series(ramp, 20 * k + np.arange(len(ramp))) for k, ramp in enumerate(RAMPS)]
case("fill(X)", r"pass (\[X\])", "fill(@)", [[1, 2, 3]], X=[1, 2, 3])
case("fill(APART)", "rescale=True", "fill(APART, @)", STRETCHED)
case(
    "fill(APART[1:], APART[:1])",
    "rescale=True",
    "fill(APART[1:], APART[:1], n_points=9, @)",
    STRETCHED[1:],
)
case("fill(APART, RAMPS)", "rescale=True", "fill(APART, RAMPS, @)", STRETCHED)
case(
    "fill(pd.DataFrame(map(pd.Series, RAMPS)))",
    "rescale=True",
    "fill(pd.DataFrame(map(pd.Series, RAMPS)), @)",
    STRETCHED,
)
case(
    "fill(RAMPS, extrapolate='error')",
    "extrapolate='hold'",
    "fill(RAMPS, @)[0, 4:]",
    [1] * 5,
)
case(
    "fill(RAMPS[1:], RAMPS[:1])",
    r"GridInterpolator\(.*\)",
    "@.fit(RAMPS[:1]).transform(RAMPS[1:])[0].T",
    [RAMPS[0], [8] * 5],
)
case(
    "fill(X, known)",
    "rescale=True",
    "fill(X, known, @)",
    [np.linspace(0, 1, 21)],
    known=pd.DataFrame([np.linspace(0, 1, 21)]).rename_axis(columns="t"),
    X=pd.DataFrame(RAMPS[:1]).rename_axis(columns="t"),
)
EARLY = np.r_[np.arange(12), 100, 200]
case(
    "fill(X)",
    r"n_points=\d+",
    "fill(X, @)[0, :12]",
    np.sin(EARLY[:12]),
    X=[(EARLY, np.sin(EARLY))] * 2,
)
case(
    "fill(frame.groupby('run'))",
    r"(curves_from_table\(frame), id=\.\.\., time=\.\.\., values=\.\.\.\)",
    "@, id='run', time='t', values='value')",
    DF,
    frame=LONG,
)

# Logs

LOG = log("2024-03-01", days=12) + np.arange(288) / 8
DAYS = np.c_[20240301 + np.arange(12), LOG.to_numpy().reshape(12, 24)]
FILE = LOG.to_csv(lineterminator="\n")
HEADER, *ROWS = FILE.splitlines()
LONGER = log("2024-03-01", days=14)

log_file(LOG.to_csv(sep=";"), "sep='.*?'")
log_file(LOG.to_csv(sep="\t"), "sep='.*?'")
log_file(LOG.to_csv(sep=";", decimal=","), "(sep='.*?').*(decimal=',')", "@, @")
log_file(FILE.replace(",", "~"), "sep=", "@'~'")
log_file(LOG.to_csv(date_format="%d/%m/%Y %H:%M"), "dayfirst=True")
log_file(f"Meter 7,\nMarch,\n{FILE}", r"header=\d")
log_file(f"{FILE}Total,1\n", r"skipfooter=.*'")
log_file("\n".join([HEADER, ",0", *ROWS]), "skiprows=", "@[1]")
log_file("\n".join([HEADER, *ROWS[:5], "restart,0", *ROWS[5:]]), "skiprows=", "@[6]")
log_file(LOG.to_csv(header=False), "header=None")
log_file("\n".join([HEADER, *(f"{row}," for row in ROWS)]), r"index_col=False, .*\]", "@")
log_file(LOG.reset_index().iloc[:, ::-1].to_csv(index=False), "index_col=.*?=True")
log_file(FILE.replace("2024-03-05 01:00:00", "5 March 2024 01:00"), "date_format='mixed'")
case(
    "days_in(text)",
    "dayfirst=True",
    "days_in(text, @)",
    "days(LONGER)",
    text=LONGER.to_csv(date_format="%d.%m.%Y %H:%M"),
)
case(
    "days(pl.read_csv(file))",
    r"polars: (.*?)\)",
    "days(pl.read_csv(file, @))",
    DAYS,
    file=FILE.encode(),
)
case(
    "days(series)",
    "pd.to_datetime",
    "days(series.set_axis(@(series.index, format='%Y%m%d%H')))",
    DAYS,
    series=LOG.set_axis(LOG.index.strftime("%Y%m%d%H")),
)
SPRING = log("2024-03-29", tz="Europe/Berlin")
case(
    "days(series)",
    r"(pd.to_datetime\(text.*)\.",
    "text, zone = series.index, 'Europe/Berlin'\ndays(series.set_axis(@))",
    "days(SPRING)",
    series=SPRING.set_axis(SPRING.index.astype(str)),
)
for zero, unit, quote in [
    ("1899-12-30", "1D", r"days with (.*?), and seconds"),
    ("1970", "1s", r"1970 with (.*)\."),
]:
    numbers = LOG.set_axis((LOG.index - pd.Timestamp(zero)) / pd.Timedelta(unit))
    case("days(series)", quote, "days(series.set_axis(@))", DAYS, series=numbers)
for clock in ("%H:%M", "%H:%M:%S"):
    split = LOG.to_frame().assign(at=LOG.index.strftime(clock)).set_axis(LOG.index.normalize())
    case("days(series)", r"series.index \+=.*", "@\ndays(series)", DAYS, series=split)

METERS = pd.concat([LOG.to_frame().assign(meter=1), (2 * LOG).to_frame().assign(meter=2)])
BOTH = np.vstack([DAYS, DAYS * np.r_[1, [2] * 24]])
for form in (METERS, METERS.assign(meter=METERS["meter"].map({1: "a", 2: "b"}))):
    case("days(series)", "by='meter'", "days(series, @)", BOTH, series=form)
case(
    "days(csv(text, index_col=0, parse_dates=True), by='meter')",
    "sep='.*?'",
    "days(csv(text, index_col=0, parse_dates=True, @), by='meter')",
    BOTH,
    text=METERS.to_csv(sep=";"),
)
case(
    "days(csv(text, index_col=0, parse_dates=True), by='meter')",
    "skiprows=",
    "days(csv(text, index_col=0, parse_dates=True, @1), by='meter')",
    BOTH,
    text="March,,\n" + METERS.to_csv(),
)
case(
    "days(pd.concat([first, second]))",
    r"pd.concat\(.*\)",
    "days(@)",
    BOTH,
    first=LOG,
    second=2 * LOG,
)
case(
    "fill(curves_from_series(series))",
    r"min_coverage=0\.\d+",
    "fill(curves_from_series(series, @))",
    DAYS[1:, 1:],
    series=LOG.drop(LOG.index[5:17]),
)
case(
    "fill(X)",
    r"X.dropna\(.*\)",
    "fill(@)",
    DAYS[:, 1:13],
    X=pd.DataFrame(DAYS[:, 1:]).mask(np.outer(range(12), np.arange(24) >= 12) > 0),
)

# Long tables

KINDS = pd.concat([LONG.assign(kind="a"), LONG.assign(kind="b", value=-LONG["value"])])
CALL = "curves_from_table(frame, id='run', time='t', values='value')"
case(CALL, r"id=\[.*?\]", CALL.replace("id='run'", "@") + "[1::2]", -DF, frame=KINDS)
case(
    CALL,
    r"(wide = .*\)) with (values=wide.columns)",
    "@\nread(curves_from_table(wide, id='run', time='t', @))",
    np.dstack([DF, -DF]),
    frame=KINDS,
)
case(
    CALL.replace(")", ", from_start=False, step=0.01)"),
    "from_start=True",
    CALL.replace(")", ", @)"),
    DF,
    frame=LONG.assign(t=LONG["t"] + 100 * LONG["run"]),
)

# Cycles

PRESS = press([40] * 6)
STROKES = PRESS["force"].to_numpy().reshape(6, 50)
FORCE, STARTS = PRESS["force"], PRESS.index[::50]
CUT_UP = "curves_from_events(series, starts)"
case(
    "curves_from_series(series, starts)",
    r"curves_from_events\(.*\)",
    "@",
    STROKES,
    series=FORCE,
    starts=STARTS,
)
case(
    CUT_UP,
    r"series.index\[starts\]",
    "curves_from_events(series, @)",
    STROKES,
    series=FORCE,
    starts=range(0, 300, 50),
)
case(
    CUT_UP,
    r"series.tz_localize\(zone\)",
    "curves_from_events(@, starts)",
    STROKES,
    series=FORCE,
    starts=STARTS.tz_localize("Asia/Tokyo").tz_convert("UTC"),
    zone="Asia/Tokyo",
)
for state, quote in [
    (3 * PRESS["on"], "state > 0"),
    (PRESS["on"].map({0: "idle", 1: "run"}), "state == 'run'"),
]:
    case(
        "curves_from_events(FORCE, state)",
        quote,
        "curves_from_events(FORCE, @)",
        STROKES[:, :40],
        state=state,
    )
case(
    "curves_from_events(FORCE, STARTS, after='1s')",
    "after=",
    "curves_from_events(FORCE, STARTS, @'9s')",
    STROKES[:, :9],
)
case(
    "curves_from_events(FORCE, STARTS, after='9D')",
    "after=",
    "curves_from_events(FORCE, STARTS, @'50s')",
    STROKES,
)
case(
    "curves_from_events(series, 'on')",
    r"series.set_index\(.*\)",
    "curves_from_events(@, 'on').columns",
    np.arange(40) / 2,
    series=PRESS.reset_index(drop=True).assign(time=np.arange(300) / 2),
)

# Estimators and tests

WALKS, Y = walks(60, 12), np.arange(60) % 2
SCANS = np.repeat(walks(100, 12), 3, axis=0) + np.random.default_rng(0).normal(0, 1e-2, (300, 12))
case(
    "model.fit(X)",
    r"(fit\(X, groups=)\.\.\.\)",
    "model.@np.arange(300) // 3)\n(model.predict(walks(200, 12, seed=1)) == -1).mean() < 0.12",
    True,
    model=sd.DepthOutlierDetector(sd.NeighborDepth(n_neighbors=2), contamination=0.05),
    X=SCANS,
)
KIND = np.arange(60) % 3
MIXED = pd.DataFrame(WALKS + 20 * KIND[:, None] + 20 * (np.arange(60) == 0)[:, None])
FLAGS = "GroupwiseDetector({}).fit_predict({})[0]"
case(
    "GroupwiseDetector().fit(MIXED, groups=KIND)",
    "by=0",
    FLAGS.format("@", "MIXED.set_axis(KIND)"),
    -1,
)
case(
    "GroupwiseDetector(by=name).fit(MIXED)",
    r"X.set_index\(.*\)",
    FLAGS.format("by=name", "@"),
    -1,
    X=MIXED.assign(kind=KIND),
    name="kind",
)
case(
    "make_pipeline(GridInterpolator(), GroupwiseDetector(by=0)).fit(X)",
    r"set_output\(.*?\)",
    "make_pipeline(GridInterpolator(), GroupwiseDetector(by=0)).@.fit_predict(X)[0]",
    -1,
    X=MIXED.set_axis(KIND),
)
case(
    "GroupwiseDetector().fit(X)",
    r"reset_index\(.*?\)",
    "GroupwiseDetector().fit_predict(X.@)",
    "OutlierScreen().fit_predict(WALKS)",
    X=pd.DataFrame(WALKS, np.arange(60) % 15),
)
case(
    "BandDepth(max_work=1).fit_transform(WALKS)",
    r"ResampledDepth\(depth, n_parts\)",
    "@.fit_transform(X).argmin()",
    7,
    depth=sd.BandDepth(),
    n_parts=3,
    X=WALKS + 50 * (np.arange(60) == 7)[:, None],
)
case(
    "SimplicialDepth(max_work=1e6).fit(X).transform(X[:1])",
    r"n_simplices=[\d_]+",
    "depth = SimplicialDepth(@, max_work=1e6, random_state=0).fit(X)\n"
    "abs(depth.transform([[0, 0, 0]]) - 1 / 8) < 0.03",
    True,
    X=np.random.default_rng(0).normal(size=(200, 3)),
)
PEAKED = np.random.default_rng(0).normal(size=(40, 200))
PEAKED[20:, 50] += 100
case(
    "group_test(PEAKED, np.arange(40) // 20, random_state=0)",
    "use (measure='max')",
    "group_test(PEAKED, np.arange(40) // 20, random_state=0, @).pvalue",
    0.001,
)
case(
    "envelope_test(PEAKED[-1], X)",
    "use (measure='area')",
    "envelope_test(PEAKED[-1], X, @).pvalue",
    0.005,
    X=np.random.default_rng(1).normal(size=(199, 200)),
)
TEST = "group_test(X, {}, n_permutations=99, random_state=0).observed"
for y, quote in [
    (pd.Series(Y)[::-1], r"\.loc\[X.index\]"),
    (pd.Series(Y, range(60)[::-1]), r"\.to_numpy\(\)"),
]:
    case(TEST.format("y"), quote, TEST.format("y@"), TEST.format("Y"), X=pd.DataFrame(WALKS), y=y)
case(
    "read(X)",
    r"X\.set_coords\(.*\)",
    "read(@)",
    "WALKS",
    X=xr.Dataset({"nm": ("point", np.arange(12.0)), "signal": (("run", "point"), WALKS)}),
)
AGE = 20 + 2.0 * (np.arange(60) // 3) + np.arange(60) % 3 / 50
SLOPE = "regression_test(WALKS, {}, subjects=subjects, n_permutations=99, random_state=0).observed"
case(
    SLOPE.format("predictor"),
    r"pd\.Series.*'mean'\)",
    SLOPE.format("@"),
    "np.polyfit(AGE[1::3], WALKS.reshape(20, 3, -1).mean(axis=1), 1)[0]",
    predictor=AGE,
    subjects=np.arange(60) // 3,
)

# Dask

case(
    "distributed.sample_depth(ModifiedBandDepth(), X).compute()",
    r"dask.array.from_array\(X\)",
    "np.asarray(distributed.sample_depth(ModifiedBandDepth(), @))",
    "depths(WALKS).ravel()",
    X=WALKS,
)
case(
    "distributed.sample_depth(SpatialDepth(), X)",
    r"apply\(.*\)",
    "fitted = SpatialDepth().fit(WALKS)\n@.compute()",
    "SpatialDepth().fit(WALKS).score_samples(WALKS)",
    X=dask.array.from_array(WALKS, chunks=(20, 12)),
)
for y, quote in [
    (pd.Series(Y)[::-1], r"y.loc\[.*?\]"),
    (pd.Series(Y, range(60)[::-1]), r"y.to_numpy\(\)"),
]:
    case(
        "distributed.fit(VOMClassifier(), X, y)",
        quote,
        "distributed.fit(VOMClassifier(), X, @).predict(WALKS)",
        "VOMClassifier().fit(WALKS, Y).predict(WALKS)",
        X=dask.dataframe.from_pandas(pd.DataFrame(WALKS), npartitions=2),
        y=y,
    )

NAMES |= globals()


@pytest.mark.parametrize("case", CASES, ids=lambda case: case.quote)
def test_the_cure_gives_the_right_answer(case):
    found, code = re.search(case.quote, case.message), case.cured
    assert found, case.message
    for piece in found.groups() or [found[0]]:
        code = code.replace("@", piece, 1)
    right = case.run(case.right) if isinstance(case.right, str) else case.right
    assert_close(np.asarray(case.run(code), float), np.asarray(right, float))


def texts_in(path):
    """The constant parts of each string in a module, but for its docstrings."""
    nodes = list(ast.walk(ast.parse(path.read_text(encoding="utf-8"))))
    docstrings = [node.value for node in nodes if isinstance(node, ast.Expr)]
    texts = (node for node in nodes if isinstance(node, ast.Constant) and node not in docstrings)
    return [node.value for node in texts if isinstance(node.value, str)]


def test_every_message_that_offers_code_has_a_case():
    """Code is offered if a call or a keyword argument follows a word of advice."""
    advice = r"\b([Pp]ass|[Uu]se|[Ss]et|[Ss]elect|call|put|fit|with|needs)\b (an? \w+ )?"
    offer = re.compile(advice + r"([\w.]+[(\[]|\w+=(?!$)|X\.)")
    told = "\n".join(case.message for case in CASES)
    untried = [
        f"{path.name}: {text}"
        for path in (ROOT / "skdepth").rglob("*.py")
        if path.name != "passages.py" and "monitoring" not in path.parts
        for text in texts_in(path)
        if offer.search(text) and not all(part in told for part in re.split(r"{\w+!r}", text))
    ]
    assert not untried, "\n".join(untried)
