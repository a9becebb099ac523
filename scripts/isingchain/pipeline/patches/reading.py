"""What the rules themselves say about the tables, so that no list has to repeat it."""

import re
from pathlib import Path
from typing import Any


def tables_made(workflow: Any) -> dict[str, str]:
    """The path of each CSV file that a rule so far makes without wildcards, by its name."""
    outputs = (path for rule in workflow.modifier.rules for path in rule.output)
    return {Path(path).stem: path for path in sorted(outputs) if re.search(r"/\w+\.csv$", path)}


def keys_behind(workflow: Any, table: str) -> list[str]:
    """The `config` of the rule that makes this file, and that behind each table which it reads."""
    keys = set()
    for rule in workflow.modifier.rules:
        if rule.is_producer(table):
            keys |= set(rule.params.get("config", ()))
            for path in rule.input:
                if isinstance(path, str) and path.endswith(".csv"):
                    keys |= set(keys_behind(workflow, path))
    return sorted(keys)
