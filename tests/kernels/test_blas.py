"""A fit leaves BLAS with the threads that it had, whatever else goes on meanwhile."""

from concurrent.futures import ThreadPoolExecutor
from itertools import permutations

import pytest
from threadpoolctl import ThreadpoolController

from skdepth._core.blas import one_blas_thread

BLAS = ThreadpoolController().select(user_api="blas")


def n_threads():
    return {library["num_threads"] for library in BLAS.info()}


@pytest.fixture(autouse=True)
def two_threads():
    with BLAS.limit(limits=2):
        if n_threads() != {2}:
            pytest.skip("this BLAS has no threads to limit")
        yield


def test_the_limit_holds_until_the_outer_fit_ends():
    with one_blas_thread():
        with one_blas_thread():
            assert n_threads() == {1}
        assert n_threads() == {1}
    assert n_threads() == {2}


@pytest.mark.parametrize("limit", [one_blas_thread, lambda: BLAS.limit(limits=1)])
@pytest.mark.parametrize("turns", sorted(set(permutations("aabb"))), ids="".join)
def test_a_fit_in_a_thread_may_overlap_another_limit_in_any_way(limit, turns):
    def steps(context):
        with context():
            yield

    here, there = steps(limit), steps(one_blas_thread)
    with ThreadPoolExecutor(1) as thread:
        for turn in turns:
            next(here, None) if turn == "a" else thread.submit(next, there, None).result()
    assert n_threads() == {2}
