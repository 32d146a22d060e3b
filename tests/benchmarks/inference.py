"""The level of the tests, the coverage of the band, and their power and time beside spm1d.

The studies are those of ``tests/studies.py``. Arguments choose among the tables: ``level``,
``spreads``, ``flips``, ``ranks``, ``coverage``, ``patient``, ``moderation``, ``power`` and
``speed``. The run fails if a level, a coverage, a power or a speed misses its target.
"""

import sys
import time
import warnings
from functools import partial
from itertools import combinations, product
from timeit import timeit

import numpy as np
import pandas as pd

import skdepth as sd
from tests.benchmarks.real_data import archive_folder, archive_sets
from tests.benchmarks.report import duration, header, row
from tests.studies import (
    RANKINGS,
    SHAPES,
    SOME,
    STUDIES,
    Study,
    band_coverage,
    coverage_of_two_clusters,
    noise,
    rank_test_rejections,
    rejections,
)

N_STUDIES = 1000
N_ANOVAS = 200  # each takes spm1d over half a second
# The subjects, the trials of each, and how far trials differ, in spreads of the subjects.
BANDS = [
    *[(n, (1, 1), 0) for n in (10, 15, 40)],
    (10, (5, 5), 0.5),
    *[(n, SOME, spread) for n in (10, 30) for spread in (0.1, 3)],
]
BESIDE_SPM1D = {
    **{name: STUDIES[name] for name in ("paired, 12", "paired, 8, enumerated", "nested, 8 and 14")},
    "paired, 8 in three conditions": Study((8, 8, 8), paired=True),
    **{name: STUDIES[name] for name in ("regression, 25", "contrasts, 8, 12 and 20")},
    **{name: study for name, study in STUDIES.items() if name.startswith("independent")},
    "independent, 8, 12 and 20": Study((8, 12, 20)),
}
# Smooth and rough noise, each with a bump over a thirtieth of the curve and one over most of it.
SETTINGS = [
    {"n_points": 101, "rough": rough, "width": width}
    for rough, width in product((False, True), (0.02, 0.4))
]
# The measure "moderated" was chosen in view of these sets, so it is judged on the others.
DESIGNED_ON = {"GunPoint", "ECG200", "PowerCons", "Trace", "Epilepsy"}


def percent(share):
    return f"{100 * share:.1f}%"


def level():
    """A share of 1,000 is good to 0.7 points, so one that is above 6% is taken of 4,000 instead."""
    header("True nulls rejected at the 5% level", "Design", *SHAPES)
    for name, study in STUDIES.items():
        share = partial(rejections, study, n_points=25, n_permutations=299)
        shares = {shape: share(N_STUDIES, shape) for shape in SHAPES}
        shares |= {shape: share(4 * N_STUDIES, shape) for shape in SHAPES if shares[shape] > 0.06}
        row(name, *map(percent, shares.values()))
        if max(shares.values()) > 0.065:
            yield name


def spreads():
    """What ``equal_var=False`` costs, and where it fails. An effect is 3 standard errors."""
    header("Rejected with equal_var=False", "Sizes", "Spreads", "Effect", *SHAPES)
    unequal = [(sizes, (3, 1)) for sizes in [(10, 30), (5, 5), (4, 6)]]
    for sizes, scales in [((15, 15), (1, 1)), *unequal]:
        error = np.linalg.norm(scales / np.sqrt(sizes))
        share = partial(rejections, Study(sizes, spreads=scales), N_STUDIES, n_points=25)
        for errors in (0, 3, -3):
            shares = (share(shape, effect=errors * error, n_permutations=299) for shape in SHAPES)
            row(sizes, scales, errors, *map(percent, shares))
    return []


def flips():
    """What the allowance for skewness costs on Gaussian pairs, whose plain flips are exact."""
    header("Gaussian pairs: effects found", "Pairs", "Shuffled", "`equal_var=False`")
    for n in (6, 8, 15, 30):
        study = Study((n, n), paired=True)
        effect = effect_found_half_the_time(study, "Gaussian", {})
        share = partial(rejections, study, N_STUDIES, "Gaussian", effect=effect, measure="max")
        row(n, percent(share()), percent(share(equal_var=False)))
    return []


def ranks():
    header(f"True nulls that rank_test rejects, over {N_STUDIES:,} samples", "Ordering", "Share")
    for name, ranking in RANKINGS.items():
        row(name, percent(share := rank_test_rejections(*ranking, N_STUDIES)))
        if share > 0.07:
            yield f"the rank test by {name}"


def coverage():
    title = f"New subjects inside the 90% band, over {N_STUDIES:,} studies"
    header(title, "Subjects", "Trials", "Spread of trials", *SHAPES)
    for n, trials, spread in BANDS:
        shares = [band_coverage(n, trials, N_STUDIES, s, trial_spread=spread) for s in SHAPES]
        row(n, " to ".join(map(str, sorted(set(trials)))), str(spread), *map(percent, shares))
        if min(shares) < 0.88 or max(shares) > 0.94:
            yield f"the band of {n} subjects"
    header("The same for two clusters, 10 standard deviations apart", "Curves", "Share")
    for n in (10, 11, 15, 21, 41, 100):
        row(n, percent(coverage_of_two_clusters(n, N_STUDIES)))


