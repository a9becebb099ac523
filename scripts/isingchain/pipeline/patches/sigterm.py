"""Lets Snakemake survive a second SIGTERM, which `make` passes on to it under `timeout`.

Its handler takes locks, and hangs if it interrupts code that holds one, such as itself.
"""

import _thread
from typing import Any

from snakemake.scheduling.job_scheduler import JobScheduler

_exit_gracefully = JobScheduler.exit_gracefully


def handle_sigterm_in_a_thread() -> None:
    def handler(scheduler: Any, *ignored: Any) -> None:
        _thread.start_new_thread(_exit_gracefully, (scheduler,))  # `threading` takes locks too

    JobScheduler.exit_gracefully = handler
