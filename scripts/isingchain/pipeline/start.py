"""What every Snakefile of this workflow does first: read the config, and apply the patches."""

import shlex
import sys
from collections.abc import Callable
from typing import Any

from snakemake.logging import logger

from isingchain.inputs import InputError
from isingchain.pipeline.config import gathering
from isingchain.pipeline.config.layers import Config, flat
from isingchain.pipeline.patches import apply_patch, patches_are_on, reading, untested_notice

_said: set[str] = set()


def checked_config(workflow: Any, config: Config, check: Callable[[Config], None]) -> Config:
    """All keys, with their types. A bad one ends the build. `check` gets the flat config."""
    try:
        if reading.is_module(workflow):
            own = config if reading.module_has_config(workflow) else None
            settings = gathering.config_of_a_module(own)
        else:
            settings = _config_of_the_build(workflow)
        check(flat(settings))
    except InputError as error:
        sys.exit(f"Config error. {error}")
    return settings


def start(
    workflow: Any, heading: str, notices: list[str], closing: Callable[[set[str]], list[str]]
) -> None:
    """`closing` gives the last lines of a build, from the files that it has made or kept."""
    if not reading.given_settings(workflow).in_a_job:
        for notice in [*notices, *_notices_without_patches()]:
            logger.warning(notice)
    if reading.makes_all_temporary(workflow) and not patches_are_on():
        sys.exit("Without isingchain's patches, --all-temp would delete the finished shards.")
    for name in ("reruns", "workers", "sigterm", "slurm_status"):
        apply_patch(name, workflow)
    apply_patch("console", workflow, heading, closing)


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
