"""Whether a job's files are up to date, judged by their contents and never by a date.

A finished job leaves a *receipt*: a digest of its parameters, source code and library versions,
and a checksum of each file that it read or wrote. The job is up to date while all of that holds.
"""

import hashlib
import json
import os
from pathlib import Path
from typing import Any

from snakemake.io import flag, is_flagged

from isingchain.pipeline.sources import any_edited_since_read, text_digest, with_imports
from isingchain.pipeline.storage.atomic import write_text
from isingchain.pipeline.storage.manifest import checksum
from isingchain.pipeline.storage.versions import versions

_FOLDER = Path(".snakemake/receipts")


def kept(path: str) -> Any:
    """Marks an output whose path names everything that it depends on, so it is made only once."""
    return flag(path, "kept")


def is_kept(job: Any) -> bool:
    return bool(job.output) and all(is_flagged(path, "kept") for path in job.output)


def has_outputs(job: Any) -> bool:
    return all(map(os.path.exists, job.output))


class Receipt:
    """Make it before the job runs, so that it describes the code that did."""

    def __init__(self, job: Any) -> None:
        script = Path(job.rule.basedir.get_path_or_uri(secret_free=True), job.rule.script or "")
        code = text_digest(with_imports(script.resolve())) if script.is_file() else ""
        files = [list(job.input), list(job.input.items()), list(job.output.items())]
        self._recipe = _digest(code, versions(), list(job.params.items()), files)
        self._files = [*job.input, *job.output]
        self._path = _FOLDER / _digest(list(job.output))

    def holds(self, may_be_missing: set[str]) -> bool:
        try:
            stored = json.loads(self._path.read_bytes())
            present = (f for f in self._files if f not in may_be_missing or os.path.exists(f))
            return stored["recipe"] == self._recipe and all(
                stored["checksums"][file] == checksum(file) for file in present
            )
        except (OSError, ValueError, KeyError, TypeError):
            return False

    def write(self) -> None:
        if any_edited_since_read():  # the job may have run other code, so it must run again
            return
        checksums = {file: checksum(file) for file in self._files if os.path.isfile(file)}
        write_text(self._path, json.dumps({"recipe": self._recipe, "checksums": checksums}))


def _digest(*values: Any) -> str:
    return hashlib.sha256(repr(values).encode()).hexdigest()
