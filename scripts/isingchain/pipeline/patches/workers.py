"""Runs this workflow's scripts in Pythons that stay alive between jobs.

Importing pandas, matplotlib and numba, and loading fonts and kernels, takes longer than most jobs
do. Snakemake would pay for that in every job; a worker pays once.
"""

import atexit
import os
import subprocess
import sys
from typing import Any

from snakemake.script import PythonScript

from isingchain.pipeline.patches.reruns import is_own_rule

_ONE_THREAD = dict.fromkeys(
    ["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"], "1"
)
_in_a_new_python = PythonScript.execute_script
_idle: list["_Worker"] = []


def run_scripts_in_workers(workflow: Any) -> None:
    if os.name == "posix" and workflow.is_main_process:
        PythonScript.execute_script = _execute_script


def _execute_script(script: Any, path: str, edit: bool = False) -> None:
    special = script.conda_env, script.container_img, script.env_modules, script.shadow_dir
    if (
        any(special)
        or script.bench_record
        or script.threads > 1
        or not is_own_rule(script.rulename)
    ):
        return _in_a_new_python(script, path, edit)
    try:
        worker = _idle.pop()
    except IndexError:
        worker = _Worker()
    worker.run(path)
    _idle.append(worker)


class _Worker:
    def __init__(self) -> None:
        self._replies, theirs = os.pipe()
        command = [sys.executable, "-P", "-m", "isingchain.pipeline.worker", str(theirs)]
        self._process = subprocess.Popen(
            command, stdin=subprocess.PIPE, pass_fds=[theirs], env=os.environ | _ONE_THREAD
        )
        os.close(theirs)

    def run(self, path: str) -> None:
        assert self._process.stdin
        try:
            os.write(self._process.stdin.fileno(), os.fsencode(os.path.abspath(path)) + b"\n")
            finished = bool(os.read(self._replies, 1))
        except BrokenPipeError:
            finished = False
        if not finished:
            raise subprocess.CalledProcessError(self.close() or 1, path)

    def close(self) -> int:
        self._process.communicate()
        os.close(self._replies)
        return self._process.returncode


@atexit.register
def _dismiss() -> None:
    while _idle:
        _idle.pop().close()
