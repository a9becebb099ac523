"""A Python that imports the slow libraries once, and then forks a worker for each busy core.

A worker forks again for each script that it is sent, and answers with the exit status. That fork
runs the script and ends as any Python does. It changes nothing in the worker, which never runs a
job and never imports this project. `patches/workers.py` starts this file.
"""

import ctypes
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
_boundary = types.ModuleType("_after_the_libraries")
_exit_of_c = ctypes.PyDLL(None).exit  # unlike `os._exit`, it lets C libraries close their files


class Shortcut:
    """Spares a job the teardown of the libraries, which would take longer than a short job.

    As it exits, Python clears the modules that are still alive, from the last to the first. This
    object lies in a module between the libraries and the job's own. When its turn comes, the job's
    threads, exit handlers and files are all done with.
    """

    job_succeeded = False

    def __del__(self) -> None:
        gc.collect()
        for stream in (sys.stdout, sys.stderr):
            if stream and not stream.closed:
                stream.flush()
        if self.job_succeeded:  # or only Python knows the exit status
            _exit_of_c(0)


def warm_up() -> None:
    gc.disable()
    for library in _LIBRARIES.split():
        with suppress(Exception):  # the job that needs it will say what is wrong
            importlib.import_module(library)
    with suppress(Exception):  # these build their tables on first use
        importlib.import_module("numba.core.registry").cpu_target.target_context.refresh()
        importlib.import_module("matplotlib.mathtext").MathTextParser("path").parse("$x$")
    sys.modules[_boundary.__name__] = _boundary
    vars(_boundary).update(shortcut=Shortcut(), kept_alive=list(sys.modules.values()))
    gc.freeze()  # so that a fork does not copy all of memory to look for garbage
    gc.enable()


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
    del sys.modules["__main__"]  # so that the new one comes after the libraries
    main = sys.modules["__main__"] = types.ModuleType("__main__")
    main.__file__ = script
    with open(script, "rb") as file:
        code = compile(file.read(), script, "exec")
    # One large stack, or Python would map and unmap small pieces all through a deep recursion.
    code = code.replace(co_stacksize=code.co_stacksize + 2**16)
    try:
        exec(code, vars(main))
    finally:
        keep_modules_with_their_globals()
    _boundary.shortcut.job_succeeded = True


def keep_modules_with_their_globals() -> None:
    """A library may hold on to a job's globals, and to an unclosed file among them.

    Python clears them as long as their module lives, which it does if it is one of them.
    """
    modules = list(sys.modules.values())
    for module in modules[modules.index(_boundary) + 1 :]:
        if type(module) is types.ModuleType:
            vars(module)["__itself__"] = module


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
