import fs from "node:fs";
import path from "node:path";
import { describe, expect, it } from "vitest";
import { lint } from "../../../support/lint.js";
import { makeProject, run } from "../../../support/project.js";
import { applySuggestion } from "../../../support/suggestions.js";

const rule = "no-broken-relative-import";
const MAIN = 'if __name__ == "__main__":\n    pass\n';
const SHOP = { "shop/__init__.py": "", "shop/tax.py": "RATE = 5\n" };
const TEST = "import unittest\nclass T(unittest.TestCase):\n    def test_it(self):\n        pass\n";
const ERRORS = {
  script: "no known parent package",
  scriptOutsidePackage: "no known parent package",
  noParentPackage: "no known parent package",
  beyondTopLevel: "beyond top-level package",
  missingModule: "No module named",
  missingName: "cannot import name",
  implicit: "No module named",
};

const cart = (text, more = {}) => ({ ...SHOP, "shop/cart.py": text, ...more });
const BY_PATH = "python shop/cart.py";
const IMPORTED = "python -c 'import shop.cart'";
const CALLED = "python -c 'import shop.cart; shop.cart.total()'";
const project = (command, files) => makeProject({ Makefile: `all:\n\t${command}\n`, ...files });

// prettier-ignore
describe.each([
  ["a package's file run by path", "script", BY_PATH, cart("from .tax import RATE\n")],
  ["its main block", "script", BY_PATH, cart('if __name__ == "__main__":\n    from . import tax\n')],
  ["its function", "script", BY_PATH, cart("def main():\n    from . import tax\nmain()\n")],
  ["a handler for another error", "script", BY_PATH, cart("try:\n    from . import tax\nexcept ModuleNotFoundError:\n    import tax\n")],
  ["a package run as a folder", "script", "python shop", { ...SHOP, "shop/__main__.py": "from . import tax\n" }],
  ["a shebang", "script", BY_PATH, cart(`#!/usr/bin/env python\nfrom . import tax\n${MAIN}`, { Makefile: "" })],
  ["a top-level program", "scriptOutsidePackage", "python go.py", { ...SHOP, "go.py": "from .shop import tax\n" }],
  ["a module that a program imports", "noParentPackage", "python bin/go.py", { "bin/go.py": "import a\n", "bin/a.py": "from .b import B\n", "bin/b.py": "B = 1\n" }],
  ["-m from inside the package", "noParentPackage", "cd shop && python -m cart", cart("from .tax import RATE\n")],
  ["discovery that starts in a package", "noParentPackage", "python -m unittest discover -s shop", { ...SHOP, "shop/test_tax.py": `from .tax import RATE\n${TEST}` }],
  ["a conftest.py in a plain folder", "noParentPackage", "PYTEST_DISABLE_PLUGIN_AUTOLOAD=1 pytest", { "t/conftest.py": "from .data import X\n", "t/data.py": "X = 1\n", "t/test_a.py": TEST }],
  ["dots to a neighbouring package", "beyondTopLevel", IMPORTED, cart("from ..bank import fee\n", { "bank/__init__.py": "fee = 1\n" })],
  ["dots out of the project", "beyondTopLevel", IMPORTED, cart("from .... import fee\n")],
  ["a misspelt module", "missingModule", IMPORTED, cart("from .taxes import RATE\n", { "shop/taxes.html": "" })],
  ["a module taken for a package", "missingModule", IMPORTED, cart("from .tax.rates import RATE\n")],
  ["a branch of a function", "missingModule", CALLED, cart("def total(net=True):\n    if net:\n        from .taxes import RATE\n")],
  ["the branch that runs", "missingModule", IMPORTED, cart("import typing\nif typing.TYPE_CHECKING:\n    pass\nelse:\n    from .taxes import RATE\n")],
  ["a name that a module lacks", "missingName", IMPORTED, cart("from .tax import RATES\n")],
  ["a package that imports what it lacks", "missingName", IMPORTED, cart("", { "shop/__init__.py": "from . import rates\n" })],
  ["a sibling by its bare name", "implicit", IMPORTED, cart("from tax import RATE\n")],
  ["a sibling of a test with a main block", "implicit", "python -m unittest", { ...SHOP, "shop/test_tax.py": `import tax\n${TEST}${MAIN}` }],
])("%s", (_, messageId, command, files) => {
  it(`fails in Python and is reported as ${messageId}, and any suggestion cures it`, async () => {
    const root = project(command, files);
    expect(run(root, command).output).toContain(ERRORS[messageId]);
    const messages = await lint(root, { rule });
    expect(messages).toMatchObject([{ messageId }]);
    if (!messages[0].suggestions?.length) return;
    applySuggestion(root, messages[0]);
    expect(run(root, command)).toMatchObject({ status: 0 });
  });
});

