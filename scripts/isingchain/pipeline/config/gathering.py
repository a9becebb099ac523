"""Gathers the config from every place where Snakemake lets a user give one."""

import contextlib
import inspect
import io
import os
import sys
from pathlib import Path
from typing import Any

from snakemake.api import WorkflowApi
from snakemake.cli import parse_args
from snakemake.profiles import ProfileConfigFileParser

from isingchain.inputs import InputError
from isingchain.pipeline.config.command_line import BASE_VARIABLE, Flags, as_words, read_flags
from isingchain.pipeline.config.layers import Config, load_config
from isingchain.pipeline.config.text import read_config_file
from isingchain.pipeline.layout import WORKFLOW_ROOT

_BASE = "config.yaml"
_MISNAMED = ("config.yml", "config.yaml.txt")


def gather_config(workflow: Any) -> Config:
    """A `configfile:` directive would hide duplicate keys, and fail on UTF-16."""
    if not workflow.modifier.is_main_snakefile():
        given = workflow.modifier.skip_configfile  # the `module` block has a `config:`
        return load_config(workflow.config if given else read_config_file(WORKFLOW_ROOT / _BASE))
    typed = workflow.config_settings
    if not workflow.is_main_process:
        return load_config(typed.config)

    config = load_config(*([] if typed.replace_workflow_config else [_base()]), *_typed(typed))
    # Cluster jobs get the whole config, so they do not feel a later edit to a file.
    typed.config_args = as_words(config)
    return config


def _base() -> dict[str, Any]:
    if Path(_BASE).exists():
        return read_config_file(Path(_BASE))
    for name in filter(os.path.exists, _MISNAMED):
        if not any(word.endswith(name) for word in sys.argv):
            raise InputError(name, f"would not be read; rename it to {_BASE}")
    return read_config_file(Path(os.environ.get(BASE_VARIABLE, WORKFLOW_ROOT / _BASE)))


def _typed(typed: Any) -> list[dict[str, Any]]:
    """The layers of the profiles and of the command line, in that order."""
    layers: list[dict[str, Any]] = []
    files: set[Path] = set()
    words: set[str] = set()
    if "snakemake" in Path(sys.argv[0]).parts[-2:]:  # the command, or python -m snakemake
        with contextlib.chdir(_starting_folder()):
            for flags in [*_profiles(), read_flags(sys.argv[1:])]:
                layers += flags.layers()
                files |= {Path(file).resolve() for file in flags.files}
                words |= set(flags.words)
    # What is left came through Snakemake's Python interface, or an abbreviated flag.
    layers += [read_config_file(file) for file in typed.configfiles if file.resolve() not in files]
    return layers if words.issuperset(typed.config_args or ()) else [*layers, typed.config]


def _starting_folder() -> Path:
    """With --directory Snakemake has left it, and only the caller of this Snakefile knows it."""
    frame = inspect.currentframe()
    while frame and not isinstance(frame.f_locals.get("self"), WorkflowApi):
        frame = frame.f_back
    return (frame and frame.f_locals["self"]._workdir_handler.olddir) or Path()


def _profiles() -> list[Flags]:
    profiles = []
    with contextlib.redirect_stderr(io.StringIO()):  # it announces the profiles again
        for path in parse_args(sys.argv[1:])[0]._default_config_files:
            with open(path) as file:
                profile = ProfileConfigFileParser().parse(file)
            files = profile.get("configfile") or profile.get("configfiles")
            profiles.append(Flags(_listed(files), _listed(profile.get("config"))))
    return profiles


def _listed(value: Any) -> list[str]:
    return [value] if isinstance(value, str) else list(value or ())
