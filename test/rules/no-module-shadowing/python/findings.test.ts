import fs from "node:fs";
import path from "node:path";
import { describe, expect, test } from "vitest";
import {
  BEFORE_SETTINGS,
  BEFORE_TESTS,
  namesLoadedBy,
  SOMETIMES_BUILT_IN,
} from "../../../../src/libraries/python/known-imports.js";
import { hasKnownMembers, standardModuleLacks } from "../../../../src/libraries/python/standard-members.js";
import { isFoundBeforePath, isStandardModule } from "../../../../src/project/python/stdlib.js";
import { lint } from "../../../support/lint.js";
import { makeProject, run } from "../../../support/project.js";

const rule = "no-module-shadowing";
const PYTEST = "pytest -q -p no:cacheprovider";
const NO_PLUGINS = { PYTEST_DISABLE_PLUGIN_AUTOLOAD: "1" };

const program = (imports: string, use: string) => `import ${imports}\nif __name__ == "__main__":\n    ${use}\n`;
const testing = (imports = "os", use = "os.sep") => `import ${imports}\ndef test_it():\n    assert ${use}\n`;
const pytest = { "requirements.txt": "pytest\nPyMySQL\n" };

function django({ manage = "", settings = "", models = "" } = {}) {
  return {
    "requirements.txt": "Django\nPyMySQL\n",
    "manage.py": `import os, sys\n${manage}\nos.environ["DJANGO_SETTINGS_MODULE"] = "site_config.settings"\nfrom django.core.management import execute_from_command_line\nexecute_from_command_line(sys.argv)\n`,
    "site_config/__init__.py": "",
    "site_config/settings.py": `import sys, pathlib\nBASE = pathlib.Path(__file__).resolve().parents[1]\n${settings}\nINSTALLED_APPS = ["shop"]\n`,
    "shop/__init__.py": "",
    "shop/models.py": models,
  };
}
const CHECK = "python manage.py check";

