"""Gives test files the names that people give them by mistake."""
from random import Random

from collected import Collect
from sources import test_files
from verdict import Verdict

NAMES = [
    "{}_tests.py",
    "{}_test.py",
    "{}.py",
    "tests_{}.py",
    "Test_{}.py",
    "test-{}.py",
    "tset_{}.py",
    "{}_spec.py",
    "test_{}.old.py",
]


def plant(folders: list[str], random: Random, count: int, collect: Collect) -> list[Verdict]:
    texts = {path: path.read_text() for path in test_files(folders)}
    files = [path for path, text in texts.items() if path.name.startswith("test_") and "def test" in text]
    # Renaming a file that others import would be noticed at once.
    imports = "\n".join(line for text in texts.values() for line in text.splitlines() if "import " in line)
    files = [path for path in files if path.stem not in imports]
    renamed = []
    for path in random.sample(files, min(count, len(files))):
        target = path.with_name(random.choice(NAMES).format(path.stem.removeprefix("test_")))
        if not target.exists():
            renamed.append(str(path.rename(target)))
    found = collect()
    return [Verdict(rule="no-undiscoverable-test", file=file, what=file, sound=file in found) for file in renamed]
