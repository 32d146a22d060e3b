"""Classify machine cycles that differ in length, are sampled unevenly and have gaps."""

import numpy as np
from sklearn.model_selection import cross_val_score
from sklearn.pipeline import make_pipeline

import skdepth as sd


def record_cycle(rng, worn):
    """A simulated pressure trace as (times, values). A worn machine dips late in the cycle."""
    duration = rng.uniform(40, 90)
    times = np.sort(rng.uniform(0, duration, rng.integers(60, 120)))
    phase = times / duration
    values = np.sin(np.pi * phase) - worn * 0.3 * np.exp(-200 * (phase - 0.7) ** 2)
    values += rng.normal(0, 0.05, len(times))
    values[rng.random(len(times)) < 0.1] = np.nan
    return times, values


def main(n_cycles=200):
    rng, y = np.random.default_rng(0), np.arange(n_cycles) % 2
    cycles = [record_cycle(rng, worn) for worn in y]
    for rescale, axis in [(False, "seconds"), (True, "shares of each cycle")]:
        model = make_pipeline(sd.GridInterpolator(n_points=60, rescale=rescale), sd.DDClassifier())
        accuracy = cross_val_score(model, cycles, y).mean()
        print(f"Accuracy with time in {axis}: {accuracy:.3f}")
    return accuracy


if __name__ == "__main__":
    main()
