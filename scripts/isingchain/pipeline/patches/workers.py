"""Buys: two thirds of a small build's CPU time, which would go into importing libraries.

The script of a rule that opts in runs in a fork of a Python that has imported them; see
`pipeline/worker.py`. A job with a software environment, a shell setting or a benchmark of its own
is started by Snakemake, like that of any other rule.
"""

import atexit
import os
import subprocess
import sys
from collections import defaultdict
from typing import Any

from snakemake.script import PythonScript
from snakemake.shell import shell

from isingchain.pipeline.patches import expect
from isingchain.pipeline.patches.reading import opts_in
from isingchain.storage.layout import PACKAGE

# Snakemake sets these for every job.
_THREADS = ("OMP_NUM", "GOTO_NUM", "OPENBLAS_NUM", "MKL_NUM", "VECLIB_MAXIMUM", "NUMEXPR_NUM")
_TEMPORARY_FOLDER = ("TMPDIR", "TMP", "TEMPDIR", "TEMP")

_in_a_new_python = expect(PythonScript, "execute_script", "self", "fname", "edit")
_idle: dict[object, list["_Worker"]] = defaultdict(list)  # by their folder and environment


def apply(workflow: Any) -> None:
    def execute_script(self: Any, fname: str, edit: bool = False) -> None:
        if opts_in(workflow.get_rule(self.rulename)) and not _is_special(self):
            _in_a_worker(fname, _environment(self))
        else:
            _in_a_new_python(self, fname, edit)

    if sys.platform == "linux":  # elsewhere, system libraries do not survive a fork
        PythonScript.execute_script = execute_script


def _is_special(script: Any) -> bool:
    software = script.conda_env, script.container_img, script.env_modules
    of_the_shell = shell._process_prefix, shell._process_suffix, script.resources.get("shell_exec")
    return any([*software, *of_the_shell, script.shadow_dir, script.bench_record is not None])


def _environment(script: Any) -> dict[str, str]:
    environment = os.environ | {f"{name}_THREADS": str(script.threads) for name in _THREADS}
    if folder := script.resources.get("tmpdir"):
        environment |= dict.fromkeys(_TEMPORARY_FOLDER, folder)
    # The worker imports matplotlib and numba before `snakemake_job` can drop these.
    return {k: v for k, v in environment.items() if k not in ("MPLBACKEND", "NUMBA_DISABLE_JIT")}


def _in_a_worker(script: str, environment: dict[str, str]) -> None:
    idle = _idle[os.getcwd(), frozenset(environment.items())]
    try:
        worker = idle.pop()
    except IndexError:
        worker = _Worker(environment)
    status = worker.run(script)
    if worker.process.poll() is None:
        idle.append(worker)
    if status:
        raise subprocess.CalledProcessError(status, script)


class _Worker:
    def __init__(self, environment: dict[str, str]) -> None:
        their_requests, self._requests = os.pipe()
        self._replies, their_replies = os.pipe()
        theirs = their_requests, their_replies
        command = [sys.executable, str(PACKAGE / "pipeline/worker.py"), *map(str, theirs)]
        self.process = subprocess.Popen(command, pass_fds=theirs, env=environment)
        for pipe in theirs:
            os.close(pipe)

    def run(self, script: str) -> int:
        """The exit status, which is negative after a signal."""
        try:
            os.write(self._requests, os.fsencode(os.path.abspath(script)))
            return int(os.read(self._replies, 16))
        except (BrokenPipeError, ValueError):  # the worker itself has died
            return self.close() or 1

    def close(self) -> int:
        os.close(self._requests)
        os.close(self._replies)
        return self.process.wait()


@atexit.register
def _dismiss() -> None:
    for workers in _idle.values():
        while workers:
            workers.pop().close()
