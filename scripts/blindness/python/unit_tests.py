"""Takes the database away from tests: another base class, and no mark or `db` fixture."""
import ast
import re
from pathlib import Path
from random import Random

import pytest
import watch
from pytest_django.plugin import DjangoDbBlocker
from sources import Located, functions_in, parse, python_files, replace_nodes, test_files
from verdict import Verdict

# Each with a harmless fixture to stand in its place.
DATABASE_FIXTURES = {"db": "recwarn", "transactional_db": "doctest_namespace"}
BASES = ["unittest.TestCase", "django.test.SimpleTestCase"]


def remove_access(path: Path) -> None:
    """Automatic fixtures become optional, or one of them could put the same fault into every test."""
    if not re.search(r"db\b|autouse", path.read_text()):
        return
    edits: list[tuple[Located, str]] = []
    for function in functions_in(parse(path)):
        edits += [(arg, DATABASE_FIXTURES[arg.arg]) for arg in function.args.args if arg.arg in DATABASE_FIXTURES]
        options = [option for call in function.decorator_list for option in getattr(call, "keywords", [])]
        edits += [(option, "autouse=False") for option in options if option.arg == "autouse"]
    replace_nodes(path, edits)
    path.write_text(re.sub(r"mark\.django_db(\([^()]*\))?", "mark.filterwarnings('default')", path.read_text()))


def database_base(node: ast.stmt) -> ast.expr | None:
    pattern = r"(?<!Simple)(?<!unittest\.)Test(Case)?$"
    bases = [base for base in getattr(node, "bases", []) if re.search(pattern, ast.unparse(base))]
    return bases[-1] if bases else None


def definitions_in(path: Path) -> list[ast.FunctionDef | ast.ClassDef]:
    return [node for node in parse(path).body if isinstance(node, ast.FunctionDef | ast.ClassDef)]


def choose_test(path: Path, random: Random) -> Verdict | None:
    """One class or function of the file. A class is given another base."""
    tests = [node for node in definitions_in(path) if any(it.name.startswith("test") for it in functions_in(node))]
    tests = [node for node in tests if not getattr(node, "bases", None) or database_base(node)]
    if not tests:
        return None
    test = random.choice(tests)
    if base := database_base(test):
        imports = (node for node in parse(path).body if isinstance(node, ast.Import | ast.ImportFrom))
        first = next(node for node in imports if getattr(node, "module", "") != "__future__")
        added = f"import unittest\nimport django.test\n{ast.unparse(first)}"
        replace_nodes(path, [(base, random.choice(BASES)), (first, added)])
    moved = next(node for node in reversed(definitions_in(path)) if node.name == test.name)
    lines = [moved.lineno, moved.end_lineno or moved.lineno]
    return Verdict(rule="no-db-in-unit-test", file=str(path), what=test.name, lines=lines)


class Judge:
    """A pytest plugin. A candidate is a fault once any of its tests reaches the database, and sound if all pass."""

    def __init__(self, candidates: list[Verdict]) -> None:
        self.by_name = {f"{candidate['file']}::{candidate['what']}": candidate for candidate in candidates}

    def candidate_of(self, nodeid: str) -> Verdict | None:
        return self.by_name.get("::".join(re.split(r"::|\[", nodeid)[:2]))

    @pytest.hookimpl(tryfirst=True)
    def pytest_collection_modifyitems(self, items: list[pytest.Function]) -> None:
        def is_blocked(item: pytest.Function) -> bool:
            return not getattr(item.cls, "databases", None) and DATABASE_FIXTURES.keys().isdisjoint(item.fixturenames)

        items[:] = [item for item in items if self.candidate_of(item.nodeid) and is_blocked(item)]

    def pytest_runtest_setup(self, item: pytest.Item) -> None:
        watch.attempts.clear()
        if "stack" in (self.candidate_of(item.nodeid) or {}):
            pytest.skip("One test that reaches the database is enough")

    def pytest_runtest_logreport(self, report: pytest.TestReport) -> None:
        if candidate := self.candidate_of(report.nodeid):
            candidate["sound"] = candidate.get("sound", True) and report.passed and not watch.attempts
            if watch.attempts:
                candidate.setdefault("stack", watch.attempts[0])


def plant(folders: list[str], random: Random, count: int) -> list[Verdict]:
    for path in python_files(folders):
        remove_access(path)
    files = test_files(folders)
    chosen = (choose_test(path, random) for path in random.sample(files, min(count, len(files))))
    candidates = [candidate for candidate in chosen if candidate]
    options = ["-q", "--tb=no", "-o", "addopts=", "--continue-on-collection-errors", "-p", "no:cacheprovider"]
    # pytest-django would refuse the database before it could be seen.
    DjangoDbBlocker._blocking_wrapper = watch.refuse
    watch.install()
    pytest.main([*options, "--rootdir=.", *(it["file"] for it in candidates)], plugins=[Judge(candidates)])
    return [candidate for candidate in candidates if "stack" in candidate or candidate.get("sound")]
