"""Let the caller's styling arguments override a display's own."""

from matplotlib.artist import Artist
from matplotlib.cbook import normalize_kwargs

from ._base import Style


def styled(kind: type[Artist], given: Style | None, **defaults: object) -> Style:
    """The defaults, updated by what was given, in which ``lw`` means ``linewidth`` and so on."""
    own, given = normalize_kwargs(defaults, kind), normalize_kwargs(given or {}, kind)
    if given.keys() & {"c", "colors", "facecolor"}:  # Matplotlib lets ``color`` clash with these
        own.pop("color", None)
    return own | given
