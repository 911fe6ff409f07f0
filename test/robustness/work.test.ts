/** Work grows with the code, and what is spared changes no finding. These count steps, and never time. */
import { afterEach, expect, it, vi } from "vitest";
import { ModuleRun } from "../../src/evaluator/module-run.js";
import { pythonInterpreter } from "../../src/evaluator/python/interpreter.js";
import { javascriptTangles } from "../../src/loading/javascript/replay/index.js";
import { Process } from "../../src/loading/javascript/replay/process.js";
import { SysModules } from "../../src/loading/python/replay/sys-modules.js";
import { lint } from "../support/lint.js";
import { makeProject, run, workspaceAt } from "../support/project.js";

const range = (length: number) => Array.from({ length }, (_, index) => index);
const filesOf = (count: number, file: (n: number) => [string, string]) => Object.fromEntries(range(count).map(file));

afterEach(() => vi.restoreAllMocks());

/** The places of a rule's findings, and how often a method ran to find them. */
async function counted(owner, method: string, root: string, rule: string) {
  const spy = vi.spyOn(owner.prototype, method);
  const found = (await lint(root, { rule })).map(({ file, line }) => `${file}:${line}`);
  const count = spy.mock.calls.length;
  spy.mockRestore();
  return { found, count };
}

/** Each stage calls the next on three undecided paths, and changes a list, so no call is like the last. */
const pipeline = (depth: number) =>
  range(depth)
    .map(
      (n) => `def stage${n}(text):
    parts = []
${`    if text.strip():\n        parts.append(stage${n + 1}(text))\n`.repeat(3)}    return parts
`,
    )
    .join("") + `def stage${depth}(text):\n    return [text]\n`;

it("adds up nested repeats, and finds the query after them", async () => {
  const test = `import os
from django.test import SimpleTestCase
from books import desk, stages
class Stages(SimpleTestCase):
    def test_it(self):
        stages.stage0(os.environ.get("NOTHING", ""))
        desk.stock()
`;
  const project = (depth) =>
    makeProject({ "books/stages.py": pipeline(depth), "books/tests/test_stages.py": test }, "lending");
  const root = project(32);
  const small = await counted(ModuleRun, "countStep", project(8), "no-db-in-unit-test");
  const large = await counted(ModuleRun, "countStep", root, "no-db-in-unit-test");
  expect(run(root, "python manage.py test books.tests.test_stages").output).toContain("are not allowed");
  expect([small.found, large.found]).toEqual([["books/tests/test_stages.py:7"], ["books/tests/test_stages.py:7"]]);
  expect(large.count).toBeLessThan(4 * small.count);
});

it("still follows a function that gets something new, uses the database, or returns a handle on it", () => {
  const root = makeProject(
    {
      "books/stages.py": pipeline(12),
      "books/late.py": `import os
from books import desk, stages
from books.models import Book
def size(items):
    return len(items)
def every():
    return Book.objects.all()
if os.environ.get("MAYBE"):
    stages.stage0(os.environ.get("NOTHING"))
    size([1]), size([2]), every(), every()
    size(Book.objects.all())
    desk.stock()
    desk.stock()
    list(every())
`,
    },
    "lending",
  );
  const workspace = workspaceAt(root);
  const interpreter = pythonInterpreter(workspace);
  const { databaseUses } = interpreter.load(interpreter.layout.moduleOf("books/late.py"));
  expect(
    databaseUses.map(({ statement }) => workspace.read("books/late.py")?.slice(statement.start, statement.end)),
  ).toEqual(["size(Book.objects.all())", "desk.stock()", "desk.stock()", "list(every())"]);
});

it("runs no test whose imports cannot lead to Django", async () => {
  const project = (tests) =>
    makeProject(
      {
        "books/stages.py": pipeline(4),
        "books/tests/test_stages.py": `import unittest
from books.stages import stage0
class Stages(unittest.TestCase):
    def test_it(self):
${"        stage0(input())\n".repeat(tests)}`,
      },
      "lending",
    );
  const one = await counted(ModuleRun, "countStep", project(1), "no-db-in-unit-test");
  expect(await counted(ModuleRun, "countStep", project(20), "no-db-in-unit-test")).toEqual(one);
});

