"""Each definition as a slow, obvious loop.

``x`` is one curve, ``R`` the reference with one curve a row, and ``w`` weights that sum to 1.
"""

from fractions import Fraction
from itertools import combinations, groupby

import numpy as np


def grid_weights(grid):
    widths = np.gradient(np.asarray(grid, dtype=float))
    return widths / widths.sum()


# Bands


def inside(x, band):
    return (np.min(band, axis=0) <= x) & (x <= np.max(band, axis=0))


def over_bands(R, order, credit):
    sizes = range(2, order + 1)
    return sum(np.mean([credit(band) for band in combinations(R, j)]) for j in sizes)


def band_depth(x, R, w, order=2):
    return over_bands(R, order, lambda band: inside(x, band).all())


def modified_band_depth(x, R, w, order=2):
    return over_bands(R, order, lambda band: w @ inside(x, band))


def corrected_bands(pair, w):
    """Where the pair's band exists: one set, or two if they are equally long."""
    sets = [pair[0] <= pair[1], pair[1] <= pair[0]]
    longest = max(w @ where for where in sets)
    return [where for where in sets if w @ where > longest - 1e-12]


def corrected_band_depth(x, R, w):
    def credit(pair):
        return np.mean([(w @ A) * inside(x, pair)[A].all() for A in corrected_bands(pair, w)])

    return over_bands(R, 2, credit)


def corrected_modified_band_depth(x, R, w):
    def credit(pair):
        return np.mean([w @ (A & inside(x, pair)) for A in corrected_bands(pair, w)])

    return over_bands(R, 2, credit)


def longest_run(flags, w):
    runs = groupby(zip(flags, w, strict=True), key=lambda point: point[0])
    return max([sum(weight for _, weight in run) for flag, run in runs if flag], default=0)


def consecutive_inside_depth(x, R, w):
    return over_bands(R, 2, lambda pair: longest_run(inside(x, pair), w))


def consecutive_outside_depth(x, R, w):
    return over_bands(R, 2, lambda pair: 1 - longest_run(~inside(x, pair), w))


# One side


def side_shares(x, R, w, modified):
    """The shares of the reference at most x, and at least x."""
    share = (lambda flags: w @ flags) if modified else np.all
    return np.mean([[share(r <= x), share(r >= x)] for r in R], axis=0)


def extremality(x, R, w, modified=False):
    return 1 - side_shares(x, R, w, modified)


def half_region_depth(x, R, w, modified=False):
    return side_shares(x, R, w, modified).min()


# Pointwise ranks


def fraiman_muniz(x, R, w):
    return w @ (1 - abs(0.5 - (x >= R).mean(axis=0)))


def integrated_halfspace(x, R, w):
    return w @ np.minimum((x >= R).mean(axis=0), (x <= R).mean(axis=0))


def total_variation_depth(x, R, w):
    F = (x >= R).mean(axis=0)
    return w @ (F * (1 - F))


def extremal_depth(x, R, w):
    def time_at_each_level(curve):
        levels = len(R) - abs((curve > R).sum(axis=0) - (curve < R).sum(axis=0))
        return [round(w @ (levels == level), 9) for level in range(len(R) + 1)]

    return np.mean([time_at_each_level(r) >= time_at_each_level(x) for r in R])


# Distances


def linfinity_depth(x, R, w):
    return 1 / (1 + np.mean([abs(x - r).max() for r in R]))


def modal_bandwidth(R, w, quantile=0.15):
    distances = np.array([np.sqrt(w @ (a - b) ** 2) for a, b in combinations(R, 2)])
    return np.quantile(distances, quantile) or np.quantile(distances[distances > 0], quantile)


def modal_depth(x, R, w):
    h = modal_bandwidth(R, w)
    return np.mean([np.exp(-(w @ (x - r) ** 2) / (2 * h**2)) for r in R])


def neighbor_depth(x, R, w, k=3):
    """Here x is (points, channels)."""
    return 1 / (1 + np.mean(sorted(np.sqrt(w @ ((x - r) ** 2).sum(axis=1)) for r in R)[:k]))


def spatial_depth(x, R, w):
    def norm(v):
        return np.sqrt(w @ v**2)

    return 1 - norm(np.mean([(r - x) / (norm(r - x) or 1) for r in R], axis=0))


