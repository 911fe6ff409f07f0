/** A project in both languages, and changes to it that make findings of every rule come and go. */
import fs from "node:fs";
import path from "node:path";
import fc from "fast-check";
import { makeProject, writeFiles } from "../support/project.js";

const unitTest = (base, call) =>
  `from django.test import ${base}\nfrom books.a import value\nclass Case(${base}):\n    def test_it(self):\n        ${call}\n`;
const vitest = (head) =>
  `import { it, vi } from "vitest";\nimport { count } from "./count";\n${head}\nit("counts", async () => { await count(); });\n`;
const manifest = (scripts, rest = {}) => JSON.stringify({ scripts, dependencies: { knex: "3" }, ...rest });
const paths = (target, rest = {}) => JSON.stringify({ compilerOptions: { paths: { "~/*": [target] }, ...rest } });

const PYTHON_MODULES = [
  "from books import desk\ndef value():\n    return desk.stock()\n",
  "def value():\n    return 1\n",
  "from .b import VALUE\ndef value():\n    return VALUE\n",
  "from .a import value\nVALUE = value()\n",
  "from books.a import *\nclass Later:\n    size = value()\nVALUE = 1\n",
  "import random\nimport left\nVALUE = random.random()\n",
  "from .missing import value\n",
  "from django.db import transaction\ndef value():\n    transaction.commit()\n",
  "def broken(:\n",
];
const PYTHON_TESTS = [
  unitTest("SimpleTestCase", "value()"),
  unitTest("TestCase", "value()"),
  unitTest("SimpleTestCase", "pass"),
  "from books.b import VALUE\ndef test_plain():\n    assert VALUE\n",
  "from django.test import TestCase\nclass Case(TestCase):\n    def tset_it(self):\n        self.assertTrue(1)\n",
];
const LEFT = [
  'import { Right } from "./right";\nexport class Left { pair() { return new Right(); } }\n',
  'import { Right } from "~/right";\nexport class Left { pair(): Right | null { return null; } }\n',
  'import { Right } from "~/right";\nexport const pair = new Right();\nexport class Left {}\n',
  "export class Left {}\n",
  'export * from "./right";\nexport class Left {}\n',
];
const RIGHT = [
  'import { Left } from "./left";\nexport class Right extends Left {}\n',
  'import { Left } from "./left";\nexport class Right { pair() { return new Left(); } }\n',
  'import { make } from "./make";\nexport const Right = make();\n',
  "export const = ;\n",
];
const DATABASE = [
  'import knex from "knex";\nexport const db = knex({ client: "pg" });\n',
  'import knex from "knex";\nexport const db = knex({ client: "pg" });\nexport const all = await db("books").select();\n',
  "export const db = () => ({ count() {} });\n",
];

/** Long enough for its body to count apart from the outline. */
const long = (code) => `() => {\n  // ${"-".repeat(120)}\n  ${code}\n}`;
const helpers = ({ head = "", outer = "", inner = "", idle = "" }) =>
  `${head}\nexport const idle = ${long(idle)};\nexport const prepare = ${long(`${outer}\n  return ${long(inner)};`)};\n`;
const [WITH_DATABASE, QUERY] = ['import { db } from "./db";', 'db("books").select().then(() => {});'];
const HELPERS = [
  helpers({ head: WITH_DATABASE, inner: QUERY }),
  helpers({ head: WITH_DATABASE, inner: QUERY, idle: "const { a } = db;" }),
  helpers({ head: WITH_DATABASE, outer: QUERY }),
  helpers({ head: WITH_DATABASE, idle: QUERY }),
  helpers({ head: 'import { db } from "other";', inner: QUERY }),
  helpers({ inner: QUERY }),
  helpers({ head: 'import { ready } from "./ready";', inner: "ready.valueOf();" }),
  helpers({ head: 'import { ready } from "./ready";', inner: "ready.valueOf();", idle: "ready;" }),
];
const READY = ["prepare()()", "prepare()", "idle()"].map(
  (call) => `import { idle, prepare } from "./helpers";\nexport const ready = [${call}];\n`,
);

/** Each way in which the functions that a load enters, and those that it does not, can change. */
export const BODY_EDITS = READY.flatMap((ready) =>
  HELPERS.map((text) => [
    { write: "web/ready.ts", text: ready },
    { write: "web/helpers.ts", text },
  ]),
);

