"""Runs the `main` of a rule's script."""

import os
import sys
import time
import traceback
from collections.abc import Callable
from contextlib import redirect_stderr, redirect_stdout, suppress
from typing import Any, NamedTuple

from isingchain.inputs import InputError


class Job(NamedTuple):
    input: dict[str, Any]
    output: dict[str, str]
    threads: int

    def tell(self, text: str) -> None:
        """Prints to the user and not to the log, over the progress bar if there is one."""
        if terminal := sys.__stdout__:
            erase = "\r\033[K" if terminal.isatty() else ""
            line = f"{erase}{text}\n".encode(terminal.encoding, "backslashreplace")
            with suppress(OSError):  # a closed pipe is no reason to fail the job
                os.write(terminal.fileno(), line)


def run(main: Callable[..., None], snakemake: Any) -> None:
    """Calls `main(job, **params)`, with everything that it prints going to the rule's log.

    The parameter `rerun_on` is not passed: it is there to make the rule rerun when it changes.
    """
    job = Job(dict(snakemake.input.items()), dict(snakemake.output.items()), snakemake.threads)
    params = {name: value for name, value in snakemake.params.items() if name != "rerun_on"}
    started = time.perf_counter()
    with (
        open(snakemake.log[0], "w", encoding="utf-8", buffering=1) as log,
        redirect_stdout(log),
        redirect_stderr(log),
    ):
        try:
            main(job, **params)
        except (InputError, OSError) as error:
            print(error)
            sys.exit(1)
        except Exception:
            traceback.print_exc()
            sys.exit(1)
        print(f"{snakemake.rule} finished in {time.perf_counter() - started:.1f} s")