/** The real command fails, the rule names the files, and renaming `cure` (or the first of them) puts both right. */
const broken = [
  {
    name: "a program named like the dependency it imports, with no main guard",
    files: { "requirements.txt": "PyMySQL>=1", "pymysql.py": "import pymysql\nprint(pymysql.connect)\n" },
    command: "python pymysql.py",
    cured: "python renamed.py",
    flagged: ["pymysql.py"],
    says: "the dependency pymysql",
  },
  {
    name: "a module that the standard library needs",
    files: { "jobs/token.py": "", "jobs/go.py": program("dataclasses", "pass") },
    command: "python jobs/go.py",
    flagged: ["jobs/token.py"],
    says: "`dataclasses`, which is imported at jobs/go.py:1 and needs `token`",
  },
  {
    name: "a seldom used module, once a program's helper imports it",
    files: { "jobs/profile.py": "", "jobs/timing.py": "import cProfile\n", "jobs/go.py": "import timing\nprint(1)\n" },
    command: "python jobs/go.py",
    flagged: ["jobs/profile.py"],
    says: "jobs/timing.py:1",
  },
  {
    name: "a distribution whose module has another name",
    files: {
      Pipfile: '[packages]\nfactory_boy = "*"',
      "seed/factory.py": "",
      "seed/go.py": program("factory", "factory.Faker"),
    },
    command: "python seed/go.py",
    flagged: ["seed/factory.py"],
    says: "factory-boy",
  },
  {
    name: "a package that a command runs by path",
    files: {
      "go.sh": "cd bot && python main.py",
      "bot/__init__.py": "",
      "bot/queue.py": "",
      "bot/main.py": "from queue import Queue\n",
    },
    command: "sh go.sh",
    flagged: ["bot/queue.py"],
    says: "running bot/main.py from go.sh",
  },
  {
    name: "a file in a package that only its shebang can start",
    files: {
      "bot/__init__.py": "",
      "bot/queue.py": "",
      "bot/main.py": "#!/usr/bin/env python\nfrom queue import Queue\n",
    },
    command: "python bot/main.py",
    flagged: ["bot/queue.py"],
    says: "running bot/main.py",
  },
  {
    name: "a program with a shebang that stands alone in a package, which imports it too",
    files: {
      "bot/__init__.py": "from . import dump\n",
      "bot/gettext.py": "",
      "bot/dump.py": `#!/usr/bin/env python\n${program("argparse", "argparse.ArgumentParser().parse_args()")}`,
    },
    command: "python bot/dump.py",
    flagged: ["bot/gettext.py"],
    says: "running bot/dump.py",
  },
  {
    name: "a package beside an application that nothing is seen to start",
    files: { "bot/__init__.py": "", "bot/main.py": "import bot\nfrom queue import Queue\n", "queue/__init__.py": "" },
    command: "python -m bot.main",
    flagged: ["queue/__init__.py"],
    cure: "queue",
    says: "bot/main.py:2",
  },
  {
    name: "PYTHONPATH in a command",
    files: { "go.sh": "PYTHONPATH=$PWD/lib python main.py", "lib/json.py": "", "main.py": "from json import dumps\n" },
    command: "sh go.sh",
    flagged: ["lib/json.py"],
    says: "PYTHONPATH in go.sh",
  },
  {
    name: "a module that Django needs",
    files: { ...django(), "decimal.py": "" },
    command: CHECK,
    flagged: ["decimal.py"],
    says: "`django.core.management`, which is imported at manage.py:4",
  },
  {
    name: "a folder that the settings insert",
    files: {
      ...django({ settings: 'sys.path.insert(0, str(BASE / "apps"))', models: "from pymysql import connect\n" }),
      "apps/pymysql/__init__.py": "",
    },
    command: CHECK,
    flagged: ["apps/pymysql/__init__.py"],
    cure: "apps/pymysql",
    says: "site_config/settings.py puts apps/ first",
  },
  {
    name: "a module beside a package",
    files: { "text.py": "def slug(): pass\n", "text/__init__.py": "", "go.py": "from text import slug\n" },
    command: "python go.py",
    flagged: ["text.py"],
    cure: "text",
    says: "can never be imported",
  },
  {
    name: "a module beside a folder that is imported from",
    files: { "text.py": "", "text/slugs.py": "", "go.py": "from text import slugs\n" },
    command: "python go.py",
    flagged: ["text.py"],
    says: "`slugs` at go.py:1",
  },
  {
    name: "a helper in a folder of tests",
    files: { ...pytest, "tests/secrets.py": "", "tests/test_a.py": testing("secrets", "secrets.token_hex()") },
    command: PYTEST,
    flagged: ["tests/secrets.py"],
    says: "pytest, to import tests/test_a.py,",
  },
  {
    name: "two test modules with one name",
    files: { ...pytest, "a/test_x.py": testing(), "b/test_x.py": testing() },
    command: PYTEST,
    flagged: ["a/test_x.py", "b/test_x.py"],
    says: "b/test_x.py",
  },
  {
    name: "two test packages with one name and different files",
    files: {
      ...pytest,
      "a/tests/__init__.py": "",
      "a/tests/test_x.py": testing(),
      "b/tests/__init__.py": "",
      "b/tests/test_y.py": testing(),
    },
    command: PYTEST,
    flagged: ["a/tests/__init__.py", "b/tests/__init__.py"],
    cure: "a/tests",
    says: "b/tests/",
  },
  {
    name: "a test package named like a module that pytest has loaded",
    files: { ...pytest, "tests/email/__init__.py": "", "tests/email/test_x.py": testing() },
    command: PYTEST,
    flagged: ["tests/email/__init__.py"],
    cure: "tests/email",
    says: "already imported",
  },
  {
    name: "a test package named like the code that it tests",
    files: {
      ...pytest,
      "shop/__init__.py": "",
      "shop/cart.py": "",
      "tests/shop/__init__.py": "",
      "tests/shop/test_x.py": testing("shop.cart", "True"),
    },
    command: `python -m ${PYTEST}`,
    flagged: ["tests/shop/__init__.py"],
    cure: "tests/shop",
    says: "shop/, which the tests import",
  },
  {
    name: "a program that imports its own name, for a library that is not declared",
    files: { "sqlparse.py": "import sqlparse as sql\nprint(sql.split('a; b'))\n" },
    command: "python sqlparse.py",
    cured: "python renamed.py",
    flagged: ["sqlparse.py"],
    says: "the import at sqlparse.py:1 gets this file, which has no `split`",
  },
  {
    name: "a program's helper that takes everything from its own name",
    files: { "jobs/sqlparse.py": "from sqlparse import *\n", "jobs/go.py": "import sqlparse\nsqlparse.split('a')\n" },
    command: "python jobs/go.py",
    flagged: ["jobs/sqlparse.py"],
    says: "and no new names",
  },
  {
    name: "a well-known library that is not declared, beside a program that starts in a `try`",
    files: {
      "jobs/pymysql.py": "HOST = 'a'\n",
      "jobs/go.py": "import pymysql\ntry:\n    print(pymysql.connect)\nfinally:\n    pass\n",
    },
    command: "python jobs/go.py",
    flagged: ["jobs/pymysql.py"],
    says: "`pymysql` of the library of that name",
  },
  {
    name: "a module that a library needs, beside a program with no main guard",
    files: { "base64.py": "raise ImportError\n", "go.py": "import yaml\nprint(yaml.safe_load('a'))\n" },
    command: "python go.py",
    flagged: ["base64.py"],
    says: "`yaml`, which is imported at go.py:1 and needs `base64`",
  },
  {
    name: "a package beside a program that hides the project's own",
    files: {
      "shop/__init__.py": "",
      "shop/cart.py": "",
      "jobs/shop/__init__.py": "",
      "jobs/go.py":
        "import os, sys\nsys.path.append(os.path.join(os.path.dirname(__file__), '..'))\nimport shop.cart\n",
    },
    command: "python jobs/go.py",
    flagged: ["jobs/shop/__init__.py"],
    cure: "jobs/shop",
    says: "hides the project's shop/: running jobs/go.py puts jobs/ first on sys.path, so the import at jobs/go.py:3",
  },
  {
    name: "a helper of the tests that hides the project's own module",
    files: {
      ...pytest,
      "prices.py": "VAT = 1\n",
      "tests/prices.py": "",
      "tests/test_a.py": testing("prices", "prices.VAT"),
    },
    command: `python -m ${PYTEST}`,
    flagged: ["tests/prices.py"],
    says: "which has no `VAT`",
  },
  {
    name: "a conftest.py that loses its name to another under --doctest-modules",
    files: {
      "pytest.ini": "[pytest]\naddopts = --doctest-modules\n",
      "a/conftest.py": "",
      "b/conftest.py": "",
      "b/api/conftest.py": "",
      "b/test_x.py": testing(),
      "b/web/conftest.py": "",
    },
    command: PYTEST,
    flagged: ["b/conftest.py"],
    says: "With --doctest-modules, pytest imports both this file and b/api/conftest.py",
  },
  {
    name: "a program in a package that imports a sibling by its bare name",
    files: {
      "bot/__init__.py": "",
      "bot/texts.py": "HELLO = 1\n",
      "bot/queue.py": "",
      "bot/main.py": `from texts import HELLO\n${program("queue", "queue.Queue")}`,
    },
    command: "python bot/main.py",
    flagged: ["bot/queue.py"],
    says: "running bot/main.py",
  },
  {
    name: "a module beside a program that hides one in a folder that it appends",
    files: {
      "jobs/go.py": `import sys\nsys.path.append("lib")\n${program("texts", "texts.HELLO")}`,
      "jobs/texts.py": "",
      "lib/texts.py": "HELLO = 1\n",
    },
    command: "python jobs/go.py",
    flagged: ["jobs/texts.py"],
    says: "hides the project's lib/texts.py",
  },
  {
    name: "a module in a folder that a program inserts, which hides the one beside it",
    files: {
      "jobs/go.py": `import sys\nsys.path.insert(0, "lib")\n${program("texts", "texts.HELLO")}`,
      "jobs/texts.py": "HELLO = 1\n",
      "lib/texts.py": "",
    },
    command: "python jobs/go.py",
    flagged: ["lib/texts.py"],
    says: "hides the project's jobs/texts.py",
  },
  {
    name: "a conftest.py that has the name when a test imports from its own",
    files: {
      "pytest.ini": "[pytest]\n",
      "tests/conftest.py": "LIMIT = 1\n",
      "tests/api/conftest.py": "",
      "tests/api/test_a.py": testing(),
      "tests/test_b.py": testing("conftest", "conftest.LIMIT"),
    },
    command: PYTEST,
    flagged: ["tests/api/conftest.py"],
    says: "wants `LIMIT` of tests/conftest.py",
  },
  {
    name: "a module named like one that pytest has loaded, under --doctest-modules",
    files: { "pytest.ini": "[pytest]\naddopts = --doctest-modules\n", "a/glob.py": "", "b/test_x.py": testing() },
    command: PYTEST,
    flagged: ["a/glob.py"],
    says: "which it has already imported from elsewhere",
  },
];

