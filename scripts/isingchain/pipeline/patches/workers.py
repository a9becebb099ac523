"""Buys: two thirds of a small build's CPU time, which would go into importing libraries.

The script of a rule that opts in runs in a fork of a Python that has imported them; see
`pipeline/worker.py`. A job with a software environment, a shell setting or a benchmark of its own
is started by Snakemake, like that of any other rule.
"""

import atexit
import os
import socket
import subprocess
import sys
import tempfile
import threading
from contextlib import suppress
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
_started: dict[object, "_Workers"] = {}  # by their folder and environment
_starting = threading.Lock()


def apply(workflow: Any) -> None:
    def execute_script(self: Any, fname: str, edit: bool = False) -> None:
        if opts_in(workflow.get_rule(self.rulename)) and not _is_special(self):
            _workers_for(_environment(self.threads, self.resources.get("tmpdir"))).run(fname)
        else:
            _in_a_new_python(self, fname, edit)

    if sys.platform == "linux":  # elsewhere, system libraries do not survive a fork
        PythonScript.execute_script = execute_script
        if not workflow.output_settings.dryrun:  # they import while Snakemake plans
            _workers_for(_environment(1, tempfile.gettempdir()))


def _is_special(script: Any) -> bool:
    software = script.conda_env, script.container_img, script.env_modules
    of_the_shell = shell._process_prefix, shell._process_suffix, script.resources.get("shell_exec")
    return any([*software, *of_the_shell, script.shadow_dir, script.bench_record is not None])


def _environment(threads: int, temporary_folder: str | None) -> dict[str, str]:
    environment = os.environ | {f"{name}_THREADS": str(threads) for name in _THREADS}
    if temporary_folder:
        environment |= dict.fromkeys(_TEMPORARY_FOLDER, temporary_folder)
    # The worker imports matplotlib and numba before `snakemake_job` can drop these.
    return {k: v for k, v in environment.items() if k not in ("MPLBACKEND", "NUMBA_DISABLE_JIT")}


def _workers_for(environment: dict[str, str]) -> "_Workers":
    kind = os.getcwd(), frozenset(environment.items())
    with _starting:
        if kind not in _started or _started[kind].parent.poll() is not None:
            _started[kind] = _Workers(environment)
        return _started[kind]


class _Workers:
    """The Python that imports the libraries, and the workers that it has forked."""

    def __init__(self, environment: dict[str, str]) -> None:
        self._idle: list[socket.socket] = []
        self._to_parent, theirs = _connected_sockets()
        with theirs:
            command = [sys.executable, str(PACKAGE / "pipeline/worker.py"), str(theirs.fileno())]
            self.parent = subprocess.Popen(command, pass_fds=[theirs.fileno()], env=environment)
        atexit.register(self._dismiss)

    def run(self, script: str) -> None:
        try:
            worker = self._take_worker()
            worker.send(os.fsencode(os.path.abspath(script)))
            status = int(worker.recv(16))
            self._idle.append(worker)
        except (ConnectionError, ValueError):  # the worker itself has died
            status = 1
        if status:
            raise subprocess.CalledProcessError(status, script)

    def _take_worker(self) -> socket.socket:
        with suppress(IndexError):
            return self._idle.pop()
        worker, theirs = _connected_sockets()
        with theirs:
            socket.send_fds(self._to_parent, [b"+"], [theirs.fileno()])
        return worker

    def _dismiss(self) -> None:
        for connection in (self._to_parent, *self._idle):
            connection.close()
        self.parent.wait()


def _connected_sockets() -> tuple[socket.socket, socket.socket]:
    pair = socket.socketpair()
    for end in pair:
        end.settimeout(None)  # a Snakefile may have set a default for its downloads
    return pair
