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

_lock = threading.Lock()


def one_blas_thread(solver: Callable[P, R]) -> Callable[P, R]:
    @functools.wraps(solver)
    def limited(*arguments: P.args, **keywords: P.kwargs) -> R:
        with ExitStack() as limit:
            # Of calls that overlap, only the first may restore. A later one would restore the 1.
            with _lock:
                if any(library["num_threads"] != 1 for library in _blas().info()):
                    limit.enter_context(_blas().limit(limits=1))
            return solver(*arguments, **keywords)

    return limited


@functools.cache
def _blas() -> Any:
    import scipy.linalg  # noqa: F401  SciPy has a BLAS of its own, which must be loaded to be found

    return ThreadpoolController().select(user_api="blas")
