"""What Snakemake knows and has no documented way to ask. This file replaces nothing."""

import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

from isingchain.pipeline.config.gathering import Given
from isingchain.pipeline.opt_in import NOTHING, Sources


def given_settings(workflow: Any) -> Given:
    settings = workflow.config_settings
    return Given(
        files=list(settings.configfiles),
        config=dict(settings.config),
        replaces_base=getattr(settings, "replace_workflow_config", False),
        starting_folder=Path(getattr(workflow, "rundir", ".")),
        in_a_job=not workflow.is_main_process,
    )


def is_module(workflow: Any) -> bool:
    return workflow.modifier.base_snakefile is not None


def module_has_config(workflow: Any) -> bool:
    return bool(workflow.modifier.skip_configfile)


def uses_a_cluster(workflow: Any) -> bool:
    return workflow.resource_settings.nodes is not None


def makes_all_temporary(workflow: Any) -> bool:
    return bool(workflow.storage_settings.all_temp)


def path_on_disk(workflow: Any) -> Callable[[str], str]:
    """Puts the `prefix:` of a module before a path."""
    return workflow.modifier.modify_path


def opts_in(rule: Any) -> bool:
    """Whether the rule runs a script, and its `rerun_on` follows that script."""
    asked = rule.params.get("rerun_on")
    if not isinstance(asked, Sources) or not isinstance(rule.script, str | Path):
        return False
    folder = rule.basedir.get_path_or_uri(secret_free=True)
    return asked == NOTHING or asked.script == Path(folder, rule.script).resolve()


def makes_shards(rule: Any) -> bool:
    return (
        rule.params.get("rerun_on") is NOTHING
        and bool(rule.output)
        and all("update" in file.flags for file in rule.output)
    )


def own_rules(workflow: Any) -> list[Any]:
    """The rules so far that have a `rerun_on`. In a module, those of that module."""
    rules = workflow.modifier.rules
    return [rule for rule in rules if isinstance(rule.params.get("rerun_on"), Sources)]


def files_made(workflow: Any) -> list[str]:
    """The paths of the files that those rules make in results/, without wildcards."""
    outputs = (path for rule in own_rules(workflow) for path in rule.output)
    return sorted(path for path in outputs if re.search(r"results/[\w.]+$", path))


def tables_made(workflow: Any) -> dict[str, str]:
    """Those that are CSV files, by their names."""
    return {Path(path).stem: path for path in files_made(workflow) if path.endswith(".csv")}


def keys_behind(workflow: Any, table: str) -> list[str]:
    """The `config` of the rule that makes this file, and that behind each table which it reads."""
    keys = set()
    for rule in own_rules(workflow):
        if rule.is_producer(table):
            keys |= set(rule.params.get("config", ()))
            for path in rule.input:
                if isinstance(path, str) and path.endswith(".csv"):
                    keys |= set(keys_behind(workflow, path))
    return sorted(keys)


def removable_files(workflow: Any) -> list[str]:
    """The patterns of those rules' logs and outputs, but for shards and protected files."""
    rules = own_rules(workflow)
    files = [file for rule in rules for file in rule.log]
    files += [file for rule in rules if not makes_shards(rule) for file in rule.output]
    return sorted(str(file) for file in files if "protected" not in file.flags)
