"""The parameter `rerun_on`, by which a rule asks for this workflow's machinery.

Its value changes with the code behind the rule, so Snakemake by itself reruns the rule then. The
patches, the report and `make clean` look at no rule without it.
"""

import functools
from dataclasses import dataclass
from pathlib import Path

from isingchain.inputs import InputError
from isingchain.storage.layout import WORKFLOW_ROOT
from isingchain.storage.sources import text_digest, with_imports
from isingchain.storage.versions import versions


@dataclass(frozen=True)
class Sources:
    """Snakemake calls it like any function in `params`, so only rules in use pay for a digest."""

    script: Path | None = None
    others: tuple[Path, ...] = ()

    def __call__(self, wildcards: object) -> dict[str, str]:
        if self.script is None:
            return {}
        return {"script": self.script.name, "code": _digest(self.script, self.others), **versions()}


# For an `update()` output whose path names all that it depends on. It is made only once.
NOTHING = Sources()


def sources(script: str | Path, *others: str | Path) -> Sources:
    """This file of scripts/, any other files, the code that they import, and library versions."""
    return Sources((WORKFLOW_ROOT / "scripts" / script).resolve(), tuple(map(Path, others)))


def require_script(rerun_on: object, script: Path) -> None:
    """Refuses a rule that was copied and given another script, but follows the old one."""
    named = rerun_on.get("script", script.name) if isinstance(rerun_on, dict) else script.name
    if named != script.name:
        raise InputError("rerun_on", f'follows {named}; write sources("{script.name}") instead')


@functools.cache
def _digest(script: Path, others: tuple[Path, ...]) -> str:
    if not script.is_file():
        return "missing"
    return text_digest({*others, *with_imports(script, *(f for f in others if f.suffix == ".py"))})
