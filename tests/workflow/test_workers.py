"""Jobs that opt in start and end as a new Python would."""

import gzip
import re

import psutil
import pytest

from tests.projects import PLAIN, append, snakemake, start

RULE = """
rule habit:
    output: "out/{habit}_{number}"
    log: "logs/{habit}_{number}"
    params: rerun_on=sources("habit.py")
    script: "scripts/habit.py"
"""
SCRIPT = """
import sys
warm = "pandas" in sys.modules
import snakemake_job
import atexit, gzip, os, signal, threading, time

habit, path = snakemake.wildcards.habit, os.path.abspath(snakemake.output[0])
file = open(path, "w")
if habit == "warm":
    print(warm, file=file)
if habit == "state":
    import matplotlib as mpl, matplotlib.pyplot as plt, mpmath, numpy as np
    plt.plot([0, 1])
    found = os.getcwd(), mpl.rcParams["font.size"], mpmath.mp.dps, len(plt.gca().lines)
    print(found, sorted(os.environ.items()), signal.getsignal(signal.SIGINT), file=file)
    print(len(sys.argv), __name__, file=file)
    os.chdir("logs")
    mpl.rcParams["font.size"], mpmath.mp.dps, os.environ["LEFT"] = 3, 99, "behind"
if habit == "random":
    import random, numpy as np
    print(random.random(), np.random.random(), file=file)
if habit == "ending":
    atexit.register(print, "atexit", file=file)
    threading.Thread(target=lambda: (time.sleep(0.2), print("thread", file=file))).start()
    packed = gzip.open(path + ".gz", "wt")
    packed.write("unclosed")
    import ctypes, helper
    helper.files.append(open(path + ".txt", "w"))
    helper.files[0].write("unclosed")
    ctypes.CDLL(None).puts(b"from C")
    class Last:
        def __del__(self): print(habit)
    last = Last()
    if int(snakemake.wildcards.number) > 2:
        sys.exit(0)
if habit == "held":
    import logging, typing, helper, pandas as pd
    class Held:
        def __init__(self, table): pass
    pd.api.extensions.register_dataframe_accessor("held")(Held)
    typing.Optional[Held]
    logging.getLogger("job").addFilter(helper.in_a_cycle)
    helper.files.append(open(path + ".txt", "w"))
    for unclosed in file, helper.files[0]:
        unclosed.write("unclosed")
if habit in ("family", "orphan", "grandorphan"):
    import psutil
    worker = psutil.Process().parent()
    print(worker.pid, worker.ppid(), file=file)
    if habit == "family":
        while len(os.listdir("out")) < 2:
            time.sleep(0.01)
    else:
        (worker if habit == "orphan" else worker.parent()).kill()
if habit == "status":
    sys.exit(int(snakemake.wildcards.number))
if habit == "signal":
    os.kill(os.getpid(), 9)
if habit == "import":
    import not_installed
"""


@pytest.fixture
def habits(fresh):
    append(fresh / "Snakefile", RULE)
    (fresh / "scripts/habit.py").write_text(SCRIPT)
    (fresh / "scripts/helper.py").write_text("files = []\ndef in_a_cycle(): return files\n")
    return fresh


@pytest.mark.slow
def test_a_worker_has_imported_the_libraries(habits):
    snakemake(habits, "out/warm_1")
    snakemake(habits, "out/warm_2", environment=PLAIN)
    assert [(habits / f"out/warm_{k}").read_text() for k in (1, 2)] == ["True\n", "False\n"]


@pytest.mark.slow
def test_jobs_at_once_share_one_import_and_leave_no_process(habits):
    append(habits / "Snakefile", "\nimport socket\nsocket.setdefaulttimeout(0.001)\n")
    with start(habits, *(f"out/family_{k}" for k in range(4))) as run:
        assert run.wait() == 0, run.communicate()[0]
    lines = [map(int, file.read_text().split()) for file in habits.glob("out/*")]
    workers, parents = map(set, zip(*lines, strict=True))
    assert (len(workers), len(parents)) == (2, 1)
    assert not any(map(psutil.pid_exists, workers | parents))


@pytest.mark.slow
@pytest.mark.parametrize("habit", ["orphan", "grandorphan"])
def test_a_killed_worker_fails_no_other_job(habits, habit):
    append(
        habits / "Snakefile",
        f'\nuse rule habit as first with:\n    output: "{{habit,{habit}}}_{{number}}"\n'
        "    priority: 1\n",
    )
    targets = f"{habit}_1", "out/warm_1", "out/warm_2"
    snakemake(habits, "--cores=1", "-k", *targets, succeeds=habit != "orphan")
    assert [file.read_text() for file in habits.glob("out/*")] == ["True\n"] * 2


