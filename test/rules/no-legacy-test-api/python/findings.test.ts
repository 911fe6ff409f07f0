import fs from "node:fs";
import path from "node:path";
import { beforeAll, describe, expect, it } from "vitest";
import { lint } from "../../../support/lint.js";
import { makeProject, run } from "../../../support/project.js";
import { applySuggestion } from "../../../support/suggestions.js";

const rule = "no-legacy-test-api";
const SETTINGS = "site_config/settings.py";
const SQLITE = '"ENGINE": "django.db.backends.sqlite3"';
const IMPORTS = "from django.db import connections\nfrom django.test import SimpleTestCase, TestCase\n\n";
const testCase = (base, attribute, body = "pass") =>
  `class T(${base}):\n    ${attribute}\n    def test_it(self):\n        ${body}\n`;

// prettier-ignore
const FAILING = [
  ["simpleRunner", "1.8", "from django.test.simple import DjangoTestSuiteRunner\nclass Runner(DjangoTestSuiteRunner):\n    pass\n"],
  ["bundledUnittest", "1.9", `from django.utils import unittest\n${testCase("unittest.TestCase", "")}`],
  ["bundledUnittest", "1.9", `from django.utils import timezone, unittest as ut\n${testCase("ut.TestCase", "", "timezone.now()")}`],
  ["bundledUnittest", "1.9", `from django.utils.unittest.case import TestCase\n${testCase("TestCase", "")}`],
  ["ignoredAttribute", "3.1", IMPORTS + testCase("TestCase", "multi_db = True", 'connections["other"].cursor()')],
  ["ignoredAttribute", "3.1", IMPORTS + testCase("SimpleTestCase", "allow_database_queries = True", 'connections["default"].cursor()')],
  ["ignoredAttribute", "3.1", `${IMPORTS}class Both:\n    multi_db = True\n${testCase("Both, TestCase", "", 'connections["other"].cursor()')}`],
  ["ignoredAttribute", "1.10", IMPORTS + testCase("TestCase", 'urls = "books.urls"', 'self.assertContains(self.client.get("/donate/"), "Bring")')],
].map(([messageId, since, code], index) => ({ messageId, since, code, file: `books/tests/test_case_${index}.py` }));

describe("agrees with Django", () => {
  let root, output, messages;

  beforeAll(async () => {
    root = makeProject(
      {
        ...Object.fromEntries(FAILING.map(({ file, code }) => [file, code])),
        "books/tests/test_name.py":
          IMPORTS +
          testCase("TestCase", "", 'self.assertEqual(connections["default"].settings_dict["NAME"], "scratch")'),
      },
      "lending",
    );
    const databases = `{"default": {${SQLITE}, "NAME": "real", "TEST_NAME": "scratch"}, "other": {${SQLITE}}}`;
    fs.appendFileSync(path.join(root, SETTINGS), `DATABASES = ${databases}\n`);
    output = run(root, "python manage.py test").output;
    messages = await lint(root, { rule });
  });

  it.each(FAILING)("on $messageId in $file, from $since on", async ({ messageId, since, file }) => {
    expect(output).toMatch(new RegExp(`^(ERROR|FAIL): .*\\b${path.basename(file, ".py")}\\b`, "m"));
    expect(messages.filter((message) => message.file === file)).toMatchObject([{ messageId }]);
    const under = (djangoVersion) => lint(root, { rule, files: [file], settings: { djangoVersion } });
    expect(await under(since)).toHaveLength(1);
    expect(await under(since.replace(/\d+$/, (minor) => minor - 1))).toEqual([]);
  });

  it("on TEST_NAME", () => {
    expect(output).toMatch(/^FAIL: .*\btest_name\b/m);
    expect(messages.filter(({ file }) => file === SETTINGS)).toMatchObject([{ messageId: "ignoredSetting" }]);
  });

  it("that the fixes make every test pass", async () => {
    expect(await lint(root, { rule, fix: true })).toEqual([]);
    const after = run(root, "python manage.py test");
    expect(after.status, after.output).toBe(0);
  });
});

