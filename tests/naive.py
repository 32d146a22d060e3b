"""Each definition as a slow, obvious loop.

``x`` is one curve, ``R`` the reference with one curve a row, and ``w`` weights that sum to 1.
"""

from fractions import Fraction
from itertools import combinations, groupby, permutations, product

import numpy as np
from scipy.interpolate import CubicSpline
from scipy.linalg import null_space, orth
from scipy.stats import multivariate_normal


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
    for size in range(len(corners), 0, -1):
        for subset in combinations(corners, size):
            system = np.vstack([np.transpose(subset), np.ones(size)])
            weights, _, rank, _ = np.linalg.lstsq(system, np.append(x, 1))
            solved = np.allclose(system @ weights, np.append(x, 1), rtol=0, atol=1e-9)
            if rank == size and solved and weights.min() > -1e-9:
                return True
            if rank == len(corners):  # these weights are the only ones
                return False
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


# Envelope tests: here Y holds the observed curve and the simulated ones, one a row


def mid_ranks(values):
    return np.array([(values < v).sum() + ((values == v).sum() + 1) / 2 for v in values])


def extreme_rank_lengths(Y, w):
    ranks = np.transpose([mid_ranks(column) for column in Y.T])
    ranks = np.minimum(ranks, len(Y) + 1 - ranks)
    times = [[round(w @ (row == level), 8) for level in np.unique(ranks)] for row in ranks]
    return np.array(
        [sum(t > own for t in times) + (times.count(own) + 1) / 2 for own in times]
    ) / len(Y)


def continuous_rank(value, values):
    y, n, j = np.sort(values), len(values), (values < value).sum()
    if (values == value).sum() > 1:
        return j + (values == value).sum() / 2
    if j == 0:
        return np.exp(-(y[1] - y[0]) / (y[-1] - y[1])) if y[-1] > y[1] else 0
    if j == n - 1:
        return n - (np.exp(-(y[-1] - y[-2]) / (y[-2] - y[0])) if y[-2] > y[0] else 0)
    return j + (y[j] - y[j - 1]) / (y[j + 1] - y[j - 1])


def areas(Y, w):
    def area(row):
        c = np.array(
            [continuous_rank(value, column) for value, column in zip(row, Y.T, strict=True)]
        )
        c = np.minimum(c, len(Y) - c)
        k = max(1, np.ceil(c.min()))
        return (k - w @ np.maximum(k - c, 0)) / len(Y)

    return np.round([area(row) for row in Y], 12)


def envelope_test(Y, w, alpha, measure):
    """The p-value of the first curve, and the range of the curves that are not rejected."""
    measures = measure(Y, w)
    p = np.array([np.mean(measures <= own) for own in measures])
    return p[0], Y[p > alpha + 1e-12].min(axis=0), Y[p > alpha + 1e-12].max(axis=0)


def largest_deviations(Y, w):
    return (1 / (1 + abs((Y - Y.mean(axis=0)) / Y.std(axis=0)).max(axis=1))).round(7)


def least_squares(Y, terms, others):
    """The coefficients of ``terms`` in a model that also has ``others``, and the residuals."""
    model = np.column_stack([terms, others])
    coefficients = np.linalg.lstsq(model, Y, rcond=None)[0]
    return coefficients[: terms.shape[1]], Y - model @ coefficients


def freedman_lane(Y, terms, covariates, blocks):
    """The coefficients under every order of the residuals within blocks, the true one first."""
    members = [np.flatnonzero(blocks == block) for block in np.unique(blocks)]
    others = np.column_stack([blocks[:, None] == np.unique(blocks), covariates])
    residuals = least_squares(Y, terms[:, :0], others)[1]
    for orders in product(*map(permutations, members)):
        shuffled = np.empty_like(residuals)
        shuffled[np.concatenate(members)] = residuals[np.concatenate(orders)]
        left = least_squares(shuffled, terms[:, :0], others)[1]
        scale = np.linalg.norm(residuals, axis=0) / np.linalg.norm(left, axis=0)
        yield least_squares(shuffled, terms, others)[0] * scale


def moderated(misfits, freedom, borrowed):
    """One channel's sums of squares, with some more observations of their least variance."""
    return misfits + borrowed * misfits.min() / freedom


