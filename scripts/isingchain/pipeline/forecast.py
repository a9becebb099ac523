"""What a build will make, how long that will take, and how far it has come."""

import time
from collections import Counter
from collections.abc import Callable, Iterable
from typing import Any

from isingchain.pipeline.receipt import is_kept

_USUAL_SECONDS = 0.8  # of a job whose rule has no `expected_seconds`
_LONG_SECONDS = 1800
_KINDS = {".csv": "table", ".png": "figure"}
_UNITS = {"year": 365.25 * 86400, "day": 86400, "hour": 3600, "minute": 60}


def in_words(seconds: float) -> str:
    for unit, length in _UNITS.items():
        if seconds >= 1.5 * length:
            return counted(round(seconds / length), unit)
    return counted(max(round(seconds), 1), "second")


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'s' * (number != 1)}"


class Forecast:
    """Measures work in expected seconds, and learns this machine's pace as jobs finish."""

    def __init__(self, workflow: Any, only: Callable[[Any], bool] = lambda job: True) -> None:
        dag = workflow.dag
        needed = set(dag.needrun_jobs(exclude_finished=False))
        self.jobs = {dag.jobid(job): job for job in needed if not job.is_norun and only(job)}
        self.running: dict[int, float] = {}
        self.finished = 0
        self._reused = sum(is_kept(job) and job not in needed for job in dag.jobs)
        # On a cluster nobody knows how many jobs will run at once.
        self._cores = workflow.resource_settings.cores if workflow.local_exec else None
        self._work = {
            number: job.resources.get("expected_seconds") or _USUAL_SECONDS
            for number, job in self.jobs.items()
        }
        self._total = sum(self._work.values()) or _USUAL_SECONDS
        self._done = self._spent = 0.0
        self._began = time.monotonic()

    def announcement(self) -> list[str]:
        jobs = self.jobs.values()
        whole = [job for job in jobs if not job.wildcards]  # the others make parts of a table
        kinds = Counter(_KINDS.get(file[-4:]) for job in whole for file in job.output)
        kinds["shard"] = sum(map(is_kept, jobs))
        made = [counted(kinds[kind], kind) for kind in ("shard", *_KINDS.values()) if kinds[kind]]
        lines = [f"{counted(len(jobs), 'job')} to run{', for ' * bool(made)}{', '.join(made)}."]
        if self._reused:
            lines[0] += f" Reusing {counted(self._reused, 'finished shard')}."
        if self._cores is None:
            seconds = self._total
            lines.append(
                f"That is about {in_words(seconds)} of one core's time, shared by the cluster."
            )
        else:
            seconds = max(self._total / self._cores, *self._work.values(), 0)
            lines.append(f"That takes about {in_words(seconds)} on {counted(self._cores, 'core')}.")
        if seconds > _LONG_SECONDS and (key := self._costliest_key()):
            lines.append(
                f"That is long. To shorten it, lower the config key `{key}`. "
                "Ctrl-C stops the build and keeps every finished shard."
            )
        return lines

    def start(self, numbers: Iterable[int]) -> None:
        self.running |= {number: time.monotonic() for number in numbers if number in self.jobs}

    def finish(self, number: int) -> None:
        if number in self.running:
            self._spent += time.monotonic() - self.running.pop(number)
            self._done += self._work[number]
            self.finished += 1

    @property
    def elapsed(self) -> float:
        return time.monotonic() - self._began

    def status(self) -> tuple[float, str]:
        """The share of the work that is done, and a line about it."""
        running, jobs = dict(self.running), f"{self.finished} of {len(self.jobs)} jobs done"
        if self._cores is None:  # time in the queue is no progress
            done = self._done
            left = self.elapsed * (self._total - done) / done if self.finished > 1 else None
        else:
            prior = 0.05 * self._total  # so that a few short jobs do not set the pace
            pace, now = (self._spent + prior) / (self._done + prior), time.monotonic()
            ahead = [min((now - t) / pace, 0.95 * self._work[n]) for n, t in running.items()]
            done = self._done + sum(ahead)
            slowest = [self._work[n] - part for n, part in zip(running, ahead, strict=True)]
            left = pace * max((self._total - done) / self._cores, *slowest, 0)
        parts = [jobs, *([] if left is None else [f"about {in_words(left)} left"])]
        parts += sorted({self.jobs[number].rule.name for number in running})[:2]
        return min(done / self._total, 1), ", ".join(parts)

    def _costliest_key(self) -> str | None:
        by_key: dict[str | None, float] = {}
        for number, job in self.jobs.items():
            key = job.resources.get("shortened_by")
            by_key[key] = by_key.get(key, 0) + self._work[number]
        return max(by_key, key=by_key.__getitem__)
