"""Makes .venv hold the pinned dependencies, whatever state it is in. The Makefile calls it.

Usage: install.py [--this-python] [EXTRA]. It also runs on a Python that is too old, to say so.
"""

import hashlib
import os
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
VENV = ROOT / ".venv"
PYTHON = str(VENV / "bin/python")
PLACE = VENV / "made-in"  # its commands name this path, so they break when the clone is moved


def ask(code: str) -> str:
    """What `code` prints in .venv, or nothing if it fails."""
    try:
        answer = subprocess.check_output([PYTHON, "-c", code], stderr=subprocess.DEVNULL)
    except (OSError, subprocess.CalledProcessError):
        return ""
    return os.fsdecode(answer).strip()


def create() -> None:
    if (sys.version_info.major, sys.version_info.minor) < (3, 11):
        sys.exit("isingchain needs Python 3.11 or newer. Name one: make PYTHON=python3.11")
    if subprocess.call([sys.executable, "-m", "venv", "--clear", str(VENV)]):
        sys.exit("Could not create .venv. On Debian or Ubuntu, install python3-venv and try again.")


def install(extra: str, moved: bool) -> None:
    print("Installing the dependencies into .venv", flush=True)
    pip = [PYTHON, "-m", "pip", "install", "--quiet", "--constraint", "envs/lock.txt"]
    # Python compiles the few modules that are used sooner than pip compiles them all.
    pip += ["--no-compile", "--no-user", *(["--force-reinstall"] if moved else [])]
    if subprocess.call([*pip, "--editable", f".[{extra}]" if extra else "."], cwd=str(ROOT)):
        sys.exit("Could not install the dependencies. Mend the cause above and run make again.")
    # A relative path finds this clone's library even after a move or a copy.
    packages = next(VENV.glob("lib/python*/site-packages"))
    (packages / "isingchain-clone.pth").write_text(os.path.relpath(ROOT / "scripts", packages))


def main(extra: str, this_python: bool) -> None:
    version = ask("import pip, sys; print(sys.version)")
    if not version or (this_python and version != sys.version):
        create()
        PLACE.write_bytes(bytes(VENV))
    moved = not PLACE.exists() or PLACE.read_bytes() != bytes(VENV)
    if moved:
        for stamp in VENV.glob("has-*"):
            stamp.unlink()
        base = os.path.realpath(PYTHON)
        subprocess.call([base, "-m", "venv", "--without-pip", str(VENV)])  # mends `activate`

    pins = (ROOT / "envs/lock.txt").read_bytes() + (ROOT / "pyproject.toml").read_bytes()
    wanted = hashlib.sha256(pins).hexdigest()
    stamp = VENV / f"has-{extra or 'workflow'}"
    if not stamp.exists() or stamp.read_text() != wanted:
        install(extra, moved)
        PLACE.write_bytes(bytes(VENV))
        for each in (stamp, VENV / "has-workflow"):
            each.write_text(wanted)


if __name__ == "__main__":
    words = sys.argv[1:]
    main("".join(word for word in words if word[0] != "-"), "--this-python" in words)
