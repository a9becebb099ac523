"""Carries out the guide's steps for a paper of one's own."""

import re

import pytest

from isingchain.storage.layout import WORKFLOW_ROOT
from tests import guide
from tests.installed.test_package import run

pytestmark = pytest.mark.package


def test_a_new_paper_builds_reports_and_compares(tmp_path):
    clone, paper = tmp_path / "clone", tmp_path / "my-paper"
    run("git", "clone", WORKFLOW_ROOT, clone, cwd=tmp_path)
    output = run("sh", "-ec", guide.commands("A paper of your own"), cwd=clone)
    assert "2 claims: 2 confirmed" in output
    assert "Tables: 2 same\nFigures: 1 same" in output
    assert "Figure 1" in (paper / "results/report.html").read_text("utf-8")
    assert "consistent with another sample" in run("make", "compare", "ARGS=-C seed=2", cwd=paper)

    run("git", "init", cwd=paper)
    for name in run("git", "ls-files", "--others", "--exclude-standard", cwd=paper).split():
        if not name.endswith((".png", ".pdf")):
            text = name + (paper / name).read_text("utf-8")
            assert not re.search(r"(?i)\bising|\bspins?\b|\bchain|toral", text), name
    assert "is in use" in run("python3", "docs/template/start.py", paper, "x", cwd=clone, status=1)