// prettier-ignore
it.each([
  ["a fallback", BY_PATH, cart("try:\n    from .tax import RATE\nexcept ImportError:\n    from tax import RATE\n")],
  ["a suppressed error", IMPORTED, cart("import contextlib\nwith contextlib.suppress(ImportError):\n    from .local import X\n")],
  ["a caller that catches", IMPORTED, cart("def load():\n    from .local import X\ntry:\n    load()\nexcept ImportError:\n    pass\n")],
  ["a guard on __name__", BY_PATH, cart('if __name__ == "__main__":\n    import tax\nelse:\n    from . import tax\n')],
  ["a program that sets its package", BY_PATH, cart('import sys\nsys.path.insert(0, ".")\n__package__ = "shop"\nfrom .tax import RATE\n')],
  ["a main block run with -m", "python -m shop.cart", cart(`#!/usr/bin/env python\nfrom . import tax\n${MAIN}`)],
  ["a module that a program beside it imports", "python shop/go.py", cart("import tax\n", { "shop/go.py": "import cart\n" })],
  ["a package that puts itself on the path", IMPORTED, cart("import tax\n", { "shop/__init__.py": "import sys\nsys.path.append(__path__[0])\n" })],
  ["a helper that extends the path", IMPORTED, cart('from django.test.utils import extend_sys_path\n(kept := extend_sys_path("shop")).__enter__()\nimport tax\n')],
  ["a library named like a sibling", IMPORTED, cart("from sqlparse import split\n", { "shop/sqlparse.py": "def pretty():\n    pass\n" })],
  ["a library that the sibling wraps", IMPORTED, cart("from sqlparse import split\n", { "shop/sqlparse.py": "from sqlparse import split\n" })],
  ["a package's __getattr__", IMPORTED, cart("from . import rates\n", { "shop/__init__.py": "def __getattr__(name):\n    return 1\n" })],
  ["a name from a star import", IMPORTED, cart("from . import RATE\n", { "shop/__init__.py": "from .tax import *\n" })],
  ["a name that a function declares", IMPORTED, cart("from .tax import LOW\n", { "shop/tax.py": "def f():\n    global LOW\n    LOW = 1\nf()\n" })],
  ["a name set from outside", IMPORTED, cart("from .tax import LOW\n", { "shop/__init__.py": "from . import tax\ntax.LOW = 1\n" })],
  ["a module made at run time", IMPORTED, cart("from .tax.sep import sep\n", { "shop/tax.py": "import os, sys\nsys.modules[__name__ + '.sep'] = os\n" })],
  ["a namespace package that is imported both ways", IMPORTED, { "shop/cart.py": "from .tax import RATE\n", "shop/tax.py": "from .base import RATE\n", "shop/base.py": "RATE = 1\n", "a.py": "import os, shop.cart\nfrom shop.base import RATE\n" }],
  ["a module that a package hides", IMPORTED, cart("from . import rates\n", { "shop/cart/__init__.py": "" })],
  ["src as a package", "python -m src.app", { "src/app.py": "from .db import DB\n", "src/db.py": "from .url import DB\n", "src/url.py": "DB = 1\n" }],
  ["discovery with a top-level folder", "python -m unittest discover -s shop -t .", { ...SHOP, "shop/test_tax.py": `from .tax import RATE\n${TEST}` }],
  ["pytest's importlib mode", "PYTEST_DISABLE_PLUGIN_AUTOLOAD=1 pytest --import-mode=importlib", { "t/data.py": "X = 1\n", "t/test_a.py": `from .data import X\n${TEST}` }],
])("is silent about %s, which Python accepts", async (_, command, files) => {
  const root = project(command, files);
  expect(run(root, command)).toMatchObject({ status: 0 });
  expect(await lint(root, { rule })).toEqual([]);
});

