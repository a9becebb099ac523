"""Buys: the `config` and `configfile` of a profile count, key by key, beside typed ones.

Snakemake drops a profile's entry as soon as the same flag is typed, or is in another profile.
This replaces nothing, but reads the profiles with Snakemake's own functions.
"""

import contextlib
import os
from pathlib import Path
from typing import Any

import snakemake.cli
from snakemake.profiles import ProfileConfigFileParser

from isingchain.pipeline.config.command_line import Flags, typed_flags
from isingchain.pipeline.patches import expect


def apply(workflow: Any) -> list[Flags]:
    find = expect(snakemake.cli, "get_profile_dir", "profile")
    expect(ProfileConfigFileParser, "parse", "self", "stream")
    typed = typed_flags()
    if typed is None:
        return []
    with contextlib.chdir(workflow.rundir):
        names = [*_personal(typed), *_of_the_workflow(typed, Path(workflow.basedir))]
        return [_settings_in(found[1]) for found in map(find, names) if found]


def _personal(typed: Flags) -> list[str]:
    names = typed.profiles or [os.environ.get("SNAKEMAKE_PROFILE", "none")]
    return [name for name in names if name != "none"]


def _of_the_workflow(typed: Flags, beside_the_snakefile: Path) -> list[str]:
    name = typed.workflow_profile or "default"
    places = Path(name), Path("profiles", name), beside_the_snakefile / "profiles" / name
    return [] if name == "none" else [str(place) for place in places if place.exists()][:1]


def _settings_in(path: Path) -> Flags:
    with open(path) as file:
        profile = ProfileConfigFileParser().parse(file)
    files = profile.get("configfile") or profile.get("configfiles")
    return Flags(_listed(files), _listed(profile.get("config")))


def _listed(value: Any) -> list[str]:
    return [value] if isinstance(value, str) else list(value or ())
