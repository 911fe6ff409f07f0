import { beforeAll, describe, expect, it } from "vitest";
import { NEEDS_DATABASE, PRELUDE, PURE, SUPPORT } from "./cases.js";
import { lint } from "../../../support/lint.js";
import { makeProject, run } from "../../../support/project.js";
import { applySuggestion } from "../../../support/suggestions.js";

const rule = "prefer-simple-test-case";
const strict = (root) =>
  lint(root, { rule, config: [{ files: ["**/*.py"], rules: { [`hermetic/${rule}`]: "error" } }] });

describe("agrees with Django", () => {
  const modules = [
    ...Object.entries(PURE).map(([name, code]) => ({ name, code, isPure: true })),
    ...Object.entries(NEEDS_DATABASE).map(([name, code]) => ({ name, code, isPure: false })),
  ].map((entry, index) => ({ ...entry, module: `test_case_${index}` }));
  const projectWith = (base) => {
    const tests = modules.map(({ module, code }) => [
      `books/tests/${module}.py`,
      (PRELUDE + code).replaceAll("TestCase", base),
    ]);
    return makeProject({ ...SUPPORT, ...Object.fromEntries(tests) }, "lending");
  };
  let root, messages, withoutDatabase;

  beforeAll(async () => {
    root = projectWith("TestCase");
    messages = await strict(root);
    withoutDatabase = run(projectWith("SimpleTestCase"), "python manage.py test").output;
  });

  it.each(modules)("on $name: $isPure", ({ module, isPure }) => {
    expect(new RegExp(`^(ERROR|FAIL): .*\\b${module}\\b`, "m").test(withoutDatabase), withoutDatabase).toBe(!isPure);
    expect(messages.some(({ file }) => file.endsWith(`/${module}.py`))).toBe(isPure);
  });

  it("that every test passes with every suggestion applied", async () => {
    for (const message of messages) applySuggestion(root, message);
    const after = run(root, "python manage.py test");
    expect(after.status, after.output).toBe(0);
    expect(await strict(root)).toEqual([]);
  });
});

const FILE = "books/tests/test_desk.py";
const testCase = (members = "", base = "TestCase") =>
  `from django.test import TestCase\nclass T(${base}):\n${members}    def test_it(self):\n        self.assertEqual(1 + 1, 2)\n`;

it("reports the base, and only when it is turned on", async () => {
  const root = makeProject({ [FILE]: testCase() }, "lending");
  expect(await lint(root, { rule })).toEqual([]);
  expect(await strict(root)).toMatchObject([{ line: 2, column: 9, endLine: 2, endColumn: 17 }]);
});

// prettier-ignore
it.each([
  ["fixtures", { [FILE]: testCase('    fixtures = ["a"]\n') }],
  ["an unknown decorator", { [FILE]: `import elsewhere\n${testCase("    @elsewhere.logged_in\n")}` }],
  ["an unknown class decorator", { [FILE]: testCase().replace("class", "import elsewhere\n@elsewhere.seeded\nclass") }],
  ["a skipped test", { [FILE]: `import unittest\n${testCase("    @unittest.skip\n    def test_later(self):\n        query()\n")}` }],
  ["a base of the project", { [FILE]: `from .base import Base\n${testCase("", "Base")}`, "books/tests/base.py": "import django.test\nclass Base(django.test.TestCase):\n    pass\n" }],
  ["a subclass in another file", { [FILE]: testCase(), "books/tests/test_more.py": "from .test_desk import T as Base\nclass U(Base):\n    pass\n" }],
  ["a module that loads during the test", { [FILE]: testCase("    def setUp(self):\n        import books.factories\n") }],
  ["an exhausted budget", { [FILE]: testCase(`    def setUp(self):\n${[2, 3, 4, 5].map((depth) => `${"    ".repeat(depth)}for _ in range(20):\n`).join("")}${"    ".repeat(6)}x = 1\n`) }],
  ["an autouse fixture that queries", { [FILE]: testCase(), "pytest.ini": "[pytest]\n", "conftest.py": "import pytest\nfrom books import desk\n@pytest.fixture(autouse=True)\ndef count():\n    desk.stock()\n" }],
])("is silent about %s", async (_, files) => {
  expect(await strict(makeProject(files, "lending"))).toEqual([]);
});
