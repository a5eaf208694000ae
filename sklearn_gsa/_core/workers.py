"""Running tasks that share one large object, on whichever joblib backend is active.

That is threads, unless the user chooses processes or Dask. The kernels release the GIL.
"""

import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from functools import cache
from itertools import islice
from typing import Any, TypeVar

from joblib import Parallel, delayed, effective_n_jobs
from joblib.parallel import get_active_backend
from threadpoolctl import ThreadpoolController

Result = TypeVar("Result")

_lock = threading.Lock()


class Workers:
    """Calls ``function(shared, *task)`` for many tasks, with one BLAS thread in each worker."""

    def __init__(self, shared: object, n_jobs: int | None) -> None:
        backend, _ = get_active_backend(prefer="threads")
        self._on_threads = type(backend).__name__ == "ThreadingBackend"
        on_dask = type(backend).__name__ == "DaskDistributedBackend"
        self._streams = backend.supports_return_generator
        # Inside a parallel GridSearchCV the cores are taken already.
        nested = _in_dask_worker() if on_dask else backend.nesting_level
        self.count = 1 if nested else effective_n_jobs(n_jobs)
        self._shared = shared
        if on_dask and self.count > 1:
            self._shared, self._claims = _publish(shared, backend.client)

    def map(self, function: Callable[..., Result], tasks: Iterable[tuple]) -> Iterator[Result]:
        """Yield the results in the order of the tasks."""
        calls = (delayed(_call)(function, self._shared, *task) for task in tasks)
        with one_blas_thread():
            if self.count == 1:
                yield from (call(*arguments) for call, arguments, _ in calls)
            elif self._on_threads:
                yield from _in_threads(calls, self.count)
            elif self._streams:
                yield from Parallel(self.count, return_as="generator", batch_size=1)(calls)
            else:
                yield from _in_rounds(calls, self.count)


def _in_rounds(calls: Iterator[tuple], n_workers: int) -> Iterator[Any]:
    """Serve a backend that returns only whole lists, as "multiprocessing" does, a few at a time."""
    with Parallel(n_workers, batch_size=1) as parallel:
        while some := list(islice(calls, 8 * n_workers)):
            yield from parallel(some)


def _in_threads(calls: Iterable[tuple], n_threads: int) -> Iterator[Any]:
    """Do what joblib's threading backend does, without its 10 ms naps: a tenth of a quick fit."""
    pool, running = ThreadPoolExecutor(n_threads), deque[Future]()
    try:
        for function, arguments, _ in calls:
            running.append(pool.submit(function, *arguments))
            if len(running) > 2 * n_threads:
                yield running.popleft().result()
        while running:
            yield running.popleft().result()
    finally:
        pool.shutdown(wait=False, cancel_futures=True)


@contextmanager
def one_blas_thread() -> Iterator[None]:
    """Hold BLAS to one thread.

    The limit is usually the whole process's, and threadpoolctl lets only one thread set it. So a
    thread that finds it in place leaves it alone, and the thread that set it lifts it.
    """
    with ExitStack() as stack:
        with _lock:
            if any(library["num_threads"] != 1 for library in _blas().info()):
                stack.enter_context(_blas().limit(limits=1))
        yield


@cache
def _blas() -> ThreadpoolController:
    return ThreadpoolController().select(user_api="blas")  # Finding the libraries is slow.


def _call(function: Callable[..., Result], shared: Any, *task: object) -> Result:
    # joblib runs tasks in this process if a Dask cluster is down to one core.
    if type(shared).__name__ == "Future":
        shared = shared.result()
    with one_blas_thread():
        return function(shared, *task)


class _Parcel:
    """Keeps Dask from searching the contents for tasks."""

    def __init__(self, contents: object) -> None:
        self.contents = contents

    def unpack(self) -> object:
        return self.contents


def _publish(shared: object, client: Any) -> tuple[object, list]:
    """Make `shared` the result of a Dask task. Return its future, and claims that keep its copies.

    joblib would scatter it for each call, and scattered data die with their worker. A task's
    result goes to each worker once, and the scheduler can make it again.
    """
    import dask

    with dask.config.set({"distributed.admin.large-graph-warning-threshold": "1 PB"}):
        future = client.submit(_Parcel.unpack, _Parcel(shared), pure=False)
    # Dask keeps one copy for each task that waits for it. These wait for a resource that no worker
    # has, so the copies outlast the pauses between rounds.
    never = {"resources": {"sklearn-gsa-claim": 1}, "pure": False}
    return future, [client.submit(id, future, **never) for _ in client.nthreads()]


def _in_dask_worker() -> bool:
    from distributed import get_worker

    try:
        get_worker()
    except ValueError:
        return False
    return True
