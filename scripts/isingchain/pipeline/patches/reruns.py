"""Buys: a rule that opts in reruns by its receipt, and a finished shard is never scheduled.

Snakemake judges by file dates, by its metadata and by flags such as --rerun-triggers. It keeps a
table that was edited by hand, and a wrong clock or a personal profile can keep a stale one or
block the build. It has no hook for another judgement, so its graph of jobs gets a subclass.

Only jobs that turn ordinary files into ordinary files are judged here. One with `temp()`,
`directory()` or any other flag is left to Snakemake, and so is all that depends on it.
"""

import os
from pathlib import Path
from typing import Any

import snakemake.workflow
from snakemake.dag import DAG
from snakemake.jobs import Reason
from snakemake.persistence import PersistenceBase

from isingchain.pipeline.patches import Unexpected, expect
from isingchain.pipeline.patches.reading import makes_shards, opts_in
from isingchain.pipeline.receipt import Receipt
from isingchain.storage.checked_json import is_whole


def apply(workflow: Any) -> None:
    expect(DAG, "update_needrun", "self", "create_inventory")
    expect(DAG, "incomplete_files", "self")
    expect(DAG, "check_output_mtime", "self", "job", "expanded_output")
    expect(DAG, "register_running", "self", "jobs")
    expect(DAG, "finish", "self", "job", "update_checkpoint_dependencies")
    expect(PersistenceBase, "_params", "self", "job")
    expect(PersistenceBase, "_software_stack_hash", "self", "job")
    if snakemake.workflow.DAG not in (DAG, _ReceiptDAG):
        raise Unexpected("snakemake.workflow.DAG has changed")
    snakemake.workflow.DAG = _ReceiptDAG


class _ReceiptReason(Reason):
    """Why a job runs. Dates and metadata are no reason."""

    outdated = False

    def __bool__(self) -> bool:
        needed = self.outdated or self.forced or self.missing_output or self.updated_input_run
        return bool(needed) and not self.finished

    def __str__(self) -> str:
        return "Out of date" if self.outdated else super().__str__()

    def clear(self) -> None:
        super().clear()
        self.outdated = False


class _ReceiptDAG(DAG):
    def __init__(self, *arguments: Any, **keywords: Any) -> None:
        self._seen: set[Any] = set()
        self._shards: set[Any] = set()
        self._receipts: dict[Any, Receipt] = {}
        super().__init__(*arguments, **keywords)

    async def update_needrun(self, create_inventory: bool = False) -> None:
        self._judge_new_jobs()
        await super().update_needrun(create_inventory)

    def _judge_new_jobs(self) -> None:
        for level in self.toposorted():
            for job in set(level) - self._seen:
                self._seen.add(job)
                if opts_in(job.rule):
                    self._judge(job)

    def _judge(self, job: Any) -> None:
        if makes_shards(job.rule):
            if self.workflow.storage_settings.all_temp:
                _drop_flag(job.output, "temp")
            if self._is_ordinary(job, {"update"}):
                self._shards.add(job)
                self._reason[job] = _ReceiptReason()
                if self.workflow.dag_settings.forceall:
                    self.omitforce.add(job)
            return
        if job.rule.name in self.workflow.workflow_settings.consider_ancient:
            _drop_flag(job.input, "ancient")
        if self._is_ordinary(job, {"report"}):
            self._receipts[job] = self._receipt_of(job)
            self._reason[job] = _ReceiptReason()
            self._reason[job].outdated = not self._receipts[job].holds()

    def _is_ordinary(self, job: Any, allowed_flags: set[str]) -> bool:
        return (
            bool(job.output)
            and not job.is_checkpoint
            and all(file.flags.keys() <= allowed_flags for file in job.output)
            and all(file.flags.keys() <= {"report"} for file in job.input)
            and not any(map(os.path.isdir, job.input))
            and all(map(self._is_judged, self._dependencies[job]))
        )

    def _is_judged(self, job: Any) -> bool:
        return job in self._receipts or job in self._shards

    def _receipt_of(self, job: Any) -> Receipt:
        memory = self.workflow.persistence
        names = list(job.input.items()), list(job.output.items())
        recipe = memory._params(job), memory._software_stack_hash(job), names
        return Receipt(recipe, list(job.input), list(job.output))

    async def incomplete_files(self) -> list[Any]:
        """A receipt or a shard's checksum tells whether a job that outlived its build finished."""
        self._judge_new_jobs()
        with_receipt = {file for job in self._receipts for file in job.output}
        shards = {file for job in self._shards for file in job.output}
        return [
            file
            for file in await super().incomplete_files()
            if not (file in with_receipt or (file in shards and is_whole(file)))
        ]

    async def check_output_mtime(self, job: Any, expanded_output: Any) -> None:
        if not self._is_judged(job):
            await super().check_output_mtime(job, expanded_output)

    def register_running(self, jobs: Any) -> None:
        """A shard that was forced by name is removed, or its script would find its work done."""
        super().register_running(jobs)
        for job in self._really_run(jobs):
            if job in self._shards and self.reason(job).forced:
                for file in job.output:
                    Path(file).unlink(missing_ok=True)

    async def finish(self, job: Any, update_checkpoint_dependencies: bool = True) -> Any:
        for finished in self._really_run([job]):
            if finished in self._receipts:
                self._receipts[finished].write()
        return await super().finish(job, update_checkpoint_dependencies)

    def _really_run(self, jobs: Any) -> list[Any]:
        if self.workflow.dryrun or self.workflow.touch:
            return []
        return [each for job in jobs for each in (job.jobs if job.is_group() else [job])]


def _drop_flag(files: Any, flag: str) -> None:
    for file in files:
        file.flags.pop(flag, None)
