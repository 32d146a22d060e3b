"""A simulated meter."""

import numpy as np
import pandas as pd


def office(n=140, cold=1.0, seed=0):
    """Days of hourly loads, high on working days and by ``cold`` a degree, and the temperatures."""
    rng = np.random.default_rng(seed)
    hours = np.arange(24)
    dates = pd.date_range("2024-01-01", periods=n)
    weather = pd.Series(rng.normal(10, 6, n), dates, name="temperature")
    work = np.outer(dates.day_of_week < 5, 35 * np.exp(-(((hours - 13) / 5) ** 4)))
    load = 20 + work - cold * (weather.to_numpy()[:, None] - 10) + rng.normal(size=(n, 24))
    return pd.DataFrame(load, dates, hours), weather
