"""Plants seeded random faults in the checkout in the current folder, and lets the real runtime say which are faults.

Usage: python plant.py KIND SEED COUNT OUTPUT FOLDER...

It edits the checkout and runs its code: use a fresh copy, with no network, in the project's virtualenv (Python 3.11
or later), with pytest-django installed and DJANGO_SETTINGS_MODULE set. No database is needed. score.ts reads OUTPUT.
"""
import json
import sys
from collections.abc import Callable
from functools import partial
from pathlib import Path
from random import Random

import collected
import hoists
import import_time
import renames
import unit_tests
from verdict import Verdict

KINDS: dict[str, Callable[[list[str], Random, int], list[Verdict]]] = {
    "import-time": import_time.plant,
    "unit-tests": unit_tests.plant,
    "renames-django": partial(renames.plant, collect=collected.by_django),
    "renames-pytest": partial(renames.plant, collect=collected.by_pytest),
    "hoists": hoists.plant,
}

if __name__ == "__main__":
    if len(sys.argv) < 6 or sys.argv[1] not in KINDS:
        sys.exit(f"{__doc__}\nKIND is one of: {', '.join(KINDS)}")
    kind, seed, count, output, *folders = sys.argv[1:]
    sys.path.append(str(Path.cwd()))
    Path(output).write_text(json.dumps(KINDS[kind](folders, Random(int(seed)), int(count)), indent=1))
