"""results/report.html: fills the article in workflow/report/report.html with a build."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from isingchain.pipeline.figures.catalogue import all_figures
from isingchain.pipeline.report import formulas
from isingchain.pipeline.report.pages import render_page
from isingchain.storage.layout import TEXTS
from isingchain.storage.versions import versions


def article(page: str, files: Mapping[str, str], **values: Any) -> str:
    """`files` holds the path of each table and figure by its name. `values` go to the template."""

    def link(path: str | Path) -> str:
        return Path(os.path.relpath(path, Path(page).parent)).as_posix()

    unplaced = {
        entry.module: {
            "number": entry.number,
            "image": Path(files[entry.name]).read_bytes(),
            "caption": formulas.caption((TEXTS / f"{entry.name}.rst").read_text("utf-8")),
            "pdf": link(Path(files[entry.name]).with_suffix(".pdf")),
            "tables": [link(files[table]) for table in entry.tables],
        }
        for entry in all_figures()
    }
    return render_page("report.html", unplaced=unplaced, versions=versions(), **values)


def records(table: pd.DataFrame) -> list[dict[Any, Any]]:
    """Rows for a template, with None for what is missing."""
    return list(table.astype(object).where(table.notna(), None).to_dict("records"))