@pytest.mark.slow
def test_nothing_passes_from_job_to_job(habits):
    targets = "state_1", "state_2", "random_1", "random_2"
    snakemake(habits, "--cores=1", *(f"out/{target}" for target in targets))
    snakemake(habits, "out/state_3", environment=PLAIN)
    text = {file.name: file.read_text() for file in habits.glob("out/*[0-9]")}
    of_the_shell = r"\('(_|SHLVL|PWD|OLDPWD|ISINGCHAIN_PLAIN_SNAKEMAKE)', '[^']*'\)(, )?|, (?=\])"
    states = {re.sub(of_the_shell, "", text[f"state_{k}"]).replace(", ]", "]") for k in (1, 2, 3)}
    assert len(states) == 1
    assert not set(text["random_1"].split()) & set(text["random_2"].split())


@pytest.mark.slow
@pytest.mark.parametrize(("number", "environment"), [(1, {}), (2, PLAIN), (3, {})])
def test_what_a_job_leaves_unfinished_is_written(habits, number, environment):
    """Number 3 ends with `sys.exit`."""
    name = f"ending_{number}"
    snakemake(habits, f"out/{name}", environment=environment | {"PYTHONUNBUFFERED": ""})
    assert (habits / f"out/{name}").read_text() == "thread\natexit\n"
    assert gzip.decompress((habits / f"out/{name}.gz").read_bytes()) == b"unclosed"
    assert (habits / f"out/{name}.txt").read_text() == "unclosed"
    assert sorted((habits / f"logs/{name}").read_text().splitlines()) == ["ending", "from C"]


@pytest.mark.slow
@pytest.mark.parametrize(("number", "environment"), [(1, {}), (2, PLAIN)])
def test_a_file_is_written_though_a_library_holds_on_to_the_job(habits, number, environment):
    snakemake(habits, f"out/held_{number}", environment=environment)
    assert [file.read_text() for file in habits.glob("out/held_*")] == ["unclosed"] * 2


@pytest.mark.slow
@pytest.mark.parametrize("environment", [{}, PLAIN])
def test_a_file_that_a_figure_leaves_open_is_written(fresh, environment):
    unclosed = '\nside = open("side.txt", "w")\nside.write("unclosed")\n'
    append(fresh / "scripts/isingchain/paper/setup/fig_spin_flip.py", unclosed)
    snakemake(fresh, "figures/fig2_spin_flip.png", environment=environment)
    assert (fresh / "side.txt").read_text() == "unclosed"


@pytest.mark.slow
def test_each_failure_is_shown_with_its_own_ending(habits):
    targets = "status_3", "status_1", "signal_1", "import_1", "status_4", "status_0"
    output = snakemake(habits, "-k", *(f"out/{target}" for target in targets), succeeds=False)
    shown = dict(map(reversed, re.findall(r"\n  (.*)\nIts log is logs/(\w+)", output)))
    assert shown == {
        "status_3": "exit status 3",
        "status_1": "exit status 1",
        "status_4": "exit status 4",
        "signal_1": "died with <Signals.SIGKILL: 9>.",
        "import_1": "ModuleNotFoundError: No module named 'not_installed'",
    }
    assert [file.name for file in habits.glob("out/*")] == ["status_0"]


@pytest.mark.slow
def test_a_failed_import_is_in_the_log_without_the_patches_too(habits):
    snakemake(habits, "out/import_1", succeeds=False, environment=PLAIN)
    assert "not_installed" in (habits / "logs/import_1").read_text()


@pytest.mark.slow
def test_a_shell_prefix_reaches_a_job(habits):
    append(habits / "Snakefile", '\nshell.prefix("export PREFIXED=yes; ")\n')
    snakemake(habits, "out/state_1")
    assert "('PREFIXED', 'yes')" in (habits / "out/state_1").read_text()


@pytest.mark.slow
@pytest.mark.parametrize("environment", [{}, PLAIN])
def test_an_installed_release_does_not_hide_the_clone(fresh, tmp_path, environment):
    (tmp_path / "isingchain").mkdir()
    (tmp_path / "isingchain/__init__.py").write_text("raise ImportError('another release')")
    installed = {"PYTHONPATH": str(tmp_path)}
    snakemake(fresh, "results/efficiency_series.csv", environment=environment | installed)
