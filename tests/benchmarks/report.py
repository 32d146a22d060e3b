"""Timing, and Markdown tables printed row by row."""

import time


def seconds(work, budget=1.5, most=30):
    """The best of several warm runs. Work that takes over a second is timed twice."""
    times = []
    while len(times) < 2 or (sum(times[1:]) < budget and len(times) < most):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


def duration(value):
    return f"{value:.2f} s" if value >= 1 else f"{value * 1e3:.3g} ms"


def header(title, *columns):
    print(f"\n{title}\n")
    row(*columns)
    print("|---" * len(columns) + "|")


def row(*cells):
    texts = (f"{cell:.3f}" if isinstance(cell, float) else str(cell) for cell in cells)
    print("| " + " | ".join(texts) + " |", flush=True)
