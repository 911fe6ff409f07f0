import fs from "node:fs";
import path from "node:path";
import { beforeAll, describe, expect, it } from "vitest";
import { LEAVES_THE_DATABASE_ALONE, PRELUDE, USES_THE_DATABASE } from "./cases.js";
import { lint } from "../../../support/lint.js";
import { makeProject, repository, run } from "../../../support/project.js";

const rule = "no-import-time-query";
const check = (files) => lint(makeProject(files, "lending"), { rule });
const QUERY = "from books import desk\nSIZE = desk.stock()\n";

describe("agrees with the real libraries", () => {
  const cases = [
    ...Object.entries(USES_THE_DATABASE).map(([name, code]) => ({ name, code, uses: true })),
    ...Object.entries(LEAVES_THE_DATABASE_ALONE).map(([name, code]) => ({ name, code, uses: false })),
  ].map((entry, index) => ({ ...entry, module: `case_${index}` }));
  let observed, messages;

  beforeAll(async () => {
    const root = makeProject(
      Object.fromEntries(cases.map(({ module, code }) => [`${module}.py`, `${PRELUDE}${code}\n`])),
      "lending",
    );
    const oracle = path.join(repository, "test/oracles/import_modules.py");
    const result = run(root, `python "${oracle}" ${cases.map(({ module }) => module).join(" ")}`);
    expect(result.status, result.output).toBe(0);
    observed = JSON.parse(result.stdout);
    // Nothing imports these files, which is no matter to the strict config.
    messages = await lint(root, { rule, settings: { strict: true } });
  });

  it.each(cases)("$name: $uses", ({ module, uses }) => {
    expect(observed[module]).toBe(uses);
    expect(messages.some(({ file }) => file === `${module}.py`)).toBe(uses);
  });

  it("reports nothing in the modules that only define things", () => {
    expect(messages.filter(({ file }) => !file.startsWith("case_"))).toEqual([]);
  });
});

it("reports the expression that starts the chain, once, and not in importers", async () => {
  const messages = await check({
    "books/banner.py": "from . import desk\n\nTEXT = [desk.summary(), desk.stock()]\n",
    "books/page.py": "from .banner import TEXT\nprint(TEXT)\n",
  });
  expect(messages).toMatchObject([
    { file: "books/banner.py", messageId: "query", line: 3, column: 9, endLine: 3, endColumn: 23 },
  ]);
  expect(messages[0].message).toContain("desk.summary() → stock() → Book.objects.count() (books/desk.py:9)");
});

it("knows Django where the project holds its source, and not a namesake", async () => {
  const installed = run(repository, "python -c 'import django; print(django.__path__[0])'").stdout.trim();
  const root = makeProject({ "books/banner.py": QUERY }, "lending");
  for (const file of ["__init__.py", "db/__init__.py", "db/models/__init__.py", "db/models/query.py"])
    fs.cpSync(path.join(installed, file), path.join(root, "django", file));
  expect(await lint(root, { rule })).toMatchObject([{ file: "books/banner.py" }]);
  fs.rmSync(path.join(root, "django/db/models/query.py"));
  expect(await lint(root, { rule })).toEqual([]);
});

it("knows the base that an app's model shares with its fork", async () => {
  const model = "from books.shelves import BaseShelf\nclass Shelf(BaseShelf):\n    pass\n";
  const messages = await check({
    "books/shelves.py": `
      from django.db import models
      class BaseShelf(models.Model):
          @classmethod
          def total(cls):
              return cls.objects.count()
    `,
    "stock/models.py": model,
    "forks/stock/models.py": model,
    "banner.py": "from django.apps import apps\nTOTAL = apps.get_model('stock', 'Shelf').total()\n",
  });
  expect(messages).toMatchObject([{ file: "banner.py" }]);
});

it("tells a connection from a query", async () => {
  const messages = await check({
    "books/legacy.py": "import MySQLdb\nlink = MySQLdb.connect()\nSIZE = link.cursor().execute('')\n",
    "books/test_legacy.py": "from . import legacy\ndef test_size():\n    pass\n",
    "pytest.ini": "",
  });
  expect(messages.map(({ messageId, line }) => [messageId, line])).toEqual([
    ["connection", 2],
    ["query", 3],
  ]);
});

it("reports AppConfig.ready(), which stops a fresh migrate", async () => {
  const root = makeProject(
    {
      "books/apps.py": `
        from django.apps import AppConfig

        class BooksConfig(AppConfig):
            name = "books"

            def ready(self):
                from . import desk
                self.size = desk.stock()
      `,
    },
    "lending",
  );
  expect(run(root, "python manage.py migrate --run-syncdb").output).toContain("no such table: books_book");
  expect(await lint(root, { rule })).toMatchObject([{ file: "books/apps.py", messageId: "queryInReady", line: 8 }]);
});

it.each([
  ["a shebang", { "tool.py": `#!/usr/bin/env python\n${QUERY}` }, 0],
  ["django.setup()", { "tool.py": `import django\ndjango.setup()\n${QUERY}` }, 0],
  ["a command", { "tool.py": QUERY, Makefile: "seed:\n\tpython tool.py\n" }, 0],
  [
    "a shebang, in a file that is imported",
    { "tool.py": `#!/usr/bin/env python\n${QUERY}`, "user.py": "import tool\n" },
    1,
  ],
  ["a main guard alone", { "tool.py": `${QUERY}if __name__ == "__main__":\n    print(SIZE)\n` }, 0],
  ["a main guard, in a package", { "books/tool.py": `${QUERY}if __name__ == "__main__":\n    print(SIZE)\n` }, 1],
  ["django.setup() in a conftest.py", { "conftest.py": `import django\ndjango.setup()\n${QUERY}` }, 1],
  ["nothing", { "tool.py": QUERY }, 1],
])("a program with %s", async (_, files, count) => {
  expect(await check(files)).toHaveLength(count);
});

it("knows a third-party model by its manager, and no more of it", async () => {
  const messages = await check({
    "flags.py": "from switches.models import Flag\nALL = list(Flag.objects.all())\n",
    "network.py": "from learning.models import Network\nNetwork().save('weights')\n",
  });
  expect(messages.map(({ file }) => file)).toEqual(["flags.py"]);
});

it("takes a class with Django's fields for a model, whatever its base", async () => {
  const code =
    "from django.db import models\nfrom stamps import Stamped\nclass Note(Stamped):\n    text = models.TextField()\nFIRST = Note.objects.first()\n";
  expect(await check({ "notes.py": code })).toMatchObject([{ line: 5 }]);
});

it("is silent about compiled extensions and unknown decorators", async () => {
  const messages = await check({
    "books/fast.cpython-311-x86_64-linux-gnu.so": "",
    "books/report.py":
      "import jobs\nfrom . import desk, fast\nfast.load(desk.stock)\n@jobs.later\ndef work():\n    desk.stock()\nwork()\n",
  });
  expect(messages).toEqual([]);
});

it("knows that model fields left querysets lazy before Django 5", async () => {
  const files = {
    "picks.py":
      "from django.db import models\nfrom books.models import Book\nPICK = models.IntegerField(choices=Book.objects.all())\n",
  };
  expect(await check({ ...files, "requirements.txt": "Django==4.2.1\n" })).toEqual([]);
  expect(await check(files)).toHaveLength(1);
});
