"""Holds BLAS to one thread while a solver runs.

The solvers multiply many small matrices. More threads gain nothing there, and they spin while they
wait, which makes two solvers on one machine many times slower than one.
"""

import functools
import threading
from collections.abc import Callable
from contextlib import ExitStack
from typing import Any, ParamSpec, TypeVar

from threadpoolctl import ThreadpoolController

P = ParamSpec("P")
R = TypeVar("R")


class _Limit:
    """The number of threads belongs to the process, so the last call to end restores it."""

    def __init__(self) -> None:
        self._calls = 0
        self._lock = threading.Lock()
        self._restore = ExitStack()

    def __enter__(self) -> None:
        with self._lock:
            if not self._calls:
                self._restore.enter_context(_libraries().limit(limits=1, user_api="blas"))
            self._calls += 1

    def __exit__(self, *error: object) -> None:
        with self._lock:
            self._calls -= 1
            if not self._calls:
                self._restore.close()


_limit = _Limit()


def one_blas_thread(solver: Callable[P, R]) -> Callable[P, R]:
    @functools.wraps(solver)
    def limited(*arguments: P.args, **keywords: P.kwargs) -> R:
        with _limit:
            return solver(*arguments, **keywords)

    return limited


@functools.cache
def _libraries() -> Any:
    import scipy.linalg  # noqa: F401  SciPy has a BLAS of its own, which must be loaded to be found

    return ThreadpoolController()
