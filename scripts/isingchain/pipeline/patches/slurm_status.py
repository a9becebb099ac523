"""Tells the Slurm plugin truly how each job stands, so that no build waits for ever.

The plugin (2.8) does not recognise sacct's "CANCELLED by 1000", loses every job when a query
fails, and waits for a job that Slurm has forgotten. Its query is replaced by the one here.
"""

import os
import subprocess
import sys
import time
from collections.abc import AsyncIterator
from typing import Any

from isingchain.pipeline.receipt import has_outputs
from isingchain.pipeline.patches.reruns import is_own

_FAILED = {"BOOT_FAIL", "CANCELLED", "DEADLINE", "FAILED", "NODE_FAIL", "OUT_OF_MEMORY", "TIMEOUT"}
_QUEUE = ["squeue", "--all", "--array", "--noheader", "--states=all", "--format=%i|%T"]
_ACCOUNTS = ["sacct", "--allclusters", "--allocations", "--noheader", "--parsable2"]
_PATIENCE = 60  # seconds for one query


def watch_slurm_jobs() -> None:
    plugin: Any = sys.modules.get("snakemake_executor_plugin_slurm")
    if plugin is None or hasattr(plugin.Executor, "_missing_since"):
        return
    check_active_jobs = plugin.Executor.check_active_jobs

    async def check(executor: Any, jobs: list[Any]) -> AsyncIterator[Any]:
        states = _states(executor, jobs) if jobs else {}

        async def query(*ignored: Any) -> tuple[dict[str, str], float]:
            return states, 0.0

        plugin.query_job_status = query
        async for still_active in check_active_jobs(executor, jobs):
            yield still_active

    plugin.Executor.check_active_jobs = check
    plugin.Executor._missing_since = {}
    plugin.get_min_job_age = lambda: sys.maxsize  # or it would turn to sacct, which may not work


def _states(executor: Any, jobs: list[Any]) -> dict[str, str]:
    """By job id. The plugin keeps waiting for a job that is not listed."""
    run = [f"--name={executor.run_uuid}"]
    clusters = ",".join(executor._submitted_job_clusters)
    queue = _ask([*_QUEUE, *run, *([f"--clusters={clusters}"] if clusters else [])])
    if queue is None:  # the controller does not answer, which says nothing about the jobs
        return {}
    gone = [job.external_jobid for job in jobs if job.external_jobid not in queue]
    query = [*_ACCOUNTS, "--format=JobID,State", *run, f"--jobs={','.join(gone)}"]
    accounts = (gone and _ask(query)) or {}

    states = {}
    for submitted in jobs:
        number, job = submitted.external_jobid, submitted.job
        state = queue.get(number) or accounts.get(number, "")
        if number in queue and state not in _FAILED:
            states[number] = state
        elif state == "COMPLETED" or (is_own(job) and has_outputs(job)):
            states[number] = "COMPLETED"
        elif state in _FAILED:
            states[number] = state
        else:  # forgotten, but a shared file system may not show its files yet
            since = executor._missing_since.setdefault(number, time.monotonic())
            if time.monotonic() - since >= executor.workflow.execution_settings.latency_wait:
                states[number] = "FAILED"
    return states


def _ask(command: list[str]) -> dict[str, str] | None:
    # A filter such as SQUEUE_PARTITION in the user's shell would hide jobs.
    environment = {k: v for k, v in os.environ.items() if not k.startswith(("SQUEUE_", "SACCT_"))}
    try:
        answer = subprocess.check_output(
            command, env=environment, text=True, stderr=subprocess.DEVNULL, timeout=_PATIENCE
        )
    except (OSError, subprocess.SubprocessError):
        return None
    rows = (line.partition("|") for line in answer.splitlines())
    return {number.strip(): state.split()[0] for number, _, state in rows if state.strip()}
