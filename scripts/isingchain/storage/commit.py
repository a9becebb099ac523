"""The commit that the workflow comes from. The wheel's build hook runs this file on its own."""

import subprocess
from pathlib import Path

_DESCRIBE = ["git", "describe", "--always", "--dirty", "--abbrev=40", "--exclude=*"]


def commit_of(root: Path) -> str:
    """Ends in "-dirty" if tracked files have changed. A wheel carries its commit in a file."""
    if (root / "COMMIT").exists():
        return (root / "COMMIT").read_text()
    if not (root / ".git").exists():
        return "unknown"
    try:
        return subprocess.check_output(
            _DESCRIBE, cwd=root, text=True, stderr=subprocess.DEVNULL
        ).strip()
    except (OSError, subprocess.CalledProcessError):
        return "unknown"
