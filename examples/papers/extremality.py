"""Franco-Pereira, Lillo and Romo: Example 3.1, Figures 4 and 5 and the growth rank tests."""

import warnings

from common import beside, growth_pvalue, highlight, least, panels, save, smooth_weather, table

import skdepth as sd

NAMES = ["HEM", "hEM", "MHEM", "MhEM"]
ORDERINGS = [
    (sd.Extremality(modified), side) for modified in (False, True) for side in ("hyper", "hypo")
]
PRINTED = [0.024, 0.043, 8.3e-6, 1.4e-6]


def main(n_splits=100):
    warnings.filterwarnings("ignore", ".*cannot rank")  # strict forms tie on velocities
    points, x = [[2, 1, 1], [4, 3, 2], [6, 5, 5]], [[4.5, 2, 4]]
    example = [
        f"{v:.3f}" for m in (False, True) for v in sd.Extremality(m).fit(points).transform(x)[0]
    ]
    table("Example 3.1 (printed: HEM 0.444, hEM 0.556)", NAMES, {"ours": example})

    heights, velocities = (
        [growth_pvalue(n_splits, slopes, ordering=e, side=side) for e, side in ORDERINGS]
        for slopes in (False, True)
    )
    rows = {
        "heights": beside(heights, PRINTED, ".2g"),
        "velocities": [f"{p:.2g}" for p in velocities],
    }
    table("Growth rank tests, two-sided p-values: ours (printed)", NAMES, rows)

    (X, names), (figure, axes), rows = smooth_weather(), panels(1, 2), {}
    for ax, (title, modified) in zip(axes, [("strict", False), ("modified", True)], strict=True):
        sides = sd.Extremality(modified).fit_transform(X).T
        groups, rows[title] = zip(*(least(-side, names, 3) for side in sides), strict=True)
        highlight(ax, X, f"{title}: the lowest and highest 10%", *groups)
    table("Canadian weather", ["most hyperextreme", "most hypoextreme"], rows)
    save(figure, "weather_extremality.png")


if __name__ == "__main__":
    main()