/** The real command succeeds, although it uses the outside module of the same name. */
const fine = [
  {
    name: "built-in modules, and those loaded at start-up",
    files: {
      "time.py": "",
      "stat.py": "",
      "io.py": "",
      "go.py": program("time, stat, io", "time.time, stat.S_IFDIR, io.open"),
    },
    command: "python go.py",
  },
  {
    name: "names that nothing imports",
    files: {
      "requirements-dev.txt": "build",
      ...Object.fromEntries(
        ["test", "this", "profile", "build"].map((name) => [`jobs/${name}.py`, program("json", "pass")]),
      ),
    },
    command: "python jobs/profile.py",
  },
  {
    name: "a module inside a package that has a main guard",
    files: { "bot/__init__.py": "", "bot/queue.py": "", "bot/main.py": program("queue", "queue.Queue") },
    command: "python -m bot.main",
  },
  {
    name: "a program run with a safe path",
    files: { "go.sh": "python -I jobs/go.py", "jobs/json.py": "", "jobs/go.py": program("json", "json.dumps") },
    command: "sh go.sh",
  },
  {
    name: "a namespace package with a main guard in it",
    files: {
      "mail/email.py": "",
      "mail/send.py": `from email import utils\n${program("os", "pass")}`,
      "go.py": program("mail.send", "pass"),
    },
    command: "python go.py",
  },
  {
    name: "a launcher beside its package",
    files: { "tool.py": program("tool.cli", "pass"), "tool/__init__.py": "", "tool/cli.py": "" },
    command: "python tool.py",
  },
  {
    name: "an appended folder, and a management command in plain folders",
    files: {
      ...django({ manage: 'sys.path.append("apps")', models: "from pymysql import connect\n" }),
      "apps/pymysql/__init__.py": "",
      "shop/management/commands/csv.py":
        "from csv import writer\nfrom django.core.management import BaseCommand\nclass Command(BaseCommand):\n    def handle(self, **options): pass\n",
    },
    command: "python manage.py csv",
  },
  {
    name: "a folder inserted after Django has imported the name",
    files: {
      ...django({ settings: 'sys.path.insert(0, str(BASE / "apps"))', models: "from logging import getLogger\n" }),
      "apps/logging/__init__.py": "",
    },
    command: CHECK,
  },
  {
    name: "helpers named like what pytest or an outer conftest has imported, and conftests with one name",
    files: {
      ...pytest,
      "conftest.py": "import pymysql\n",
      "a/conftest.py": "",
      "a/random.py": "",
      "a/pymysql.py": "",
      "a/test_x.py": testing("random, pymysql", "random.seed and pymysql.connect"),
    },
    command: PYTEST,
  },
  {
    name: "test modules with one name in separate runs",
    files: { ...pytest, "go.sh": `${PYTEST} a && ${PYTEST} b`, "a/test_x.py": testing(), "b/test_x.py": testing() },
    command: "sh go.sh",
  },
  {
    name: "test modules with one name, in a run whose arguments are not known",
    files: { ...pytest, "go.sh": `${PYTEST} "$(echo a)"`, "a/test_x.py": testing(), "b/test_x.py": testing() },
    command: "sh go.sh",
  },
  {
    name: "imports of a module's own name that get what they want, and namesakes that are never in the way",
    files: {
      "go.sh": "python state.py && python jobs/tool.py && python jobs/go.py && python -m more.go",
      "state.py": "import state\nstate.count = 1\nSTEP = 2\nprint(state.count, state.__name__)\n",
      "redis.py": "URL = 'a'\n",
      "jobs/tool.py": "import sys\nsys.path.insert(0, '.')\nfrom tool import cli\n",
      "tool/__init__.py": "",
      "tool/cli.py": "import redis\nredis.URL\n",
      "jobs/state.py": "LOCAL = 1\n",
      "jobs/go.py": "from state import LOCAL\n",
      "more/tool.py": "",
      "more/go.py": program("tool.cli", "pass"),
    },
    command: "sh go.sh",
  },
  {
    name: "tests that import from their own conftest.py while it has the name",
    files: {
      "pytest.ini": "[pytest]\n",
      "tests/conftest.py": "LIMIT = 1\n",
      "tests/test_a.py": testing("conftest", "conftest.LIMIT"),
      "tests/web/conftest.py": "PORT = 1\n",
      "tests/web/test_b.py": testing("conftest", "conftest.PORT"),
    },
    command: PYTEST,
  },
  {
    name: "a bare import that is only a fallback",
    files: {
      "texts.py": "",
      "src/texts.py": "HELLO = 1\n",
      "src/bot.py": "try:\n    from .texts import HELLO\nexcept ImportError:\n    from texts import HELLO\n",
      "go.py": program("src.bot", "pass"),
    },
    command: "python go.py",
  },
  {
    name: "importlib mode",
    files: {
      "pytest.ini": "[pytest]\naddopts = --import-mode importlib",
      "a/secrets.py": "",
      "a/test_x.py": testing("secrets", "secrets.token_hex") + program("os", "pass"),
      "b/test_x.py": testing(),
    },
    command: PYTEST,
  },
];