it.each([
  ["Cython source", { "shop/fast.pyx": "" }],
  ["a stub", { "shop/fast.pyi": "" }],
  ["a template to copy", { "shop/fast.py.example": "" }],
  ["an ignored file", { ".gitignore": "fast.py\n" }],
  ["an extension in setup.py", { "setup.py": 'Extension("shop.fast", ["native/a.c"])\n' }],
])("takes a module to be built from %s", async (_, files) => {
  const text = "from .fast import add\nfrom . import fast\n";
  expect(await lint(makeProject(cart(text)), { rule })).toHaveLength(2);
  expect(await lint(makeProject(cart(text, files)), { rule })).toEqual([]);
});

it.each([
  ["a volume", { "compose.yml": "services:\n  web:\n    volumes:\n      - ${PWD}/deploy/live.py:/app/shop/live.py\n" }],
  ["a Dockerfile", { "deploy/Dockerfile": "COPY --chown=web ./live.py /app/shop/\n" }],
  ["a shell script", { "release.sh": "cp -f deploy/live.py shop/live.py\n" }],
])("leaves alone a file that %s puts in another package, and only that file", async (_, files) => {
  const text = "from .tax import RATE\n";
  const root = makeProject({ ...SHOP, "deploy/live.py": text, "deploy/trial.py": text, ...files });
  expect(await lint(root, { rule })).toMatchObject([{ file: "deploy/trial.py" }]);
});

it("gives the command that works", async () => {
  const root = project("python src/shop/cart.py", {
    "src/shop/__init__.py": "",
    "src/shop/tax.py": "",
    "src/shop/cart.py": "from . import tax\n",
  });
  const [{ message, ...place }] = await lint(root, { rule });
  expect(place).toMatchObject({ line: 1, column: 6, endLine: 1, endColumn: 7 });
  const [, command, folder] = /Run it as `(.*)` from (.*)\.$/.exec(message);
  expect(run(path.join(root, folder), command)).toMatchObject({ status: 0 });
});

it("suggests the number of dots that finds the module", async () => {
  const root = makeProject({ ...SHOP, "shop/web/__init__.py": "from .tax import RATE\n" });
  expect(await lint(root, { rule })).toMatchObject([{ suggestions: [{ desc: "Import from `..tax`." }] }]);
});

it.each([
  ["from tax import *\n", "from .tax import *\n"],
  ["import tax as t  # rates\n", "from . import tax as t  # rates\n"],
  ["from web.forms import F\n", "from .web.forms import F\n"],
  ["import web.forms as f\n", "from .web import forms as f\n"],
  ["def f():\r\n    import os, tax\r\nf()\r\n", "def f():\r\n    import os\r\n    from . import tax\r\nf()\r\n"],
])("fixes %j", async (before, after) => {
  const root = makeProject(
    cart(before, { "shop/web/__init__.py": "", "shop/web/forms.py": "F = 1\n", "a.py": "import shop.cart\n" }),
  );
  expect(run(root, IMPORTED).output).toContain("No module named");
  expect(await lint(root, { rule, fix: true })).toEqual([]);
  expect(fs.readFileSync(path.join(root, "shop/cart.py"), "utf8")).toBe(after);
  expect(run(root, IMPORTED)).toMatchObject({ status: 0 });
});

it("leaves a Python 2 project its implicit imports", async () => {
  expect(await lint(makeProject(cart("import tax\n")), { rule, settings: { pythonVersion: "2.7" } })).toEqual([]);
});

it.each([
  ["old syntax alone", {}, []],
  ["as much new syntax", { "shop/pay.py": 'name = f"{1}"\n' }, ["implicit"]],
  ["a declared version", { ".python-version": "3.12\n" }, ["implicit"]],
  ["a Django that needs Python 3", { "requirements.txt": "Django==4.2\n" }, ["implicit"]],
])("tells Python 2 from 3 by %s", async (_, more, expected) => {
  const root = makeProject(cart("import tax\n", { "shop/show.py": 'print "total"\n', ...more }));
  expect((await lint(root, { rule })).map(({ messageId }) => messageId)).toEqual(expected);
});

it("lets a script inside a Django app, and what it imports, name their neighbours", async () => {
  const root = makeProject(
    {
      "books/jobs/nightly.py": "from feed import TITLES\ntry:\n    print(TITLES)\nexcept OSError:\n    pass\n",
      "books/jobs/feed.py": "from source import TITLES\n",
      "books/jobs/source.py": "TITLES = []\n",
    },
    "lending",
  );
  expect(run(root, "python books/jobs/nightly.py")).toMatchObject({ status: 0 });
  expect(await lint(root, { rule })).toEqual([]);
});
