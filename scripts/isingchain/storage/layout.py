"""Where the workflow's own files are: around the library in a clone, inside it once installed."""

from pathlib import Path

PACKAGE = Path(__file__).resolve().parents[1]
WORKFLOW_ROOT = PACKAGE / "_workflow" if (PACKAGE / "_workflow").is_dir() else PACKAGE.parents[1]
PAPER = PACKAGE / "paper"
TEMPLATES = WORKFLOW_ROOT / "workflow/report"
