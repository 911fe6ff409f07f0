import { expect, it } from "vitest";
import { confirm, lostIn, makefile, testCase, testFunction } from "./scenario.js";

const asyncCase = (head: string, decorator = "") =>
  `class ${head}:\n    ${decorator}\n    async def test_it(self):\n        RUNS\n`;

confirm("a plain TestCase starts no coroutine and no generator", {
  command: "python -m unittest && pytest",
  files: {
    Makefile: makefile("python -m unittest", "pytest"),
    "test_plain.py": `import unittest\n${asyncCase("Cases(unittest.TestCase)")}    async def test_more(self):\n        RUNS\n`,
    "test_mixed_in.py": `from unittest import TestCase\n${asyncCase("Checks")}class Cases(Checks, TestCase): pass\n`,
    "test_yields.py":
      "import unittest\nclass Cases(unittest.TestCase):\n    def test_it(self):\n        RUNS\n        yield\n",
    "test_skipped.py": `import unittest\n${asyncCase("Cases(unittest.TestCase)", '@unittest.skip("")')}`,
    "test_awaited.py": `import unittest\n${asyncCase("Base(unittest.TestCase)")}class Cases(Base, unittest.IsolatedAsyncioTestCase): pass\n`,
    "test_django.py": `from django.conf import settings\nfrom django import test\nsettings.configure()\n${asyncCase("Cases(test.SimpleTestCase)")}`,
    "test_either.py": `import os, unittest\nBase = unittest.TestCase if os.getenv("OLD") else unittest.IsolatedAsyncioTestCase\n${asyncCase("Cases(Base)")}`,
    "test_wrapped.py": `import asyncio, unittest\nsync = lambda test: lambda self: asyncio.run(test(self))\n${asyncCase("Cases(unittest.TestCase)", "@sync")}`,
    "test_driven.py": `import asyncio, unittest\n${asyncCase("Cases(unittest.TestCase)")}    def _callTestMethod(self, method):\n        asyncio.run(method())\n`,
    "test_called.py": `import asyncio, unittest\n${asyncCase("Cases(unittest.TestCase)")}    def test_sync(self):\n        asyncio.run(self.test_it())\n`,
  },
  lost: { "test_plain.py": ["notAwaited"], "test_mixed_in.py": ["notAwaited"], "test_yields.py": ["generator"] },
  deliberate: ["test_skipped.py"],
  cures: [
    ["test_mixed_in.py", "import TestCase", "import IsolatedAsyncioTestCase as TestCase"],
    ["test_yields.py", "        yield\n", ""],
  ],
  says: ["Extend `unittest.IsolatedAsyncioTestCase`"],
});

confirm("a function that takes fixtures or cases needs the prefix too", {
  command: "pytest",
  files: {
    "pytest.ini": "[pytest]\n",
    "conftest.py": "import pytest\n@pytest.fixture\ndef basket():\n    return []\n",
    "test_lost.py": `
      import pytest
      @pytest.mark.parametrize("count", [1])
      def _counts_items(count):
          RUNS
      def empty_basket_is_free(basket, tmp_path):
          RUNS
      class TestBasket:
          def test_it(self):
              RUNS
          def keeps_its_order(self, basket):
              RUNS
    `,
    "test_helpers.py": `
      import pytest
      def test_it(): pass
      @pytest.mark.parametrize("count", [1])
      def _test_switched_off(count):
          RUNS
      @pytest.mark.parametrize("count", [1])
      def flaky_test_counts(count):
          RUNS
      def same_total(basket, expected):
          RUNS
      def fill_up(basket):
          RUNS
          basket.append(1)
      def check_basket(basket):
          RUNS
    `,
  },
  lost: { "test_lost.py": ["parametrized", "uncalled", "uncalled"] },
  deliberate: ["test_helpers.py"],
});

it("tells a base class from its namesake", async () => {
  const heir = (imports: string, base: string) => `${imports}\nclass More(${base}):\n    def test_more(self): pass\n`;
  const files = {
    Makefile: makefile("python -m unittest"),
    "shop/__init__.py": "",
    "shop/test_views.py": testCase("Views") + testCase("Forms") + testCase("Pages") + testCase("Feeds"),
    "shop/test_a.py": heir("from .test_views import Views", "Views"),
    "shop/test_b.py": heir("from shop import test_views", "test_views.Forms"),
    "shop/test_c.py": heir("from .test_views import *", "Pages"),
    "shop/views_cases.py": testCase("Views"),
    "shop/forms_cases.py": testCase("Forms"),
    "shop/pages_cases.py": testCase("Pages"),
    "shop/feeds_cases.py": "from . import test_views\nclass Feeds(test_views.Feeds):\n    def test_more(self): pass\n",
    "shop/shared.py": testCase("Shared"),
    "shop/barrel.py": "from .shared import *\n",
    "shop/heirs.py": heir("from .barrel import Shared", "Shared"),
  };
  expect(Object.keys(await lostIn(files))).toEqual(
    ["feeds_cases", "forms_cases", "heirs", "pages_cases", "views_cases"].map((name) => `shop/${name}.py`),
  );
});

it("excuses an ignored file only if no run is meant to have it", async () => {
  const files = { "tests/slow_cases.py": testFunction(), "tests/test_a.py": testFunction() };
  const quick = "pytest --ignore-glob='*slow*'";
  expect(await lostIn({ ...files, Makefile: makefile(quick) })).toEqual({});
  expect(await lostIn({ ...files, Makefile: makefile(quick, "pytest") })).toEqual({
    "tests/slow_cases.py": ["fileName"],
  });
});

it.each([
  ["strict mode", {}, ["test_bare.py", "test_method.py"]],
  ["auto mode", { "tox.ini": "[pytest]\nasyncio_mode = auto\n" }, []],
  ["a hook", { "conftest.py": "def pytest_collection_modifyitems(items): pass\n" }, []],
  ["another plugin", { "requirements-dev.txt": "pytest-aiohttp\n" }, []],
])("an async function needs pytest-asyncio's mark: %s", async (_, others, reported) => {
  const test = "async def test_it():\n    RUNS\n";
  const files = {
    "requirements.txt": "pytest\npytest-asyncio\n",
    "test_bare.py": `${test}async def test_more():\n    RUNS\n`,
    "test_method.py": asyncCase("TestIt"),
    "test_marked.py": `import pytest\n@pytest.mark.asyncio\n${test}@pytest.mark.asyncio\n${asyncCase("TestIt")}`,
    "test_module.py": `import pytest\npytestmark = pytest.mark.asyncio\n${test}`,
    "test_script.py": `import asyncio\n${test}if __name__ == "__main__":\n    asyncio.run(test_it())\n`,
  };
  expect(await lostIn({ ...files, ...others })).toEqual(Object.fromEntries(reported.map((it) => [it, ["unmarked"]])));
});
