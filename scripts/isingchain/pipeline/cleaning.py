"""`make clean`, which removes no file that the build has not made."""

import glob
import os
import re
from contextlib import suppress
from pathlib import Path

from isingchain.inputs import InputError
from isingchain.pipeline.manifest import checksum, read_manifest

_WILDCARD = re.compile(r"\{(?:[^{}]|\{[^{}]*\})*\}")


def remove_built_files(patterns: list[str], manifest: Path) -> None:
    """`patterns` are the paths of rules. Any value of a wildcard matches, as another config's."""
    files = {*_listed_in(manifest), manifest.with_name("comparison.html")}
    for pattern in patterns:
        any_value = "*".join(map(glob.escape, _WILDCARD.split(pattern)))
        files.update(map(Path, glob.glob(any_value)))
    for file in filter(Path.is_file, files):
        file.unlink()
        with suppress(OSError):  # its folder goes too, if that is now empty
            os.removedirs(file.parent)


def _listed_in(manifest: Path) -> list[Path]:
    """The last build's files, if they are unchanged. Their rules may be gone by now."""
    try:
        listed = {manifest.parents[1] / f: c for f, c in read_manifest(manifest)["sha256"].items()}
    except (InputError, KeyError):
        return []
    return [file for file, known in listed.items() if file.is_file() and checksum(file) == known]
