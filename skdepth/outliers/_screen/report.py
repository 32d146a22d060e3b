"""The table that ``explain`` returns."""

from typing import TYPE_CHECKING

from ..._core.typing import Array
from ..._input.curves import Curves

if TYPE_CHECKING:
    import pandas as pd


def report(
    curves: Curves, flagged: Array, scores: Array, found: list[Array], **further: Array
) -> "pd.DataFrame":
    """A row for each curve, from what ``Measures.describe`` found, with any further columns."""
    import pandas as pd

    kinds, channels, points = found
    columns = {
        "outlier": flagged,
        "score": scores,
        "kind": kinds.tolist(),
        "channel": channels,
        "point": curves.positions[points],
        "location": curves.locations[points],
    }
    if curves.labels.channels is not None:
        columns["channel_name"] = curves.labels.channels[channels]
    return pd.DataFrame(columns | further, index=curves.names)
