"""Makes Snakemake start its scripts with the right Python and the right library."""

import os
import shlex
import sys
from pathlib import Path

from isingchain.pipeline.layout import PACKAGE, WORKFLOW_ROOT
from isingchain.pipeline.storage.atomic import write_text

_LAUNCHER = Path(".snakemake/python")


def prepare_interpreter() -> None:
    # A notebook's backend is not installed here, and the kernels only run compiled.
    for name in ("MPLBACKEND", "NUMBA_DISABLE_JIT"):
        os.environ.pop(name, None)

    # Snakemake puts scripts/ last on a job's path, where an installed release would hide it.
    if PACKAGE.parent == WORKFLOW_ROOT / "scripts":
        paths = [str(PACKAGE.parent), *os.environ.get("PYTHONPATH", "").split(os.pathsep)]
        os.environ["PYTHONPATH"] = os.pathsep.join(filter(None, dict.fromkeys(paths)))

    # It hands sys.executable to the shell unquoted, which fails if the path has a space.
    quoted = shlex.quote(sys.executable)
    if os.name == "posix" and quoted != sys.executable:
        text = f'#!/bin/sh\nexec {quoted} "$@"\n'
        if not _LAUNCHER.exists() or _LAUNCHER.read_text("utf-8") != text:
            write_text(_LAUNCHER, text)
        _LAUNCHER.chmod(0o755)
        sys.executable = str(_LAUNCHER)
