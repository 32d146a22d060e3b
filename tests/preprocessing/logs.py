"""Small logs that several test modules share."""

import io
import warnings

import numpy as np
import pandas as pd

import skdepth as sd

HOURS = pd.Timedelta("1h")


def log(start="2024-05-06", days=4, freq="h", tz=None):
    """A log whose readings are the hour that the local clock shows."""
    end = pd.Timestamp(start) + pd.Timedelta(days=days)
    stamps = pd.date_range(start, end, freq=freq, tz=tz, inclusive="left", name="stamp")
    return pd.Series(stamps.hour + stamps.minute / 60, stamps, name="load")


def press(lengths, seed=0):
    """A log of strokes of these lengths in seconds, each followed by ten idle seconds."""
    force = np.concatenate([np.r_[1 + np.hanning(length), np.zeros(10)] for length in lengths])
    stamps = pd.date_range("2025-01-06 08:00", periods=len(force), freq="s", name="stamp")
    noise = np.random.default_rng(seed).normal(0, 0.02, len(force))
    return pd.DataFrame({"force": force + noise, "on": (force > 0).astype(int)}, stamps)


def filled(curves, **options):
    return sd.GridInterpolator(**options).set_output(transform="pandas").fit_transform(curves)


def read(lines, **options):
    """A file of these lines, read as the manual says unless ``options`` say otherwise."""
    options = {"index_col": 0, "parse_dates": True} | options
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Could not infer format")
        return pd.read_csv(io.StringIO("\n".join(lines)), **options)
