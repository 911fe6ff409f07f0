import path from "node:path";
import { stripVTControlCharacters } from "node:util";
import { describe, expect, it } from "vitest";
import { painter } from "../../src/report/paint.js";
import { Frames } from "../../src/report/text/frames.js";
import { HERMETIC } from "../support/cli.js";
import { documented } from "../support/docs.js";
import { makeProject, run, writeFiles } from "../support/project.js";

const PLAIN = { NO_COLOR: "1" };

describe("a project with each kind of finding", () => {
  const root = makeProject(
    {
      ".git/HEAD": "",
      "books/size.py":
        "from books import desk\r\n\r\ndef measure():\r\n\treturn desk.stock()\r\n\r\nSIZE = measure()\r\n",
      "books/50%, a:b.py": "x = 1  # eslint-disable-line hermetic/no-circular-import\n",
      "books/broken.py": "def f()\n    pass\n",
      "books/tests.py": "# Nothing is wrong with this line.\nA = 1\n",
    },
    "lending",
  );
  const check = (args: string, env = PLAIN) => run(path.join(root, "books"), `${HERMETIC} check ${args}`, env).output;

  it("is shown with its source, in colour only on request", () => {
    const plain = check("", { FORCE_COLOR: "1", NO_COLOR: "1" });
    expect(plain).toMatchInlineSnapshot(`
      "warning[directive-comment]: Unused eslint-disable directive (no problems were reported from 'hermetic/no-circular-import').
       --> 50%, a:b.py:1:8
      1 | x = 1  # eslint-disable-line hermetic/no-circular-import
        |        ^
      fix: available with --fix

      error[parse-error]: Parsing error: expected ':'
       --> broken.py:1:8
      1 | def f()
        |        ^
      help: Correct the file, or list it in the \`exclude\` setting.

      error[hermetic/no-import-time-query]: Importing this module queries the database before the test database exists.
       --> size.py:6:8
      6 | SIZE = measure()
        |        ^^^^^^^^^
       via size.py:4:9: desk.stock()
      4 |     return desk.stock()
        |            ^^^^^^^^^^^^
       via desk.py:9:12: Book.objects.count()
      9 |     return Book.objects.count()
        |            ^^^^^^^^^^^^^^^^^^^^
      help: Move the query into a function, or pass a callable.

      error[hermetic/no-module-shadowing]: This file can never be imported: \`books.tests\` is the package tests/ beside it.
       --> tests.py
      help: Move its code into the package, or rename it.

      Checked 12 files: 4 problems (3 errors, 1 warning).
      1 can be fixed with --fix.
      "
    `);
    const coloured = check("", { FORCE_COLOR: "1", NO_COLOR: "" });
    expect(coloured).toContain("\x1b[33mwarning");
    expect(stripVTControlCharacters(coloured)).toBe(plain);
  });

  it("is shown concisely", () => {
    expect(check("-f concise")).toMatchInlineSnapshot(`
      "50%, a:b.py:1:8: warning[directive-comment] Unused eslint-disable directive (no problems were reported from 'hermetic/no-circular-import').
      broken.py:1:8: error[parse-error] Parsing error: expected ':'
      size.py:6:8: error[hermetic/no-import-time-query] Importing this module queries the database before the test database exists: measure() → desk.stock() → Book.objects.count() (desk.py:9). Move the query into a function, or pass a callable.
      tests.py:1:1: error[hermetic/no-module-shadowing] This file can never be imported: \`books.tests\` is the package tests/ beside it. Move its code into the package, or rename it.
      Checked 12 files: 4 problems (3 errors, 1 warning).
      1 can be fixed with --fix.
      "
    `);
  });

  it("is shown in ESLint's layout", () => {
    expect(check("-f stylish size.py")).toMatchInlineSnapshot(`
      "size.py
        6:8  error  Importing this module queries the database before the test database exists: measure() → desk.stock() → Book.objects.count() (desk.py:9). Move the query into a function, or pass a callable.  hermetic/no-import-time-query
            size.py:6:8   measure()
            size.py:4:9   desk.stock()
            desk.py:9:12  Book.objects.count()

      1 problem (1 error, 0 warnings)
      "
    `);
  });

  it("is annotated from the repository's root", () => {
    expect(check("-f github")).toMatchInlineSnapshot(`
      "::warning title=directive-comment,file=books/50%25%2C a%3Ab.py,line=1,endLine=1,col=8::Unused eslint-disable directive (no problems were reported from 'hermetic/no-circular-import').%0A  at books/50%25, a:b.py:1:8
      ::error title=parse-error,file=books/broken.py,line=1,endLine=1,col=8::Parsing error: expected ':'%0A  at books/broken.py:1:8
      ::error title=hermetic/no-import-time-query,file=books/size.py,line=6,endLine=6,col=8,endColumn=17::Importing this module queries the database before the test database exists: measure() → desk.stock() → Book.objects.count() (books/desk.py:9). Move the query into a function, or pass a callable.%0A  at books/size.py:6:8: measure()%0A  at books/size.py:4:9: desk.stock()%0A  at books/desk.py:9:12: Book.objects.count()
      ::error title=hermetic/no-module-shadowing,file=books/tests.py,line=1,endLine=1,col=1,endColumn=35::This file can never be imported: \`books.tests\` is the package books/tests/ beside it. Move its code into the package, or rename it.%0A  at books/tests.py:1:1
      "
    `);
  });
});

