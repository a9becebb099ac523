"""What the Slurm patch makes of each answer of squeue and sacct."""

from types import SimpleNamespace as Fake

import pytest

from isingchain.pipeline.opt_in import NOTHING
from isingchain.pipeline.patches import slurm_status
from isingchain.storage.checked_json import write_checked


@pytest.mark.parametrize(
    ("queue", "accounts", "output", "state"),
    [
        ("FAILED", "FAILED", "any file", "FAILED"),
        ("", "CANCELLED by 0", "any file", "CANCELLED"),
        ("", None, "any file", "FAILED"),
        ("", "UNKNOWN", "any file", "FAILED"),
        ("", None, "cut shard", "FAILED"),
        ("", None, "shard", "COMPLETED"),
        ("TIMEOUT", None, "shard", "COMPLETED"),
        ("RUNNING", None, "shard", "RUNNING"),
        ("", "COMPLETED", "any file", "COMPLETED"),
        ("", "RUNNING", "any file", "RUNNING"),
        ("", "PENDING", "shard", "PENDING"),
        (None, None, "any file", None),
        (None, "COMPLETED", "any file", "COMPLETED"),
    ],
)
def test_the_state_of_a_job(tmp_path, monkeypatch, queue, accounts, output, state):
    """None is a command that fails, or a job that is still waited for."""
    for command, answer in (("squeue", queue), ("sacct", accounts)):
        line = "exit 1" if answer is None else f"echo '{answer and '7|'}{answer}'"
        (tmp_path / command).write_text(f"#!/bin/sh\n{line}\n")
        (tmp_path / command).chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path))
    file = tmp_path / "output"
    write_checked(file, "a shard", 1, {})
    if output == "cut shard":
        file.write_text(file.read_text()[:-5])
    params = {"rerun_on": NOTHING} if "shard" in output else {}
    rule = Fake(params=params, output=[Fake(flags={"update": True})])
    job = Fake(external_jobid="7", job=Fake(rule=rule, output=[file], is_group=lambda: False))
    workflow = Fake(execution_settings=Fake(latency_wait=0))
    executor = Fake(run_uuid="run", _submitted_job_clusters=[], workflow=workflow)
    assert slurm_status.job_states(executor, [job]).get("7") == state
