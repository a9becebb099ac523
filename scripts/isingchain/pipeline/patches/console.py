"""Buys: a forecast and a progress bar in place of some twenty lines for each job.

It is a filter on Snakemake's console. It hides only what it knows to be routine, or to be about a
job that opts in, so all else is shown. The log in .snakemake/log keeps every detail.
"""

import logging
import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

from snakemake.common import NOTHING_TO_BE_DONE_MSG
from snakemake.dag import DAG
from snakemake.logging import logger
from snakemake.workflow import Workflow
from snakemake_interface_logger_plugins.common import LogEvent

from isingchain.pipeline.console import Progress, failure, say
from isingchain.pipeline.forecast import USUAL_SECONDS, Forecast, Work, in_words
from isingchain.pipeline.patches import expect
from isingchain.pipeline.patches.reading import is_module, makes_shards, opts_in

Closing = Callable[[set[str]], list[str]]  # from the files of the build to its last lines

_KINDS = {".csv": "table", ".png": "figure"}
_ROUTINE_EVENTS = (LogEvent.WORKFLOW_STARTED, LogEvent.RESOURCES_INFO, LogEvent.JOB_STARTED)
_ROUTINE = re.compile(
    r"Building DAG|Using shell|Conda environments: ignored|Select jobs to|Shutting down"
    r"|SLURM run ID|Job \d+ has been submitted|Cleaning up SLURM log"
)
_SAID_BY_A_FAILURE = re.compile("Exiting because a job|At least one job did not")


def apply(workflow: Any, heading: str, closing: Closing) -> None:
    expect(DAG, "needrun_jobs", "self", "exclude_finished")
    expect(Workflow, "log_workflow_runtime", "self")
    output = workflow.output_settings
    if output.verbose or output.quiet or output.debug_dag:
        return
    for handler in logger.handlers:
        if handler.name != "DefaultStreamHandler":
            continue  # a log file, or a console that the user has chosen
        if any(isinstance(each, _Announcer) for each in handler.filters):
            continue
        if is_module(workflow):
            handler.addFilter(_Announcer(workflow, "In the modules:"))
        elif output.dryrun or output.printshellcmds:
            handler.addFilter(_Announcer(workflow, heading))
        else:
            handler.addFilter(_Console(workflow, heading, closing))


class _Announcer(logging.Filter):
    """Hides nothing, and adds the forecast after Snakemake's list of jobs."""

    def __init__(self, workflow: Any, heading: str) -> None:
        self._workflow = workflow
        self._heading = heading
        self._forecast: Forecast | None = None

    def filter(self, record: logging.LogRecord) -> bool:
        try:
            return self._shows(str(record.msg), getattr(record, "event", None), vars(record))
        except Exception:  # whatever the record is, it must neither be lost nor fail the build
            return True

    def _shows(self, text: str, event: Any, fields: dict[str, Any]) -> bool:
        if self._workflow.dryrun:
            if text.startswith("This was a dry-run"):
                print(*self._announcement(), sep="\n", flush=True)
        elif event == LogEvent.RUN_INFO and self._forecast is None:
            say(*self._announcement())
        return True

    def _announcement(self) -> list[str]:
        self._forecast = _forecast_of(self._workflow)
        return [self._heading, *self._forecast.announcement()] if self._forecast.jobs else []


