"""Gathers the config from every place where Snakemake lets a user give one.

A `configfile:` directive would hide duplicate keys, and fail on UTF-16.
"""

import contextlib
import os
import sys
from pathlib import Path
from typing import Any, NamedTuple

from isingchain.inputs import InputError
from isingchain.pipeline.config.command_line import BASE_VARIABLE, Flags, typed_flags
from isingchain.pipeline.config.layers import Config, load_config, read_schema
from isingchain.pipeline.config.text import read_config_file
from isingchain.storage.layout import WORKFLOW_ROOT

_BASE = "config.yaml"
_MISNAMED = ("config.yml", "config.yaml.txt")


class Given(NamedTuple):
    """What Snakemake has kept, which is the last flag of each kind."""

    files: list[Path]
    config: dict[str, Any]
    replaces_base: bool
    starting_folder: Path  # which --directory has left
    in_a_job: bool


def gather_config(given: Given, profiles: list[Flags]) -> Config:
    typed = None if given.in_a_job else typed_flags()
    if typed is None:
        return config_of_a_job(given)
    # What was not typed came from a profile.
    layers = _base(given)
    layers += [] if typed.files else [read_config_file(file) for file in given.files]
    layers += [] if typed.words else [given.config]
    with contextlib.chdir(given.starting_folder):
        layers += [layer for flags in [*profiles, typed] for layer in flags.layers()]
    return load_config(*layers)


def config_of_a_job(given: Given) -> Config:
    """From no more than Snakemake has kept."""
    if given.config.keys() >= read_schema()["properties"].keys() and given.in_a_job:
        return load_config(given.config)
    return load_config(*_base(given), *map(read_config_file, given.files), given.config)


def config_of_a_module(config: Config | None) -> Config:
    """`config` is that of the `module` block, if it has one."""
    return load_config(read_config_file(WORKFLOW_ROOT / _BASE) if config is None else config)


def _base(given: Given) -> list[dict[str, Any]]:
    if given.replaces_base:
        return []
    if Path(_BASE).exists():
        return [read_config_file(Path(_BASE))]
    for name in filter(os.path.exists, _MISNAMED):
        if not any(word.endswith(name) for word in sys.argv):
            raise InputError(name, f"would not be read; rename it to {_BASE}")
    return [read_config_file(Path(os.environ.get(BASE_VARIABLE, WORKFLOW_ROOT / _BASE)))]
