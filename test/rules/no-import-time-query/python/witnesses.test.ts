import { describe, expect, it } from "vitest";
import { lint } from "../../../support/lint.js";
import { makeProject, run } from "../../../support/project.js";

const summary = (messages) => messages.map(({ file, line, messageId }) => `${file}:${line} ${messageId}`);
const found = async (files, settings = {}) => summary(await lint(makeProject(files), { settings }));

const READS = 'import sqlite3\nrows = sqlite3.connect("loans.db").execute("select * from loans")\n';
const PACKAGE = { "loans/__init__.py": "" };

describe("a file that nothing imports", () => {
  it.each([
    ["has a name that no import can spell", "loans/fix-dates.py", READS],
    ["is in a folder that no import can spell", "loans/one-off/dates.py", READS],
    ["reads its arguments", "loans/report.py", `${READS}import sys\nday = sys.argv[1]\n`],
    ["says that it is fed to a shell", "loans/repair.py", `# python manage.py shell < repair.py\n${READS}`],
    ["acts, outside any package", "report.py", `${READS}for row in rows:\n    print(row)\n`],
    ["is a server's entry", "loans/wsgi.py", `${READS}application = object()\n`],
  ])("is a program if it %s", async (_, file, text) => {
    const files = { ...PACKAGE, [file]: text };
    expect(await found(files)).toEqual([]);
    const line = text.split("\n").findIndex((each) => each.startsWith("rows")) + 1;
    expect(await found(files, { strict: true })).toEqual([`${file}:${line} query`]);
  });

  it.each(["loans/rates.py", "rates.py"])("is a module if it only defines names, as %s", async (file) => {
    expect(await found({ ...PACKAGE, [file]: READS })).toEqual([`${file}:2 query`]);
  });
});

it("knows Alembic's env.py by what it holds", async () => {
  const files = { ...PACKAGE, "loans/schema/__init__.py": "" };
  expect(await found({ ...files, "loans/schema/env.py": `from alembic import context\n${READS}` })).toEqual([]);
  expect(await found({ ...files, "loans/schema/env.py": READS })).toEqual(["loans/schema/env.py:2 query"]);
});

describe("the module that a server starts", () => {
  const SERVED = {
    ...PACKAGE,
    "loans/web.py": `${READS}site = object()\n`,
    Procfile: "web: gunicorn loans.web:site\n",
  };

  it.each([
    ["alone", {}, []],
    ["with its own test", { "tests/test_web.py": "from loans.web import site\n" }, []],
    [
      "with a module that wants its names",
      { "loans/mail.py": "from loans.web import rows\n" },
      ["loans/web.py:2 query"],
    ],
  ])("%s", async (_, files, expected) => {
    expect(await found({ ...SERVED, ...files })).toEqual(expected);
  });
});

it("reports a bare connection once a test loads it, which then fails", async () => {
  const files = {
    ...PACKAGE,
    "loans/db.py": 'import psycopg\nlink = psycopg.connect("host=127.0.0.1 port=1")\n',
    "loans/fines.py": "from . import db\ndef fine(days):\n    return days * 2\n",
  };
  expect(await found(files)).toEqual([]);

  const test = "from loans.fines import fine\ndef test_fine():\n    assert fine(1) == 2\n";
  const root = makeProject({ ...files, "test_fines.py": test, "pytest.ini": "" });
  expect(run(root, "pytest -q -p no:cacheprovider").output).toContain("OperationalError");
  expect((await lint(root)).map(({ file, message }) => [file, message])).toEqual([
    [
      "loans/db.py",
      "Importing this module connects to the database: psycopg.connect(…), and the test test_fines.py loads it. Move the connection into a function that runs on first use.",
    ],
  ]);
});

it("counts setting a database up as one finding", async () => {
  const text = `
    import sqlite3
    db = sqlite3.connect("loans.db")
    db.execute("PRAGMA foreign_keys = ON")
    db.execute("create table if not exists loans (id)")
    db.execute("create table if not exists fines (id)")
  `;
  expect(await found({ ...PACKAGE, "loans/db.py": text })).toEqual(["loans/db.py:4 query"]);
});

