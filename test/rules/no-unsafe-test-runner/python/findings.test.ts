import { describe, expect, it } from "vitest";
import { lint } from "../../../support/lint.js";
import { dedent, makeProject, run } from "../../../support/project.js";
import { applySuggestion } from "../../../support/suggestions.js";

const rule = "no-unsafe-test-runner";
const RUNNER = "site_config/runner.py";
const TEARS_NOTHING_DOWN = "    def teardown_databases(self, old_config, **kwargs):\n        pass\n";

const runner = (body, rest = "") =>
  `from django.conf import settings\nfrom django.test.runner import DiscoverRunner\n\nclass Quick(DiscoverRunner):\n    def setup_databases(self, **kwargs):\n        ${body}\n\n${TEARS_NOTHING_DOWN}${rest}`;
const tests = (base, body = "pass", attributes = "") =>
  `import unittest\nimport django.test\nfrom books import desk\n\nclass DeskTests(${base}):\n${attributes}    def test_it(self):\n        ${body}\n`;

function project(files) {
  return makeProject(
    {
      "site_config/settings.py": dedent(`
        SECRET_KEY = "fixture"
        INSTALLED_APPS = ["books"]
        DATABASES = {"default": {"ENGINE": "django.db.backends.sqlite3", "NAME": "development.sqlite3"}}
        DEFAULT_AUTO_FIELD = "django.db.models.AutoField"
        TEST_RUNNER = "site_config.runner.Quick"
      `),
      [RUNNER]: runner("pass"),
      "books/tests/test_desk.py": tests("django.test.TransactionTestCase"),
      ...files,
    },
    "lending",
  );
}

describe("a development database", () => {
  const sql = (root, statement) =>
    run(
      root,
      `python -c "import sqlite3; print(*sqlite3.connect('development.sqlite3', isolation_level=None).execute('${statement}'))"`,
    ).stdout.trim();
  const addRow = (root) => sql(root, "insert into books_loan (ticket) values (7)");
  const rows = (root) => sql(root, "select ticket from books_loan");

  it("is emptied by Django under the reported runner, and survives the suggestion", async () => {
    const root = project({});
    expect(run(root, "python manage.py migrate --run-syncdb")).toMatchObject({ status: 0 });
    addRow(root);
    expect(rows(root)).toBe("(7,)");
    expect(run(root, "python manage.py test")).toMatchObject({ status: 0 });
    expect(rows(root)).toBe("");

    const messages = await lint(root, { rule });
    expect(messages).toMatchObject([
      { file: RUNNER, messageId: "flushes", line: 5, column: 9, endLine: 5, endColumn: 24 },
    ]);
    expect(messages[0].message).toContain("DeskTests (books/tests/test_desk.py:5)");

    applySuggestion(root, messages[0]);
    addRow(root);
    expect(run(root, "python manage.py test")).toMatchObject({ status: 0 });
    expect(rows(root)).toBe("(7,)");
    expect(await lint(root, { rule })).toEqual([]);
  });
});

it("is right that Django skips the set-up for SimpleTestCases", () => {
  const root = project({ "books/tests/test_desk.py": tests("django.test.SimpleTestCase") });
  const { output } = run(root, "python manage.py test -v 2 --testrunner django.test.runner.DiscoverRunner");
  expect(output).toContain("Skipping setup of unused database(s): default");
});

// prettier-ignore
it.each([
  ["a runner that only logs", "flushes", { [RUNNER]: runner('self.log("skipped"); print("skipped"); return []') }],
  ["a mixin", "flushes", {
    [RUNNER]: "from django.test.runner import DiscoverRunner\nfrom .mixins import NoDatabase\nclass Quick(NoDatabase, DiscoverRunner):\n    pass\n",
    "site_config/mixins.py": "class NoDatabase:\n    setup_databases = lambda self, **kwargs: None\n",
  }],
  ["a TestCase that queries", "reaches", { "books/tests/test_desk.py": tests("django.test.TestCase", "desk.stock()") }],
  ["a TestCase with fixtures", "reaches", { "books/tests/test_desk.py": tests("django.test.TestCase", "pass", "    fixtures = ['a']\n") }],
  ["a plain test that queries", "reaches", { "books/tests/test_desk.py": tests("unittest.TestCase", "desk.stock()") }],
])("reports %s", async (_, messageId, files) => {
  expect(await lint(project(files), { rule })).toMatchObject([{ messageId }]);
});

const separateSettings = (more) => ({
  "site_config/settings.py": "DATABASES = {'default': {'ENGINE': 'django.db.backends.sqlite3', 'NAME': 'real'}}\n",
  "site_config/quick.py": `from .settings import *\nTEST_RUNNER = "site_config.runner.Quick"\n${more}`,
});

it("reports a runner that only separate settings name", async () => {
  expect(await lint(project(separateSettings("")), { rule })).toHaveLength(1);
});

// prettier-ignore
it.each([
  ["a call to the parent on some path", { [RUNNER]: runner("if self.wanted:\n            return super().setup_databases(**kwargs)") }],
  ["a call that cannot be followed", { [RUNNER]: runner("return elsewhere.prepare()") }],
  ["a runner that refuses", { [RUNNER]: runner("raise RuntimeError") }],
  ["a runner that empties the settings", { [RUNNER]: runner("settings.DATABASES = {}") }],
  ["a helper that replaces them", { [RUNNER]: runner("pass", "    def setup_test_environment(self):\n        swap()\ndef swap():\n    settings.DATABASES['default']['NAME'] = 'scratch'\n") }],
  ["a runner that drops database tests", { [RUNNER]: runner("pass", "    def build_suite(self, labels):\n        return [t for t in super().build_suite(labels) if not t.databases]\n") }],
  ["settings that empty the databases", separateSettings("DATABASES = {}\n")],
  ["settings that replace them", separateSettings("DATABASES['default']['NAME'] = 'scratch'\n")],
  ["a database in memory", { "site_config/settings.py": "DATABASES = {'default': {'ENGINE': 'django.db.backends.sqlite3', 'NAME': ':memory:'}}\n" }],
  ["tests that Django blocks", { "books/tests/test_desk.py": tests("django.test.SimpleTestCase", "desk.stock()") }],
  ["tests that use no database", { "books/tests/test_desk.py": tests("django.test.TestCase", "desk.fine(1)") }],
  ["a class that is no runner", { [RUNNER]: runner("pass").replace("(DiscoverRunner)", "") }],
])("is silent about %s", async (_, files) => {
  expect(await lint(project(files), { rule })).toEqual([]);
});
