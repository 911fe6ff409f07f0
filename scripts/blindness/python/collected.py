"""The tests that a real runner collects in the current folder, counted for each file."""
import os
import sys
import unittest
from collections import Counter
from collections.abc import Callable

import django
import pytest

Collect = Callable[[], Counter[str]]


def by_pytest() -> Counter[str]:
    files: Counter[str] = Counter()

    class Collector:
        def pytest_itemcollected(self, item: pytest.Item) -> None:
            files[os.path.relpath(item.path)] += 1

    options = ["--collect-only", "-qqqq", "--tb=no", "-o", "addopts=", "-p", "no:cacheprovider"]
    pytest.main(options, plugins=[Collector()])
    return files


def by_django() -> Counter[str]:
    from django.test.runner import DiscoverRunner
    from django.test.utils import iter_test_cases

    django.setup()
    tests = iter_test_cases(DiscoverRunner(verbosity=0).build_suite())
    loaded = (test for test in tests if not isinstance(test, unittest.loader._FailedTest))
    return Counter(os.path.relpath(sys.modules[type(test).__module__].__file__ or "") for test in loaded)
