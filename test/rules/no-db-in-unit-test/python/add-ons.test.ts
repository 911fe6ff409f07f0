/** Celery and django-lifecycle are not installed for the suite. These verdicts were confirmed once with both. */
import { expect, it } from "vitest";
import { lint } from "../../../support/lint.js";
import { makeProject } from "../../../support/project.js";

const FILES = {
  "books/jobs.py": `
    from celery import shared_task
    from django.db import models
    from django_lifecycle import BEFORE_SAVE, LifecycleModel, hook

    from books.desk import stock

    @shared_task(bind=True)
    def recount(self, dry=False):
        if not dry:
            stock()

    class Card(LifecycleModel):
        name = models.CharField(max_length=9)

        @hook(BEFORE_SAVE)
        def check_name(self):
            raise KeyError(self.name)
  `,
};
const REACHES = {
  call: "recount(False)",
  run: "recount.run()",
  apply: "recount.apply(kwargs={'dry': False}).get()",
  refused_row: "self.assertRaises(KeyError, Card().save)",
};
const DOES_NOT = {
  dry_call: "recount(True)",
  dry_apply: "recount.apply([True]).get()",
  patched_run: "with mock.patch.object(recount, 'run'): recount()",
  unsaved_row: "Card(name='Ann')",
};

it("follows Celery's tasks and django-lifecycle's transaction", async () => {
  const fileOf = (name: string) => `books/tests/test_${name}.py`;
  const tests = Object.entries({ ...REACHES, ...DOES_NOT }).map(([name, code]) => [
    fileOf(name),
    `from unittest import mock\nfrom django.test import SimpleTestCase\nfrom books.jobs import Card, recount\nclass Case(SimpleTestCase):\n    def test_it(self):\n        ${code}\n`,
  ]);
  const root = makeProject({ ...FILES, ...Object.fromEntries(tests) }, "lending");
  const messages = await lint(root, { rule: "no-db-in-unit-test" });
  expect(messages.map(({ file }) => file).sort()).toEqual(Object.keys(REACHES).map(fileOf).sort());
});

it.each([
  ["", []],
  ["import pytest\npytestmark = pytest.mark.django_db\n", ["books/tests/test_stock.py"]],
])("takes Django's variable for a sign of pytest-django only beside its mark: %j", async (other, expected) => {
  const files = {
    "requirements.txt": "Django\npytest\n",
    "tox.ini": "[testenv]\nsetenv =\n  DJANGO_SETTINGS_MODULE = site_config.settings\ncommands = pytest\n",
    "books/tests/test_stock.py": "from books.desk import stock\ndef test_it():\n    stock()\n",
    "books/tests/test_other.py": other,
  };
  const messages = await lint(makeProject(files, "lending"), { rule: "no-db-in-unit-test" });
  expect(messages.map(({ file }) => file)).toEqual(expected);
});
