"""Running tasks that share one large object, on whichever joblib backend is active."""

import threading
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any, TypeVar

from joblib import Parallel, delayed, effective_n_jobs
from joblib.parallel import get_active_backend
from threadpoolctl import ThreadpoolController

Result = TypeVar("Result")


class Workers:
    """Calls ``function(shared, *task)`` for many tasks, with one BLAS thread in each worker."""

    def __init__(self, shared: object, n_jobs: int | None) -> None:
        backend, _ = get_active_backend(prefer="threads")
        # Inside a parallel GridSearchCV the cores are taken already.
        self.count = 1 if backend.nesting_level else effective_n_jobs(n_jobs)
        self._shared = shared
        if self.count > 1 and type(backend).__name__ == "DaskDistributedBackend":
            # joblib would scatter it anew for each call, and scattered data die with their worker.
            # A task's result goes to each worker once, and the scheduler can make it again.
            self._shared = backend.client.submit(_unwrap, _Opaque(shared), pure=False)

    def map(self, function: Callable[..., Result], tasks: Iterable[tuple]) -> Iterator[Result]:
        """Yield the results in the order of the tasks."""
        if self.count == 1:
            return (_call(function, self._shared, *task) for task in tasks)
        parallel = Parallel(self.count, prefer="threads", return_as="generator", batch_size=1)
        return parallel(delayed(_call)(function, self._shared, *task) for task in tasks)


class _Opaque:
    def __init__(self, content: object) -> None:
        self.content = content


def _unwrap(wrapper: _Opaque) -> object:
    return wrapper.content


def _call(function: Callable[..., Result], *arguments: object) -> Result:
    with one_blas_thread():
        return function(*arguments)


_lock = threading.Lock()
_holders: list[Any] = []


@contextmanager
def one_blas_thread() -> Iterator[None]:
    """Hold BLAS to one thread. The limit is the process's, so the last thread out lifts it."""
    with _lock:
        _holders.append(_holders[0] if _holders else _blas().limit(limits=1))
    try:
        yield
    finally:
        with _lock:
            limit = _holders.pop()
            if not _holders:
                limit.restore_original_limits()


@cache
def _blas() -> ThreadpoolController:
    return ThreadpoolController().select(user_api="blas")  # Finding the libraries is slow.
