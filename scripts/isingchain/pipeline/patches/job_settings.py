"""Buys: a job on a cluster has the settings that its build began with.

Such a job reads the Snakefile again. Snakemake passes it only the last --config, and it would
feel an edit to config.yaml while it is queued. It is now passed every key.
"""

from typing import Any

from isingchain.pipeline.config.command_line import as_words
from isingchain.pipeline.patches import Unexpected


def apply(workflow: Any, config: dict[str, Any]) -> None:
    if not hasattr(workflow.config_settings, "config_args"):
        raise Unexpected("ConfigSettings.config_args is gone")
    workflow.config_settings.config_args = as_words(config)
