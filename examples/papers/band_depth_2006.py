"""López-Pintado and Romo (2006): Tables 1 and 2, Figure 10 and the growth rank tests."""

import warnings

import numpy as np
from common import (
    beside,
    growth_pvalue,
    highlight,
    least,
    panels,
    save,
    smooth_weather,
    squared_error,
    table,
)

import skdepth as sd

DEPTHS = {"BD3": sd.BandDepth(3), "MBD": sd.ModifiedBandDepth()}
MODELS = ["none", "asymmetric", "symmetric", "partial", "peak"]
ROUGH = [(0.2, 1), (0.1, 1), (0.1, 2)]
# The printed errors of the mean, and of the means trimmed by BD3 and by MBD.
TABLE_1 = {
    5: [
        [0.0094, 0.3106, 0.0578, 0.0322, 0.0153],
        [0.0126, 0.2519, 0.0267, 0.0314, 0.0179],
        [0.0139, 0.0228, 0.0168, 0.0184, 0.0192],
    ],
    25: [
        [0.0099, 2.1158, 0.7634, 0.3296, 0.1442],
        [0.0128, 1.1345, 0.2907, 0.2558, 0.0876],
        [0.0129, 0.0781, 0.0148, 0.0951, 1.3762],
    ],
}
TABLE_2 = {
    0.15: [[0.0455, 0.0483, 0.0468], [0.0321, 0.0295, 0.0250], [0.0542, 0.0488, 0.0364]],
    0.1: [[0.0318, 0.0360, 0.0355], [0.0293, 0.0282, 0.0272], [0.0345, 0.0414, 0.0380]],
}


def errors(n_runs, **model):
    samples = (
        sd.datasets.make_contaminated_curves(50, paper=2006, random_state=run, **model)[0]
        for run in range(n_runs)
    )
    estimates = (
        [X.mean(axis=0), *(sd.trimmed_mean(X, 0.2, d) for d in DEPTHS.values())] for X in samples
    )
    return np.mean([list(map(squared_error, run)) for run in estimates], axis=0)


def rows(label, ours, printed):
    found = zip(["mean", *DEPTHS], np.transpose(ours), printed, strict=True)
    return {f"{label}, {name}": beside(a, b) for name, a, b in found}


def main(n_runs=500, n_splits=100):
    warnings.filterwarnings("ignore", ".*cannot rank")  # the ties of BD3 are part of the story
    first, second = {}, {}
    for M, printed in TABLE_1.items():
        first |= rows(f"M = {M}", [errors(n_runs, model=m, magnitude=M) for m in MODELS], printed)
    table("Table 1: ours (printed)", MODELS, first)
    for q, printed in TABLE_2.items():
        ours = [
            errors(n_runs, model="shape", contamination=q, exponent=mu, variance=k)
            for mu, k in ROUGH
        ]
        second |= rows(f"q = {q}", ours, printed)
    table("Table 2: ours (printed)", [f"μ = {mu}, k = {k}" for mu, k in ROUGH], second)

    orderings, tests = DEPTHS | {"FM": sd.IntegratedDepth()}, {}
    for name, printed in [
        ("heights", [1.1e-4, 0.12, 0.16]),
        ("velocities", [1.6e-4, 4.5e-7, 6e-7]),
    ]:
        ours = [
            growth_pvalue(n_splits, name == "velocities", ordering=d) for d in orderings.values()
        ]
        tests[name] = beside(ours, printed, ".2g")
    table("Growth rank tests, p-values: ours (printed)", orderings, tests)

    (X, names), (figure, axes) = smooth_weather(), panels(1, 2)
    for ax, (name, depth) in zip(axes, DEPTHS.items(), strict=True):
        deepest, text = least(-depth.fit(X).score_samples(X), names, 5)
        highlight(ax, X, f"the five deepest by {name}", deepest)
        print(f"\nDeepest stations by {name}: {text}")
    save(figure, "weather_2006.png")


if __name__ == "__main__":
    main()
