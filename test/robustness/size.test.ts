import path from "node:path";
import { expect, it } from "vitest";
import { makeProject, repository, run } from "../support/project.js";

const range = (count) => Array.from({ length: count }, (_, index) => index);
const filesOf = (count, make) => Object.fromEntries(range(count).map(make));

function check(files, fixture = undefined) {
  const root = makeProject(files, fixture);
  const { status, stdout, stderr } = run(root, `node "${path.join(repository, "dist/src/cli/main.js")}" check -f json`);
  expect(status, stderr).toBeLessThan(2);
  const messages = JSON.parse(stdout).flatMap(({ filePath, messages }) =>
    messages.map((message) => ({ ...message, file: path.relative(root, filePath) })),
  );
  return { messages, stderr, found: messages.map(({ file, ruleId }) => `${file} ${ruleId?.replace("hermetic/", "")}`) };
}

const POOL = 'import { Pool } from "pg";\n';

it("follows a value along a chain of 5,000 modules", () => {
  const { found } = check(
    {
      ...filesOf(5000, (n) => [`py/m${n}.py`, `from py import m${n + 1}\nrows = m${n + 1}.rows\n`]),
      ...filesOf(5000, (n) => [
        `js/m${n}.js`,
        `import { pool as next } from "./m${n + 1}.js";\nexport const pool = next;\n`,
      ]),
      "py/m5000.py": "from books.models import Book\nrows = Book.objects.all()\n",
      "js/m5000.js": `${POOL}export const pool = new Pool();\n`,
      "size.py": "from py.m0 import rows\nSIZE = len(rows)\n",
      "size.js": 'import { pool } from "./js/m0.js";\nexport const size = pool.query("");\n',
      "main.js": 'import "./size.js";\n',
    },
    "lending",
  );
  expect(found).toEqual(["size.js no-import-time-query", "size.py no-import-time-query"]);
});

it("follows a chain of 2,000 calls, and reads a generated file of 50,000 lines", () => {
  const { found } = check(
    {
      "calls.py": `from books.desk import stock as f2000\n${range(2000)
        .map((n) => `def f${n}():\n    return f${n + 1}()\n`)
        .join("")}SIZE = f0()\n`,
      "calls.js": `${POOL}const f2000 = () => new Pool().query("");\n${range(2000)
        .map((n) => `function f${n}() { return f${n + 1}(); }\n`)
        .join("")}export const size = f0();\n`,
      "table.py": `from books import desk\n${range(50_000)
        .map((n) => `ROW_${n} = {"id": ${n}, "next": [${n}]}\n`)
        .join("")}SIZE = desk.stock()\n`,
      "main.js": `import "./calls.js";\n${range(50_000)
        .map((n) => `export const row${n} = { id: ${n} };\n`)
        .join("")}`,
    },
    "lending",
  );
  expect(found).toEqual(["calls.js", "calls.py", "table.py"].map((file) => `${file} no-import-time-query`));
});

it("gives a dense tangle of 500 modules one warning", () => {
  const others = (n) => range(25).map((step) => (n + 1 + step * 19) % 500);
  const { found } = check({
    ...filesOf(500, (n) => [
      `m${n}.py`,
      others(n)
        .map((other) => `import m${other}\n`)
        .join(""),
    ]),
    ...filesOf(500, (n) => [
      `m${n}.mjs`,
      others(n)
        .map((other) => `import "./m${other}.mjs";\n`)
        .join(""),
    ]),
    // No small cut loosens it, so only the strict config reports it.
    "eslint.config.js": `module.exports = import("${path.join(repository, "dist/src/index.js")}").then((it) => it.default.configs.strict);`,
    "main.py": "import m0\nif __name__ == '__main__':\n    print(m0)\n",
  });
  expect(found.map((entry) => entry.replace(/^m\d+/, "")).sort()).toEqual([
    ".mjs no-dependency-cycle",
    ".py no-dependency-cycle",
  ]);
});

it("does not blow up on helpers that each call the next twice", () => {
  const helpers = range(35)
    .map((n) => `def f${n}(x):\n    f${n + 1}([x])\n    f${n + 1}([x])\n`)
    .join("");
  const { found } = check(
    { "lattice.py": `from books import desk\n${helpers}def f35(x):\n    pass\nFIRST = f0(1)\nSIZE = desk.stock()\n` },
    "lending",
  );
  expect(found).toEqual(["lattice.py no-import-time-query"]);
});

it("says which limit a file is past", () => {
  const { messages, stderr } = check({
    "large.py": "x = 1\n".repeat(1_000_000),
    "large.js": "x = 1;\n".repeat(1_000_000),
    "nested.py": `x = ${"[".repeat(5000)}${"]".repeat(5000)}\n`,
    "nested.js": `x = ${"[".repeat(5000)}${"]".repeat(5000)};\n`,
    "long.py": `x = ${"a + ".repeat(20_000)}a\n`,
    "within.js": `x = ${"a + ".repeat(490)}a;\n`,
  });
  expect(messages.map(({ file, message }) => `${file} ${message}`)).toEqual([
    expect.stringMatching(/^nested.py .*nested/),
  ]);
  expect(stderr.trim().split("\n")).toEqual([
    expect.stringMatching(/large.js: .*at most 5000000/),
    expect.stringMatching(/large.py: .*at most 5000000/),
    expect.stringMatching(/nested.js: .*500 levels/),
  ]);
});

it("spends a module's budget only once on a metaclass that uses it all up", () => {
  const classes = range(30).map((n) => `class Row${n}(metaclass=Costly): pass\n`);
  const { found } = check(
    {
      "rows.py": `from books import desk
def register(*key): return key
class Costly(type):
    def __init__(cls, *parts):
        for a in [${range(60)}]:
            for b in [${range(60)}]:
                for c in [${range(60)}]:
                    cls.key = register(a, b, c)
${classes.join("")}SIZE = desk.stock()
`,
    },
    "lending",
  );
  expect(found).toEqual(["rows.py no-import-time-query"]);
});