def patient():
    """Ways to judge one person by ten controls, with five trials of each."""
    subjects, people = np.repeat(np.arange(11), 5), np.arange(11)

    def leaves(band, x):
        return ((x < band[0]) | (x > band[1])).any()

    def two_deviations(means):
        return means.mean(axis=0) + np.array([[-2], [2]]) * means.std(axis=0, ddof=1)

    ways = {
        "`prediction_band` of the controls' means": lambda X, means: leaves(
            sd.prediction_band(means[1:]), means[0]
        ),
        "`prediction_band(subjects=)`, one trial": lambda X, means: leaves(
            sd.prediction_band(X[5:], subjects=subjects[5:]), X[0]
        ),
        "`prediction_band` without `subjects`": lambda X, means: leaves(
            sd.prediction_band(X[5:]), X[0]
        ),
        "mean and two standard deviations": lambda X, means: leaves(
            two_deviations(means[1:]), means[0]
        ),
        "`group_test` of the trials": lambda X, means: (
            sd.group_test(X, subjects == 0, n_permutations=99, random_state=0).pvalue <= 0.1
        ),
    }
    bump = np.exp(-(((np.linspace(0, 1, 50) - 0.6) / 0.12) ** 2))
    title = f"One person against ten controls: flagged in {N_STUDIES:,} Gaussian studies"
    header(title, "Way", "Healthy", "A bump of 4 standard deviations")
    for name, way in ways.items():
        rng, flagged = np.random.default_rng(0), np.zeros(2)
        for _ in range(N_STUDIES):
            X = noise(rng, len(people), 50)[subjects] + 0.5 * noise(rng, len(subjects), 50)
            both = X, X + 4 * np.outer(subjects == 0, bump)
            flagged += [way(Y, Y.reshape(11, 5, -1).mean(axis=1)) for Y in both]
        row(name, *map(percent, flagged / N_STUDIES))
    return []


def spm1d_tests(study, X, levels, subjects=None, contrasts=False):
    """A function that makes spm1d's tests of a study: one, or a t test for each contrast.

    spm1d takes one curve for each subject and level, so trials are averaged, as it advises.
    """
    from spm1d.stats import nonparam

    if subjects is not None:
        means = pd.DataFrame(X).groupby([levels, subjects]).mean()
        X, (levels, subjects) = means.to_numpy(), means.index.to_frame().to_numpy().T
    if study.regression:
        return lambda: [nonparam.regress(X, levels)]
    if len(study.sizes) == 2 or contrasts:
        test = nonparam.ttest_paired if study.paired else nonparam.ttest2
        groups = [X[levels == level] for level in range(len(study.sizes))]
        return lambda: [test(*pair) for pair in combinations(groups, 2)]
    if study.paired:
        return lambda: [nonparam.anova1rm(X, levels, subjects)]
    return lambda: [nonparam.anova1(X, levels)]


def spm1d_verdict(test, alpha, clusters):
    """Whether spm1d rejects, and whether it would if it counted its shuffles as a p-value does.

    Its ``clusters`` take time, and do not change the verdict.
    """
    options = {} if test.isanova else {"two_tailed": True}
    iterations = -1 if 0 < test.nPermUnique <= 1000 else 1000
    if not hasattr(test, "mgr"):
        # Repeated ANOVA takes its threshold with a keyword that NumPy has since renamed.
        test.permuter.build_pdf(iterations)
        maxima = test.permuter.Z
        threshold = np.quantile(maxima, 1 - alpha, method="midpoint")
    elif clusters:
        threshold, maxima = (
            test.inference(alpha, iterations=iterations, **options).zstar,
            test.mgr.Z,
        )
    else:
        test.mgr.permute(iterations, **options)
        threshold, maxima = test.mgr.inference(alpha, **options), test.mgr.Z
    largest = np.abs(test.z).max()
    maxima = maxima if iterations == -1 else np.r_[largest, maxima]
    return largest > threshold, np.mean(maxima >= largest - 1e-9) <= alpha


def spm1d_rejects(make_tests, clusters=False):
    """Several tests share the level by Bonferroni's rule, as in spm1d's own post hoc tests."""
    tests = make_tests()
    return np.any([spm1d_verdict(test, 0.05 / len(tests), clusters) for test in tests], axis=0)


def effect_found_half_the_time(study, shape, setting):
    """Each study of a pilot lowers the effect if it is found, and raises it if not."""
    rng, effect = np.random.default_rng(1), 1.0
    for step in range(150):
        X, levels, design = study.draw(rng, shape, effect, **setting)
        found = study.test(X, levels, random_state=step, measure="max", **design).pvalue <= 0.05
        effect *= np.exp((0.5 - found) * 4 / (step + 8))
    return effect


