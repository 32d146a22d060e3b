"""Simulated streams, each of which tells one story that a monitor must get right.

The tests run each once, and the benchmark with many seeds.
"""

import numpy as np

import skdepth as sd

START = 200


def gaussian(n, seed):
    """Curves of 50 points, whose spread is 1."""
    return sd.datasets.make_gaussian_curves(n, 50, random_state=seed)


def swaying(n, seed):
    """A sine with a random amplitude and level, and a little noise."""
    rng = np.random.default_rng(seed)
    amplitudes, levels = rng.normal([[[1]], [[0]]], 0.1, (2, n, 1))
    return amplitudes * np.sin(np.linspace(0, 6, 60)) + levels + rng.normal(0, 0.03, (n, 60))


def watched(X):
    return sd.CurveMonitor().fit(X[:START]).update(X[START:])


def steady(seed, n=1000, make=gaussian):
    report = watched(make(START + n, seed))
    return {"alarms": report.outlier.mean(), "changes": report.change.sum()}


def step(seed, size=5, at=50, n=200):
    X = gaussian(START + n, seed)
    X[START + at :] += size
    report = watched(X)
    first = report.change.to_numpy().argmax()
    return {
        "alarm at once": report.outlier[at],
        "changes": report.change.sum(),
        "curves until the change": first - at + 1,
        "alarms after it": report.outlier[first + 1 :].mean(),
    }


def wear(seed, n=900):
    X = gaussian(START + n, seed)
    X[START:] += np.linspace(0, 10, n)[:, None]
    report = watched(X)
    return {"alarms": report.outlier.mean(), "last drift": report.drift.iloc[-1]}


def recurring_fault(seed, n=1100):
    X = gaussian(START + n, seed)
    faulty = np.arange(n) % 8 == 7
    X[START:][faulty, 20:25] += 3
    flags = watched(X).outlier.to_numpy()
    return {"found after 900": flags[900:][faulty[900:]].mean(), "alarms": flags[~faulty].mean()}


def half_run(seed, n=200):
    X = gaussian(START + n, seed)
    monitor, running = sd.CurveMonitor().fit(X[:START]), X[START:]
    running[:, 25:] = np.nan
    alarms = (monitor.predict(running) == -1).mean()
    running[:, 8:13] -= 3
    return {"found": (monitor.predict(running) == -1).mean(), "alarms": alarms}


ALL = {
    "steady Gaussian curves": steady,
    "steady swaying sines": lambda seed: steady(seed, make=swaying),
    "a step of five spreads": step,
    "wear of ten spreads": wear,
    "a fault in every eighth curve": recurring_fault,
    "a dent in a half-run curve": half_run,
}
