"""A Python that runs one script after another. `workers` starts it, and talks to it."""

import os
import runpy
import sys

from isingchain.pipeline.patches.collector import collect_garbage_rarely


def serve(replies: int) -> None:
    """Reads a script's path from each line of input. A script that fails ends the worker."""
    requests, sys.stdin = sys.stdin.buffer, open(os.devnull)  # noqa: SIM115
    search_path = list(sys.path)
    collect_garbage_rarely()
    for line in requests:
        runpy.run_path(os.fsdecode(line.rstrip(b"\n")), run_name="__main__")
        sys.path[:] = search_path
        sys.stdout.flush()
        os.write(replies, b".")


if __name__ == "__main__":
    try:
        serve(int(sys.argv[1]))
    except KeyboardInterrupt:
        os._exit(130)
    os._exit(0)  # collecting the imported libraries would take longer than most jobs
