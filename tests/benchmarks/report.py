"""Timing, and Markdown tables printed row by row."""

import time


def once(work):
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def seconds(work, budget=1.0, patience=20.0):
    """The best time, once it has settled.

    Work is slower while its memory is touched for the first time, and that can last for several
    runs. So it is repeated for at least ``budget`` seconds, and until three runs in a row have
    gained under 3%. Very long work gets two runs or ``patience`` seconds.
    """
    times = [once(work), once(work)]
    while sum(times) < patience and len(times) < 200:
        settled = len(times) > 3 and min(times[-3:]) > 0.97 * min(times[:-3])
        if settled and sum(times[1:]) > budget:
            break
        times.append(once(work))
    return min(times)


def seconds_in_turn(*works):
    """``seconds`` of each. Quick works get three turns, so that no busy spell hides one's best."""
    best = [seconds(work, budget=0.4) for work in works]
    for _ in range(2):
        best = [
            min(time, seconds(work, budget=0.4)) if time < 1 else time
            for time, work in zip(best, works, strict=True)
        ]
    return best


def duration(value):
    return f"{value:.2f} s" if value >= 1 else f"{value * 1e3:.3g} ms"


def times(ratio):
    """The peer's time over ours, in words."""
    if 1 / 1.05 < ratio < 1.05:
        return "level"
    factor = max(ratio, 1 / ratio)
    return f"{factor:,.{int(factor < 9.95)}f} times {'faster' if ratio > 1 else 'slower'}"


def header(title, *columns):
    print(f"\n{title}\n")
    row(*columns)
    print("|---" * len(columns) + "|")


def row(*cells):
    texts = (f"{cell:.3f}" if isinstance(cell, float) else str(cell) for cell in cells)
    print("| " + " | ".join(texts) + " |", flush=True)
