"""Copies calls from function bodies to the end of their module."""
import ast
import importlib
import inspect
import sys
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from random import Random

import django
import watch
from sources import functions_in, is_own, module_name, parse, python_files
from verdict import Verdict


def names_in(tree: ast.AST) -> set[str]:
    return {node.id for node in ast.walk(tree) if isinstance(node, ast.Name)}


def movable_calls(path: Path) -> Iterator[str]:
    """Outermost calls that read none of their function's variables, and functions that need no argument."""
    tree = parse(path)
    for top in tree.body:
        if isinstance(top, ast.FunctionDef) and len(top.args.args) == len(top.args.defaults):
            yield f"{top.name}()"
    for function in functions_in(tree):
        nodes = list(ast.walk(function))
        local = {node.arg for node in nodes if isinstance(node, ast.arg)}
        local |= {node.id for node in nodes if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store)}
        pending: list[ast.AST] = list(function.body)
        for node in pending:
            names = names_in(node) if isinstance(node, ast.Call) else set()
            if names and not names & local:
                yield ast.unparse(node)
            else:
                pending.extend(ast.iter_child_nodes(node))


def file_of(value: object) -> str | None:
    if inspect.ismodule(value):
        return getattr(value, "__file__", None)
    definition = value if inspect.isclass(value) or inspect.isfunction(value) else type(value)
    return getattr(sys.modules.get(definition.__module__), "__file__", None)


def attempt_of(call: str, path: Path) -> list[str] | None:
    """The stack with which a call reaches the database, if it does and it names some of the project's own code."""
    try:
        namespace = dict(vars(importlib.import_module(module_name(path))))
    except (Exception, SystemExit):
        return None
    watch.attempts.clear()
    with suppress(Exception, SystemExit):
        if any(is_own(file_of(namespace.get(name))) for name in names_in(ast.parse(call))):
            eval(call, namespace)
    return watch.attempts[0] if watch.attempts else None


def plant(folders: list[str], random: Random, count: int) -> list[Verdict]:
    django.setup()
    watch.install()
    files = python_files(folders)
    random.shuffle(files)
    faults: list[Verdict] = []
    seen: set[str] = set()
    # Calls that name a manager are the easy kind, so they may be only a third.
    room = {"direct": count // 3, "indirect": count - count // 3}
    for path in files:
        calls = sorted(set(movable_calls(path))) if any(room.values()) else []
        random.shuffle(calls)
        taken = set()
        for call in calls:
            kind = "direct" if ".objects." in call else "indirect"
            callee = call.split("(")[0]
            if room[kind] and kind not in taken and callee not in seen and (stack := attempt_of(call, path)):
                room[kind] -= 1
                taken.add(kind)
                seen.add(callee)
                faults.append(Verdict(rule="no-import-time-query", file=str(path), what=call, stack=stack))
    for fault in faults:
        with open(fault["file"], "r+") as file:
            line = file.read().count("\n") + 2
            file.write(f"\nPLANTED = {fault['what']}\n")
        fault["lines"] = [line, line]
    return faults
