"""Reading and editing the files of the checkout in the current folder."""
from __future__ import annotations

import ast
import os
import re
from collections.abc import Iterable
from pathlib import Path

TEST_FILE = re.compile(r"(test.*|.*_tests?)\.py$")
Function = ast.FunctionDef | ast.AsyncFunctionDef
Located = ast.stmt | ast.expr | ast.arg | ast.keyword


def python_files(folders: list[str]) -> list[Path]:
    """Migrations are left out: Django imports them for its own purposes."""
    found = (path for folder in folders for path in Path(folder).rglob("*.py"))
    return sorted(path for path in found if "migrations" not in path.parts)


def test_files(folders: list[str]) -> list[Path]:
    return [path for path in python_files(folders) if TEST_FILE.match(path.name)]


def parse(path: Path) -> ast.Module:
    try:
        return ast.parse(path.read_text())
    except SyntaxError:
        return ast.Module([], [])


def module_name(path: Path) -> str:
    parts = path.with_suffix("").parts
    return ".".join(part for part in parts[parts[0] == "src" :] if part != "__init__")


def replace_nodes(path: Path, replacements: Iterable[tuple[Located, str]]) -> None:
    """The nodes must not overlap."""
    lines = path.read_bytes().splitlines(keepends=True)
    for node, text in sorted(replacements, key=lambda pair: (pair[0].lineno, pair[0].col_offset), reverse=True):
        last = node.end_lineno or node.lineno
        before, after = lines[node.lineno - 1][: node.col_offset], lines[last - 1][node.end_col_offset :]
        lines[node.lineno - 1 : last] = [before + text.encode() + after]
    path.write_bytes(b"".join(lines))


def functions_in(tree: ast.AST) -> list[Function]:
    return [node for node in ast.walk(tree) if isinstance(node, Function)]


def is_own(file: str | None) -> bool:
    return file is not None and os.path.abspath(file).startswith(os.getcwd() + os.sep) and not file.startswith("<")