it.each([
  ["connection.cursor()", []],
  ['connection.cursor().execute("select * from books_book")', ["books/migrations/0099_late.py:2 query"]],
])("reports only a query in a migration, which Django loads once it has connected: %s", async (call, expected) => {
  const text = `from django.db import connection\nfound = ${call}\n`;
  expect(summary(await lint(makeProject({ "books/migrations/0099_late.py": text }, "lending")))).toEqual(expected);
});

describe("making the missing tables", () => {
  const PROGRAM = {
    "store.py":
      'import sqlite3\ndb = sqlite3.connect("loans.db")\ndb.execute("""\n  CREATE TABLE IF NOT EXISTS loans (id)""")\n',
    "main.py": 'from store import db\nif __name__ == "__main__":\n    print(db)\n',
  };

  it("is start-up while only a program loads the module", async () => {
    expect(await found(PROGRAM)).toEqual([]);
    expect(await found(PROGRAM, { strict: true })).toEqual(["store.py:3 query"]);
    expect(await found({ ...PROGRAM, "store.py": `${READS}db = None\n` })).toEqual(["store.py:2 query"]);
  });

  it.each([
    "db.execute(CREATE_LOANS)\ndb.commit()",
    'def prepare():\n    db.executescript(TEXT)\n    db.execute("insert or ignore into loans values (1)")\nprepare()',
  ])("is known in the form %j", async (setUp) => {
    const store = `import sqlite3\nfrom sql import *\ndb = sqlite3.connect("loans.db")\n${setUp}\n`;
    expect(await found({ ...PROGRAM, "store.py": store })).toEqual([]);
    expect(await found({ ...PROGRAM, "store.py": store }, { strict: true })).toHaveLength(1);
  });

  it("is an error once a test loads it, in words that do not suppose Django", async () => {
    const root = makeProject({
      ...PROGRAM,
      "pytest.ini": "",
      "test_main.py": "import main\ndef test_it():\n    pass\n",
    });
    expect(run(root, "pytest -q -p no:cacheprovider && ls").output).toContain("loans.db");
    expect((await lint(root)).map(({ message }) => message)).toEqual([
      "Importing this module queries the database, even in a test: db.execute(…). Move the query into a function that runs on first use.",
    ]);
  });
});

it("takes a management command for a program only if it has no class, and nothing imports it", async () => {
  const command = "books/management/commands/tally.py";
  const bare = "from books.models import Book\nTOTAL = Book.objects.count()\n";
  const foundIn = async (files) => summary(await lint(makeProject(files, "lending")));
  const withClass = `${bare}from django.core.management import BaseCommand\nclass Command(BaseCommand):\n    pass\n`;
  const imported = { [command]: bare, "books/report.py": "from books.management.commands.tally import TOTAL\n" };
  expect(await foundIn({ [command]: bare })).toEqual([]);
  expect(await foundIn({ [command]: withClass })).toEqual([`${command}:2 query`]);
  expect(await foundIn(imported)).toEqual([`${command}:2 query`]);
});

it.each(["import streamlit as st\n", "import dash\ndash.register_page(__name__)\n"])(
  "takes a dashboard's page for a program: %j",
  async (start) => {
    const page = (text) => ({ "pages/__init__.py": "", "pages/loans.py": READS + text });
    expect(await found(page(start))).toEqual([]);
    expect(await found(page(""))).toEqual(["pages/loans.py:2 query"]);
  },
);

it("supposes no consumers for a package that holds a served application", async () => {
  const files = {
    "pyproject.toml": '[project]\nname = "loans"\n',
    "loans/__init__.py": "from . import db\n",
    "loans/db.py": 'import psycopg\nlink = psycopg.connect("")\n',
  };
  expect(await found(files)).toEqual(["loans/db.py:2 connection"]);
  expect(await found({ ...files, "loans/web.py": "from flask import Flask\napp = Flask(__name__)\n" })).toEqual([]);
});

