"""Print the coefficients of ``skdepth._stats.mcd_cutoff``. It takes about two minutes."""

from itertools import product

import numpy as np
from scipy.optimize import least_squares

from skdepth._stats.mcd import RobustDistance
from skdepth._stats.mcd_cutoff import simulated_cutoff

QUANTILES = [0.9, 0.975, 0.993]
# Odd and even sizes alternate, since the subset's size is rounded.
SETTINGS = [
    (q + k, q) for q, k in product([2, 3, 4, 7, 12], [5, 8, 11, 14, 17, 22, 29, 40, 57, 84])
]


def simulate(n, q, n_samples, seed=0):
    """Squared distances of new normal points from the raw MCD of n others."""
    samples = np.random.default_rng([seed, n, q]).normal(size=(n_samples, n + 100, q))
    return np.array([RobustDistance(s[:n], None, 0).squared(s[n:]) for s in samples])


def main():
    found = [np.quantile(simulate(n, q, 3000 // q), QUANTILES) for n, q in SETTINGS]

    def errors(flat):
        fit = flat.reshape(2, -1)
        fitted = [[simulated_cutoff(n, q, p, fit) for p in QUANTILES] for n, q in SETTINGS]
        return np.log(np.divide(fitted, found)).ravel()

    result = least_squares(errors, np.array([1.0, 0, 0, 0, 0] * 2))
    print(result.x.reshape(2, -1).round(4).tolist())
    print(f"root mean square error of the cutoffs: {np.sqrt(np.mean(result.fun**2)):.0%}")


if __name__ == "__main__":
    main()
