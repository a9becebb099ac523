"""Digests of source code, which tell when a result must be made again."""

import ast
import contextlib
import functools
import hashlib
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

from isingchain.storage.layout import PACKAGE, WORKFLOW_ROOT

_WITHOUT_EFFECT = ("annotation", "returns", "type_comment", "kind")

_when_first_read: dict[Path, object] = {}


def with_imports(*sources: Path) -> set[Path]:
    """These files, and all of the project's own that they import, however indirectly."""
    found: set[Path] = set()
    pending = list(sources)
    while pending:
        source = pending.pop()
        if source not in found:
            found.add(source)
            pending += direct_imports(source)
    return found


@functools.cache
def direct_imports(source: Path) -> list[Path]:
    files = []
    for statement in _statements(_parsed(source)):
        if isinstance(statement, ast.Import):
            files += [file for alias in statement.names for file in _files_of(alias.name)]
        elif isinstance(statement, ast.ImportFrom):
            module = statement.module or ""
            for alias in statement.names:
                if statement.level:
                    base = source.parents[statement.level - 1].joinpath(*module.split("."))
                    files += [base.with_suffix(".py"), base / f"{alias.name}.py"]
                elif (module, alias.name) != (PACKAGE.name, "__version__"):
                    files += _files_of(f"{module}.{alias.name}") or _files_of(module)
    return [file for file in files if file.is_file()]


def text_digest(sources: Iterable[Path]) -> str:
    """Neither paths nor line ends count, so clones and installs on any system agree."""
    return _digest(_read(source).replace(b"\r\n", b"\n") for source in sources)


def logic_digest(sources: Iterable[Path]) -> str:
    """Nor do comments, docstrings, annotations, layout or the version of Python count here."""
    return _digest(map(_logic_of, sources))


def any_edited_since_read() -> bool:
    """Even if the edit was undone, which contents alone would not show."""
    return any(_last_change(source) != first for source, first in _when_first_read.items())


def _read(source: Path) -> bytes:
    _when_first_read.setdefault(source, _last_change(source))
    return source.read_bytes()


def _last_change(source: Path) -> object:
    with contextlib.suppress(OSError):
        status = source.stat()
        return status.st_ctime_ns, status.st_mtime_ns, status.st_size
    return None


def _digest(contents: Iterable[bytes]) -> str:
    return hashlib.sha256(b"\0".join(sorted(contents))).hexdigest()[:12]


def _parsed(source: Path) -> ast.Module:
    """It is not cached, because the garbage collector would search the trees again and again."""
    return ast.parse(_read(source), str(source))


def _statements(node: ast.AST) -> Iterator[ast.AST]:
    for child in ast.iter_child_nodes(node):
        if not isinstance(child, ast.expr):
            yield child
            yield from _statements(child)


@functools.cache
def _files_of(module: str) -> list[Path]:
    if module == PACKAGE.name:  # a public name may come from anywhere in the library
        return list(PACKAGE.rglob("*.py"))
    folder = PACKAGE.parent if module.startswith(f"{PACKAGE.name}.") else WORKFLOW_ROOT / "scripts"
    file = folder / f"{module.replace('.', '/')}.py"
    packages = (each / "__init__.py" for each in file.parents if PACKAGE in each.parents)
    return [file, *packages] if file.is_file() else []


@functools.cache
def _logic_of(source: Path) -> bytes:
    return ascii(_logic(_parsed(source))).encode()


def _logic(node: Any) -> Any:
    if isinstance(node, ast.Constant):
        return repr(node.value)
    if isinstance(node, ast.JoinedStr):  # some versions of Python add empty pieces
        return [_logic(piece) for piece in node.values if getattr(piece, "value", None) != ""]
    if isinstance(node, list):
        return [_logic(item) for item in node if not _is_docstring(item)]
    if isinstance(node, ast.AST):
        fields = ((k, _logic(v)) for k, v in ast.iter_fields(node) if k not in _WITHOUT_EFFECT)
        return type(node).__name__, [(k, v) for k, v in fields if v not in (None, [])]
    return node


def _is_docstring(node: Any) -> bool:
    return isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)