def pairwise_ratios(X, groups, borrowed):
    """For each distinct order of the labels, the true one first, each pair's likelihood ratio."""

    def squares(rows):
        return ((X[rows] - X[rows].mean(axis=0)) ** 2).sum(axis=0)

    def ratio(a, b):
        n, misfits = (a | b).sum(), squares(a) + squares(b)
        explained = squares(a | b) - misfits
        return (n - 2.5) * np.log(1 + explained / moderated(misfits, n - 2, borrowed))

    for order in map(np.array, dict.fromkeys(permutations(groups))):
        yield [ratio(order == a, order == b) for a, b in combinations(np.unique(groups), 2)]


def clustered_error(Y, term, others, subjects):
    """The standard error of one coefficient, from each subject's residuals and leverages."""
    model = np.column_stack([term, others])
    weights, residuals = np.linalg.pinv(model)[0], least_squares(Y, term, others)[1]
    shares = (weights / np.sqrt(1 - np.diag(model @ np.linalg.pinv(model))))[:, None] * residuals
    return np.sqrt(sum(shares[subjects == s].sum(axis=0) ** 2 for s in np.unique(subjects)))


def group_means(X, labels):
    return np.concatenate([X[labels == label].mean(axis=0) for label in np.unique(labels)])


def prediction_band(X, coverage):
    """Each curve's largest deviation from the shape of the others says how wide the band is."""

    def shape(R):
        median, pooled = np.median(R, axis=0), min(1, max(0, (11 - len(X)) / 7))
        total, excess = abs(R - np.median(X, axis=0)).sum(axis=0), (R - median).sum(axis=0)
        usual = total / len(R)
        sides = [((total + sign * excess) / 2 + usual) / (len(R) / 2 + 1) for sign in (-1, 1)]
        return median, *(side + pooled * (usual.mean() - side) for side in sides)

    distances = []
    for i, x in enumerate(X):
        shapes = shape(np.delete(X, i, axis=0)), shape(X)
        distances.append(np.max([[(m - x) / below, (x - m) / above] for m, below, above in shapes]))
    width = np.interp(coverage * (len(X) + 1), range(1, len(X) + 1), sorted(distances))
    median, below, above = shape(X)
    return median - width * below, median + width * above


# Skewed, misaligned and incomplete curves


def skewed(reading, readings, directions=((1.0,),)):
    def along(direction):
        values = readings @ direction
        step, h = reading @ direction - np.median(values), len(values) // 2
        z = [d for d in np.sign(step or 1) * (values - np.median(values)) if d > 0]
        z = np.array(z + [0] * (h - len(z)))
        s0 = 1.482602218505602 * np.median(z)
        rho = 1.54**2 * np.minimum((z / (2.1 * s0)) ** 2, 1)
        return abs(step) / (s0 * np.sqrt(2 / h * rho.sum()))

    return max(map(along, np.array(directions))), reading - np.median(readings, axis=0)


def outlier_map_indices(x, R, w):
    do = np.array([skewed(x[t, None], R[:, t, None])[0] for t in range(len(x))])
    fdo = w @ do
    return fdo, np.sqrt(w @ (do - fdo) ** 2 / (1 - 1 / len(x))) / (1 + fdo)


def kernel_spatial_depth(x, R, w):
    h = modal_bandwidth(R, w)

    def K(a, b):
        return np.exp(-(w @ (a - b) ** 2) / h**2)

    others = [r for r in R if (r != x).any()]
    total = sum(
        (1 + K(a, b) - K(x, a) - K(x, b)) / np.sqrt((2 - 2 * K(x, a)) * (2 - 2 * K(x, b)))
        for a in others
        for b in others
    )
    return 1 - np.sqrt(total) / len(R)


def partially_observed_depth(x, R, w, pointwise="modified_band"):
    depths, weights = [], []
    for t in np.flatnonzero(~np.isnan(x)):
        seen = R[~np.isnan(R[:, t]), t]
        if len(seen):
            F = np.mean(seen <= x[t])
            depths.append(2 * F * (1 - F) if pointwise == "modified_band" else 1 - abs(0.5 - F))
            weights.append(w[t] * len(seen))
    return np.average(depths, weights=weights)


def root_slopes(x, grid, size):
    """Here x is (points, channels)."""
    slopes = CubicSpline((grid - grid[0]) / np.ptp(grid), x)(np.linspace(0, 1, size), 1)
    return slopes / np.sqrt(np.linalg.norm(slopes, axis=1, keepdims=True))


def all_warps(last, band, path=((0, 0),)):
    """The corners of every path to (last, last) whose moves are at most 6 points long."""
    i, j = path[-1]
    if i == j == last:
        yield np.array(path).T
    for a, b in product(range(1, min(6, last - i) + 1), range(1, min(6, last - j) + 1)):
        if np.gcd(a, b) == 1 and abs(i + a - j - b) <= band:
            yield from all_warps(last, band, (*path, (i + a, j + b)))


