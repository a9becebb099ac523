import threading

import pytest
from threadpoolctl import threadpool_info, threadpool_limits

import isingchain as ic
from isingchain.exact.blas import one_blas_thread


def blas_threads():
    return {each["num_threads"] for each in threadpool_info() if each["user_api"] == "blas"}


@pytest.fixture(autouse=True)
def three_threads():
    one_blas_thread(print)()  # loads every BLAS
    with threadpool_limits(3, "blas"):
        yield


class Spy(ic.Chain):
    """Notes the threads whenever a solver looks at it."""

    seen = set()  # noqa: RUF012

    @property
    def reservoirs(self):
        self.seen.update(blas_threads())
        return super().reservoirs


@pytest.mark.parametrize(
    ("solver", "arguments"),
    [
        ("stationary_distribution", []),
        ("exact_entropy", [1]),
        ("current_distribution", [1]),
        ("cumulant_generating_function", [0.5]),
        ("rate_function", [0.5]),
        ("current_cumulants", []),
    ],
)
def test_a_solver_has_one_thread_and_gives_the_others_back(solver, arguments):
    Spy.seen.clear()
    getattr(ic, solver)(Spy(3), *arguments)
    assert Spy.seen == {1}
    assert blas_threads() == {3}
    with pytest.raises(ic.InputError):
        getattr(ic, solver)("no system", *arguments)
    assert blas_threads() == {3}


def test_calls_may_overlap_and_end_in_any_order():
    entered, release = threading.Event(), threading.Event()

    @one_blas_thread
    def wait():
        entered.set()
        release.wait()

    first = threading.Thread(target=wait)
    first.start()
    entered.wait()

    @one_blas_thread
    def outlast():
        release.set()
        first.join()
        return blas_threads()

    assert outlast() == {1}
    assert blas_threads() == {3}
