"""Buys: the second that Snakemake would wait after the last job of every build.

Whenever it starts a job, the scheduler sets a timer to wake itself, and Python does not exit until
the last one has rung. As a daemon, the same timer rings at the same time but holds nothing up.
"""

import threading
from typing import Any

from snakemake.scheduling.job_scheduler import JobScheduler

from isingchain.pipeline.patches import expect


def apply(workflow: Any) -> None:
    def wake_later(self: Any, delay: float) -> None:
        timer = threading.Timer(delay, self._open_jobs.release)
        timer.daemon = True
        timer.start()

    expect(JobScheduler, "_schedule_reevalutation", "self", "delay")
    JobScheduler._schedule_reevalutation = wake_later
