"""The displays' own colours, and how the caller's styling arguments override them."""

from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.cbook import normalize_kwargs

# Okabe and Ito's palette, whose colours stay apart under the common colour blindnesses.
COLORS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9")
BLUE, VERMILION, GREEN, PURPLE, ORANGE = COLORS[:5]
GREY = "#8C8C8C"
MARKERS = "o^sDvPX*"

Style = dict[str, Any]


def styled(kind: type[Artist], given: Style | None, **defaults: object) -> Style:
    """The defaults, updated by what was given, in which ``lw`` means ``linewidth`` and so on."""
    own, given = normalize_kwargs(defaults, kind), normalize_kwargs(given or {}, kind)
    if given.keys() & {"c", "colors", "facecolor"}:  # Matplotlib lets ``color`` clash with these
        own.pop("color", None)
    return own | given


def fading(n_drawn: int, most: float = 0.9) -> float:
    """An opacity that falls with the number of marks, so that a crowd does not become a blot."""
    return float(np.clip(6 / np.sqrt(max(n_drawn, 1)) * most, 0.12, most))
