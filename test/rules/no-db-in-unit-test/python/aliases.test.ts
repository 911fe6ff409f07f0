import fs from "node:fs";
import path from "node:path";
import { beforeAll, describe, expect, it } from "vitest";
import { lint } from "../../../support/lint.js";
import { makeProject, repository, run } from "../../../support/project.js";

const rule = "no-db-in-unit-test";
const SETTINGS = `${fs.readFileSync(path.join(repository, "fixtures/lending/site_config/settings.py"), "utf8")}
DATABASES["archive"] = {"ENGINE": "django.db.backends.sqlite3", "NAME": ":memory:"}
ARCHIVE = "archive"
`;
const ROUTED = `${SETTINGS}DATABASE_ROUTERS = ["books.routers.Silent", "books.routers.Loans"]\n`;
const PROJECT = {
  "pytest.ini": "[pytest]\nDJANGO_SETTINGS_MODULE = site_config.settings\n",
  "site_config/settings.py": ROUTED,
  "books/routers.py": `
    class Silent:
        def allow_migrate(self, *args, **hints):
            return None

    class Loans:
        def db_for_read(self, model, **hints):
            if model._meta.app_label == "books" and model._meta.model_name == "loan":
                return "archive"
            return None
  `,
};
const PRELUDE = `\
import pytest
from django.conf import settings
from django.db import connection, connections, transaction
from django.test import SimpleTestCase, TestCase, override_settings
from books.models import Author, Book, Loan
`;

const inClass = (code: string, members = "", base = "TestCase") =>
  `class Tests(${base}):\n    ${members}\n    def test_it(self):\n        ${code}`;
const marked = (mark: string, code: string, parameters = "") => `${mark}\ndef test_it(${parameters}):\n    ${code}`;
const ARCHIVED = "Book.objects.using('archive').count()";

const FAILS = {
  "a queryset": inClass(ARCHIVED),
  "a manager": inClass("Book.objects.db_manager('archive').thick().titles()"),
  "a row": inClass("Author().save(using='archive')"),
  "a cursor": inClass("connections['archive'].cursor()"),
  "a transaction": inClass("with transaction.atomic(using='archive'):\n            Author()"),
  "an alias from the settings": inClass("Book.objects.using(settings.ARCHIVE).exists()"),
  "a router's choice": inClass("Loan.objects.count()"),
  "the default, where only another is declared": inClass("Book.objects.count()", "databases = ['archive']"),
  "a simple test case with one database": inClass(ARCHIVED, "databases = {'default'}", "SimpleTestCase"),
  "a bare mark": marked("@pytest.mark.django_db", ARCHIVED),
  "a mark for another": marked("@pytest.mark.django_db(databases=['archive'])", "connection.cursor()"),
  "a fixture": marked("", ARCHIVED, "db"),
};

const PASSES = {
  "a declared database": inClass(ARCHIVED, "databases = {'default', 'archive'}"),
  "all databases": inClass(ARCHIVED, "databases = '__all__'"),
  "databases from the settings": inClass(ARCHIVED, "databases = set(settings.DATABASES)"),
  "a queryset that stays lazy": inClass("Book.objects.using('archive')"),
  "a choice that is taken back": inClass("Book.objects.using('archive').using('default').count()"),
  "a model that the router passes over": inClass("Book.objects.count()"),
  "a write, where the router sends only reads": inClass("Loan.objects.update(ticket=1)"),
  "routers that are switched off": `@override_settings(DATABASE_ROUTERS=[])\n${inClass("Loan.objects.count()")}`,
  "a related manager, which follows its row": inClass(
    "Author.objects.using('archive').create().book_set.count()",
    "databases = ['archive']",
  ),
  "a mark for both": marked("@pytest.mark.django_db(databases=['default', 'archive'])", ARCHIVED),
  "a test's mark over its module's": `pytestmark = pytest.mark.django_db\n${marked("@pytest.mark.django_db(databases='__all__')", ARCHIVED)}`,
};

describe("agrees with Django about undeclared databases", () => {
  const cases = [
    ...Object.entries(FAILS).map(([name, code]) => ({ name, code, fails: true })),
    ...Object.entries(PASSES).map(([name, code]) => ({ name, code, fails: false })),
  ].map((entry, index) => ({ ...entry, file: `books/tests/test_case_${index}.py` }));
  let output: string, messages;

  beforeAll(async () => {
    const tests = Object.fromEntries(cases.map(({ file, code }) => [file, `${PRELUDE}${code}\n`]));
    const root = makeProject({ ...PROJECT, ...tests }, "lending");
    output = run(root, "pytest -q -rfE --tb=no --color=no -p no:cacheprovider", { COLUMNS: "300" }).output;
    messages = await lint(root, { rule });
  });

  it.each(cases)("$name: $fails", ({ file, fails }) => {
    const failure = output.split("\n").find((line) => line.includes(`${file}::`));
    expect(failure).toEqual(fails ? expect.stringContaining("DatabaseOperationForbidden") : undefined);
    expect(messages.filter((it) => it.file === file).map((it) => it.messageId)).toEqual(
      fails ? ["undeclaredDatabase"] : [],
    );
  });

  it("says what to declare", () => {
    expect(messages.find(({ file }) => file === cases[0].file).message).toBe(
      'Django fails Tests when it uses the undeclared database "archive": Book.objects.using(…).count(). Set `databases = {"default", "archive"}` on the class, or mock the call.',
    );
  });
});

it.each([
  [
    "every test is given all databases",
    { "conftest.py": "from django.test import TestCase\nTestCase.databases = '__all__'\n" },
  ],
  [
    "the tests' settings drop the routers",
    { "site_config/test_settings.py": "from .settings import *\nDATABASE_ROUTERS = []\n" },
  ],
  [
    "the environment decides on the routers",
    {
      "site_config/settings.py": `${SETTINGS}import os\nif os.getenv("ARCHIVE"):\n    DATABASE_ROUTERS = ["books.routers.Loans"]\n`,
    },
  ],
  [
    "a library's router comes first",
    { "site_config/settings.py": ROUTED.replace("books.routers.Silent", "shards.Router") },
  ],
])("is silent where %s", async (_, files) => {
  const test = { "books/tests/test_loans.py": `${PRELUDE}${FAILS["a router's choice"]}\n` };
  expect(await lint(makeProject({ ...PROJECT, ...test, ...files }, "lending"), { rule })).toEqual([]);
});
