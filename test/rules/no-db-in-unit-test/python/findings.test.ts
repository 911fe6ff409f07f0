import fs from "node:fs";
import path from "node:path";
import { beforeAll, describe, expect, it } from "vitest";
import * as cases from "./cases.js";
import { lint } from "../../../support/lint.js";
import { dedent, makeProject, run } from "../../../support/project.js";

const rule = "no-db-in-unit-test";

describe.each([
  {
    runner: "Django",
    // No test here has a database, so Django makes none, and any use fails.
    command: "python manage.py test",
    failure: (module) => new RegExp(`^(ERROR|FAIL): .*\\b${module}\\b`, "m"),
    failing: cases.FAILS_UNDER_DJANGO,
    passing: cases.PASSES_UNDER_DJANGO,
    files: {},
  },
  {
    runner: "pytest-django",
    command: "pytest -q -rfE --tb=no --color=no -p no:cacheprovider",
    failure: (module) => new RegExp(`^(ERROR|FAILED) .*\\b${module}\\b`, "m"),
    failing: cases.FAILS_UNDER_PYTEST,
    passing: cases.PASSES_UNDER_PYTEST,
    files: cases.PYTEST_SUPPORT,
  },
])("agrees with $runner", ({ command, failure, failing, passing, files }) => {
  const modules = [
    ...Object.entries(failing).map(([name, code]) => ({ name, code, fails: true })),
    ...Object.entries(passing).map(([name, code]) => ({ name, code, fails: false })),
  ].map((entry, index) => ({ ...entry, module: `test_case_${index}` }));
  let root, output, messages;

  beforeAll(async () => {
    const tests = modules.map(({ module, code }) => [`books/tests/${module}.py`, `${cases.PRELUDE}${code}\n`]);
    root = makeProject({ ...cases.SUPPORT, ...files, ...Object.fromEntries(tests) }, "lending");
    output = run(root, command).output;
    messages = await lint(root, { rule });
  });

  it.each(modules)("$name: $fails", ({ module, fails }) => {
    expect(failure(module).test(output), output).toBe(fails);
    expect(messages.some(({ file }) => file.endsWith(`/${module}.py`))).toBe(fails);
  });

  it("makes every test pass with one run of the fix", async () => {
    expect(await lint(root, { rule, fix: true })).toEqual([]);
    const after = run(root, command);
    expect(after.status, after.output).toBe(0);
  });
});

const TEST_FILE = "books/tests/test_desk.py";

async function fixed(text, files = {}) {
  const root = makeProject({ ...files, [TEST_FILE]: text }, "lending");
  const remaining = await lint(root, { rule, fix: true });
  return { text: fs.readFileSync(path.join(root, TEST_FILE), "utf8"), remaining };
}

const IMPORTS_DESK = "\nfrom books import desk\n\n";
const testClass = (name, base, call = "desk.stock()") =>
  `class ${name}(${base}):\n    def test_it(self):\n        ${call}\n`;

