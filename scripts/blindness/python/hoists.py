"""Moves one function-level import at a time to the top of its module."""
import ast
import importlib.util
import re
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path
from random import Random

from sources import functions_in, module_name, parse, python_files, replace_nodes
from verdict import Verdict

Import = ast.Import | ast.ImportFrom
START = """
import django, importlib, sys
django.setup()
from django.conf import settings
for name in [settings.ROOT_URLCONF, *sys.argv[1:]]:
    importlib.import_module(name)
"""
# These stop the start too, but no cycle causes them.
OTHER_FAILURES = re.compile(r"AppRegistryNotReady: Apps|ModuleNotFoundError")


def targets_of(node: Import, path: Path) -> list[str]:
    if isinstance(node, ast.Import):
        return [alias.name for alias in node.names]
    package = module_name(path.with_name("__init__.py"))
    try:
        base = importlib.util.resolve_name("." * node.level + (node.module or ""), package)
    except ImportError:
        return []
    return [base, *(f"{base}.{alias.name}" for alias in node.names)]


def guards(files: list[Path]) -> Iterator[tuple[Path, Import]]:
    """The imports in functions whose target imports the module back, directly or not."""
    trees = {path: parse(path) for path in files}
    tops = {path: [node for node in tree.body if isinstance(node, Import)] for path, tree in trees.items()}
    graph = {module_name(path): {name for node in tops[path] for name in targets_of(node, path)} for path in files}
    for path, tree in trees.items():
        inner = (node for function in functions_in(tree) for node in ast.walk(function) if isinstance(node, Import))
        for node in {ast.unparse(node): node for node in inner}.values():
            reached = targets_of(node, path)
            for name in reached:
                reached.extend(graph.get(name, set()).difference(reached))
            if module_name(path) in reached[1:] and tops[path]:
                yield path, node


def hoist(path: Path, node: Import) -> None:
    leading = []
    for statement in parse(path).body:
        if isinstance(statement, Import):
            leading.append(statement)
        elif leading:
            break
    replace_nodes(path, [(node, "pass"), (leading[-1], f"{ast.unparse(leading[-1])}\n{ast.unparse(node)}")])


def failure_of_start(*modules: str) -> list[str]:
    start = subprocess.run([sys.executable, "-c", START, *modules], capture_output=True, text=True)
    return start.stderr.splitlines()[-12:] if start.returncode != 0 else []


def plant(folders: list[str], random: Random, count: int) -> list[Verdict]:
    if failure := failure_of_start():
        sys.exit("\n".join(["The project does not start as it is:", *failure]))
    candidates = list(guards(python_files(folders)))
    faults = []
    for path, node in random.sample(candidates, min(count, len(candidates))):
        original = path.read_bytes()
        hoist(path, node)
        text, stack = path.read_text(), failure_of_start(module_name(path))
        path.write_bytes(original)
        # Start-up does not cover every entry point, so surviving it does not make a change sound.
        if stack and not OTHER_FAILURES.search(stack[-1]):
            what = ast.unparse(node)
            faults.append(Verdict(rule="no-circular-import", file=str(path), what=what, text=text, stack=stack))
    return faults
