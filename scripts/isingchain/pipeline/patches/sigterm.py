"""Buys: no hang on a second SIGTERM, which `make` passes on to Snakemake under `timeout`.

Snakemake's handler takes locks, and hangs if it interrupts code that holds one, such as itself.
The same handler now runs in a thread.
"""

import _thread
from typing import Any

from snakemake.scheduling.job_scheduler import JobScheduler

from isingchain.pipeline.patches import expect

_exit_gracefully = expect(JobScheduler, "exit_gracefully", "self", "args")


def apply(workflow: Any) -> None:
    def exit_gracefully(self: Any, *args: Any) -> None:
        _thread.start_new_thread(_exit_gracefully, (self,))  # `threading` takes locks too

    JobScheduler.exit_gracefully = exit_gracefully
