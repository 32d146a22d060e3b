"""Split work into blocks, run them on threads, and show a progress bar."""

import math
import threading
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass
from functools import cache
from typing import TypeVar

import joblib
import numpy as np

from .blas import one_blas_thread
from .typing import Array

Item = TypeVar("Item")
Result = TypeVar("Result")

# Costs are counted in steps of about a nanosecond. Compiled code does not see Ctrl-C,
# so no block may run long.
BLOCK_STEPS = 50e6
# Work of a few milliseconds is done before new threads have paid for their start.
_STEPS_WORTH_THREADS = 4e6
# Handing a thread less than a millisecond of work costs more than it evens out.
_STEPS_WORTH_A_BLOCK = 1e6
# A block holds at most a megabyte of floats, so that it stays in the processor's cache.
_BLOCK_VALUES = 2**17

_THREAD_NAME = "skdepth-worker"
_cpu_count = cache(joblib.cpu_count)


@dataclass(frozen=True)
class Workers:
    """Runs a function on consecutive slices of ``range(n_items)``.

    joblib says what ``n_jobs`` means. The threads are plain ones that end with the
    call, so forking is safe; joblib's own pool polls every 10 ms, which is longer than
    most of our calls take.
    """

    n_jobs: int | None = None
    verbose: bool = False
    label: str = ""

    def map(
        self, work: Callable[[slice], Result], n_items: int, *, cost: float, size: int = 1
    ) -> Iterator[Result]:
        """Yield the results in order.

        ``cost`` is the steps that one item takes, and ``size`` the number of values
        that ``work`` holds in memory for it.
        """
        n_threads = self._n_threads() if n_items * cost >= _STEPS_WORTH_THREADS else 1
        fill = max(cost / BLOCK_STEPS, size / _BLOCK_VALUES)
        rounds = max(1, math.ceil(n_items * fill / n_threads))
        if n_threads > 1:  # several blocks each, so that threads end at about the same time
            rounds = max(rounds, int(min(4, n_items * cost / _STEPS_WORTH_A_BLOCK / n_threads)))
        n_blocks = rounds * n_threads
        step = max(1, math.ceil(n_items / n_blocks))
        blocks = [slice(i, min(i + step, n_items)) for i in range(0, n_items, step)]
        return self._run(work, blocks, n_threads)

    def rows(
        self, work: Callable[[slice], Array], n_items: int, *, cost: float, size: int = 1
    ) -> Array:
        """As ``map``, with the results joined along their first axis."""
        if n_items == 1 and not self.verbose:
            return work(slice(0, 1))
        joined, start = np.empty(0), 0
        for block in self.map(work, n_items, cost=cost, size=size):
            if start == 0:
                joined = np.empty((n_items, *block.shape[1:]), block.dtype)
            joined[start : start + len(block)] = block
            start += len(block)
        return joined

    def each(
        self, work: Callable[[Item], Result], items: Sequence[Item], *, cost: float
    ) -> list[Result]:
        """Call ``work`` on each item, where ``work`` can use threads itself.

        Short items run side by side, each on one thread. Long ones run one after another, so
        that each can use all the threads.
        """
        n_threads = self._n_threads() if len(items) * cost >= _STEPS_WORTH_THREADS else 1
        if n_threads == 1 or cost > BLOCK_STEPS or self.verbose:
            return [work(item) for item in items]
        with one_blas_thread():
            return list(_threaded(work, items, n_threads))

    def stream(self, work: Callable[[Item], Result], items: Sequence[Item]) -> Iterator[Result]:
        """Yield ``work(item)`` for each item in order, where the caller has chosen the blocks."""
        return self._run(work, items, self._n_threads() if len(items) > 1 else 1)

    def _run(
        self, work: Callable[[Item], Result], items: Sequence[Item], n_threads: int
    ) -> Iterator[Result]:
        results = map(work, items) if n_threads == 1 else _threaded(work, items, n_threads)
        if self.verbose:
            from tqdm.auto import tqdm

            return iter(tqdm(results, desc=self.label, total=len(items), unit="block"))
        return results

    def _n_threads(self) -> int:
        if threading.current_thread().name.startswith(_THREAD_NAME):
            return 1
        return max(1, min(joblib.effective_n_jobs(self.n_jobs), _cpu_count()))


def _threaded(
    work: Callable[[Item], Result], blocks: Sequence[Item], n_threads: int
) -> Iterator[Result]:
    pool = ThreadPoolExecutor(n_threads, _THREAD_NAME)
    pending: deque[Future[Result]] = deque()
    try:
        for block in blocks:
            pending.append(pool.submit(work, block))
            if len(pending) > 2 * n_threads:  # results must not pile up in memory
                yield pending.popleft().result()
        while pending:
            yield pending.popleft().result()
    finally:
        pool.shutdown(cancel_futures=True)
