"""Tell whether a depth reads NaN as a gap."""

from typing import Any

from sklearn.utils import get_tags


def takes_gaps(depth: Any) -> bool:
    """Whether the depth's ``allow_nan`` tag is set. An object without tags takes no gaps."""
    tagged = hasattr(depth, "__sklearn_tags__") and not isinstance(depth, type)
    return tagged and get_tags(depth).input_tags.allow_nan