def elastic_distances(q1, q2, band):
    """Amplitude and phase, at the best of all warps. Each q is (points, channels)."""
    last = len(q1) - 1
    points, fine = np.arange(last + 1), (np.arange(60 * last) + 0.5) / 60

    def at(q, times):
        return np.transpose([np.interp(times, points, channel) for channel in q.T])

    def inner_product(corners):
        speed = (np.diff(corners[1]) / np.diff(corners[0]))[corners[0].searchsorted(fine) - 1]
        return (at(q1, fine) * at(q2, np.interp(fine, *corners))).sum(axis=1) @ np.sqrt(speed)

    def distances(fixed, moved, corners):
        warp = np.interp(points, *corners)
        root = np.sqrt(np.gradient(warp))
        gaps = ((fixed - at(moved, warp) * root[:, None]) ** 2).sum(axis=1)
        return np.sqrt(np.trapezoid(gaps) / last), np.arccos(min(1, np.trapezoid(root) / last))

    best = max(all_warps(last, band), key=inner_product)
    return np.mean([distances(q1, q2, best), distances(q2, q1, best[::-1])], axis=0)


# The classic detectors


def shape_similarity(x, others, medians):
    """The MSS of x in the sample that it forms with the others."""
    n, similarities = len(others) + 1, []
    for t in range(1, len(x)):
        U = np.append(others[:, t - 1] <= round(x[t - 1] - x[t] + medians[t], 12), True)
        V = np.append(others[:, t] <= medians[t], True)
        k, k1, k0 = U.sum(), (U & V).sum(), (V & ~U).sum()
        similarities.append(4 / n * (k1**2 / k + (k0**2 / (n - k) if k < n else 0)) - 1)
    return np.average(similarities, weights=abs(np.diff(x)))


def sequential_factors(x, R, grid):
    """The boxplot's factor after each of: nothing, centring, normalising and differencing."""
    Y, w = np.vstack([x, R]), grid_weights(grid)
    centred = Y - (Y @ w)[:, None]
    normalised = centred / np.sqrt(centred**2 @ w)[:, None]
    slopes = np.diff(normalised) / np.diff(grid)
    middle = grid_weights((grid[1:] + grid[:-1]) / 2)
    steps = [(Y, w), (centred, w), (normalised, w), (slopes, middle)]
    return [boxplot_factor(Z[0].round(10), Z[1:].round(10), weights) for Z, weights in steps]


# Pattern shares


