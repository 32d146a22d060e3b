"""Cut logs and long tables, which have a row for each reading, into curves."""

from .events import curves_from_events
from .series import curves_from_series
from .table import curves_from_table

__all__ = ["curves_from_events", "curves_from_series", "curves_from_table"]
