import operator
import threading

import numpy as np
import pytest
from joblib import Parallel, delayed, parallel_config
from threadpoolctl import threadpool_info, threadpool_limits

from sklearn_gsa._core.workers import Workers


def blas_threads(*_):
    return {pool["num_threads"] for pool in threadpool_info() if pool["user_api"] == "blas"}


def test_workers_hold_blas_to_one_thread_and_give_it_back():
    with threadpool_limits(2, user_api="blas"):
        before = blas_threads()
        assert set().union(*Workers(np.eye(2), 2).map(blas_threads, [()] * 20)) == {1}
        assert blas_threads() == before


def threads_used():
    used = Workers(None, 4).map(lambda _: threading.get_ident(), [()] * 8)
    return set(used) - {threading.get_ident()}


def test_workers_inside_a_parallel_call_start_no_more_threads():
    assert threads_used()
    for backend in ("threading", "loky"):
        assert Parallel(2, backend=backend)(delayed(threads_used)() for _ in "ab") == [set(), set()]


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_backend_that_cannot_stream_gives_the_results_in_order():
    with parallel_config(backend="multiprocessing"):
        results = list(Workers(3, 2).map(operator.mul, [(k,) for k in range(40)]))
    assert results == list(range(0, 120, 3))
