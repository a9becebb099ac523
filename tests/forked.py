"""`python -m snakemake`, forked from a Python that has imported Snakemake but not the project.

Importing Snakemake is half the time of a short run, and the tests make over a hundred.
"""

import multiprocessing
import os
import runpy
import sys
import tempfile

_CONTEXT = multiprocessing.get_context("forkserver")
_CONTEXT.set_forkserver_preload(
    [
        "snakemake.cli",
        "snakemake.report.html_reporter",
        "snakemake.utils",
        "pandas",
        "jsonschema",
        "tqdm",
    ]
)


def run_forked(folder, arguments, environment=()):
    """The exit code and the output."""
    with tempfile.NamedTemporaryFile("r", encoding="utf-8", errors="replace") as output:
        process = _CONTEXT.Process(
            target=_main, args=(folder, arguments, os.environ | dict(environment), output.name)
        )
        process.start()
        process.join()
        return process.exitcode, output.read()


def _main(folder, arguments, environment, output):
    assert "isingchain" not in sys.modules
    for stream in (1, 2):
        os.dup2(os.open(output, os.O_WRONLY | os.O_APPEND), stream)
    os.chdir(folder)
    os.environ.clear()
    os.environ.update(environment)
    sys.modules["snakemake.workflow"].Workflow._rundir = os.getcwd()  # noted on import
    sys.argv[1:] = arguments
    runpy.run_module("snakemake", run_name="__main__", alter_sys=True)