class _Console(_Announcer):
    def __init__(self, workflow: Any, heading: str, closing: Closing) -> None:
        super().__init__(workflow, heading)
        self._closing = closing
        self._progress: Progress | None = None
        self._building = False
        self._alone = True  # no other rule has a job to run
        self._failed: set[int] = set()
        self._interrupted = False
        self._endings: dict[int, str] = {}  # by the thread that will report the failed job

    def _shows(self, text: str, event: Any, fields: dict[str, Any]) -> bool:
        self._building |= event == LogEvent.WORKFLOW_STARTED
        if not self._building:
            return True
        if event == LogEvent.RUN_INFO and self._forecast is None:
            self._begin()
        if text == NOTHING_TO_BE_DONE_MSG and any(opts_in(j.rule) for j in self._workflow.dag.jobs):
            say(text, *self._last_lines())
            return False
        if self._forecast is None:
            return not _is_routine(text, event)
        if self._progress is None:  # none of the jobs is ours
            return True
        if self._replaces(self._forecast, self._progress, text, event, fields):
            return False
        self._progress.make_room()
        return True

    def _begin(self) -> None:
        say(*self._announcement())
        jobs = self._workflow.dag.needrun_jobs()
        self._alone = all(opts_in(job.rule) or job.is_norun for job in jobs)
        if self._forecast and self._forecast.jobs:
            self._progress = Progress(self._forecast)

    def _replaces(
        self, forecast: Forecast, progress: Progress, text: str, event: Any, fields: dict[str, Any]
    ) -> bool:
        """Follows the build, and tells whether the record has been said in our words."""
        number: Any = fields.get("jobid", fields.get("job_id"))
        ours = self._alone or number in forecast.jobs
        if event == LogEvent.JOB_STARTED:
            forecast.start(fields["jobs"])
        elif event == LogEvent.JOB_INFO:
            return ours and not fields["rule_msg"] and number is not None
        elif event == LogEvent.JOB_FINISHED:
            forecast.finish(fields["job_id"])
            self._failed.discard(number)  # a retry has worked
            return ours
        elif event == LogEvent.JOB_ERROR:
            self._failed.add(fields["jobid"])
            return self._reports_failure(forecast, fields)
        elif event == LogEvent.ERROR and "CalledProcessError" in text:
            return self._keeps_ending(forecast, text, fields["thread"])
        elif event in (LogEvent.RUN_INFO, LogEvent.PROGRESS):
            return self._alone
        elif text.startswith("Terminating processes"):
            progress.stop()
            self._interrupted = True
            say("Interrupted. Finished work is kept, and the same command carries on from it.")
            return True
        elif text.startswith("Complete log"):
            return not self._failed
        elif text.startswith("Elapsed time"):
            progress.stop()
            if forecast.finished == len(forecast.jobs) and not self._failed:
                say(f"Finished in {in_words(forecast.elapsed)}.", *self._last_lines())
            return True
        elif _SAID_BY_A_FAILURE.search(text):
            progress.stop()
            return self._interrupted or (bool(self._failed) and self._failed <= set(forecast.jobs))
        return _is_routine(text, event)

    def _keeps_ending(self, forecast: Forecast, text: str, thread: int) -> bool:
        """Snakemake reports how a process ended just before it names the job."""
        rules = (self._workflow.get_rule(forecast.jobs[job].rule) for job in list(forecast.running))
        if not any(f".{Path(rule.script).name}'" in text for rule in rules):
            return False
        self._endings[thread] = "".join(re.findall(r"died with .*|exit status \d+", text))
        return True

    def _reports_failure(self, forecast: Forecast, fields: dict[str, Any]) -> bool:
        ending = self._endings.pop(fields["thread"], "")
        if fields["jobid"] not in forecast.jobs:
            return False
        if forecast.running.pop(fields["jobid"], None) and not self._interrupted:
            logs = [log for log in fields["log"] if log]
            say(*failure(fields["rule_name"], logs, fields["rule_msg"] or ending))
        return True

    def _last_lines(self) -> list[str]:
        return self._closing({file for job in self._workflow.dag.jobs for file in job.output})


def _is_routine(text: str, event: Any) -> bool:
    return event in _ROUTINE_EVENTS or bool(_ROUTINE.match(text))


def _forecast_of(workflow: Any) -> Forecast:
    dag = workflow.dag
    ours = {job for job in dag.jobs if opts_in(job.rule)}
    needed = ours.intersection(dag.needrun_jobs(exclude_finished=False))
    return Forecast(
        {dag.jobid(job): _work_of(job) for job in needed},
        reused_shards=sum(makes_shards(job.rule) for job in ours - needed),
        cores=workflow.resource_settings.cores if workflow.local_exec else None,
    )


def _work_of(job: Any) -> Work:
    if makes_shards(job.rule):
        makes = ["shard"]
    elif job.wildcards:  # it makes a part of a table
        makes = []
    else:
        makes = [_KINDS[file[-4:]] for file in job.output if file[-4:] in _KINDS]
    seconds = job.resources.get("expected_seconds") or USUAL_SECONDS
    threads = max(job.threads, 1)  # Snakemake allows 0
    return Work(job.rule.name, seconds, threads, makes, job.resources.get("shortened_by"))
