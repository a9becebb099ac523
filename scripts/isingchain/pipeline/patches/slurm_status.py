"""Buys: a build on Slurm that never waits for ever.

The plugin does not recognise sacct's "CANCELLED by 1000", loses every job when a query fails, and
waits for a job that Slurm has forgotten. Its query is replaced by the one here, which believes
Slurm. The only other proof of success is a shard whose checksum holds.
"""

import os
import subprocess
import sys
import time
from collections.abc import AsyncIterator
from importlib.metadata import version
from typing import Any

from isingchain.pipeline.patches import Unexpected, expect
from isingchain.pipeline.patches.reading import makes_shards, uses_a_cluster
from isingchain.storage.checked_json import is_whole

TESTED_PLUGIN = "2.8"

_FAILED = {"BOOT_FAIL", "CANCELLED", "DEADLINE", "FAILED", "NODE_FAIL", "OUT_OF_MEMORY", "TIMEOUT"}
_ALIVE = {"COMPLETING", "CONFIGURING", "PENDING", "REQUEUED", "RESIZING", "RUNNING", "SUSPENDED"}
_QUEUE = ["squeue", "--all", "--array", "--noheader", "--states=all", "--format=%i|%T"]
_ACCOUNTS = ["sacct", "--allclusters", "--allocations", "--noheader", "--parsable2"]
_PATIENCE = 60  # seconds for one query

_missing_since: dict[str, float] = {}  # by job id


def apply(workflow: Any) -> None:
    plugin: Any = sys.modules.get("snakemake_executor_plugin_slurm")
    if plugin is None or not uses_a_cluster(workflow):
        return
    if plugin.Executor.check_active_jobs.__module__ == __name__:  # by an earlier module
        return
    installed = version("snakemake-executor-plugin-slurm")
    if not installed.startswith(f"{TESTED_PLUGIN}."):
        raise Unexpected(f"it is tested with the Slurm plugin {TESTED_PLUGIN}, not {installed}")
    check_active_jobs = expect(plugin.Executor, "check_active_jobs", "self", "active_jobs")
    expect(plugin, "query_job_status", "command", "logger")
    expect(plugin, "get_min_job_age")

    async def check(executor: Any, jobs: list[Any]) -> AsyncIterator[Any]:
        states = job_states(executor, jobs) if jobs else {}

        async def query(*ignored: Any) -> tuple[dict[str, str], float]:
            return states, 0.0

        plugin.query_job_status = query
        async for still_active in check_active_jobs(executor, jobs):
            yield still_active

    plugin.Executor.check_active_jobs = check
    plugin.get_min_job_age = lambda: sys.maxsize  # or it would turn to sacct, which may not work


def job_states(executor: Any, jobs: list[Any]) -> dict[str, str]:
    """By job id. The plugin keeps waiting for a job that is not listed."""
    run = [f"--name={executor.run_uuid}"]
    clusters = ",".join(executor._submitted_job_clusters)
    queue = _ask([*_QUEUE, *run, *([f"--clusters={clusters}"] if clusters else [])])
    gone = [job.external_jobid for job in jobs if job.external_jobid not in (queue or {})]
    query = [*_ACCOUNTS, "--format=JobID,State", *run, f"--jobs={','.join(gone)}"]
    accounts = (gone and _ask(query)) or {}
    known = {job: s for job, s in accounts.items() if s in {"COMPLETED", *_FAILED, *_ALIVE}}
    known |= queue or {}

    states = {}
    for submitted in jobs:
        number = submitted.external_jobid
        # A controller that does not answer says nothing about its jobs.
        forgotten = number not in known and queue is not None
        if not forgotten:
            _missing_since.pop(number, None)
        if (forgotten or known.get(number) in _FAILED) and _left_whole_shards(submitted.job):
            states[number] = "COMPLETED"
        elif number in known:
            states[number] = known[number]
        elif forgotten:  # a shared file system may not show its shard yet
            since = _missing_since.setdefault(number, time.monotonic())
            if time.monotonic() - since >= executor.workflow.execution_settings.latency_wait:
                states[number] = "FAILED"
    return states


def _left_whole_shards(job: Any) -> bool:
    return not job.is_group() and makes_shards(job.rule) and all(map(is_whole, job.output))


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
