"""A console for people: a forecast, the progress, the cause of a failure, and a closing word.

It is a filter on Snakemake's own console. The log in .snakemake/log keeps every detail, and
--verbose, --quiet or --logger leave the console to Snakemake.
"""

import logging
import re
import sys
import threading
from collections.abc import Callable
from pathlib import Path
from typing import Any

from snakemake.common import NOTHING_TO_BE_DONE_MSG
from snakemake.logging import logger
from snakemake_interface_logger_plugins.common import LogEvent
from tqdm import tqdm

from isingchain.pipeline.forecast import Forecast, in_words
from isingchain.pipeline.patches.reruns import is_own

Closing = Callable[[set[str]], list[str]]  # from the files of the build to its last lines

_WORTH_SHOWING = ("Will exit after", "Trying to restart", "Complete log")
_SAID_BY_THE_FAILURE = ("Exiting because a job", "At least one job did not")
_LINES_OF_A_LOG = 12


def install_console(workflow: Any, heading: str, notices: list[str], closing: Closing) -> None:
    if not workflow.is_main_process:
        return
    for notice in notices:
        logger.warning(notice)
    output = workflow.output_settings
    if output.verbose or output.quiet or output.debug_dag:
        return
    for handler in logger.handlers:
        if handler.name != "DefaultStreamHandler":
            continue
        if workflow.modifier.is_main_snakefile():
            kind = _DryRun if output.dryrun else _Console
            handler.addFilter(kind(workflow, heading, closing))
        elif not any(isinstance(each, _Guest) for each in handler.filters):
            handler.addFilter(_Guest(workflow))


class _Guest(logging.Filter):
    """For a module. The console is the importer's, so this only adds the forecast."""

    def __init__(self, workflow: Any) -> None:
        self._workflow, self._announced = workflow, False

    def filter(self, record: logging.LogRecord) -> bool:
        if getattr(record, "event", None) == LogEvent.RUN_INFO and not self._announced:
            self._announced, forecast = True, Forecast(self._workflow, only=is_own)
            if forecast.jobs:
                print("In the modules:", *forecast.announcement(), file=sys.stderr)
        return True


class _DryRun(logging.Filter):
    """Adds the forecast to Snakemake's list of jobs."""

    def __init__(self, workflow: Any, heading: str, closing: Closing) -> None:
        self._workflow, self._heading, self._closing = workflow, heading, closing

    def filter(self, record: logging.LogRecord) -> bool:
        if str(record.msg).startswith("This was a dry-run"):
            print(self._heading, *Forecast(self._workflow).announcement(), sep="\n", flush=True)
        return "missing provenance" not in str(record.msg)  # receipts take its place


class _Console(_DryRun):
    def __init__(self, workflow: Any, heading: str, closing: Closing) -> None:
        super().__init__(workflow, heading, closing)
        self._building = self._succeeded = self._cut_short = False
        self._forecast: Forecast | None = None
        self._bar: Any = None
        self._exit_status = ""
        self._over, self._lock = threading.Event(), threading.RLock()

    def filter(self, record: logging.LogRecord) -> bool:
        event, text = getattr(record, "event", None), str(record.msg)
        self._building |= event == LogEvent.WORKFLOW_STARTED
        if not self._building or (event == LogEvent.SHELLCMD and record.__dict__.get("cmd")):
            return True
        with self._lock:
            if event == LogEvent.RUN_INFO and not self._forecast:
                self._begin()
            elif text == NOTHING_TO_BE_DONE_MSG:
                self._say("Nothing to be done: everything is up to date.", *self._last_lines())
            elif self._forecast and self._follow(self._forecast, event, record.__dict__):
                pass
            elif text.startswith("Terminating processes"):
                self._interrupted()
            elif event == LogEvent.ERROR and "CalledProcessError" in text:
                self._exit_status = "".join(re.findall(r"died with .*|exit status \d+", text))
            elif any(words in text for words in _SAID_BY_THE_FAILURE):
                self._stop()
            elif record.levelno > logging.INFO or (
                text.startswith(_WORTH_SHOWING) and not self._succeeded
            ):
                if self._bar is not None:
                    self._bar.clear()
                return True
        return False

    def _begin(self) -> None:
        self._forecast = Forecast(self._workflow)
        self._say(self._heading, *self._forecast.announcement())
        if sys.stderr.isatty():
            shape = "{percentage:3.0f}%|{bar:20}| {desc}"
            self._bar = tqdm(total=1.0, bar_format=shape, leave=False, dynamic_ncols=True)
        threading.Thread(target=self._tick, args=[self._forecast], daemon=True).start()

    def _follow(self, forecast: Forecast, event: Any, fields: dict[str, Any]) -> bool:
        if event == LogEvent.JOB_STARTED:
            forecast.start(fields["jobs"])
        elif event == LogEvent.JOB_FINISHED:
            forecast.finish(fields["job_id"])
        elif event == LogEvent.JOB_ERROR:
            new = forecast.running.pop(fields["jobid"], None)  # Snakemake repeats it at the end
            if new and not self._cut_short:
                self._say(*self._failure(fields))
        elif event == LogEvent.PROGRESS and fields["done"] == fields["total"]:
            self._stop()
            self._succeeded = True
            self._say(f"Finished in {in_words(forecast.elapsed)}.", *self._last_lines())
        else:
            return False
        return True

    def _interrupted(self) -> None:
        self._stop()
        self._cut_short = True
        self._say("Interrupted. Finished work is kept, and the same command carries on from it.")

    def _tick(self, forecast: Forecast) -> None:
        """Without a terminal, the lines come ever less often."""
        while not self._over.wait(0.5 if self._bar is not None else max(10, forecast.elapsed / 8)):
            with self._lock:
                share, status = forecast.status()
                if self._bar is not None:
                    self._bar.n = share
                    self._bar.set_description_str(status)
                elif not self._over.is_set():
                    self._say(f"{share:4.0%}  {status}")

    def _failure(self, fields: dict[str, Any]) -> list[str]:
        logs = [log for log in fields["log"] if log]
        cause = [line for log in logs for line in _last_lines_of(Path(log))]
        ending = fields["rule_msg"] or self._exit_status
        if ending and not (cause and ending == "exit status 1"):
            cause.append(ending.strip())
        return [
            f"The job {fields['rule_name']} failed:",
            *(f"  {line}" for line in cause),
            *(f"Its log is {log}" for log in logs),
        ]

    def _last_lines(self) -> list[str]:
        return self._closing({file for job in self._workflow.dag.jobs for file in job.output})

    def _say(self, *lines: str) -> None:
        for line in lines:
            tqdm.write(line, sys.stderr)

    def _stop(self) -> None:
        self._over.set()
        if self._bar is not None:
            self._bar.close()
            self._bar = None


def _last_lines_of(log: Path) -> list[str]:
    try:
        text = log.read_bytes()[-20_000:].decode(errors="replace")
    except OSError:
        return []
    redrawn = (line.rpartition("\r")[2].rstrip() for line in text.split("\n"))
    return list(filter(None, redrawn))[-_LINES_OF_A_LOG:]
