"""Puts the workflow into the wheel, inside the library, without a second copy of the library."""

import runpy
import tempfile
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

_SHIPPED = (
    "Snakefile",
    "config.yaml",
    "envs/environment.yaml",
    "scripts/*.py",
    "workflow/*/*",
    "profiles/*/*",
    "results/reference/*",
    "figures/reference/*",
)


class WorkflowHook(BuildHookInterface):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        if version == "editable":
            return
        root = Path(self.root)
        shipped = {path: path.relative_to(root) for glob in _SHIPPED for path in root.glob(glob)}
        self._folder = tempfile.TemporaryDirectory()
        commit = Path(self._folder.name, "COMMIT")
        commit.write_text(
            runpy.run_path(str(root / "scripts/isingchain/storage/commit.py"))["commit_of"](root)
        )
        for source, target in {**shipped, commit: Path("COMMIT")}.items():
            build_data["force_include"][str(source)] = f"isingchain/_workflow/{target.as_posix()}"
