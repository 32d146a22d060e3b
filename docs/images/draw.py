"""Draw every picture in this folder again: ``python docs/images/draw.py``."""

import os
import re
import runpy
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np

import skdepth as sd
from skdepth.plotting import DepthDisplay

HERE = Path(__file__).resolve().parent
BLUE, VERMILION, GREEN = "#0072B2", "#D55E00", "#009E73"


def run_page(name):
    """Run a page's Python blocks, which may save pictures, and return their variables."""
    variables = {}
    text = (HERE.parent / name).read_text(encoding="utf-8")
    for code in re.findall(r"^```python\n(.*?)^```", text, re.MULTILINE | re.DOTALL):
        exec(code, variables)
    return variables


def new_panel(X):
    figure, ax = plt.subplots(figsize=(7.5, 3.2), layout="constrained")
    ax.set_xticks(range(12), X.columns)
    ax.set(ylabel="sea temperature (°C)", ylim=(18.5, 29.8), xmargin=0.01)
    return figure, ax


def what_depth_is():
    X, months = sd.datasets.load_el_nino(as_frame=True).data, np.arange(12)
    pair = X.loc[[1957, 1985]].to_numpy()
    lower, upper = pair.min(axis=0), pair.max(axis=0)

    figure, ax = new_panel(X)
    ax.plot(X.to_numpy().T, color="0.75", lw=0.5)[0].set_label("all 61 years")
    ax.plot(pair.T, color=BLUE, lw=2)[0].set_label("1957 and 1985")
    ax.fill_between(months, *pair, color=BLUE, alpha=0.2, lw=0, label="their band")
    ax.legend(frameon=False, loc="lower left")
    figure.savefig("depth_1_band.png", dpi=110)

    figure, ax = new_panel(X)
    ax.fill_between(months, *pair, color=BLUE, alpha=0.2, lw=0)
    for year, color in [(1990, GREEN), (1983, VERMILION)]:
        curve = X.loc[year].to_numpy()
        inside = (lower <= curve) & (curve <= upper)
        ax.plot(curve, color=color, lw=2, label=f"{year}: inside for {inside.sum()} of 12 months")
        ax.scatter(months, curve, 30, np.where(inside, color, "white"), ec=color, zorder=3)
    ax.legend(frameon=False, loc="lower left")
    figure.savefig("depth_2_inside.png", dpi=110)

    figure, ax = new_panel(X)
    DepthDisplay.from_estimator(sd.ModifiedBandDepth().fit(X), X, ax=ax)
    figure.savefig("depth_3_ranked.png", dpi=110)


def elastic():
    page = run_page("depths.md")
    t, peaks = page["t"], page["peaks"]
    depth = sd.ElasticDepth().fit(peaks)
    figure, (left, right) = plt.subplots(1, 2, figsize=(9, 3.4), layout="constrained")
    left.plot(t, peaks.T, color="0.7", lw=0.7)
    right.scatter(*depth.transform(peaks).T, color="0.7", label="reference")
    for label, curve, color in [
        ("late", page["late"], BLUE),
        ("two peaks", page["double"], VERMILION),
    ]:
        left.plot(t, curve, color=color, lw=2)
        right.scatter(*depth.transform([curve]).T, color=color, label=label)
    left.set_xlabel("time")
    right.set(xlabel="amplitude depth", ylabel="phase depth")
    right.legend(frameon=False)
    figure.savefig("elastic.png", dpi=95)


if __name__ == "__main__":
    os.chdir(HERE)
    what_depth_is()
    elastic()
    run_page("plots.md")
    runpy.run_path(HERE.parents[1] / "examples/demo.py")["el_nino"]("el_nino.png")
