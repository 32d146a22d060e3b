"""López-Pintado and Jörnsten (2007): Table 1, Figures 3 to 5 and Figure 7."""

import warnings

import numpy as np
from common import beside, highlight, least, panels, save, smooth_weather, squared_error, table
from scipy.stats import rankdata, spearmanr

import skdepth as sd

DEPTHS = {
    "BD2": sd.BandDepth(),
    "BD3": sd.BandDepth(3),
    "cBD": sd.CorrectedBandDepth(),
    "GBD": sd.ModifiedBandDepth(),
    "cGBD": sd.CorrectedModifiedBandDepth(),
    "GBD_I": sd.ConsecutiveInsideDepth(),
    "GBD_O": sd.ConsecutiveOutsideDepth(),
}
IN_FIGURES = {name: depth for name, depth in DEPTHS.items() if name != "BD3"}
PRINTED = {  # the mean, then the depths above
    "none": [0.002, 0.007, 0.007, 0.009, 0.005, 0.004, 0.005, 0.005],
    "asymmetric": [6.600, 4.864, 3.916, 5.353, 0.085, 0.117, 0.260, 0.001],
    "symmetric": [0.463, 0.286, 0.163, 0.277, 0.005, 0.005, 0.007, 0.003],
    "partial": [0.204, 0.204, 0.053, 0.091, 0.050, 0.048, 0.055, 0.060],
    "peak": [0.036, 0.021, 0.012, 0.006, 0.047, 0.046, 0.043, 0.049],
    "spikes": [0.063, 0.036, 0.014, 0.003, 0.074, 0.074, 0.043, 0.083],
    "shape": [0.012, 0.008, 0.005, 0.005, 0.013, 0.013, 0.003, 0.022],
}


def adjusted_errors(model, run):
    """Each estimate's error, less that of the best estimate in this run."""
    X, _ = sd.datasets.make_contaminated_curves(model=model, random_state=run)
    trimmed = [sd.trimmed_mean(X, 0.2, sd.ResampledDepth(depth)) for depth in DEPTHS.values()]
    errors = np.array([squared_error(estimate) for estimate in [X.mean(axis=0), *trimmed]])
    return errors - errors.min()


def resampled_ranks(n_runs):
    figure, axes = panels(2, 3)
    samples = [
        sd.datasets.make_gaussian_curves(150, 30, exponent=2, random_state=run)
        for run in range(n_runs)
    ]
    correlations, places = [], np.arange(1, 151)
    for ax, (name, depth) in zip(axes, IN_FIGURES.items(), strict=True):
        pairs = [
            [-d.fit_transform(X)[:, 0] for d in (depth, sd.ResampledDepth(depth))] for X in samples
        ]
        ranks = np.array([rankdata(parts)[full.argsort()] for full, parts in pairs])
        correlations.append(f"{np.mean([spearmanr(*pair)[0] for pair in pairs]):.3f}")
        ax.errorbar(places, ranks.mean(axis=0), ranks.std(axis=0), ecolor="#56B4E9", elinewidth=0.6)
        ax.plot(places, places, "k:")
        ax.set(title=name, xlabel="rank in the whole sample", ylabel="resampled rank")
        ax.label_outer()
    table("Resampled ranks against full ones", IN_FIGURES, {"Spearman's rho": correlations})
    save(figure, "resampled_ranks.png")


def main(n_runs=200, n_rank_runs=50):
    warnings.filterwarnings("ignore", ".*cannot rank")  # the ties of BD are part of the story
    rows = {}
    for k, (model, printed) in enumerate(PRINTED.items()):
        ours = np.mean([adjusted_errors(model, run) for run in range(n_runs)], axis=0)
        rows[f"M{k}, {model}"] = beside(ours, printed)
    table("Table 1: ours (printed)", ["mean", *DEPTHS], rows)
    resampled_ranks(n_rank_runs)

    (X, names), (figure, axes), rows = smooth_weather(), panels(2, 3), {}
    for ax, (name, depth) in zip(axes, IN_FIGURES.items(), strict=True):
        depths = depth.fit(X).score_samples(X)
        groups, rows[name] = zip(least(-depths, names, 1), least(depths, names, 7), strict=True)
        highlight(ax, X, f"{name}: median and least deep 20%", *groups)
    table("Canadian weather", ["median", "least deep 20%"], rows)
    save(figure, "weather_2007.png")


if __name__ == "__main__":
    main()