it.each([
  ["", ["loans/db.py:2 connection"]],
  ["from loans.db import connection\n", []],
])("takes no test for the victim of a connection that conftest.py asks for: %j", async (conftest, expected) => {
  const files = {
    ...PACKAGE,
    "pytest.ini": "",
    "conftest.py": conftest,
    "loans/db.py": 'import psycopg2\nconnection = psycopg2.connect("dbname=loans")\n',
    "test_fines.py": "import loans.db\ndef test_fine():\n    assert True\n",
  };
  expect(await found(files)).toEqual(expected);
});

describe("an application that has Flask-Migrate", () => {
  const IMPORTS =
    "import os\nfrom flask import Flask\nfrom flask_migrate import Migrate\nfrom flask_sqlalchemy import SQLAlchemy\n";
  const SET_UP = ["app = Flask(__name__)", "db = SQLAlchemy(app)", "Migrate(app, db)", "with app.app_context():"];
  const app = (line) => `${IMPORTS}${SET_UP.join("\n")}\n    ${line}\n`;
  const factory = `${IMPORTS}def create_app():\n    ${SET_UP.join("\n    ")}\n        db.create_all()\n    return app\n`;
  const started = "from factory import create_app\napp = create_app()\n";
  const revision = (line) => ({ "migrations/versions/a.py": `down_revision = None\ndef upgrade():\n    ${line}\n` });
  const FILES = {
    "app.py": app("db.create_all()"),
    "migrations/env.py":
      'from alembic import context\ndef engine():\n    return current_app.extensions["migrate"].db.engine\n',
  };

  it("may not make its tables as it loads", async () => {
    expect((await lint(makeProject(FILES))).map(({ message }) => message)).toEqual([
      "Importing this module queries the database, and so makes the tables before `flask db` can migrate them: db.create_all(). Move the query into a command of its own, or leave the tables to the migrations.",
    ]);
  });

  it.each([
    ["a revision that makes a table", revision('op.create_table("loans")'), ["app.py:9 query"]],
    ["a revision that looks first", revision('op.create_table("loans", if_not_exists=True)'), []],
    ["revisions that make no table", revision('op.drop_column("loans", "fee")'), []],
    ["no migrations", { "migrations/env.py": "" }, []],
    ["a condition", { "app.py": app('if os.getenv("FRESH"): db.create_all()') }, []],
    ["a script that makes an application of its own", { "app.py": app("pass"), "fill.py": app("db.create_all()") }, []],
    ["a factory that Flask runs", { "factory.py": factory, "app.py": started }, ["app.py:2 query"]],
    ["a factory that another program runs", { "factory.py": factory, "app.py": "", "serve.py": started }, []],
  ])("with %s", async (_, files, expected) => {
    expect(await found({ ...FILES, ...files })).toEqual(expected);
  });
});

it.each([
  "def here(*parts):\n    return join(dirname(__file__), *parts)\ndef root(*parts):\n    return abspath(join(here('..'), *parts))",
  "root = lambda *parts: join(BASE, *parts)\nBASE = dirname(dirname(__file__))",
  "def root(name, up='..'):\n    base = join(dirname(__file__), up)\n    return join(base, name)",
])("follows an import from a folder that a helper puts on sys.path: %j", async (helper) => {
  const root = makeProject({
    "loans/__init__.py": `import sys\nfrom os.path import abspath, dirname, join\n${helper}\nsys.path.insert(0, root("apps"))\nfrom .local import *\n`,
    "loans/local.py": "from . import *\n",
    "loans/rates.py": "from ledger.rows import read\nROWS = read()\n",
    "apps/ledger/__init__.py": "",
    "apps/ledger/rows.py":
      'import sqlite3\ndef read():\n    return sqlite3.connect("loans.db").execute("select * from loans")\n',
  });
  expect(run(root, 'python -c "import loans.rates"').output).toContain("no such table: loans");
  expect(summary(await lint(root))).toEqual(["loans/rates.py:2 query"]);
});