it("says what a clean run recognised, from the cache too, and only in the projects that it checked", () => {
  const root = makeProject({
    ".git/HEAD": "",
    "api/pyproject.toml": '[project]\nname = "api"\n[tool.pytest.ini_options]\n',
    "api/store.py": "import os, sqlalchemy.orm as orm\n",
    "api/test_store.py": "def test_it():\n    assert True\n",
    "web/package.json": '{ "type": "module", "scripts": { "test": "vitest run" } }',
    "web/store.js": 'export { default } from "knex";\n',
    "web/store.test.js": 'import { it } from "vitest";\nit("adds", () => {});\n',
  });
  const check = (args = "") => run(root, `${HERMETIC} check ${args}`, { ...PLAIN, HERMETIC_NO_CACHE: "" }).output;
  const expected = documented("no problems", "reports");
  expect([check(), check()]).toEqual([expected, expected]);
  writeFiles(root, { "api/store.py": "import os\n", "jobs/setup.py": "", "jobs/queue_up.py": "import redis\n" });
  expect(check("api")).toBe("Checked 2 files: no problems.\nTest runners: pytest\nDatabases: none recognised\n");
});

it.each([
  ["tabs", "\tx =\t«f()»", ["1 |     x =    f()", "  |            ^^^"]],
  ["wide characters", "名前 = '👍🏽' + «取る()»", ["1 | 名前 = '👍🏽' + 取る()", "  |               ^^^^^^"]],
  ["combining marks", "e\u0301 = «f()»", ["1 | e\u0301 = f()", "  |     ^^^"]],
  ["escapes", "'\x1b[2J\u202e' «f()»", ["1 | '\\u001b[2J\\u202e' f()", "  |                   ^^^"]],
  ["a byte-order mark", "\uFEFF«f()»", ["1 | f()", "  | ^^^"]],
  ["an empty span at the end", "名前«»", ["1 | 名前", "  |     ^"]],
  ["a span over lines", "x = «f(  \r\n  1)»", ["1 | x = f(", "  |     ^^"]],
  [
    "a long line",
    `${"a".repeat(100_000)} «f()» ${"b".repeat(100_000)}`,
    [`1 | …${"a".repeat(24)} f() bbbbb…`, `  | ${" ".repeat(26)}^^^`],
  ],
  ["a long span", `x = «${"字".repeat(50)}» + 1`, [`1 | x = ${"字".repeat(13)}…`, `  |     ${"^".repeat(27)}`]],
])("marks a span in 40 columns, despite %s", (_, text, rows) => {
  const filePath = path.join(makeProject({ "a.py": text.replace(/[«»]/g, "") }), "a.py");
  const positionOf = (sign: string) => {
    const lines = text
      .split(sign)[0]
      .replace(/[«\uFEFF]/g, "")
      .split("\n");
    return { line: lines.length, column: lines.at(-1).length + 1 };
  };
  const mark = { filePath, start: positionOf("«"), end: positionOf("»"), color: "red" };
  expect(new Frames(painter(false), 40).rowsOf(mark, 1)).toEqual(rows);
});