def filtered(x, kind, width, gap, heavy):
    """A filter's output at each point of the curve (kind 0), its steps (1) or their sizes (2)."""
    steps = np.append(np.diff(x), x[-1] - x[-2])
    signal = [x, steps, abs(steps)][kind]

    def at(values, t):
        return values[min(max(t, 0), len(x) - 1)]

    points = range(len(x))
    smooth = [np.mean([at(signal, t + k - width // 2) for k in range(width)]) for t in points]
    weights = [2 / 3 if k in heavy else -1 / 3 for k in range(9)]
    return np.array(
        [sum(w * at(smooth, t + (k - 4) * gap) for k, w in enumerate(weights)) for t in points]
    )


def pointwise_measures(x, model, w):
    """The screen's seven measures of x (points, channels), given its fitted centres and modes."""
    x = x.T
    views = [x, x - (x @ w)[:, None], np.diff(x), x[:, model.lag :] - x[:, : -model.lag]]
    level, shape, steps, swings = (
        (view - centre) / scale
        for view, centre, scale in zip(views, model.centres, model.scales, strict=True)
    )
    row = ((x - model.centres[0]) / model.unit * np.sqrt(w)).ravel() - model.core_mean
    left = row - sum(
        s * (row @ mode) * mode for s, mode in zip(model.shrink, model.modes, strict=True)
    )
    return np.array(
        [
            np.sqrt(level**2 @ w),
            np.sqrt(shape**2 @ w),
            np.sqrt(steps**2 @ (w[1:] + w[:-1]) / 2),
            abs(steps).max(axis=1),
            abs(swings).max(axis=1),
            np.linalg.norm(left.reshape(x.shape), axis=1),
            abs(views[2]).mean(axis=1) / model.step,
        ]
    )


def stretch_distance(x, other, model, w):
    """The root mean square gap between two curves' means over each stretch, in the fitted units."""
    total = 0
    for start, stop in zip(model.edges, model.edges[1:], strict=False):
        gap = np.average(x[start:stop] - other[start:stop], axis=0, weights=w[start:stop])
        total += w[start:stop].sum() * np.mean((gap / model.unit) ** 2)
    return np.sqrt(total)


def rest_measures(x, model, w):
    """The screen's three measures of the rest of x (points, channels), given the fitted scales."""
    x, fitted, found = x.T, model.departures, []
    row = ((x - fitted.centres[0]) / fitted.unit * np.sqrt(w)).ravel() - fitted.core_mean
    rests = (row - fitted.modes.T @ np.linalg.lstsq(fitted.modes.T, row)[0]).reshape(x.shape)
    for c, (rest, cushion) in enumerate(zip(rests, fitted.cushion, strict=True)):
        scaled = rest * model.per_rest[c]
        amplitude = np.sqrt((x[c] - x[c] @ w) ** 2 @ w) / model.amplitude[c]
        bends = [
            abs(rest[t - 1] - 2 * rest[t] + rest[t + 1]) * model.per_bend[c, t]
            for t in range(1, len(w) - 1)
        ]
        span = (np.sqrt(np.mean(scaled**2)) + cushion) / (amplitude + cushion) ** model.power[c]
        spike = max(bends) / (sum(bends) / len(w) + 0.2) + cushion
        found.append([span, abs(scaled @ model.per_shift[c]) + 0.2, spike])
    return np.transpose(found)


# The classifier


def span_residual(x, curves, noise):
    """The least squared error of a mix of the curves, with penalised weights that sum to 1."""
    gaps = np.subtract(curves, x, dtype=float)
    weights = np.linalg.solve(gaps @ gaps.T + noise * np.eye(len(gaps)), np.ones(len(gaps)))
    weights /= weights.sum()
    return ((weights @ gaps) ** 2).sum() + noise * (weights**2).sum()


def log_bayes_factor(features, codes, ridges):
    """From normal densities of the classes' contrasts, each at its likeliest size."""
    basis = null_space(np.ones((1, len(codes))))
    contrasts, centred = orth(basis.T @ np.eye(codes.max() + 1)[codes]).T, basis.T @ features
    kernel, noise = centred @ centred.T / features.var(axis=0).sum(), np.eye(len(centred))

    def likelihood(covariance):
        size = np.mean([c @ np.linalg.solve(covariance, c) for c in contrasts]) / len(noise)
        return multivariate_normal(cov=size * covariance).logpdf(contrasts).sum()

    factors = [likelihood(noise + kernel / ridge) - likelihood(noise) for ridge in ridges]
    return np.log(np.mean(np.exp(factors)))


# Logs


def cycles_of_a_state(times, values, state, step):
    """The readings in each (start, point) of the stretches in which the state holds."""
    slots = {}
    for holds, stretch in groupby(zip(times, values, state, strict=True), lambda row: row[2]):
        rows = list(stretch) if holds else []
        for time, value, _ in rows:
            slots.setdefault((rows[0][0], round((time - rows[0][0]) / step)), []).append(value)
    return slots


def cycles_from_moments(times, values, moments, step, before=0, after=None):
    """The readings in each (start, point), until the next moment or for ``after`` points."""
    slots = {}
    for start, following in zip(moments, [*moments[1:], np.inf], strict=True):
        for time, value in zip(times, values, strict=True):
            point = round((time - start) / step)
            ended = time >= following - step / 2 if after is None else point >= after
            if point >= -before and not ended:
                slots.setdefault((start, point), []).append(value)
    return slots


# Monitoring


def likeness(a, b, shares, memories):
    """The covariance of two curves, each given as (place, standardised numbers, kinds)."""
    near = [np.exp(-abs(a[0] - b[0]) / memory) for memory in memories]
    same = [float(x == y) for x, y in zip(a[2], b[2], strict=True)]
    similar = [np.exp(-((x - y) ** 2) / 2) for x, y in zip(a[1], b[1], strict=True)]
    lasting = [1.0, *same, *similar]
    trend = (1 + abs(a[0] - b[0]) / memories[-1]) * near[-1]
    ways = [*near[:-1], trend, *(near[-1] * way for way in lasting), *lasting]
    ways += [x * y for x, y in zip(a[1], b[1], strict=True)] + [all(same) * s for s in similar]
    return np.dot(shares, ways)


def gaussian_forecast(deviations, covariance, towards):
    """The mean of a new curve, given earlier ones with this covariance, and its own with them."""
    return np.tensordot(np.linalg.solve(covariance, towards), deviations, 1)
