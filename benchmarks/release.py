"""The present code beside release 2, which is taken from the history of this clone."""

import shutil
import subprocess
import sys
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from statistics import median

from benchmarks.harness import LAPTOP, ROOT, baseline, build, environment, probe, row, table
from benchmarks.probes import timed

RELEASE = "03bc889"
_SMALL = "--config", "spins=6", "trajectories=1e7"

Measure = Callable[[Path], float]  # seconds, with the code of that project


def release(folder: Path) -> None:
    old = folder / "release"
    subprocess.run(["git", "clone", "--quiet", "--no-checkout", ROOT, old], check=True)
    subprocess.run(["git", "-C", old, "checkout", "--quiet", RELEASE], check=True)

    def compare(work: str, measure: Measure, rounds: int = 1) -> float:
        """The two take turns, and the best run of each is given."""
        runs = [(measure(ROOT), measure(old)) for _ in range(rounds)]
        now, before = map(min, zip(*runs, strict=True))
        typical = median(theirs / mine for mine, theirs in runs)
        row(work, f"{now:.3g} s", f"{before:.3g} s", f"{before / now:.2f}×", f"{typical:.2f}×")
        return now

    def built(project: Path, *arguments: str) -> float:
        """In a new folder. Each project has a cache of kernels, which its first build fills."""
        builds = folder / f"builds-{project.name}"
        return build(builds / str(len(list(builds.glob("*")))), *arguments, project=project)

    def cache_of(project: Path) -> Path:
        return folder / f"builds-{project.name}/cache"

    def compiled_and_built(project: Path) -> float:
        shutil.rmtree(cache_of(project), ignore_errors=True)
        return built(project)

    def tested(project: Path) -> float:
        """As in the README, the tests come after a build and find its kernels."""
        command = [sys.executable, "-m", "pytest", "-n2", "--dist=worksteal"]
        settings = environment(LAPTOP, project) | {"NUMBA_CACHE_DIR": str(cache_of(project))}
        return timed(lambda: subprocess.check_output(command, cwd=project, env=settings))

    table("On two cores", "Now", "Release 2", "Speed-up", "Median speed-up")
    for spins, sweeps, trials in ((10, 10, 1e9), (100, 10, 5e8), (1000, 10, 2e8)):
        work = f"`simulate_entropy`, {trials:.0e} trials at M = {spins}, one core"
        compare(work, _alone("simulation", spins, sweeps, trials), rounds=7)
    for work, call in (
        ("`exact_entropy`, M = 10", ("exact_law", 10, 10, 0)),
        ("`rate_function`, 200 currents, M = 100", ("rates", 100)),
    ):
        compare(f"{work}, alone", _alone(*call), rounds=5)
        compare("The same, in two processes at once", _side_by_side(*call), rounds=5)
    compare("`exact_entropy`, M = 12, `cores=2`", _alone("exact_law", 12, 10, 0, 2), rounds=3)

    scalar = [baseline(folder, "scalar", LAPTOP), "3e6", "10", "10", "2"]
    trial = min(float(subprocess.check_output(scalar).split()[0]) for _ in range(3))
    whole = compare("The default build, with compiling", compiled_and_built, rounds=3)
    compare("A build of 6 spins and 10⁷ trajectories", lambda each: built(each, *_SMALL), rounds=7)
    compare("`make test`, after those builds", tested)
    needed = 400 * trial  # seconds for 4×10¹¹ trials, from nanoseconds for one
    print(f"\n`scalar.c` would need {needed:.0f} s, {needed / whole:.0f} times the default build.")


def _alone(name: str, *arguments: object) -> Measure:
    return lambda project: probe(name, *arguments, project=project)


def _side_by_side(name: str, *arguments: object) -> Measure:
    def slower_of_two(project: Path) -> float:
        with ThreadPoolExecutor(2) as pool:
            return max(pool.map(_alone(name, *arguments), [project, project]))

    return slower_of_two
