"""All that replaces or reads Snakemake's internals. The build is right without any patch.

Each patch is a file that says what it buys. Its `apply(workflow)` checks what it is about to
replace, and raises `Unexpected` if that has changed. `reading` replaces nothing, and is always on.
"""

import importlib
import inspect
import os
from importlib.metadata import version
from typing import Any

import snakemake.api  # noqa: F401  (its other modules can only be imported after this one)
from snakemake.logging import logger

TESTED_SNAKEMAKE = "9.27"
SWITCH = "ISINGCHAIN_PLAIN_SNAKEMAKE"


class Unexpected(Exception):
    """Snakemake is not as a patch knows it."""


def apply_patch(name: str, workflow: Any, *arguments: Any) -> Any:
    """What the patch's `apply` returns, or None if the patch is off."""
    if not workflow.is_main_process or _switched_off() or not _is_tested():
        return None
    try:
        return importlib.import_module(f"{__name__}.{name}").apply(workflow, *arguments)
    except (Unexpected, ImportError, AttributeError) as change:
        logger.warning(f"isingchain runs without its patch `{name}`: {change}.")
        return None


def patches_are_on() -> bool:
    return _is_tested() and not _switched_off()


def untested_notice() -> str:
    if _is_tested() or _switched_off():
        return ""
    return (
        f"isingchain is tested with Snakemake {TESTED_SNAKEMAKE}, not {version('snakemake')}, "
        "so its patches are off. The build is slower and noisier, and gives the same results."
    )


def expect(owner: Any, name: str, *parameters: str) -> Any:
    """The function of that name, provided that it takes exactly these parameters."""
    function = getattr(owner, name, None)
    if not callable(function) or tuple(inspect.signature(function).parameters) != parameters:
        raise Unexpected(f"{owner.__name__}.{name}({', '.join(parameters)}) has changed")
    return function


def _switched_off() -> bool:
    return os.environ.get(SWITCH, "") not in ("", "0")


def _is_tested() -> bool:
    return version("snakemake").startswith(f"{TESTED_SNAKEMAKE}.")
