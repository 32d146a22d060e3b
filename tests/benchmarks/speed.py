"""Every public method beside its fastest peer: warm, in one run, on simulated and real curves.

Arguments, if any, pick the rows whose names hold them.
"""

import sys
import warnings
from functools import partial

import fdars
import numpy as np
from scipy.signal import savgol_filter
from scipy.stats import mannwhitneyu
from skfda import FDataGrid
from skfda.exploratory import outliers as fda_outliers
from skfda.ml import classification as fda_classifiers
from sklearn.ensemble import IsolationForest, RandomForestClassifier
from sklearn.neighbors import NearestNeighbors
from statsmodels.graphics.functional import banddepth

import skdepth as sd
from tests.benchmarks import baselines, speed_methods, speed_shapes
from tests.benchmarks.cases import Case, call, curves, ranking, scoring
from tests.benchmarks.fair_sort import restart_if_avx512_is_slow
from tests.benchmarks.real_data import archive_folder, archive_sets, phoneme, seven_sets
from tests.benchmarks.report import duration, header, row, seconds_in_turn, times


def by_fdars(method, X):
    return f"fdars `{method}`", partial(fdars.depth.functional_depth, X, method)


def by_pair(name, X):
    return f"fdars `{name}`", partial(getattr(fdars.depth, name), X, X)


def band_cases():
    X, mbd = curves(100_000, 200), sd.ModifiedBandDepth()
    yield Case(
        "MBD, 100,000 x 200",
        call(mbd, "fit_transform", X),
        "statsmodels",
        partial(banddepth, X),
        10,
        True,
    )
    columns = X.T.copy()
    yield Case(
        "MBD on one thread",
        lambda _: mbd.fit_transform(X),
        "`np.sort` of its columns",
        partial(np.sort, columns),
        1 / 1.5,
    )
    yield Case(
        "MBD of 100,000 new curves",
        scoring(mbd, "transform", X, curves(100_000, 200, seed=1)),
        "its `fit_transform`",
        partial(call(mbd, "fit_transform", X), -1),
        1,
    )
    gaussian = "itself, Gaussian", partial(call(mbd, "fit_transform", X), -1), 1 / 3
    for name, bend in {
        "Cauchy tails": lambda: X / X[::-1],
        "one value of 1e300": lambda: np.where(X[0, 0] == X, 1e300, X),
        "rounded": lambda: X.round(1),
        "95% zeros": lambda: X * (X > 1.645),
    }.items():
        yield Case(f"MBD, {name}", call(mbd, "fit_transform", bend()), *gaussian)
    X, bd = curves(1000), sd.BandDepth()
    yield ranking("MBD", mbd, curves(5000), *by_fdars("modified_band", curves(5000)))
    yield ranking("BD", bd, X, *by_pair("band_1d", X), same=True)
    yield ranking("BD, rounded", bd, X.round(1), *by_pair("band_1d", X.round(1)), 50, True)
    yield ranking(
        "BD",
        bd,
        curves(10_000),
        "itself, 1,000",
        partial(call(bd, "fit_transform", X), -1),
        1 / 130,
    )
    for name, depth, n, loop, target in [
        ("BD, order 3", sd.BandDepth(3), 200, baselines.band_depth_3, 20),
        (
            "cBD",
            sd.CorrectedBandDepth(),
            500,
            partial(baselines.corrected_bands, modified=False),
            20,
        ),
        (
            "cGBD",
            sd.CorrectedModifiedBandDepth(),
            1000,
            partial(baselines.corrected_bands, modified=True),
            100,
        ),
        (
            "GBD_I",
            sd.ConsecutiveInsideDepth(),
            500,
            partial(baselines.longest_runs, inside=True),
            20,
        ),
        (
            "GBD_O",
            sd.ConsecutiveOutsideDepth(),
            500,
            partial(baselines.longest_runs, inside=False),
            20,
        ),
    ]:
        yield ranking(name, depth, curves(n), "direct loop", partial(loop, curves(n)), target, True)
    parts = np.array_split(X, 10)
    yield ranking(
        "resampled BD",
        sd.ResampledDepth(bd),
        X,
        "fdars `band_1d` on parts",
        lambda: [fdars.depth.band_1d(X, p) for p in parts],
    )


def real_cases():
    """Real curves cross less often than Gaussian ones, and tie more, which changes the ratios."""
    sets = {
        name: X
        for name, (X, _) in seven_sets().items()
        if name in ("phoneme", "GunPoint", "Tecator")
    }
    if folder := archive_folder():
        for name, (X, _), _ in archive_sets(folder, ["Wafer", "Strawberry"]):
            sets[name] = X
    for name, X in sets.items():
        X = np.ascontiguousarray(X[:1000], float)
        yield ranking(f"BD, {name}", sd.BandDepth(), X, *by_pair("band_1d", X), same=True)
        peer, target = by_fdars("modified_band", X), 1.5 if name == "Tecator" else None
        yield ranking(f"MBD, {name}", sd.ModifiedBandDepth(), X, *peer, target)