describe("what breaks the real tool", () => {
  test.each(broken)("$name", async ({ files, command, cured = command, flagged, cure = flagged[0], says }) => {
    const root = makeProject(files);
    const messages = await lint(root, { rule });
    expect(messages.map(({ file }) => file)).toEqual(flagged);
    expect(messages[0].message).toContain(says);
    expect(run(root, command, NO_PLUGINS).status).not.toBe(0);

    const renamed = (path.basename(cure).startsWith("test_") ? "test_renamed" : "renamed") + path.extname(cure);
    fs.renameSync(path.join(root, cure), path.join(root, path.dirname(cure), renamed));
    expect(run(root, cured, NO_PLUGINS)).toMatchObject({ status: 0 });
    expect(await lint(root, { rule })).toEqual([]);
  });
});

describe("what the real tool runs", () => {
  test.each(fine)("$name", async ({ files, command }) => {
    const root = makeProject(files);
    expect(run(root, command, NO_PLUGINS)).toMatchObject({ status: 0 });
    expect(await lint(root, { rule })).toEqual([]);
  });
});

test.each([
  ["io/__init__.py", "from io import load", "Python never looks for it on sys.path"],
  [
    "lib/secrets.py",
    "import sys\nsys.path.append('lib')\nimport secrets\nsecrets.load()",
    "lib/ is added at the end of sys.path",
  ],
  ["lib/secrets.py", "import sys\nsys.path.append('lib')\nimport secrets\nsecrets.choice('a')", undefined],
])("%s loses to the standard library in %j", async (file, code, reason) => {
  const root = makeProject({ [file]: "def load(): pass\ndef choice(): pass\n", "go.py": `${code}\nprint(1)\n` });
  const found = (await lint(root, { rule })).map((each) => [
    each.file,
    /library: (.*)\. Rename/.exec(each.message)?.[1],
  ]);
  expect([run(root, "python go.py").status, found]).toEqual(reason ? [1, [[file, reason]]] : [0, []]);
});

