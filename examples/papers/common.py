"""Data, tables and pictures that the four scripts share."""

from pathlib import Path

import numpy as np
from fdars.datasets import load_canadian_weather, load_growth
from matplotlib.figure import Figure
from skfda import FDataGrid

import skdepth as sd

FOLDER = Path("build/papers")


def smooth_weather():
    """Daily temperatures at 35 Canadian stations, on the papers' 65 Fourier terms."""
    _, X, stations = load_canadian_weather(return_fdata=False)
    return np.fft.irfft(np.fft.rfft(X)[:, :33], X.shape[1]), np.array(stations["station"], str)


def growth_pvalue(n_splits, velocities=False, **options):
    """The median p-value for 22 girls against 39 boys, with 32 other girls as reference."""
    ages, heights, children = load_growth(return_fdata=False)
    X, girls = FDataGrid(heights, ages), np.array(children["sex"] == "female")
    X = sd.AddDerivatives([1]).fit_transform(X) if velocities else X
    tests = (
        sd.rank_test(X[girls], X[~girls], reference_size=32 / 54, random_state=seed, **options)
        for seed in range(n_splits)
    )
    return np.median([test.pvalue for test in tests])


def squared_error(estimate):
    """Against the contamination models' true mean, 4t."""
    return np.mean((estimate - 4 * np.arange(1, 31) / 30) ** 2)


def table(title, columns, rows):
    print(
        f"\n{title}\n\n| " + " | ".join(["", *columns]) + " |\n" + "|---" * (len(columns) + 1) + "|"
    )
    for name, cells in rows.items():
        print("| " + " | ".join([name, *cells]) + " |", flush=True)


def beside(ours, printed, form=".3f"):
    return [f"{a:{form}} ({b:{form}})" for a, b in zip(ours, printed, strict=True)]


def least(values, names, count):
    """The rows of the lowest values, without those that tie across the cut, and their names."""
    cut = np.sort(values)[count]
    rows = np.argsort(values, kind="stable")[: (values < cut - 1e-12).sum()]
    tied = f"{np.isclose(values, cut).sum()} tied" if len(rows) < count else ""
    return rows, ", ".join(filter(None, [*names[rows], tied]))


def panels(n_rows, n_columns):
    figure = Figure(figsize=(4 * n_columns, 3 * n_rows), layout="constrained")
    return figure, figure.subplots(n_rows, n_columns, sharex=True, sharey=True).ravel()


def highlight(ax, X, title, *groups):
    """Grey curves, with each group of rows in a colour."""
    ax.plot(X.T, color="0.8", lw=0.7)
    for rows, color in zip(groups, ["#0072B2", "#D55E00"], strict=False):
        for row in rows:
            ax.plot(X[row], color=color, lw=1.5)
    ax.set(title=title, xlabel="day", ylabel="temperature (°C)")
    ax.label_outer()


def save(figure, name):
    FOLDER.mkdir(parents=True, exist_ok=True)
    figure.savefig(FOLDER / name, dpi=80)
    print(f"\nSaved {FOLDER / name}")
