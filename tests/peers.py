"""Simulated curves, with the answers that a reference package gave for them."""

import json

import numpy as np

from tests.documents import ROOT


def peer(name):
    """The inputs as arrays, in which null is NaN, and the outputs as they were saved."""
    saved = json.loads((ROOT / f"tests/data/peers/{name}.json").read_text())
    return {key: np.array(value, float) for key, value in saved["input"].items()}, saved["output"]


def rows(mask):
    return np.flatnonzero(mask).tolist()
