import fs from "node:fs";
import path from "node:path";
import { beforeAll, describe, expect, it } from "vitest";
import { lint } from "../../../support/lint.js";
import { makeProject, repository, run } from "../../../support/project.js";

const rule = "no-import-time-query";
const fixture = (file: string) => fs.readFileSync(path.join(repository, "fixtures/lending", file), "utf8");
const PRELUDE = "import os, sys\nfrom django.apps import apps\nfrom django.conf import settings\n";

/** A module whose query follows an `if` or a `try`. It says so if the missing table, or pytest-django, stops the query. */
const guarded = (name: string, guard: string) => `${PRELUDE}from django.core.exceptions import AppRegistryNotReady
from django.db import OperationalError

def count():
    try:
        apps.get_model("books", "Book").objects.count()
    except (OperationalError, RuntimeError):
        print("queried:", "${name}")

${guard}
`;
const when = (test: string) => `if ${test}:\n    count()`;
const HEADER = "from django.apps import AppConfig\nclass BooksConfig(AppConfig):\n    name = 'books'\n";
const importing = (modules: string[], indent = "") => modules.map((name) => `${indent}import books.${name}\n`).join("");

const queried = (output: string) => [...output.matchAll(/^queried: (\w+)$/gm)].map(([, name]) => name).sort();
const reported = async (root: string) =>
  (await lint(root, { rule })).map(({ file }) => path.basename(file, ".py")).sort();

describe("the app registry's state", () => {
  const GUARDS = {
    ready: when("apps.ready"),
    models: when("apps.models_ready"),
    leaving: "def load():\n    if not apps.ready:\n        return\n    count()\nload()",
    checked: "try:\n    apps.check_models_ready()\n    count()\nexcept AppRegistryNotReady:\n    pass",
    caught: "try:\n    count()\nexcept AppRegistryNotReady:\n    pass",
  };
  const at = (step: string) => Object.keys(GUARDS).map((name) => `${step}_${name}`);

  it("counts only at the steps of start-up that it keeps the query from", async () => {
    const modules = ["apps", "models", "ready", "urls"].flatMap((step) =>
      Object.entries(GUARDS).map(([name, guard]) => [`books/${step}_${name}.py`, guarded(`${step}_${name}`, guard)]),
    );
    const root = makeProject(
      {
        ...Object.fromEntries(modules),
        "books/apps.py": `${importing(at("apps"))}${HEADER}    def ready(self):\n${importing(at("ready"), "        ")}`,
        "books/models.py": fixture("books/models.py") + importing(at("models")),
        "books/urls.py": fixture("books/urls.py") + importing(at("urls")),
      },
      "lending",
    );
    const expected = ["ready_caught", "ready_checked", "ready_models", ...at("urls")].sort();
    expect(queried(run(root, "python manage.py check").output)).toEqual(expected);
    expect(await reported(root)).toEqual(expected);
  });
});

describe("a guard against a command", () => {
  const COMMANDS = {
    migrate: "python manage.py migrate",
    test: "TESTING=1 IS_TEST=true python manage.py test",
    pytest: "pytest -q -s -p no:cacheprovider --ds site_config.settings",
  };
  const GUARDS = [
    ["migrate", "'migrate' not in sys.argv"],
    ["migrate", "not {'migrate', 'makemigrations'} & set(sys.argv)"],
    ["migrate", "not any(word in sys.argv for word in ('migrate', 'collectstatic'))"],
    ["migrate", "sys.argv[1:2] != ['migrate']"],
    ["migrate", "len(sys.argv) > 1 and sys.argv[1] == 'runserver'"],
    ["migrate", "os.environ.get('RUN_MAIN') == 'true'"],
    ["migrate", "os.environ.get('LENDING_RUNSERVER') == '1'"],
    ["migrate", "not settings.MIGRATING"],
    ["test", "'test' not in sys.argv"],
    ["test", "not os.getenv('TESTING')"],
    ["test", "os.environ.get('IS_TEST', '').lower() != 'true'"],
    ["pytest", "'pytest' not in sys.modules"],
    ["pytest", "'PYTEST_VERSION' not in os.environ"],
    [undefined, "not os.environ.get('LENDING_OFFLINE')"],
    [undefined, "'shell' not in sys.argv"],
    [undefined, "not settings.DEBUG"],
  ].map(([command, test], index) => ({ command, test, module: `case_${index}` }));
  let queriedUnder, found;

  beforeAll(async () => {
    const root = makeProject(
      {
        ...Object.fromEntries(GUARDS.map(({ module, test }) => [`books/${module}.py`, guarded(module, when(test))])),
        "site_config/settings.py": `${fixture("site_config/settings.py")}import sys\nMIGRATING = "migrate" in sys.argv\n`,
        "books/views.py": fixture("books/views.py") + importing(GUARDS.map(({ module }) => module)),
        "books/tests/test_views.py": "import books.views\n",
      },
      "lending",
    );
    queriedUnder = Object.entries(COMMANDS).map(([name, command]) => [name, queried(run(root, command).output)]);
    found = await reported(root);
  });

  it.each(GUARDS)("if $test: spares $command", ({ command, module }) => {
    const spared = queriedUnder.flatMap(([name, modules]) => (modules.includes(module) ? [] : name));
    expect(spared).toEqual(command ? expect.arrayContaining([command]) : []);
    expect(found.includes(module)).toBe(!command);
  });
});

it("takes the state that an undescribed base class sets to be empty", async () => {
  const subclass = (test: string) => `
    import argparse
    from books import desk
    class Parser(argparse.ArgumentParser):
        def __init__(self):
            super().__init__()
            if ${test}:
                desk.stock()
    PARSER = Parser()
  `;
  const root = makeProject(
    { "books/with_epilog.py": subclass("self.epilog"), "books/without_epilog.py": subclass("not self.epilog") },
    "lending",
  );
  const loads = (module: string) => run(root, `python manage.py shell -c 'import books.${module}'`).status === 0;
  expect([loads("with_epilog"), loads("without_epilog")]).toEqual([true, false]);
  expect(await reported(root)).toEqual(["without_epilog"]);
});