test("helpers of one name in two folders of tests", async () => {
  const root = makeProject({
    "pytest.ini": "[pytest]\n",
    "a/helpers.py": "ONE = 1\n",
    "a/test_a.py": testing("helpers", "helpers.ONE"),
    "b/helpers.py": "TWO = 2\n",
    "b/test_b.py": testing("helpers", "helpers.TWO"),
  });
  expect(run(root, PYTEST, NO_PLUGINS).stdout).toContain("has no attribute 'TWO'");
  expect(await lint(root, { rule })).toMatchObject([{ file: "a/helpers.py", messageId: "sameHelper" }]);
});

test("a launcher that a server is told to load, and paths that differ in case", async () => {
  const root = makeProject({
    Procfile: "web: gunicorn app:app",
    "app.py": `from app import create_app\napp = create_app()\n${program("os", "pass")}`,
    "app/__init__.py": "def create_app(): pass\n",
    "app/Texts.py": "A = 1\n",
    "app/texts.py": "B = 1\n",
  });
  expect((await lint(root, { rule })).map(({ file, messageId }) => `${file} ${messageId}`).sort()).toEqual([
    "app.py hiddenByPackage",
    "app/texts.py sameNameButCase",
  ]);
});

test("no public name of a standard module is taken to be missing from it", () => {
  const modules = "abc code io platform profile queue secrets site time types".split(" ");
  const root = makeProject({
    "go.py": `import json\nprint(json.dumps([[m, n] for m in ${JSON.stringify(modules)} for n in dir(__import__(m))]))`,
  });
  const members: [string, string][] = JSON.parse(run(root, "python go.py").stdout);
  const isImported = (name: string) => isStandardModule(name, undefined);
  expect(modules.filter(hasKnownMembers)).toEqual(modules);
  expect(members.filter(([module, name]) => standardModuleLacks(module, name) && !isImported(name))).toEqual([]);
});

