"""What every Snakefile of this workflow does first: read the config, and apply the patches."""

import shlex
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from snakemake.logging import logger

from isingchain.inputs import InputError
from isingchain.pipeline.claims.verdicts import count_verdicts, read_claims
from isingchain.pipeline.config import gathering
from isingchain.pipeline.config.layers import Config, flat
from isingchain.pipeline.forecast import counted
from isingchain.pipeline.patches import apply_patch, patches_are_on, reading, untested_notice

_said: set[str] = set()
_CLAIMS = "results/claims.csv"
_REPORT = "results/report.html"


@contextmanager
def refusing(heading: str) -> Iterator[None]:
    """Ends the build on bad input, without a traceback."""
    try:
        yield
    except InputError as error:
        sys.exit(f"{heading}. {error}")


def checked_config(workflow: Any, config: Config, check: Callable[[Config], None]) -> Config:
    """All keys, with their types. A bad one ends the build. `check` gets the flat config."""
    with refusing("Config error"):
        if reading.is_module(workflow):
            given = config if reading.module_has_config(workflow) else None
            settings = gathering.config_of_a_module(given)
        else:
            settings = _config_of_the_build(workflow)
        check(flat(settings))
    return settings


def warn(workflow: Any, notices: list[str]) -> None:
    if not reading.given_settings(workflow).in_a_job:
        for notice in notices:
            logger.warning(notice)


def start(workflow: Any, heading: str, notices: list[str]) -> None:
    warn(workflow, [*notices, *_notices_without_patches()])
    if reading.makes_all_temporary(workflow) and not patches_are_on():
        sys.exit("Without isingchain's patches, --all-temp would delete the finished shards.")
    for name in ("reruns", "workers", "sigterm", "last_timer", "slurm_status"):
        apply_patch(name, workflow)
    apply_patch("console", workflow, heading, _closing)


def _closing(files: set[str]) -> list[str]:
    """The last lines of a build. `files` are those that it has made or found up to date."""
    lines = []
    if _CLAIMS in files and (claims := read_claims(_CLAIMS)):
        lines.append(f"{counted(len(claims), 'claim')}: {', '.join(count_verdicts(claims))}.")
    if _REPORT in files:
        lines.append(f"The report is {Path(_REPORT).resolve()}")
    return lines


def _config_of_the_build(workflow: Any) -> Config:
    given = reading.given_settings(workflow)
    settings = gathering.gather_config(given, apply_patch("profile_settings", workflow) or [])
    if reading.uses_a_cluster(workflow) and not given.in_a_job:
        apply_patch("job_settings", workflow, settings)
        if not patches_are_on() and settings != gathering.config_of_a_job(given):
            raise InputError(
                "--config, --configfile",
                "without isingchain's patches a cluster job gets only the last; give each once",
            )
    return settings


def _notices_without_patches() -> set[str]:
    """Each once, however many modules there are."""
    notices = {untested_notice()}
    if not patches_are_on() and shlex.quote(sys.executable) != sys.executable:
        notices.add(f"Snakemake may fail to start scripts with a Python at {sys.executable!r}.")
    new = notices - _said - {""}
    _said.update(new)
    return new