/** The first text is the one that a file starts with, unless it is null. */
const TEXTS: Record<string, (string | null)[]> = {
  "books/a.py": PYTHON_MODULES,
  "books/b.py": [PYTHON_MODULES[3], ...PYTHON_MODULES],
  "books/a/__init__.py": [null, ...PYTHON_MODULES],
  "books/missing.py": [null, PYTHON_MODULES[0]],
  "books/test_c.py": PYTHON_TESTS,
  "books/checks/test_d.py": PYTHON_TESTS,
  "books/checks/__init__.py": [null, ""],
  "books/conftest.py": [null, "from books.b import VALUE\n", "collect_ignore = ['test_c.py']\n"],
  "random.py": [null, "SEED = 1\n"],
  "left.py": ["from right import B\nA = 1\nif __name__ == '__main__':\n    print(B)\n", "A = 1\n"],
  "right.py": ["from left import A\nB = A\n", "import left\nB = 1\n", "B = 1\n"],
  "pytest.ini": [null, "[pytest]\nDJANGO_SETTINGS_MODULE = settings\n", "[pytest]\npython_files = check_*.py\n"],
  "pyproject.toml": [null, '[project]\nname = "lending"\ndependencies = ["django>=5", "left"]\n', "[project\n"],
  Makefile: [null, "test:\n\tpython manage.py test\n", "test:\n\tpytest books/checks\nrun:\n\tpython right.py\n"],
  "README.md": ["# Lending\n", "Run `python manage.py test books.checks.test_d`.\n", "```sh\npython books/b.py\n```\n"],
  ".gitignore": [null, "checks/\n", "web/right.ts\nright.py\n"],
  "web/left.ts": LEFT,
  "web/right.ts": RIGHT,
  "web/right/index.ts": [null, "export class Right {}\n"],
  "web/right.js": [null, 'const { Left } = require("./left");\nexports.Right = class extends Left {};\n'],
  "web/make.ts": [
    'import { Left } from "./left";\nexport const make = () => new Left();\n',
    "export const make = () => 1;\n",
  ],
  "web/main.ts": ['import "./left";\nimport "./db";\n', 'import "./right";\n', 'await import("./left");\n'],
  "web/db.ts": DATABASE,
  "web/helpers.ts": HELPERS,
  "web/ready.ts": READY,
  "web/count.ts": [
    'import { db } from "./db";\nexport const count = () => db("books").count();\n',
    "export const count = () => 1;\n",
  ],
  "web/count.test.ts": [vitest(""), vitest('vi.mock("./db");'), vitest('import "./right";')],
  "web/count.spec.ts": [null, vitest('import "./left";')],
  "web/__mocks__/db.ts": [null, DATABASE[2]],
  "web/setup.ts": ["", 'import { vi } from "vitest";\nvi.mock("./db");\n'],
  "vitest.config.ts": [
    'export default { test: { include: ["web/*.test.ts"] } };\n',
    'export default { test: { setupFiles: ["web/setup.ts"] } };\n',
  ],
  "package.json": [
    manifest({ test: "vitest run", start: "tsx web/main.ts" }, { type: "module" }),
    manifest({ test: "vitest run", start: "ts-node web/right.ts" }),
    manifest({ test: "jest web/count.test" }, { main: "web/left.ts" }),
    "{",
  ],
  "tsconfig.json": [paths("./web/*"), paths("./other/*"), paths("./web/*", { verbatimModuleSyntax: true })],
};

const NAMES = Object.keys(TEXTS);
const name = fc.constantFrom(...NAMES);
const source = fc.constantFrom(...NAMES.filter((each) => /\.(py|ts)$/.test(each)));
const write = name.chain((file) => fc.record({ write: fc.constant(file), text: fc.constantFrom(...TEXTS[file]) }));
const change = fc.oneof(
  { weight: 10, arbitrary: write },
  { weight: 3, arbitrary: fc.record({ shift: source }) },
  {
    weight: 1,
    arbitrary: fc
      .record({ from: source, to: source })
      .filter(({ from, to }) => path.extname(from) === path.extname(to)),
  },
  { weight: 1, arbitrary: fc.record({ write: name, text: fc.constant(null) }) },
);

/** What one commit does. */
export const commit = fc.array(change, { minLength: 1, maxLength: 3 });

export function makeChangingProject() {
  const present = NAMES.flatMap((file) => (TEXTS[file][0] === null ? [] : [[file, TEXTS[file][0]]]));
  return makeProject(Object.fromEntries(present), "lending");
}

export function applyCommit(root, changes) {
  for (const { write, text, shift, from, to } of changes) {
    const file = path.join(root, write ?? shift ?? from);
    if (typeof text === "string") writeFiles(root, { [write]: text });
    else if (write) fs.rmSync(file, { force: true });
    else if (!fs.existsSync(file)) continue;
    // Only the positions change.
    else if (shift) fs.writeFileSync(file, `\n${fs.readFileSync(file, "utf8")}`);
    else {
      fs.mkdirSync(path.dirname(path.join(root, to)), { recursive: true });
      fs.renameSync(file, path.join(root, to));
    }
  }
}