test("the standard library is that of the project's Python", async () => {
  const root = makeProject({ "cgi.py": "", "tomllib.py": "", "go.py": program("cgi, tomllib", "pass") });
  const flagged = async (pythonVersion?: string) =>
    (await lint(root, { rule, settings: { pythonVersion } })).map(({ file }) => file);
  expect(await flagged("3.10")).toEqual(["cgi.py"]);
  expect(await flagged("3.13")).toEqual(["tomllib.py"]);
  expect(await flagged()).toEqual([]);
});

test("pytest 7 imports each conftest.py once, even under --doctest-modules", async () => {
  const root = makeProject({
    "requirements.txt": "pytest==7.4.4\n",
    "pytest.ini": "[pytest]\naddopts = --doctest-modules\n",
    "conftest.py": "",
    "a/conftest.py": "",
  });
  expect(await lint(root, { rule })).toEqual([]);
});

test("a fixture and a module of Ansible may import their own names", async () => {
  const root = makeProject({
    "tests/fixtures/loop.py": "import loop\nprint(loop.missing)\n",
    "library/docker.py": program("docker", "AnsibleModule(docker.from_env())"),
  });
  expect(await lint(root, { rule })).toEqual([]);
});

test("an installed distribution counts, without the folders that it ships by mistake", async () => {
  const root = makeProject({
    ...django(),
    "env/pyvenv.cfg": "",
    "env/lib/python3.12/site-packages/odd_name-1.0.dist-info/RECORD": "ledger/__init__.py,,\ntests/__init__.py,,\n",
    "ledger/__init__.py": "",
    "tests/__init__.py": "",
  });
  expect(await lint(root, { rule })).toMatchObject([
    { file: "ledger/__init__.py", message: expect.stringContaining("odd-name") },
  ]);
});

