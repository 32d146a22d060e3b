"""Refuse work that could not finish."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

# How many copies of a depth the current call will run in turn.
_n_copies = ContextVar("n_copies", default=1)


@contextmanager
def limit_shared_by(n_copies: int) -> Iterator[None]:
    """Let each of ``n_copies`` depths use only its share of ``max_work``."""
    token = _n_copies.set(_n_copies.get() * n_copies)
    try:
        yield
    finally:
        _n_copies.reset(token)


def check_work(
    depth: Any, steps: float, way_out: str = "ResampledDepth(depth, n_parts) with many parts"
) -> None:
    """Raise if the work is beyond the depth's ``max_work``."""
    steps *= _n_copies.get()
    if steps > depth.max_work:
        raise ValueError(
            f"{type(depth).__name__} would take about {min(steps, 1e300):.0e} steps against "
            f"{depth.n_samples_fit_:,} reference curves, at roughly 1e9 a second on one core; "
            f"max_work is {depth.max_work:.0e}. Use {way_out}, or raise max_work."
        )