describe("the fix", () => {
  it.each([
    [
      "swaps the import",
      `from unittest import TestCase\n${IMPORTS_DESK}${testClass("A", "TestCase")}${testClass("B", "TestCase")}`,
      `from django.test import TestCase\n${IMPORTS_DESK}${testClass("A", "TestCase")}${testClass("B", "TestCase")}`,
    ],
    [
      "keeps the old base for classes that need no database",
      `from unittest import TestCase\n${IMPORTS_DESK}${testClass("A", "TestCase")}${testClass("B", "TestCase", "pass")}`,
      `from unittest import TestCase\nfrom django.test import TestCase as DjangoTestCase\n${IMPORTS_DESK}${testClass("A", "DjangoTestCase")}${testClass("B", "TestCase", "pass")}`,
    ],
    [
      "replaces a name in an import from django.test",
      `from django.test import SimpleTestCase, tag  # noqa\n${IMPORTS_DESK}${testClass("A", "SimpleTestCase")}`,
      `from django.test import TestCase, tag  # noqa\n${IMPORTS_DESK}${testClass("A", "TestCase")}`,
    ],
    [
      "uses a module that is imported already",
      `from django import test\n${IMPORTS_DESK}${testClass("A", "test.SimpleTestCase")}`,
      `from django import test\n${IMPORTS_DESK}${testClass("A", "test.TestCase")}`,
    ],
    [
      "keeps an import that has a comment",
      `import unittest  # the standard one\n${IMPORTS_DESK}${testClass("A", "unittest.TestCase")}`,
      `import unittest  # the standard one\nfrom django.test import TestCase\n${IMPORTS_DESK}${testClass("A", "TestCase")}`,
    ],
    [
      "leaves a class whose finding is switched off",
      `import unittest\n${IMPORTS_DESK}${testClass("A", "unittest.TestCase")}${testClass("B", "unittest.TestCase", "desk.stock()  # eslint-disable-line")}`,
      `import unittest\nfrom django.test import TestCase\n${IMPORTS_DESK}${testClass("A", "TestCase")}${testClass("B", "unittest.TestCase", "desk.stock()  # eslint-disable-line")}`,
    ],
  ])("%s, with either line end", async (_, before, after) => {
    for (const newline of ["\n", "\r\n"]) {
      expect(await fixed(before.replaceAll("\n", newline))).toEqual({
        text: after.replaceAll("\n", newline),
        remaining: [],
      });
    }
  });

  it("marks only the tests that need it, and imports pytest below the docstring", async () => {
    const before = `"""Desk."""\nfrom books import desk\n\ndef test_stock():\n    desk.stock()\n\ndef test_fine():\n    desk.fine(1)\n`;
    const { text } = await fixed(before, cases.PYTEST_SUPPORT);
    expect(text).toBe(
      before
        .replace("from books", "import pytest\nfrom books")
        .replace("def test_stock", "@pytest.mark.django_db\ndef test_stock"),
    );
  });

  it("only suggests a base that would give an attribute a new meaning, the project's own first", async () => {
    const before = `import unittest\n${IMPORTS_DESK}${testClass("A", "unittest.TestCase")}    fixtures = ["a"]\n`;
    const { text, remaining } = await fixed(before, {
      "books/tests/base.py": "import django.test\nclass ShelfCase(django.test.TestCase):\n    pass\n",
      "books/tests/test_shelf.py": `from .base import ShelfCase\n${testClass("B", "ShelfCase", "pass")}`,
    });
    expect(text).toBe(before);
    expect(remaining[0].suggestions.map(({ desc }) => desc)).toEqual([
      "Extend books.tests.base.ShelfCase.",
      "Extend django.test.TestCase.",
    ]);
  });
});

it("reports a SimpleTestCase despite the mark, as pytest-django fails it", async () => {
  const text = `import pytest\nfrom django.test import SimpleTestCase\n${IMPORTS_DESK}@pytest.mark.django_db\n${testClass("A", "SimpleTestCase")}`;
  const root = makeProject({ ...cases.PYTEST_SUPPORT, [TEST_FILE]: text }, "lending");
  expect(run(root, "pytest").output).toContain("not allowed in SimpleTestCase");
  expect(await lint(root, { rule })).toMatchObject([{ messageId: "simpleTestCase" }]);
});

it("reports set-up once, at the call, with the chain", async () => {
  const text = dedent(`
    from django.test import SimpleTestCase
    from books import desk
    class DeskTests(SimpleTestCase):
        def setUp(self):
            self.text = desk.summary()
        def test_one(self):
            pass
        def test_two(self):
            pass
  `);
  const messages = await lint(makeProject({ [TEST_FILE]: text }, "lending"), { rule });
  expect(messages).toMatchObject([{ messageId: "simpleTestCase", line: 5, column: 21, endLine: 5, endColumn: 35 }]);
  expect(messages[0].message).toContain("desk.summary() → stock() → Book.objects.count() (books/desk.py:9)");
});

it.each([
  [
    "an unknown base",
    `from elsewhere import Base\nimport unittest\n${IMPORTS_DESK}${testClass("A", "Base, unittest.TestCase")}`,
    {},
  ],
  ["an unknown fixture", `${IMPORTS_DESK}def test_it(from_a_plugin):\n    desk.stock()\n`, cases.PYTEST_SUPPORT],
  ["pytest without pytest-django", `${IMPORTS_DESK}def test_it():\n    desk.stock()\n`, { "pytest.ini": "[pytest]\n" }],
  [
    "a hook that marks every test",
    `${IMPORTS_DESK}def test_it():\n    desk.stock()\n`,
    {
      ...cases.PYTEST_SUPPORT,
      "conftest.py":
        "def pytest_collection_modifyitems(items):\n    for item in items:\n        item.add_marker('django_db')\n",
    },
  ],
])("is silent about %s", async (_, text, files) => {
  expect(await lint(makeProject({ ...files, [TEST_FILE]: text }, "lending"), { rule })).toEqual([]);
});