test("the finding is on the first line, where a comment can turn it off", async () => {
  const root = makeProject({
    "csv.py": program("csv", "pass"),
    "json.py": `# eslint-disable-line hermetic/${rule}\n${program("json", "pass")}`,
  });
  expect(await lint(root, { rule })).toMatchObject([{ file: "csv.py", line: 1, column: 1, endLine: 1, endColumn: 11 }]);
});

describe("the tables agree with the real interpreter", () => {
  const PRINT_LOADED = `print("LOADED", *{name.split(".")[0] for name in sys.modules})`;
  const loadedIn = (output: string) => /LOADED (.*)/.exec(output)[1].split(" ");
  const root = makeProject({
    ...django({ settings: PRINT_LOADED }),
    "tests/test_x.py": `import sys\n${PRINT_LOADED}\n`,
    "names.py": `import sys\nprint(*sys.version_info[:2], *sys.stdlib_module_names)`,
  });
  const [major, minor, ...names] = run(root, "python names.py").stdout.trim().split(" ");
  const version: [number, number] = [Number(major), Number(minor)];
  const canBeHidden = (name: string) =>
    isStandardModule(name, version) && !isFoundBeforePath(name, version) && !SOMETIMES_BUILT_IN.has(name);

  test("on the names of the standard library", () => {
    expect(names.length).toBeGreaterThan(200);
    expect(names.filter((name) => !name.startsWith("_") && !isStandardModule(name, version))).toEqual([]);
  });

  test("on what Django and pytest import first", () => {
    const beforeSettings = loadedIn(run(root, CHECK).stdout).filter(canBeHidden);
    expect(beforeSettings.filter((name) => !BEFORE_SETTINGS.has(name))).toEqual([]);
    const beforeTests = loadedIn(run(root, `${PYTEST} -s tests`, NO_PLUGINS).stdout);
    expect(beforeTests.filter(canBeHidden).filter((name) => !BEFORE_TESTS.has(name))).toEqual([]);
    expect([...namesLoadedBy(["pytest", "unittest"])].filter((name) => !beforeTests.includes(name))).toEqual([]);
  });

  test.each([
    "smtplib",
    "http.server",
    "logging.config",
    "unittest.mock",
    "statistics",
    "django.db.models",
    "flask",
    "sqlalchemy",
  ])("on what %s imports", (module) => {
    const loaded = loadedIn(run(root, `python -c 'import sys, ${module}; ${PRINT_LOADED}'`).stdout);
    expect([...namesLoadedBy([module])].filter((name) => !loaded.includes(name))).toEqual([]);
  });
});

test("blames Django only for a program that loads it", async () => {
  const files = { ...django(), "tools/secrets.py": "", "tools/report.py": program("os", "print(os.sep)") };
  const messages = await lint(makeProject(files), { rule });
  expect(messages.map(({ message }) => message)).toEqual([
    "This module hides `secrets` of the standard library: running tools/report.py puts tools/ first on sys.path, so every import of `secrets`, in libraries too, gets this module instead. Rename it, or move it into a package.",
  ]);
});
