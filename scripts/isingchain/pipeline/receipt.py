"""Whether a job's files are up to date, judged by their contents and never by a date.

A finished job leaves a *receipt*: a digest of its recipe, and a checksum of each file that it
read or wrote. The job is up to date while all of that holds.
"""

import hashlib
import json
import os
from pathlib import Path

from isingchain.pipeline.manifest import checksum
from isingchain.storage.atomic import write_text
from isingchain.storage.sources import any_edited_since_read

_FOLDER = Path(".snakemake/receipts")


class Receipt:
    """`recipe` is all that decides the outputs, other than the contents of the inputs."""

    def __init__(self, recipe: object, inputs: list[str], outputs: list[str]) -> None:
        self._recipe = _digest((recipe, inputs))
        self._inputs = inputs
        self._outputs = outputs
        self._path = _FOLDER / _digest(outputs)

    def holds(self) -> bool:
        """A missing input does not count, so that old shards may be deleted."""
        files = [*self._outputs, *filter(os.path.exists, self._inputs)]
        try:
            stored = json.loads(self._path.read_bytes())
            return stored["recipe"] == self._recipe and all(
                stored["checksums"][file] == checksum(file) for file in files
            )
        except (OSError, ValueError, KeyError, TypeError):
            return False

    def write(self) -> None:
        if any_edited_since_read():  # the job may have run other code, so it must run again
            self._path.unlink(missing_ok=True)
            return
        files = filter(os.path.isfile, [*self._inputs, *self._outputs])
        checksums = {file: checksum(file) for file in files}
        write_text(self._path, json.dumps({"recipe": self._recipe, "checksums": checksums}))


def _digest(value: object) -> str:
    return hashlib.sha256(repr(value).encode()).hexdigest()