def in_hull(x, corners):
    """By Carathéodory: x is a convex combination of some affinely independent corners."""
    for size in range(1, len(corners) + 1):
        for subset in combinations(corners, size):
            system = np.vstack([np.transpose(subset), np.ones(size)])
            weights, _, rank, _ = np.linalg.lstsq(system, np.append(x, 1))
            solved = np.allclose(system @ weights, np.append(x, 1), rtol=0, atol=1e-9)
            if rank == size and solved and weights.min() > -1e-9:
                return True
    return False


def simplicial_depth(x, R, w=None):
    return np.mean([in_hull(x, corners) for corners in combinations(R, len(x) + 1)])


# Directional outlyingness: here x is (points, channels) and R (curves, points, channels)


def mahalanobis(reading, readings):
    step = reading - readings.mean(axis=0)
    return step @ np.linalg.inv(np.atleast_2d(np.cov(readings.T))) @ step, step


def projection(reading, readings, directions=((1.0,),)):
    def along(direction):
        values = readings @ direction
        mad = np.median(abs(values - np.median(values)))
        return abs(reading @ direction - np.median(values)) / mad

    return max(map(along, np.array(directions))), reading - np.median(readings, axis=0)


def pointwise_outlyingness(x, R, measure):
    found = [measure(x[t], R[:, t]) for t in range(len(x))]
    return np.array([size * step / (np.linalg.norm(step) or 1) for size, step in found])


def directional_outlyingness(x, R, w, measure=mahalanobis):
    vectors = pointwise_outlyingness(x, R, measure)
    mo = w @ vectors
    return {
        "pointwise": vectors,
        "mo": mo,
        "vo": w @ ((vectors - mo) ** 2).sum(axis=1),
        "fo": w @ (vectors**2).sum(axis=1),
        "fom": sum(u * np.outer(o, o) for u, o in zip(w, vectors, strict=True)),
        "vom": sum(u * np.outer(o - mo, o - mo) for u, o in zip(w, vectors, strict=True)),
    }


def integrated(x, R, w, measure):
    return w @ [1 / (1 + measure(x[t], R[:, t])[0]) for t in range(len(x))]


def tukey(reading, readings, directions):
    signs = np.vstack([directions, -directions])
    return min(np.mean((readings - reading) @ direction >= 0) for direction in signs)


def least_determinant(points, size):
    subsets = combinations(points, size)
    return min(np.linalg.det(np.cov(np.transpose(subset), ddof=0)) for subset in subsets)


# Detectors


def boxplot_factor(x, R, w):
    depths = np.round([modified_band_depth(r, R, w) for r in R], 12)
    central = R[depths >= np.sort(depths)[len(R) // 2]]
    low, high = central.min(axis=0), central.max(axis=0)
    return (np.maximum(low - x, x - high) / (high - low)).max()


def outliergram_distance(x, R, w):
    """For x among the rows of R."""
    n, e = len(R), w @ (x <= R).mean(axis=0)
    parabola = (2 * n * (n + 1) * e - 2 * n**2 * e**2 - 2) / (n * (n - 1))
    return parabola - modified_band_depth(x, R, w)


def shifted_outliergram_distance(x, others, w):
    """The largest distance of x, as it is or shifted to touch the others' envelope."""
    versions = [x]
    for edge, sign in [(others.min(axis=0), -1), (others.max(axis=0), 1)]:
        excess = sign * (x - edge)
        if excess.max() > 0:
            versions.append(edge + sign * (excess - excess.max()))
    return max(outliergram_distance(v, np.vstack([others, v]), w) for v in versions)


def muod_indices(x, R, w):
    """Shape, amplitude and magnitude."""
    fits = []
    for r in R:
        slope, intercept = np.polyfit(r, x, 1, w=np.sqrt(w))
        cov = np.cov(x, r, aweights=w)
        fits.append([cov[0, 1] / np.sqrt(cov[0, 0] * cov[1, 1]), slope, intercept])
    return abs(np.mean(fits, axis=0) - [1, 1, 0])


# The rank test


def rank_sum_tails(ranks, m, statistic):
    """P(W <= statistic) and P(W >= statistic) for the sum W of m of the ranks."""
    sums = [sum(chosen) for chosen in combinations(ranks, m)]
    tails = sum(s <= statistic for s in sums), sum(s >= statistic for s in sums)
    return [float(Fraction(int(tail), len(sums))) for tail in tails]
