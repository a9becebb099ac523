"""Makes Snakemake rerun this workflow's jobs by their receipts.

Snakemake's own judgement rests on file dates and on settings such as --rerun-triggers. A wrong
clock or a personal profile can then keep a stale table, block a build, or redo days of work.
It has no hook for another judgement, so its graph of jobs is replaced by a subclass. The rules
of a workflow that imports this one are left to Snakemake.
"""

from pathlib import Path
from typing import Any

import snakemake.api
import snakemake.workflow
from snakemake.dag import DAG
from snakemake.jobs import Reason

from isingchain.pipeline.receipt import Receipt, has_outputs, is_kept

_own_rules: set[str] = set()


def rerun_by_receipts(workflow: Any) -> None:
    """Call it after the last rule."""
    _own_rules.update(rule.name for rule in workflow.modifier.rules)
    snakemake.workflow.DAG = _ReceiptDAG


def is_own_rule(name: str) -> bool:
    return name in _own_rules


def is_own(job: Any) -> bool:
    return not job.is_group() and is_own_rule(job.rule.name) and bool(job.output)


class _ReceiptReason(Reason):
    outdated = False

    def __bool__(self) -> bool:
        needed = self.outdated or self.forced or self.missing_output or self.updated_input_run
        return bool(needed) and not self.finished

    def __str__(self) -> str:
        return "Out of date" if self.outdated else super().__str__()


class _ReceiptDAG(DAG):
    def __init__(self, *arguments: Any, **keywords: Any) -> None:
        self._receipts: dict[Any, Receipt] = {}
        super().__init__(*arguments, **keywords)
        self.workflow.dag_settings.trust_io_cache = False  # it may list files that are gone

    async def update_needrun(self, *arguments: Any, **keywords: Any) -> None:
        for level in self.toposorted():
            for job in filter(is_own, level):
                if not isinstance(self.reason(job), _ReceiptReason):
                    self._reason[job] = _ReceiptReason()
                    self._judge(job)
        await super().update_needrun(*arguments, **keywords)

    def _judge(self, job: Any) -> None:
        if is_kept(job):
            for file in job.output:
                file.flags.pop("temp", None)  # from --all-temp
            if self.workflow.dag_settings.forceall and has_outputs(job):
                self.omitforce.add(job)
            return
        for file in job.input:
            file.flags.pop("ancient", None)  # from --consider-ancient
        sources = self._dependencies[job]
        kept_inputs = {file for source in sources if is_kept(source) for file in source.output}
        receipt = self._receipts[job] = Receipt(job)
        self.reason(job).outdated = any(
            getattr(self.reason(source), "outdated", False) for source in sources
        ) or not receipt.holds(may_be_missing=kept_inputs)

    async def incomplete_files(self) -> list[Any]:
        """Outputs appear whole, so a shard that outlived its Snakemake is finished."""
        own = {file for job in filter(is_own, self.jobs) for file in job.output}
        return [file for file in await super().incomplete_files() if file not in own]

    async def check_output_mtime(self, job: Any, *arguments: Any) -> None:
        if not is_own(job):
            await super().check_output_mtime(job, *arguments)

    def register_running(self, jobs: Any) -> None:
        """Removes old outputs, so that a file proves success when a cluster forgets its job."""
        super().register_running(jobs)
        for job in self._really_run(jobs):
            for file in job.output:
                Path(file).unlink(missing_ok=True)

    async def finish(self, job: Any, *arguments: Any, **keywords: Any) -> Any:
        for finished in self._really_run([job]):
            self._receipts[finished].write()
        return await super().finish(job, *arguments, **keywords)

    def _really_run(self, jobs: Any) -> list[Any]:
        if self.workflow.dryrun or self.workflow.touch or not self.workflow.is_main_process:
            return []
        members = (each for job in jobs for each in (job.jobs if job.is_group() else [job]))
        return [job for job in members if job in self._receipts]
