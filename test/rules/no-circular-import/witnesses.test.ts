import { expect, it } from "vitest";
import { lint } from "../../support/lint.js";
import { makeProject, run } from "../../support/project.js";

const summary = (messages) => messages.map(({ file, line, messageId }) => `${file}:${line} ${messageId}`);
const found = async (files, settings = {}) => summary(await lint(makeProject(files), { settings }));
const within = (folder, files) =>
  Object.fromEntries(Object.entries(files).map(([name, text]) => [`${folder}/${name}`, text]));

const CRASHING = {
  "main.py": "import a\nif __name__ == '__main__':\n    pass\n",
  "a.py": "from b import B\nA = 1\n",
  "b.py": "from a import A\nB = 1\n",
};

it("reports a crash in an example, and in a fixture only to the strict config", async () => {
  expect(run(makeProject(CRASHING), "python main.py").output).toContain("partially initialized module 'a'");
  expect(await found(within("examples/loop", CRASHING))).toEqual(["examples/loop/b.py:1 crash"]);
  expect(await found(within("tests/fixtures/loop", CRASHING))).toEqual([]);
  expect(await found(within("tests/fixtures/loop", CRASHING), { strict: true })).toEqual([
    "tests/fixtures/loop/b.py:1 crash",
  ]);
});

it("takes a main guard in a package for a program only if a command runs it", async () => {
  const files = {
    "shop/__init__.py": "",
    "shop/orders.py": "import shop.mail\nLIMIT = 1\n",
    "shop/mail.py": "from shop.orders import LIMIT\n",
    "shop/tool.py": "import shop.orders\nif __name__ == '__main__':\n    pass\n",
  };
  expect(run(makeProject(files), "python -m shop.tool").output).toContain("cannot import name 'LIMIT'");
  expect(await found(files)).toEqual(["shop/mail.py:1 orderDependent"]);
  expect(await found({ ...files, Makefile: "tool:\n\tpython -m shop.tool\n" })).toEqual(["shop/mail.py:1 crash"]);
});

it("knows a module by its package's name where manage.py is inside the package", async () => {
  const files = {
    "setup.py": "from setuptools import setup\nsetup(name='shop', packages=['shop'])\n",
    "shop/__init__.py": "from .orders.limits import LIMIT\n",
    "shop/manage.py": "import os\nos.environ.setdefault('DJANGO_SETTINGS_MODULE', 'settings')\nimport django\n",
    "shop/settings.py": "INSTALLED_APPS = []\n",
    "shop/sizes.py": "BOX = 6\n",
    "shop/orders/__init__.py": "",
    "shop/orders/limits.py": "from shop.sizes import BOX\nLIMIT = BOX\n",
  };
  expect(run(makeProject(files), "python -c 'import shop.orders.limits'").status).toBe(0);
  expect(await found(files)).toEqual([]);
});

it.each([
  [{ ".": "./src/base.js", "./*": { types: "./src/*.js" } }, "orderDependent"],
  [{ ".": "./src/base.js", "./*": "./src/*.js" }, "orderDependent"],
  [{ ".": "./src/base.js", "./child": "./src/child.js" }, "crash"],
])("proves a crash only from a stated run-time export: %j", async (exports, messageId) => {
  const files = {
    "package.json": JSON.stringify({ name: "shapes", type: "module", exports }),
    "src/base.js": 'import "./child.js";\nexport const size = Child.size;\nimport { Child } from "./child.js";\n',
    "src/child.js": 'import "./base.js";\nexport class Child {}\n',
  };
  const root = makeProject(files);
  expect([run(root, "node src/base.js").status, run(root, "node src/child.js").status]).toEqual([0, 1]);
  expect(summary(await lint(root))).toEqual([`src/base.js:2 ${messageId}`]);
});

it("warns of a safe tangle only if its cut is small, except to the strict config", async () => {
  const each = (count, name, text) => Object.fromEntries([1, 2, 3, 4].slice(0, count).map((n) => [name(n), text]));
  const apps = (count) => ({
    "shop/__init__.py": "",
    "shop/money.py": "Money = 1\n",
    "billing/__init__.py": "",
    "billing/tax.py": "RATE = 1\n",
    ...each(4, (n) => `shop/part${n}.py`, "from billing.tax import RATE\n"),
    ...each(count, (n) => `billing/part${n}.py`, "from shop.money import Money\n"),
  });
  expect(await found(apps(2))).toEqual(["billing/part1.py:1 packageTangle"]);
  expect(await found(apps(3))).toEqual([]);
  expect(await found(apps(3), { strict: true })).toEqual(["billing/part1.py:1 packageTangle"]);
});

it("only warns of a host's cycle that its plugin would enter from the wrong side", async () => {
  const files = {
    "requirements.txt": "",
    "host/__init__.py": "",
    "host/orders.py": "from host.mail import send\nLIMIT = 1\n",
    "host/mail.py": "def send():\n    pass\nfrom host.orders import LIMIT\n",
    "plugin/setup.py": "from setuptools import setup\nsetup(name='coupons', packages=['coupons'])\n",
    "plugin/coupons/__init__.py": "import host.orders\n",
  };
  const python = (code) => run(makeProject(files), `PYTHONPATH=.:plugin python -c '${code}'`).status;
  expect([python("import host.mail, coupons"), python("import coupons")]).toEqual([0, 1]);
  expect(await found(files)).toEqual(["host/mail.py:3 orderDependent"]);
});

it("names both modules where one calls a function that reads back", async () => {
  const root = makeProject({
    "package.json": '{ "type": "module", "scripts": { "start": "node index.js" } }',
    "index.js": 'import { paint } from "./paint.js";\npaint();\nexport const theme = "dark";\n',
    "paint.js": 'import { theme } from "./index.js";\nexport const paint = () => theme.length;\n',
  });
  expect(run(root, "node index.js").output).toContain("Cannot access 'theme' before initialization");
  expect((await lint(root)).map(({ message }) => message)).toMatchInlineSnapshot(`
    [
      "Running index.js crashes here with "ReferenceError: Cannot access 'theme' before initialization" (import cycle: index.js → paint.js → index.js). Move the shared code into a module of its own, or import inside the function that needs it.",
    ]
  `);
});

it.each([
  [8, ["m7.py:1 moduleTangle"]],
  [9, []],
])("warns of a harmless cycle only while it is small: %i modules", async (size, expected) => {
  const files = Object.fromEntries(
    Array.from({ length: size }, (_, at) => [`m${at}.py`, `import m${(at + 1) % size}\n`]),
  );
  expect(await found(files)).toEqual(expected);
  expect(await found(files, { strict: true })).toEqual([`m${size - 1}.py:1 moduleTangle`]);
});
