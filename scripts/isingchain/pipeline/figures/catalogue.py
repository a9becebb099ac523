"""The figures of a build. Each caption workflow/report/fig<number>_<module>.rst makes one.

`draw` in figures/<module>.py says what the figure needs: an argument of type DataFrame is the
table of that name, and any other is a setting.
"""

import ast
import functools
import re
from pathlib import Path
from typing import NamedTuple

from isingchain.storage.layout import PACKAGE, TEXTS


class FigureEntry(NamedTuple):
    number: str
    module: str
    tables: tuple[str, ...]
    settings: tuple[str, ...]

    @property
    def name(self) -> str:
        return f"fig{self.number}_{self.module}"

    @property
    def source(self) -> Path:
        return _source(self.module)


@functools.cache
def all_figures() -> list[FigureEntry]:
    """In the order 1, 2, ..., S1, S2, ..."""
    entries = [_entry(*caption.stem[3:].split("_", 1)) for caption in TEXTS.glob("fig*_*.rst")]
    return sorted(entries, key=lambda e: (re.sub(r"\d", "", e.number), len(e.number), e.number))


def _entry(number: str, module: str) -> FigureEntry:
    # The source is read and not imported, which spares Snakemake the wait for matplotlib.
    functions = ast.parse(_source(module).read_bytes()).body
    (draw,) = (f for f in functions if isinstance(f, ast.FunctionDef) and f.name == "draw")
    kinds = {each.arg: ast.unparse(each) for each in draw.args.args}
    tables = tuple(name for name, kind in kinds.items() if kind.endswith("DataFrame"))
    return FigureEntry(number, module, tables, tuple(name for name in kinds if name not in tables))


def _source(module: str) -> Path:
    return PACKAGE / f"figures/{module}.py"