def verdicts(study, shape, setting, n_studies, rng):
    """For each of some studies: ours by default and by "max", and spm1d's two."""
    effect = effect_found_half_the_time(study, shape, setting)
    for seed in rng.integers(2**31, size=n_studies).tolist():
        X, levels, design = study.draw(rng, shape, effect, **setting)
        test = partial(study.test, X, levels, random_state=seed, **design)
        np.random.seed(seed)  # noqa: NPY002 (which spm1d draws from)
        theirs = spm1d_rejects(spm1d_tests(study, X, levels, **design))
        yield test().pvalue <= 0.05, test(measure="max").pvalue <= 0.05, *theirs


def gain(differences):
    return (
        f"{100 * differences.mean():+.1f} ± {100 * differences.std() / differences.size**0.5:.1f}"
    )


def trails(differences):
    return differences.mean() < -2 * differences.std() / differences.size**0.5


def all_verdicts(study, n_studies):
    """The four ``verdicts``, each as (shapes, settings, studies)."""
    rng, n = np.random.default_rng(0), n_studies // len(SHAPES) // len(SETTINGS)
    found = [[list(verdicts(study, shape, s, n, rng)) for s in SETTINGS] for shape in SHAPES]
    return np.moveaxis(np.array(found, float), -1, 0)


def power():
    """A design that trails by two errors is taken of four times as many studies instead.

    It misses the target if it also trails spm1d held to 5%, since more false alarms buy power.
    The worst setting is the worst of eight, so chance alone puts it 1.4 errors too low.
    """
    header(
        "Points of power gained over spm1d, with paired standard errors",
        *("Design", "Studies", "spm1d finds", "Default", *SHAPES, "Worst setting"),
        *("max", "max, over spm1d held to 5%"),
    )
    for name, study in BESIDE_SPM1D.items():
        n = N_ANOVAS if len(study.sizes) > 2 and not study.contrasts else N_STUDIES
        default, largest, theirs, held = all_verdicts(study, n)
        if trails(default - theirs):
            default, largest, theirs, held = all_verdicts(study, 4 * n)
        gains = default - theirs
        worst = min(np.vstack(gains), key=np.mean)
        columns = gains, *gains, worst, largest - theirs, largest - held
        row(name, theirs.size, percent(theirs.mean()), *map(gain, columns))
        if trails(default - held):
            yield f"the power of {name}"


def gains_by_moderation(curves, n, quietest, rng):
    """Pairs of real curves, with a bump in local spreads that "max" finds half of the time."""
    spread, t, effect = curves.std(axis=0), np.linspace(0, 1, curves.shape[1]), 2.0
    after, subjects = np.divmod(np.arange(2 * n), n)
    for step in range(200):
        place = t[spread.argmin()] if quietest else rng.random()
        bump = effect * spread * np.exp(-(((t - place) / rng.choice([0.02, 0.2])) ** 2))
        X = rng.choice(curves, 2 * n) + np.outer(after, bump)
        test = partial(sd.group_test, X, after, subjects=subjects, random_state=step)
        found = test(measure="max").pvalue <= 0.05
        effect *= np.exp((0.5 - found) * 4 / (step + 8))
        yield int(test().pvalue <= 0.05) - found


def moderation():
    """What "moderated" gains over "max" on real curves, whose spread varies along the axis."""
    if not (folder := archive_folder()):
        return []
    sets = [X[y == y[0]] for name, (X, y), _ in archive_sets(folder) if name not in DESIGNED_ON]
    sets = [X[:, :: 1 + X.shape[1] // 150] for X in sets if X.ndim == 2 and len(X) >= 20]
    title = f"Points of power that moderation gains on {len(sets)} sets"
    header(title, "Pairs", "Effect", "Mean", "Worst set")
    for n, quietest in product((8, 24), (False, True)):
        rng = np.random.default_rng(0)
        gains = np.array([list(gains_by_moderation(X, n, quietest, rng)) for X in sets])
        where = "where curves vary least" if quietest else "anywhere"
        row(n, where, gain(gains), gain(min(gains, key=np.mean)))
    return []


def speed():
    """The two take turns, so that neither is timed with only its own code in the cache."""
    header("The best CPU time for a study of 101 points", "Design", "Ours", "spm1d", "Ratio")
    for name, study in BESIDE_SPM1D.items():
        X, levels, design = study.draw(np.random.default_rng(0), effect=2, n_points=101)
        works = (
            partial(study.test, X, levels, random_state=0, **design),
            partial(spm1d_rejects, spm1d_tests(study, X, levels, **design), clusters=True),
        )
        turns = []
        while len(turns) < 5 or np.sum(turns[1:]) < 2:
            turns.append([timeit(work, timer=time.process_time, number=1) for work in works])
        ours, theirs = np.min(turns, axis=0)
        row(name, duration(ours), duration(theirs), f"{theirs / ours:.1f}")
        if theirs < 5 * ours:
            yield f"the speed of {name}"


def main(names):
    every = level, spreads, flips, ranks, coverage, patient, moderation, power, speed
    tables = {table.__name__: table for table in every}
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", sd.InputWarning)
        missed = [miss for name in names or tables for miss in tables[name]()]
    if missed:
        sys.exit(f"Missed the target: {'; '.join(missed)}")


if __name__ == "__main__":
    main(sys.argv[1:])
