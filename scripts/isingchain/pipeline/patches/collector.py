"""Spares a build most of Python's garbage collections."""

import atexit
import gc


def collect_garbage_rarely() -> None:
    """With numba or matplotlib loaded they take a fifth of the time, and a second at exit."""
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)
