import fs from "node:fs";
import path from "node:path";
import { describe, expect, it } from "vitest";
import { lint } from "../support/lint.js";
import { makeProject, repository, run, writeFiles } from "../support/project.js";

const PYTHON = "from books import desk\nif True:\n    label = 'x'; size = desk.stock()\n";
const JAVASCRIPT =
  'import { Pool } from "pg";\nif (true) {\n    const l = "x"; const n = new Pool().query("");\n}\nexport {};\n';
const IMPORTER = { "main.ts": 'import "./size";\n' };
const places = (messages) => messages.map(({ file, line, column, ruleId }) => `${file}:${line}:${column} ${ruleId}`);
const hermetic = (root, args = "") =>
  run(root, `node "${path.join(repository, "dist/src/cli/main.js")}" check ${args}`);

describe.each([
  ["plain", (text) => text, 0],
  ["a byte-order mark", (text) => `\uFEFF${text}`, 0],
  ["CRLF", (text) => text.replaceAll("\n", "\r\n"), 0],
  ["tabs", (text) => text.replace("    ", "\t"), -3],
  ["a form feed", (text) => text.replace("\nif", "\n\fif"), 0],
  ["no final newline", (text) => text.trimEnd(), 0],
  ["an astral character", (text) => text.replace(/x(?=['"];)/, "🙂"), 1],
  ["non-ASCII names", (text) => text.replace("label", "größe").replace("const l ", "const é "), 0],
])("with %s", (_, save, shift) => {
  it("finds the same query at the right column", async () => {
    const root = makeProject({ "size.py": save(PYTHON), "size.ts": save(JAVASCRIPT), ...IMPORTER }, "lending");
    expect(places(await lint(root))).toEqual([
      `size.py:3:${25 + shift} hermetic/no-import-time-query`,
      `size.ts:3:${30 + shift} hermetic/no-import-time-query`,
    ]);
  });
});

it.each([
  ["latin-1", [0xe9, 0xe8]],
  ["cp1251", [0xef, 0xf0]],
  ["shift_jis", [0x95, 0x5c]],
])("reads a %s file, obeys its directives, and never writes it", async (coding, letters) => {
  const source = `# coding: ${coding}
import unittest
from books import desk
n@ = 1  # eslint-disable-line hermetic/no-module-shadowing
desk.stock()  # eslint-disable-line hermetic/no-import-time-query
class Case(unittest.TestCase):
    def test_it(self):
        title = "@"; desk.stock()
`;
  const bytes = Buffer.from([...Buffer.from(source)].flatMap((byte) => (byte === 0x40 ? letters : byte)));
  const root = makeProject({}, "lending");
  const file = path.join(root, "books/tests/test_old.py");
  fs.writeFileSync(file, bytes);
  expect(run(root, `python -m py_compile "${file}"`).status).toBe(0);
  expect(places(await lint(root, { fix: true }))).toEqual(["books/tests/test_old.py:8:23 hermetic/no-db-in-unit-test"]);
  expect(hermetic(root, "--fix").status).toBe(1);
  expect(fs.readFileSync(file)).toEqual(bytes);
});

it("reads a UTF-16 requirements.txt", async () => {
  const root = makeProject({ "stripe.py": "import stripe\nif __name__ == '__main__':\n    stripe.Charge\n" });
  fs.writeFileSync(path.join(root, "requirements.txt"), Buffer.from("\uFEFFstripe==9.0\r\n", "utf16le"));
  expect(places(await lint(root))).toEqual(["stripe.py:1:1 hermetic/no-module-shadowing"]);
});

it("reads comments, trailing commas and Windows separators in configs", async () => {
  const root = makeProject({
    "tsconfig.json": '{ // paths\n "compilerOptions": { "paths": { "~/*": [".\\\\src\\\\*",], }, }, }',
    "src/db.ts": 'import { Pool } from "pg";\nexport const pool = new Pool();\n',
    "size.ts": 'import { pool } from "~/db";\nexport const size = pool.query("");\n',
    ...IMPORTER,
    "pytest.ini": "[pytest]\ntestpaths = checks\\\\unit\n",
    "checks/unit/test_in.py": "def test_it():\n    assert True\n",
    "checks/test_out.py": "def test_it():\n    assert True\n",
  });
  expect((await lint(root)).map(({ file }) => file).sort()).toEqual(["checks/test_out.py", "size.ts"]);
});

it("works below a path with spaces, brackets and accents, and among links", () => {
  const outer = makeProject({});
  const root = path.join(outer, "my [café] (2)");
  fs.cpSync(makeProject({ "size.py": PYTHON }, "lending"), root, { recursive: true });
  fs.symlinkSync(".", path.join(root, "books/loop"));
  fs.symlinkSync("self.py", path.join(root, "self.py"));
  fs.symlinkSync("size.py", path.join(root, "linked.py"));
  for (const [cwd, args] of [
    [root, ""],
    [outer, '"my [café] (2)"'],
    [root, '"*.py"'],
  ]) {
    const results = JSON.parse(hermetic(cwd, `-f json ${args}`).stdout).filter(({ errorCount }) => errorCount);
    expect(results.map(({ filePath }) => path.relative(root, filePath))).toEqual(["linked.py", "size.py"]);
  }
});

it("reports a broken source file by itself, and analyses the rest", async () => {
  const root = makeProject(
    { "size.py": `import broken\n${PYTHON}`, "broken.py": "def f(:\n", "broken.ts": "const = ;" },
    "lending",
  );
  expect((await lint(root)).map(({ file, ruleId }) => `${file} ${ruleId}`).sort()).toEqual([
    "broken.py null",
    "broken.ts null",
    "size.py hermetic/no-import-time-query",
  ]);
});

it.each([
  ["pyproject.toml", "[tool.pytest.ini_options]\npython_files = ['check_*.py'\n", {}],
  ["package.json", '{ "jest": { "testMatch": ["**/check-*.js"] ', {}],
  [
    "jest.config.js",
    "module.exports = { testMatch: ['**/check-*.js'",
    { "package.json": '{ "scripts": { "test": "jest" } }' },
  ],
  ["tsconfig.json", '{ "compilerOptions": ', { "main.ts": "import './check-0.js';" }],
])("gives a broken %s one message, and no flood", (name, text, others) => {
  const root = makeProject({ [name]: text, ...others });
  for (const index of [0, 1, 2]) {
    if (name.endsWith(".toml"))
      writeFiles(root, { [`check_${index}.py`]: "def test_it():\n    assert True\n", "requirements.txt": "pytest\n" });
    else writeFiles(root, { [`check-${index}.js`]: "test('it', () => {});\n" });
  }
  const { stdout, stderr } = hermetic(root, "-f json");
  const reported = JSON.parse(stdout).flatMap(({ filePath, messages }) => messages.map(() => filePath));
  expect([...reported, ...stderr.split("\n").filter(Boolean)]).toEqual([expect.stringContaining(name)]);
});
