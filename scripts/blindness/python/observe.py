"""Records what really happens in the unchanged checkout in the current folder, for score.ts to compare with.

Usage: python observe.py django|pytest OUTPUT FOLDER...

It imports every module to see which use the database, and asks the named runner for its tests. It needs what plant.py
needs, and edits nothing.
"""
import importlib
import json
import sys
from collections import Counter
from pathlib import Path

import collected
import django
import watch
from sources import functions_in, module_name, parse
from verdict import Verdict

RUNNERS = {"django": collected.by_django, "pytest": collected.by_pytest}


def import_each(files: list[Path]) -> list[Verdict]:
    """A use belongs to the innermost module that was loading. One that fails for another reason has no verdict."""
    loaded = []
    for path in files:
        try:
            importlib.import_module(module_name(path))
            loaded.append(str(path))
        except (Exception, SystemExit) as error:
            print(f"Cannot import {path}: {error!r:.160}")
    places = {[it for it in stack if it.endswith(" <module>")][-1]: stack for stack in watch.attempts}
    stacks = {place.split(":")[0]: stack for place, stack in places.items()}
    print(f"Imported {len(loaded)} of {len(files)} modules. {len(places)} statements used the database.")
    rule = "no-import-time-query"
    sound = [Verdict(rule=rule, file=file, what="no use", sound=True) for file in loaded if file not in stacks]
    return sound + [Verdict(rule=rule, file=file, what="a use", stack=stack) for file, stack in stacks.items()]


def compare_tests(files: list[Path], tests: Counter[str]) -> list[Verdict]:
    """Only files that define something named like a test are judged, since a runner also loads files with none."""
    print(f"The runner collected {tests.total()} tests from {len(tests)} files.")
    named = {str(path) for path in files if any(it.name.startswith("test") for it in functions_in(parse(path)))}
    return [
        Verdict(rule="collected", file=file, what=f"{tests[file]} tests", sound=file not in tests)
        for file in sorted(named.union(tests))
    ]


if __name__ == "__main__":
    if len(sys.argv) < 4 or sys.argv[1] not in RUNNERS:
        sys.exit(__doc__)
    runner, output, *folders = sys.argv[1:]
    sys.path.append(str(Path.cwd()))
    watch.install()
    django.setup()
    paths = sorted(path for folder in folders for path in Path(folder).rglob("*.py"))
    verdicts = import_each(paths) + compare_tests(paths, RUNNERS[runner]())
    Path(output).write_text(json.dumps(verdicts, indent=1))
