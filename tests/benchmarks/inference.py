"""The level of the tests, the coverage of the band, and their power and time beside spm1d.

The studies are those of ``tests/studies.py``. Arguments choose among the tables: ``level``,
``ranks``, ``coverage``, ``patient`` and ``power``. The run fails if a level or a coverage misses
its target.
"""

import sys
import time
import warnings
from functools import partial

import numpy as np
import pandas as pd

import skdepth as sd
from tests.benchmarks.report import duration, header, row
from tests.studies import (
    RANKINGS,
    SHAPES,
    SOME,
    STUDIES,
    Study,
    band_coverage,
    noise,
    rank_test_rejections,
    rejections,
)

N_STUDIES = 1000
N_BESIDE_SPM1D = 200
# The subjects, the trials of each, and how far trials differ, in spreads of the subjects.
BANDS = [
    *[(n, (1, 1), 0) for n in (10, 15, 40)],
    (10, (5, 5), 0.5),
    *[(n, SOME, spread) for n in (10, 30) for spread in (0.1, 3)],
]
# The designs that spm1d can test, and an effect that is found about half of the time.
BESIDE_SPM1D = {
    "independent, 15 and 15": (STUDIES["independent, 15 and 15"], 1.1),
    "independent, 4 and 6, enumerated": (STUDIES["independent, 4 and 6, enumerated"], 2.4),
    "paired, 12": (STUDIES["paired, 12"], 1.4),
    "paired, 8, enumerated": (STUDIES["paired, 8, enumerated"], 2.0),
    "nested, 8 and 14": (STUDIES["nested, 8 and 14"], 1.4),
    "regression, 25": (STUDIES["regression, 25"], 0.7),
    "three groups": (Study((8, 12, 20)), 0.65),
}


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


def spm1d_rejects(study, X, levels, subjects=None):
    """spm1d takes one curve for each subject and level, so trials are averaged, as it advises."""
    from spm1d.stats import nonparam

    if subjects is not None:
        means = pd.DataFrame(X).groupby([levels, subjects]).mean()
        X, (levels, subjects) = means.to_numpy(), means.index.to_frame().to_numpy().T
    start, sides = time.process_time(), {"two_tailed": True}
    if study.regression:
        test = nonparam.regress(X, levels)
    elif len(study.sizes) == 2:
        test = (nonparam.ttest_paired if study.paired else nonparam.ttest2)(
            X[levels == 0], X[levels == 1]
        )
    else:
        test, sides = nonparam.anova1(X, levels), {}
    iterations = -1 if 0 < test.nPermUnique <= 1000 else 1000
    return test.inference(
        0.05, iterations=iterations, **sides
    ).h0reject, time.process_time() - start


def power():
    header(
        f"Effects found in {N_BESIDE_SPM1D} studies of 101 points, and the median CPU time",
        *("Design", "Noise", "max", "erl", "spm1d", "max - spm1d"),
        *("spm1d's time", "over max's", "over erl's"),
    )
    for name, (study, effect) in BESIDE_SPM1D.items():
        for shape in SHAPES:
            rng, outcomes = np.random.default_rng(0), []
            for seed in range(N_BESIDE_SPM1D):
                X, levels, design = study.draw(rng, shape, effect, 101)
                for measure in ("max", "erl"):
                    start = time.process_time()
                    result = study.test(X, levels, random_state=seed, measure=measure, **design)
                    outcomes.append((result.pvalue <= 0.05, time.process_time() - start))
                np.random.seed(seed)  # noqa: NPY002 (which spm1d draws from)
                outcomes.append(spm1d_rejects(study, X, levels, **design))
            found, times = np.reshape(outcomes, (-1, 3, 2)).T
            gains, (*ours, theirs) = 100 * (found[0] - found[2]), np.median(times, axis=1)
            gain = f"{gains.mean():+.1f} ± {gains.std() / len(gains) ** 0.5:.1f}"
            ratios = (f"{theirs / own:.1f}" for own in ours)
            row(name, shape, *map(percent, found.mean(axis=1)), gain, duration(theirs), *ratios)
    return []


def main(names):
    tables = {table.__name__: table for table in (level, ranks, coverage, patient, power)}
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", sd.InputWarning)
        missed = [miss for name in names or tables for miss in tables[name]()]
    if missed:
        sys.exit(f"Missed the target: {'; '.join(missed)}")


if __name__ == "__main__":
    main(sys.argv[1:])
