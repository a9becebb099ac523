import gc

from hypothesis import settings
from threadpoolctl import threadpool_limits

settings.register_profile("seeded", derandomize=True, database=None, deadline=None, max_examples=30)
settings.load_profile("seeded")


def pytest_collection_modifyitems(items):
    """One process makes the shared build at once, so that the other never waits for it."""
    items.sort(key=lambda item: "built" not in getattr(item, "fixturenames", ()))


def pytest_collection_finish():
    """The tests share the cores, and would spend a twelfth of their time on these two things."""
    threadpool_limits(1, "blas")  # the oracles' threads would spin; test_blas.py sets its own
    gc.freeze()  # the libraries hold no garbage
    gc.set_threshold(100_000)
