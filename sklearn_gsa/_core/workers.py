"""Running tasks that share one large object, on whichever joblib backend is active."""

import threading
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager
from functools import cache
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
        on_dask = type(backend).__name__ == "DaskDistributedBackend"
        # Inside a parallel GridSearchCV the cores are taken already.
        nested = _in_dask_worker() if on_dask else backend.nesting_level
        self.count = 1 if nested else effective_n_jobs(n_jobs)
        self._shared = _publish(shared, backend.client) if on_dask and self.count > 1 else shared

    def map(self, function: Callable[..., Result], tasks: Iterable[tuple]) -> Iterator[Result]:
        """Yield the results in the order of the tasks."""
        with one_blas_thread():
            if self.count == 1:
                yield from (function(self._shared, *task) for task in tasks)
                return
            parallel = Parallel(self.count, prefer="threads", return_as="generator", batch_size=1)
            yield from parallel(delayed(_call)(function, self._shared, *task) for task in tasks)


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
    if (
        type(shared).__name__ == "Future"
    ):  # joblib runs tasks here if a cluster is down to one core.
        shared = shared.result()
    with one_blas_thread():
        return function(shared, *task)


class _Parcel:
    """Keeps Dask from searching the contents for tasks."""

    def __init__(self, contents: object) -> None:
        self.contents = contents

    def unpack(self) -> object:
        return self.contents


def _publish(shared: object, client: Any) -> object:
    """Make `shared` the result of a Dask task.

    joblib would scatter it for each call, and scattered data die with their worker. A task's
    result goes to each worker once, and the scheduler can make it again.
    """
    import dask

    with dask.config.set({"distributed.admin.large-graph-warning-threshold": "1 PB"}):
        return client.submit(_Parcel.unpack, _Parcel(shared), pure=False)


def _in_dask_worker() -> bool:
    from distributed import get_worker

    try:
        get_worker()
    except ValueError:
        return False
    return True