def other_depth_cases():
    X = curves(5000)
    yield ranking("half-region", sd.HalfRegionDepth(), X, *by_fdars("half_region", X), 20, True)
    yield ranking(
        "modified half-region", sd.HalfRegionDepth(True), X, *by_fdars("modified_half_region", X)
    )
    yield ranking("extremality", sd.Extremality(), X, *by_fdars("epigraph_index", X))
    yield ranking("L-infinity", sd.LInfinityDepth(), X, *by_fdars("l_infinity", X), 5, True)
    yield ranking("modal", sd.ModalDepth(), X, *by_pair("modal_1d", X), 3)
    yield ranking("extremal", sd.ExtremalDepth(), X, *by_fdars("extreme_rank_length", X), 2, True)
    yield ranking("Fraiman-Muniz", sd.IntegratedDepth(), X, *by_pair("fraiman_muniz_1d", X), 3)
    yield ranking(
        "total variation", sd.TotalVariationDepth(), X, *by_fdars("total_variation", X), 3
    )
    yield ranking(
        "random projection", sd.RandomProjectionDepth(), X, *by_pair("random_projection_1d", X)
    )
    yield ranking(
        "spatial", sd.SpatialDepth(), curves(2000), *by_pair("functional_spatial_1d", curves(2000))
    )
    yield ranking(
        "neighbour",
        sd.NeighborDepth(),
        X,
        "scikit-learn",
        lambda: NearestNeighbors(n_neighbors=3).fit(X).kneighbors(X),
        1,
    )
    fd, plane = FDataGrid(X), curves(150, 2)
    yield ranking(
        "directional outlyingness",
        sd.DirectionalOutlyingness("projection"),
        X,
        "scikit-fda",
        partial(fda_outliers.directional_outlyingness_stats, fd),
    )
    yield ranking(
        "simplicial, in the plane",
        sd.SimplicialDepth(),
        plane,
        "direct loop",
        partial(baselines.triangles, plane),
        same=True,
    )


def detector_cases():
    X = curves(5000)
    forest = "`IsolationForest`", lambda: IsolationForest().fit_predict(X)
    for name, detector, *peer in [
        (
            "boxplot",
            sd.BoxplotOutlierDetector(),
            "fdars",
            partial(fdars.depth.functional_boxplot, X),
            3,
        ),
        (
            "MS-plot",
            sd.MSPlotOutlierDetector(),
            "scikit-fda",
            partial(fda_outliers.MSPlotOutlierDetector().fit_predict, FDataGrid(X)),
            10,
        ),
        (
            "outliergram",
            sd.OutliergramOutlierDetector(),
            "fdars",
            partial(fdars.outliers.outliergram, X),
        ),
        ("MUOD", sd.MUODOutlierDetector(), "fdars", partial(fdars.outliers.muod, X), 1),
        ("depth detector", sd.DepthOutlierDetector(), *by_fdars("modified_band", X)),
        (
            "extremality detector",
            sd.ExtremalityOutlierDetector(),
            *by_pair("modified_epigraph_index_1d", X),
        ),
        ("`OutlierScreen`", sd.OutlierScreen(), *forest),
        ("conformal", sd.ConformalOutlierDetector(sd.OutlierScreen()), *forest),
    ]:
        yield Case(f"{name}, 5,000", call(detector, "fit_predict", X), *peer)
    R, new = curves(10_000), curves(1, seed=1)
    forest = "`IsolationForest`", partial(IsolationForest().fit(R).score_samples, new), 10
    for name, model, method in [
        ("MBD", sd.ModifiedBandDepth(), "score_samples"),
        ("VOM", sd.VOMClassifier(), "predict"),
        ("`OutlierScreen`", sd.OutlierScreen(), "score_samples"),
    ]:
        yield Case(f"one new curve against 10,000: {name}", scoring(model, method, R, new), *forest)


