import { beforeAll, describe, expect, it } from "vitest";
import { COMMITS, DOUBTFUL, moduleOf, ROLLS_BACK, SUPPORT } from "./reliances.js";
import { PYTEST_SUPPORT } from "./cases.js";
import { accept, read } from "../../../support/fixes.js";
import { lint } from "../../../support/lint.js";
import { makeProject, repository, run } from "../../../support/project.js";

const rule = "no-db-in-unit-test";

describe("the new base", () => {
  const modules = Object.entries({ TestCase: ROLLS_BACK, TransactionTestCase: COMMITS, "unittest.TestCase": DOUBTFUL })
    .flatMap(([base, cases]) => Object.entries(cases).map(([name, classes]) => ({ base, name, classes })))
    .map((entry, index) => ({ ...entry, module: `test_case_${index}` }));
  const projectWith = (edit) => {
    const files = modules.map(({ module, classes }) => [`books/tests/${module}.py`, edit(moduleOf(classes, module))]);
    return makeProject({ ...SUPPORT, ...Object.fromEntries(files) }, "lending");
  };
  let root, before, naive, remaining;

  beforeAll(async () => {
    root = projectWith((text) => text);
    before = run(root, "python manage.py test");
    const swapped = projectWith((text) => `import django.test\n${text.replaceAll("(unittest.", "(django.test.")}`);
    naive = run(swapped, "python manage.py test").output;
    remaining = await lint(root, { fix: true });
  });

  it.each(modules)("is $base for $name", ({ base, module }) => {
    const file = `books/tests/${module}.py`;
    expect(/^class Case\(([\w.]+)/m.exec(read(root, file))?.[1]).toBe(base);
    const left = remaining.filter((message) => message.file === file);
    expect([...new Set(left.map(({ ruleId }) => ruleId))]).toEqual(base.includes(".") ? [`hermetic/${rule}`] : []);
    expect(left.filter(({ suggestions }) => !suggestions)).toEqual([]);
    if (base !== "TestCase") expect(naive).toMatch(new RegExp(`^(ERROR|FAIL): .*\\b${module}\\b`, "m"));
  });

  it("leaves every test passing", () => {
    expect(before.status, before.output).toBe(0);
    const after = run(root, "python manage.py test");
    expect(after.status, after.output).toBe(0);
  });
});

const FILE = "books/tests/test_post.py";
const COMMITTING = moduleOf(COMMITS["a commit hook under another name"], "Emma");
const offersIn = async (root) =>
  (await lint(root, { rule })).map(({ fix, suggestions = [] }) =>
    fix ? "a fix" : suggestions.map(({ desc }) => desc),
  );

describe("a base that empties the tables", () => {
  it("is only suggested if a migration has filled one", async () => {
    const migration = `
      from django.db import migrations
      class Migration(migrations.Migration):
          operations = [migrations.RunPython(lambda apps, editor: apps.get_model("books", "Book").objects.create())]
    `;
    const root = makeProject({ ...SUPPORT, [FILE]: COMMITTING, "books/migrations/0002_seed.py": migration }, "lending");
    expect(await offersIn(root)).toEqual([["Extend django.test.TransactionTestCase."]]);
  });

  it.each([
    ["unittest runs the file", { Makefile: "test:\n\tpython -m unittest\n" }],
    ["the file runs itself", { [FILE]: `${COMMITTING}\nif __name__ == "__main__":\n    unittest.main()\n` }],
    ["pytest is given the real database", { ...PYTEST_SUPPORT, "conftest.py": "def django_db_setup():\n    pass\n" }],
  ])("is not even suggested if %s", async (_, files) => {
    expect(await offersIn(makeProject({ ...SUPPORT, [FILE]: COMMITTING, ...files }, "lending"))).toEqual([[]]);
  });
});

describe("a test that was written for TestCase", () => {
  const CAPTURING = `class Case(unittest.TestCase):
    def test_captured(self):
        with self.captureOnCommitCallbacks() as hooks:
            post.announce(TITLE)
        self.assertEqual(len(hooks), 1)
`;

  it("gets it if it captures its commit hooks", async () => {
    const root = makeProject({ ...SUPPORT, [FILE]: moduleOf(CAPTURING, "Emma") }, "lending");
    expect(await lint(root, { fix: true })).toEqual([]);
    expect(run(root, "python manage.py test").output).toMatch(/Ran 2 tests.*\n\nOK\n/);
  });

  it.each([
    ["captures hooks", CAPTURING],
    [
      "has setUpTestData",
      "class Case(unittest.TestCase):\n    @classmethod\n    def setUpTestData(cls):\n        pass\n",
    ],
  ])("is only offered it if its class %s and another test commits", async (_, start) => {
    const classes = `${start}    def test_sent(self):\n        post.announce(TITLE)\n`;
    const offers = await offersIn(makeProject({ ...SUPPORT, [FILE]: moduleOf(classes, "Emma") }, "lending"));
    expect([...new Set(offers.flat())]).toEqual(["Extend django.test.TestCase."]);
  });
});

it("only suggests a base to a test that reads a row of the real database", async () => {
  const settings = read(repository, "fixtures/lending/site_config/settings.py").replace(":memory:", "real.sqlite3");
  const classes = "class Case(unittest.TestCase):\n    def test_it(self):\n        Book.objects.get(title=TITLE)\n";
  const files = { "site_config/settings.py": settings, "books/post.py": "", [FILE]: moduleOf(classes, "Emma") };
  const root = makeProject(files, "lending");
  run(root, `python manage.py migrate --run-syncdb && python manage.py shell -c 'Book.objects.create(title="Emma")'`);
  expect(run(root, "python manage.py test").status).toBe(0);
  const [message] = await lint(root, { rule });
  expect(message.fix).toBeUndefined();
  accept(root, message);
  expect(run(root, "python manage.py test").output).toContain("Book.DoesNotExist");
});

it("suggests a base with every database to a test that uses a second one", async () => {
  const settings = read(repository, "fixtures/lending/site_config/settings.py");
  const classes = ROLLS_BACK["a row of its own"].replaceAll("Book.objects", "Book.objects.using('annex')");
  const root = makeProject(
    {
      ...SUPPORT,
      "site_config/settings.py": `${settings}DATABASES["annex"] = dict(DATABASES["default"])\n`,
      [FILE]: moduleOf(classes, "Emma"),
    },
    "lending",
  );
  const [message] = await lint(root, { rule });
  expect(message.fix).toBeUndefined();
  accept(root, message);
  expect(run(root, "python manage.py test").output).toMatch(/Ran 2 tests.*\n\nOK\n/);
});

it("marks a pytest function that needs a commit as transactional", async () => {
  const functions = `def test_hook():\n    post.announce(TITLE)\n    assert TITLE in post.SENT\n\ndef test_count():\n    assert Book.objects.count() == 0\n`;
  const root = makeProject({ ...SUPPORT, ...PYTEST_SUPPORT, [FILE]: moduleOf(functions, "Emma") }, "lending");
  expect(await lint(root, { rule, fix: true })).toEqual([]);
  expect(read(root, FILE).match(/^@.*/gm)).toEqual([
    "@pytest.mark.django_db(transaction=True)",
    "@pytest.mark.django_db",
  ]);
  expect(run(root, "pytest -q --color=no -p no:cacheprovider").output).toMatch(/^3 passed/m);
});
