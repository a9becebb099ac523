"""`make` in a fresh clone, in the shell of an unlucky user."""

import subprocess
import sys

import pytest

from isingchain.storage.layout import WORKFLOW_ROOT
from tests.installed.test_package import run
from tests.projects import shards

pytestmark = pytest.mark.package

QUICK = "ARGS=--config trajectories=1e5"


def test_make_survives_old_settings_a_broken_venv_and_a_move(tmp_path, monkeypatch):
    clone = tmp_path / "clone"
    run("git", "clone", WORKFLOW_ROOT, clone, cwd=tmp_path)
    run(sys.executable, "-m", "venv", "--without-pip", ".venv", cwd=clone)  # as Debian leaves it
    (tmp_path / "numpy.py").write_text("raise ImportError('an old numpy')")
    with monkeypatch.context() as shell:
        shell.setenv("PYTHONPATH", str(tmp_path))
        shell.setenv("MPLBACKEND", "module://matplotlib_inline.backend_inline")
        shell.setenv("SNAKEMAKE_PROFILE", "of-another-project")
        shell.setenv("PIP_USER", "1")
        assert "claims:" in run("make", QUICK, cwd=clone)
    assert "--config spins=6" in run("make", "spins=6", cwd=clone, status=2)

    moved = clone.rename(tmp_path / "déplacé ici")
    code = "import isingchain; print(isingchain.__file__)"
    assert run(moved / ".venv/bin/python", "-c", code, cwd=tmp_path).startswith(str(moved))
    assert "Nothing to be done" in run("make", QUICK, cwd=moved)
    run(moved / ".venv/bin/snakemake", "--version", cwd=tmp_path)

    finished = shards(moved)
    run("make", "clean", cwd=moved)
    assert shards(moved) == finished != {}
    assert {file.name for file in moved.glob("results/*")} == {"shards", "reference"}
    assert [file.name for file in moved.glob("figures/*")] == ["reference"]
    assert subprocess.check_output(["git", "status", "--porcelain"], cwd=moved) == b""
