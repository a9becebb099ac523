"""What a build will make, how long that will take, and how far it has come."""

import time
from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple

USUAL_SECONDS = 0.8  # of a job whose rule has no `expected_seconds`
_LONG_SECONDS = 1800
_KINDS = ("shard", "table", "figure")
_UNITS = {"year": 365.25 * 86400, "day": 86400, "hour": 3600, "minute": 60}


def in_words(seconds: float) -> str:
    for unit, length in _UNITS.items():
        if seconds >= 1.5 * length:
            return counted(round(seconds / length), unit)
    return counted(max(round(seconds), 1), "second")


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'s' * (number != 1)}"


class Work(NamedTuple):
    """One job."""

    rule: str
    seconds: float  # on one core
    threads: int
    makes: list[str]  # "shard", "table" or "figure" for each
    shortened_by: str | None  # a config key


class Forecast:
    """Measures work in expected seconds, and learns this machine's pace as jobs finish.

    `jobs` are by their numbers. `cores` is None on a cluster, where nobody knows it.
    """

    def __init__(self, jobs: dict[int, Work], reused_shards: int, cores: int | None) -> None:
        self.jobs = jobs
        self.running: dict[int, float] = {}  # since when
        self.finished = 0
        self._reused = reused_shards
        self._cores = cores
        self._work = {number: job.seconds for number, job in jobs.items()}
        self._total = sum(self._work.values()) or USUAL_SECONDS
        self._done = 0.0
        self._spent = 0.0
        self._began = time.monotonic()

    def announcement(self) -> list[str]:
        jobs = self.jobs.values()
        kinds = Counter(kind for job in jobs for kind in job.makes)
        made = [counted(kinds[kind], kind) for kind in _KINDS if kinds[kind]]
        lines = [f"{counted(len(jobs), 'job')} to run{', for ' * bool(made)}{', '.join(made)}."]
        if self._reused:
            lines[0] += f" Reusing {counted(self._reused, 'finished shard')}."
        if self._cores is None:
            seconds = self._total
            lines.append(
                f"That is about {in_words(seconds)} of one core's time, shared by the cluster."
            )
        else:
            seconds = self._duration(self._total, self._work, self._cores)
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
            self._spent += self._core_seconds(number, since=self.running.pop(number))
            self._done += self._work[number]
            self.finished += 1

    @property
    def elapsed(self) -> float:
        return time.monotonic() - self._began

    def status(self) -> tuple[float, str]:
        """The share of the work that is done, and a line about it."""
        running = dict(self.running)
        jobs = f"{self.finished} of {len(self.jobs)} jobs done"
        if self._cores is None:  # time in the queue is no progress
            done = self._done
            left = self.elapsed * (self._total - done) / done if self.finished > 1 else None
        else:
            prior = 0.05 * self._total  # so that a few short jobs do not set the pace
            pace = (self._spent + prior) / (self._done + prior)
            ahead = {
                number: min(self._core_seconds(number, since) / pace, 0.95 * self._work[number])
                for number, since in running.items()
            }
            done = self._done + sum(ahead.values())
            rest = {number: self._work[number] - part for number, part in ahead.items()}
            left = pace * self._duration(self._total - done, rest, self._cores)
        parts = [jobs, *([] if left is None else [f"about {in_words(left)} left"])]
        parts += sorted({self.jobs[number].rule for number in running})[:2]
        return min(done / self._total, 1), ", ".join(parts)

    def _core_seconds(self, number: int, since: float) -> float:
        return (time.monotonic() - since) * self.jobs[number].threads

    def _duration(self, total: float, by_job: dict[int, float], cores: int) -> float:
        """All cores share the total work, but a job's part is shared by its own threads alone."""
        each = [seconds / self.jobs[number].threads for number, seconds in by_job.items()]
        return max([total / cores, *each])

    def _costliest_key(self) -> str | None:
        by_key: dict[str | None, float] = {}
        for job in self.jobs.values():
            by_key[job.shortened_by] = by_key.get(job.shortened_by, 0) + job.seconds
        return max(by_key, key=by_key.__getitem__)