def classifier_cases():
    def fit_and_predict(classifier, X, y, new):
        return lambda n_jobs: call(classifier, "fit", X, y)(n_jobs).predict(new)

    labels = np.arange(4480) % 8
    G = np.dstack([curves(4480, 315, seed) for seed in range(3)])
    G += np.sin(np.linspace(0, 3, 315) * labels[:, None])[:, :, None]
    gestures = G[:3200], labels[:3200], G[3200:]
    for name, classifier in [("VOM", sd.VOMClassifier()), ("RMD", sd.RMDClassifier())]:
        peer = partial(baselines.dai_genton, *gestures, name.lower())
        yield Case(
            f"{name}, 3,200 + 1,280 of 315 x 3",
            fit_and_predict(classifier, *gestures),
            "NumPy, `MinCovDet`",
            peer,
            15 if name == "VOM" else 10,
            name == "VOM",
        )
    X, y = phoneme()
    rows = np.random.default_rng(0).permutation(len(X))[:1500]
    X, y, fd = X[rows], y[rows], FDataGrid(X[rows])
    forest = "`RandomForestClassifier`", lambda: RandomForestClassifier().fit(X, y)
    yield Case(
        f"`OutlyingnessClassifier`, fit {len(X):,} phonemes",
        call(sd.OutlyingnessClassifier(), "fit", X, y),
        *forest,
        1,
    )
    screened = sd.ScreenedEstimator(sd.OutlierScreen(), sd.VOMClassifier())
    yield Case("screened VOM, the same", call(screened, "fit", X, y), *forest)

    # scikit-fda's classifiers on per-class depths fail under current scikit-learn.
    def deepest():
        return np.argmax([fdars.depth.modified_band_1d(X, X[y == k]) for k in np.unique(y)], axis=0)

    nearest = fda_classifiers.DTMClassifier(0.2)
    for name, classifier, *peer in [
        ("maximum depth", sd.MaximumDepthClassifier(), "fdars' MBD by class", deepest),
        ("DD", sd.DDClassifier(), "fdars' MBD by class", deepest),
        (
            "trimmed-mean classifier",
            sd.TrimmedMeanClassifier(),
            "scikit-fda",
            lambda: nearest.fit(fd, y).predict(fd),
        ),
    ]:
        yield Case(f"{name}, fit and predict them", fit_and_predict(classifier, X, y, X), *peer)


def other_cases():
    X = curves(5000)

    def depths(Z, R=X):
        return fdars.depth.modified_band_1d(Z, R)

    for function, peer in [
        (sd.depth_median, lambda: X[depths(X).argmax()]),
        (sd.trimmed_mean, lambda: X[depths(X).argsort()[1000:]].mean(axis=0)),
        (sd.central_region, lambda: np.ptp(X[depths(X).argsort()[2500:]], axis=0)),
    ]:
        yield Case(
            f"`{function.__name__}`, 5,000",
            lambda n_jobs, f=function: f(X, depth=sd.ModifiedBandDepth(n_jobs=n_jobs)),
            "fdars, NumPy",
            peer,
        )
    A, B, C = np.split(X[:4500], 3)
    yield Case(
        "`rank_test`, 3 x 1,500",
        lambda n_jobs: sd.rank_test(
            A, B, reference=C, ordering=sd.ModifiedBandDepth(n_jobs=n_jobs)
        ),
        "fdars, SciPy",
        lambda: mannwhitneyu(*np.sort(depths(C, C)).searchsorted([depths(A, C), depths(B, C)])),
    )
    slopes = "`savgol_filter`", lambda: np.dstack([X, savgol_filter(X, 11, 2, 1)])
    yield ranking("`AddDerivatives`", sd.AddDerivatives(), X, *slopes, 1)
    ragged, t = [x[: 80 + k % 21] for k, x in enumerate(X)], np.arange(100)
    loop = "`np.interp` loop", lambda: np.array([np.interp(t, t[: len(x)], x) for x in ragged])
    yield ranking("`GridInterpolator`", sd.GridInterpolator(), ragged, *loop, same=True)


def main(*wanted):
    warnings.simplefilter("ignore")
    header(
        "Speed",
        "Work",
        "All cores",
        "One thread",
        "Peer",
        "Its time",
        "Ratio",
        "One thread",
        "Target",
    )
    groups = (
        band_cases,
        real_cases,
        other_depth_cases,
        detector_cases,
        classifier_cases,
        other_cases,
    )
    for group in (*groups, speed_methods.cases, speed_shapes.cases):
        for case in group():
            if wanted and not any(word in case.name for word in wanted):
                continue
            if case.same:
                np.testing.assert_allclose(np.squeeze(case.ours(-1)), case.peer(), atol=1e-9)
            ours = (partial(case.ours, n_jobs) for n_jobs in (-1, 1))
            theirs, all_cores, one = seconds_in_turn(case.peer, *ours)
            goal = (
                ""
                if case.target is None
                else times(case.target) + " MISSED" * (theirs / all_cores < case.target)
            )
            ratios = times(theirs / all_cores), times(theirs / one)
            row(
                case.name,
                duration(all_cores),
                duration(one),
                case.peer_name,
                duration(theirs),
                *ratios,
                goal,
            )


if __name__ == "__main__":
    restart_if_avx512_is_slow()
    main(*sys.argv[1:])