describe("suite()", () => {
  const CHECKS = { "books/tests/checks.py": `import unittest\n${testCase("unittest.TestCase", "")}` };
  const SUITE =
    "import unittest\nfrom . import checks\n\ndef suite():\n    return unittest.TestSuite([checks.T('test_it')])\n";
  const RECURSIVE =
    "from django.test.runner import DiscoverRunner\n\ndef suite():\n    return DiscoverRunner().build_suite(['shelf'])\n";

  it("is not called until the suggestion is applied", async () => {
    const root = makeProject({ ...CHECKS, "books/tests/__init__.py": SUITE }, "lending");
    expect(run(root, "python manage.py test").output).toContain("Found 0 test(s)");
    const messages = await lint(root, { rule });
    expect(messages).toMatchObject([{ messageId: "deadSuite", line: 4, column: 5, endLine: 4, endColumn: 10 }]);
    applySuggestion(root, messages[0]);
    expect(run(root, "python manage.py test").output).toContain("Ran 1 test");
    expect(await lint(root, { rule })).toEqual([]);
  });

  it("recurses through build_suite", async () => {
    const tests = `${RECURSIVE}\ndef load_tests(*args):\n    return suite()\n`;
    const root = makeProject({ "shelf/__init__.py": "", "shelf/tests.py": tests }, "lending");
    expect(run(root, "python manage.py test shelf").output).toContain("RecursionError");
    expect(await lint(root, { rule })).toMatchObject([{ messageId: "recursiveSuite" }]);
  });

  it("is judged by the runner of an old Django", async () => {
    const root = makeProject(
      { ...CHECKS, "books/tests/__init__.py": SUITE, "shelf/__init__.py": "", "shelf/tests.py": RECURSIVE },
      "lending",
    );
    expect(await lint(root, { rule, settings: { djangoVersion: "1.5" } })).toMatchObject([
      { file: "shelf/tests.py", messageId: "recursiveSuite" },
    ]);
  });

  it("is left alone if something asks for it", async () => {
    const files = {
      ...CHECKS,
      "books/tests/__init__.py": SUITE,
      Makefile: "test:\n\tpython -m unittest books.tests.suite\n",
    };
    expect(await lint(makeProject(files, "lending"), { rule })).toEqual([]);
  });
});

async function fixed(text, requirement = "Django==4.2") {
  const root = makeProject({ "requirements.txt": requirement, "old.py": text });
  const remaining = await lint(root, { rule, fix: true });
  return { text: fs.readFileSync(path.join(root, "old.py"), "utf8"), remaining };
}

const database = (entries) => `DATABASES = {"default": {${entries}}}\n`;

// prettier-ignore
it.each([
  ["TEST_RUNNER = 'django.test.simple.DjangoTestSuiteRunner'\n", "TEST_RUNNER = 'django.test.runner.DiscoverRunner'\n"],
  [database("\r\n    'TEST_PASSWD': 'a',\r\n    'TEST_MIRROR': 'b',\r\n    'TEST_CREATE': False,  # shared\r\n"), database("\r\n    'TEST': {'PASSWORD': 'a', 'MIRROR': 'b', 'CREATE_DB': False},\r\n    # shared\r\n")],
  [database('"TEST": {"NAME": "a"}, "TEST_CHARSET": "utf8"'), database('"TEST": {"CHARSET": "utf8", "NAME": "a"}, ')],
  ['DATABASES["b"]["TEST_MIRROR"] = "a"\n', 'DATABASES["b"].setdefault("TEST", {})["MIRROR"] = "a"\n'],
  ["from django.test import TestCase\nclass B(TestCase):\n    urls = __name__\n", "from django.test import TestCase, override_settings\n@override_settings(ROOT_URLCONF=__name__)\nclass B(TestCase):\n    pass\n"],
])("fixes %j", async (before, after) => {
  expect(await fixed(before)).toEqual({ text: after, remaining: [] });
});

it.each([
  ['"NAME": "shop", "TEST_NAME": "shop"', 0],
  ['"NAME": env("DB"), "TEST_NAME": "shop"', 1],
])("never fixes %s, which could make Django destroy the real database", async (entries, suggestions) => {
  const { text, remaining } = await fixed(database(entries));
  expect(text).toBe(database(entries));
  expect(remaining.map((message) => message.suggestions?.length ?? 0)).toEqual([suggestions]);
});

// prettier-ignore
it.each([
  ["an unknown version", "from django.utils import unittest\n", "Django"],
  ["a range that starts before the change", IMPORTS + testCase("TestCase", "multi_db = True"), "Django>=2.2"],
  ["a fallback", "try:\n    from django.utils import unittest\nexcept ImportError:\n    import unittest\n"],
  ["both forms", IMPORTS + testCase("TestCase", 'multi_db = True\n    databases = "__all__"')],
  ["both forms of a setting", database('"TEST_NAME": "a", "TEST": {"NAME": "a"}')],
  ["an attribute that the tests read", IMPORTS + testCase("TestCase", 'urls = "home"', "print(self.urls)")],
  ["a list of URLs", IMPORTS + testCase("TestCase", 'urls = ["/a/"]')],
  ["a base that may read it", `${IMPORTS}from elsewhere import Base\n${testCase("Base, TestCase", 'urls = "a.urls"')}`],
  ["a class that is no test", testCase("object", "multi_db = True")],
])("is silent about %s", async (_, text, requirement = undefined) => {
  expect(await fixed(text, requirement)).toEqual({ text, remaining: [] });
});
