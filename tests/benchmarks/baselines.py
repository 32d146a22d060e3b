"""Baselines for the methods that no library has: compiled direct loops, and plain NumPy.

The loops follow the definitions, and stop as soon as a band is known to fail.
"""

import numpy as np
from numba import njit
from sklearn.covariance import MinCovDet


@njit
def longest_runs(X, inside):
    n, n_points = X.shape
    out = np.zeros(n)
    for q in range(n):
        for i in range(n):
            for j in range(i):
                run = longest = 0
                for t in range(n_points):
                    within = min(X[i, t], X[j, t]) <= X[q, t] <= max(X[i, t], X[j, t])
                    run = run + 1 if within == inside else 0
                    longest = max(longest, run)
                out[q] += longest if inside else n_points - longest
    return out / (n * (n - 1) / 2 * n_points)


@njit
def corrected_bands(X, modified):
    n, n_points = X.shape
    out = np.zeros(n)
    for i in range(n):
        for j in range(n):
            length, reverse = (X[i] <= X[j]).sum(), (X[i] >= X[j]).sum()
            if i == j or length < reverse:
                continue
            share = 0.5 if length == reverse else 1.0
            for q in range(n):
                held = 0
                if modified:
                    for t in range(n_points):
                        held += (X[i, t] <= X[q, t]) & (X[q, t] <= X[j, t])
                else:
                    held = length
                    for t in range(n_points):
                        if X[i, t] <= X[j, t] and not X[i, t] <= X[q, t] <= X[j, t]:
                            held = 0
                            break
                out[q] += share * held
    return out / (n * (n - 1) / 2 * n_points)


@njit
def band_depth_3(X):
    n, n_points = X.shape
    out = np.zeros(n)
    for q in range(n):
        for i in range(n):
            for j in range(i):
                for k in range(j + 1):  # k == j is the pair
                    for t in range(n_points):
                        a, b, c = X[i, t], X[j, t], X[k, t]
                        if not min(a, b, c) <= X[q, t] <= max(a, b, c):
                            break
                    else:
                        out[q] += 2 / (n * (n - 1)) * (1 if k == j else 3 / (n - 2))
    return out


@njit
def triangles(P):
    """For points in general position."""
    n = len(P)
    out = np.zeros(n)
    for q in range(n):
        x, y = P[:, 0] - P[q, 0], P[:, 1] - P[q, 1]
        for i in range(n):
            for j in range(i):
                for k in range(j):
                    a, b, c = (
                        x[i] * y[j] - x[j] * y[i],
                        x[j] * y[k] - x[k] * y[j],
                        x[k] * y[i] - x[i] * y[k],
                    )
                    out[q] += min(a, b, c) >= 0 or max(a, b, c) <= 0
    return out / (n * (n - 1) * (n - 2) / 6)


def dai_genton(X, y, new, method):
    """VOM or RMD with ``einsum`` and scikit-learn's MCD."""

    def moments(Z, mean, precision):
        steps = Z - mean
        squared = np.einsum("ntp,tpq,ntq->nt", steps, precision, steps, optimize=True)
        vectors = steps * (squared / np.linalg.norm(steps, axis=2))[:, :, None]
        mo = vectors.mean(axis=1)
        vectors -= mo[:, None]
        return mo, np.einsum("ntp,ntq->npq", vectors, vectors, optimize=True) / Z.shape[1]

    def points(*args):
        mo, vom = moments(*args)
        return np.column_stack([mo, np.trace(vom, axis1=1, axis2=2)])

    distances = []
    for label in np.unique(y):
        own = X[y == label]
        steps = own - own.mean(axis=0)
        covariance = np.einsum("ntp,ntq->tpq", steps, steps, optimize=True) / (len(own) - 1)
        model = own.mean(axis=0), np.linalg.inv(covariance)
        if method == "vom":
            distances.append(np.linalg.norm(moments(new, *model)[1], axis=(1, 2)))
        else:
            mcd = MinCovDet(random_state=0).fit(points(own, *model))
            far = points(new, *model) - mcd.raw_location_
            distances.append(np.einsum("np,pq,nq->n", far, np.linalg.inv(mcd.raw_covariance_), far))
    return np.argmin(distances, axis=0)