it("replays a package once for all its modules", async () => {
  const project = (size) =>
    makeProject({
      "app/__init__.py": "from app.m0 import *\n",
      ...filesOf(size, (n) => [`app/m${n}.py`, `from app.m${(n + 1) % size} import *\nclass C${n}: pass\n`]),
    });
  const small = await counted(SysModules, "create", project(10), "no-dependency-cycle");
  const large = await counted(SysModules, "create", project(40), "no-dependency-cycle");
  // Once from the entry point, and once in the search for bad orders.
  expect([small.count, large.count]).toEqual([2 * 11, 2 * 41]);
});

it("replays a tangle once for the tests that enter it alike, and still finds the read that one of them gets wrong", async () => {
  const project = (size) =>
    makeProject({
      "package.json": JSON.stringify({ scripts: { test: "node --test" } }),
      // `last` keeps the empty object that `m0` then replaces.
      "lib/m0.js": 'const next = require("./m1");\nmodule.exports = { next, Base: class {} };\n',
      ...filesOf(20, (n) => [`lib/m${n + 1}.js`, `require("./${n + 1 < 20 ? `m${n + 2}` : "last"}");\n`]),
      "lib/last.js": 'const first = require("./m0");\nexports.base = first.Base;\n',
      ...filesOf(size, (n) => [`test/a${n}.test.js`, 'const { Base } = require("../lib/m0");\nnew Base();\n']),
      "test/z.test.js": 'require("../lib/m0");\nconst last = require("../lib/last");\nnew last.base();\n',
    });
  const root = project(40);
  const small = await counted(Process, "start", project(10), "no-circular-import");
  const large = await counted(Process, "start", root, "no-circular-import");
  expect(run(root, "node test/z.test.js").output).toContain("last.base is not a constructor");
  expect([small.found, large.found]).toEqual([["test/z.test.js:3"], ["test/z.test.js:3"]]);
  expect(large.count - small.count).toBe(30);
});

it("orders the ancestors of a tangled hierarchy as Python does", () => {
  const bases = (n) => [n - 1, n - 3, n - 7].filter((base) => base >= 0).map((base) => `C${base}`);
  const root = makeProject({
    "tower.py": range(40)
      .map(
        (n) =>
          `class M${n}: pass\nclass C${n}(${(n % 2 ? [`M${n}`, ...bases(n)] : [...bases(n), `M${n}`]).join()}): pass\n`,
      )
      .join(""),
  });
  const interpreter = pythonInterpreter(workspaceAt(root));
  const { mro } = interpreter.global(interpreter.layout.moduleOf("tower.py"), "C39");
  const real = run(root, `python -c "import tower; print(*[c.__name__ for c in tower.C39.__mro__[:-1]])"`);
  expect(mro.map(({ name }) => name).join(" ")).toBe(real.output.trim());
});

it("loads no module to look for tangles where there can be none, but sees one that a computed name closes", () => {
  const project = (size) =>
    makeProject({
      "package.json": "{}",
      "lib/leaf.js": "",
      "lib/index.js": 'require("./leaf");\nfor (const name of ["part"]) require("./" + name);\n',
      "lib/part.js": 'require("./index");\n',
      ...filesOf(size + 1, (n) => [`lib/m${n}.js`, n < size ? `require("./m${n + 1}");\n` : ""]),
    });
  const tangled = (size) =>
    javascriptTangles(workspaceAt(project(size))).ofModules.map(({ members }) => members.length);
  const steps = vi.spyOn(ModuleRun.prototype, "countStep");
  expect(tangled(2)).toEqual([2]);
  const few = steps.mock.calls.length;
  expect(tangled(40)).toEqual([2]);
  expect(steps).toHaveBeenCalledTimes(2 * few);
});
