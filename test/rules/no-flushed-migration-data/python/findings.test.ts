import { expect, it } from "vitest";
import { classAt, failingClasses, SETTINGS, settingsWith } from "../../../support/django.js";
import { lint } from "../../../support/lint.js";
import { makeProject } from "../../../support/project.js";
import { applySuggestion } from "../../../support/suggestions.js";

const rule = "no-flushed-migration-data";
const TESTS = "roles/tests.py";
const GET = `Group.objects.get(name="staff")`;
const SITE = {
  [SETTINGS]: settingsWith(`INSTALLED_APPS += ["roles"]`),
  "roles/__init__.py": "",
  "roles/desk.py": `from django.contrib.auth.models import Group\nROLE = "staff"\ndef staff():\n    return Group.objects.get(name=ROLE)\n`,
  "roles/fixtures/staff.json": `[{"model": "auth.group", "pk": 1, "fields": {"name": "staff"}}]`,
  "roles/fixtures/sites.json": `[{"model": "sites.site", "pk": 2, "fields": {"name": "a", "domain": "a"}}]`,
  "roles/migrations/__init__.py": "",
  "roles/migrations/0001_groups.py": `
    from django.db import migrations
    def fill(apps, editor):
        for name in ["staff", "guests"]:
            apps.get_model("auth", "Group").objects.get_or_create(name=name)
    class Migration(migrations.Migration):
        dependencies = [("auth", "0012_alter_user_first_name_max_length")]
        operations = [migrations.RunPython(fill), migrations.RunSQL("INSERT INTO auth_group (name) VALUES ('raw')")]
  `,
};
const IMPORTS = `from django.contrib.auth.models import Group\nfrom django.test import TestCase, TransactionTestCase\nfrom roles import desk\n`;

const testClass = (name, body, members = "", base = "TransactionTestCase") =>
  `class ${name}(${base}):\n${members && `    ${members}\n`}    def test_it(self):\n        ${body}\n`;
const project = (classes, files = {}) =>
  makeProject({ ...SITE, [TESTS]: IMPORTS + classes.join(""), ...files }, "lending");
const reported = async (root) => (await lint(root, { rule })).map((message) => classAt(root, message));

it("reports just the tests that Django fails", async () => {
  const failing = {
    Direct: [GET],
    Filtered: [`Group.objects.filter(name="guests").first().pk`],
    FromSql: [`Group.objects.get(name="raw")`],
    Helper: ["desk.staff()"],
    InSetUp: ["pass", `def setUp(self): ${GET}`],
    NeverSetUp: [GET, `@classmethod\n    def setUpTestData(cls): Group.objects.create(name="staff")`],
    OtherFixture: [GET, `fixtures = ["sites"]`],
    OtherRow: [`Group.objects.create(name="other"); ${GET}`],
    Position: ["Group.objects.all()[0]"],
  };
  const passing = {
    AFirst: [GET],
    Caught: [`with self.assertRaises(Group.DoesNotExist): ${GET}`],
    Fixture: [GET, `fixtures = ["staff"]`],
    Made: [GET, `def setUp(self): Group.objects.get_or_create(name="staff")`],
    MayBeNone: ["self.assertIsNone(Group.objects.first())"],
    RolledBack: [GET, "", "TestCase"],
    Saved: [`Group(name="staff").save(); ${GET}`],
  };
  const root = project(Object.entries({ ...failing, ...passing }).map(([name, parts]) => testClass(name, ...parts)));
  expect(failingClasses(root)).toEqual(Object.keys(failing));
  expect(await reported(root)).toEqual(Object.keys(failing));
});

it("suggests serialized_rollback for every class, which cures it", async () => {
  const root = project([testClass("A", "pass"), testClass("B", GET)]);
  const messages = await lint(root, { rule });
  expect(messages).toMatchObject([
    { message: expect.stringContaining("0001_groups.py:4, which the flush after A.test_it") },
  ]);
  applySuggestion(root, messages[0]);
  expect(failingClasses(root)).toEqual([]);
  expect(await reported(root)).toEqual([]);
});

const pytest = (options) => ({
  "pytest.ini": `[pytest]\nDJANGO_SETTINGS_MODULE = site_config.settings\npython_files = tests.py\naddopts = ${options}\n`,
});
const MARKED = `import pytest\n@pytest.mark.django_db(transaction=True)\ndef test_b():\n    ${GET}\n`;
const LIVE = "def test_z(live_server):\n    pass\n";

// prettier-ignore
it.each([
  ["pytest's marks and fixtures", [LIVE, MARKED], pytest(""), ["test_b"]],
  ["a kept database", [MARKED], pytest("--reuse-db"), ["test_b"]],
  ["a run without migrations", [LIVE, MARKED], pytest("--no-migrations"), []],
  ["a base and a flush in another file", ["from .test_a import Base\n", testClass("B", GET, "", "Base")],
    { "roles/test_a.py": IMPORTS + testClass("Base", "pass") }, ["B"]],
  ["a lookup among many files that flush", [testClass("B", "pass", `def setUp(self): ${GET}`)],
    Object.fromEntries([..."abcdef"].map((name) => [`roles/test_${name}.py`, IMPORTS + testClass("A", "pass")])), ["B"]],
  ["a receiver of post_migrate", [testClass("A", "pass"), testClass("B", GET)],
    { "roles/apps.py": "from django.db.models.signals import post_migrate\nfrom . import desk\npost_migrate.connect(desk.fill)\n" }, []],
])("knows %s", async (_, classes, files, expected) => {
  expect(await reported(project(classes, files))).toEqual(expected);
});
