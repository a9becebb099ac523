"""A Python that imports the slow libraries once, and then forks a worker for each busy core.

A worker forks again for each script that it is sent, and answers with the exit status. That fork
runs the script and ends as any Python does. It changes nothing in the worker, which never runs a
job and never imports this project. `patches/workers.py` starts this file.
"""

import atexit
import gc
import importlib
import os
import signal
import socket
import sys
import types
from contextlib import suppress

# Only those that many jobs need, because each one makes every fork dearer.
_LIBRARIES = (
    "snakemake.io snakemake.iocontainers snakemake.logging lazy_loader yaml jsonschema tqdm.auto "
    "numpy.random pandas scipy.special scipy.linalg scipy.sparse numba "
    "matplotlib.figure matplotlib.style matplotlib.backends.backend_agg "
    "matplotlib.backends.backend_pdf"
)


def warm_up() -> None:
    gc.disable()
    libraries: dict[str, object] = {}
    atexit.register(forget, libraries)  # the first to be registered is the last to run
    for library in _LIBRARIES.split():
        with suppress(Exception):  # the job that needs it will say what is wrong
            importlib.import_module(library)
    with suppress(Exception):  # these build their tables on first use
        importlib.import_module("numba.core.registry").cpu_target.target_context.refresh()
        importlib.import_module("matplotlib.mathtext").MathTextParser("path").parse("$x$")
    libraries |= {k: v for k, v in sys.modules.items() if k not in ("__main__", "builtins", "sys")}
    libraries[""] = libraries  # a frozen cycle is never freed
    gc.freeze()  # so that a fork does not copy all of memory to look for garbage
    gc.enable()


def forget(libraries: dict[str, object]) -> None:
    """Python takes apart each module that it knows as it exits, which takes longer than a job."""
    for name in libraries:
        sys.modules.pop(name, None)
    # A library may now keep the job's globals for ever, and an unclosed file among them. Python
    # clears them as long as their module lives, which it does if it is one of them.
    for module in sys.modules.values():
        if type(module) is types.ModuleType:
            vars(module)["__itself__"] = module


def fork_workers(build: socket.socket) -> socket.socket:
    """Returns only in a worker, with the socket that the build has sent for it."""
    with build:
        while sent := socket.recv_fds(build, 1, 1)[1]:
            if os.fork() == 0:
                return socket.socket(fileno=sent[0])
            os.close(sent[0])
    with suppress(ChildProcessError):  # so that the build's CPU time includes its jobs
        while True:
            os.wait()
    os._exit(0)


def fork_jobs(build: socket.socket) -> str:
    """Returns only in a job, with the path of its script."""
    with build, suppress(ConnectionError):
        while script := build.recv(65536):
            job = os.fork()
            if job == 0:
                return os.fsdecode(script)
            status = os.waitstatus_to_exitcode(os.waitpid(job, 0)[1])
            build.send(b"%d" % status)
    os._exit(0)


def become(script: str) -> None:
    """Runs the script as `python script` would."""
    if "numpy.random" in sys.modules:  # or every job would draw the same numbers
        sys.modules["numpy.random"].seed()
    sys.argv[:] = [script]
    sys.path.insert(0, os.path.dirname(script))
    main = sys.modules["__main__"] = types.ModuleType("__main__")
    main.__file__ = script
    with open(script, "rb") as file:
        code = compile(file.read(), script, "exec")
    exec(code, vars(main))


if __name__ == "__main__":
    sys.path[:] = [folder for folder in sys.path if folder != os.path.dirname(__file__)]
    try:
        warm_up()
    except KeyboardInterrupt:
        os._exit(130)
    on_ctrl_c = signal.signal(signal.SIGINT, signal.SIG_IGN)  # the job hears it, and reports it
    script = fork_jobs(fork_workers(socket.socket(fileno=int(sys.argv[1]))))
    signal.signal(signal.SIGINT, on_ctrl_c)
    become(script)
