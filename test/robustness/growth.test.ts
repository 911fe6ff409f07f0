import path from "node:path";
import { expect, it } from "vitest";
import { makeProject, repository, run } from "../support/project.js";

const often = (line: string) => `${line}\n`.repeat(45);
const ITEMS = `[${Array.from({ length: 150 }, (_, index) => index)}]`;
const LONG_STRING = "A string grows past 1000000 characters";
const LONG_LIST = "A collection grows past 100000 items";

function check(files: Record<string, string>) {
  const root = makeProject(files, "lending");
  const command = `node "${path.join(repository, "dist/src/cli/main.js")}" check -f json`;
  const { stdout, stderr } = run(root, command, { HERMETIC_THROW: "" });
  const reported = JSON.parse(stdout).flatMap(({ filePath, messages }) =>
    messages.map(({ ruleId }) => `${path.relative(root, filePath)} ${ruleId}`),
  );
  const warnings = stderr.replaceAll(`${root}/`, "").replaceAll("hermetic: cannot read all of ", "");
  return { reported, warnings: warnings.split("\n").filter(Boolean).sort() };
}

it("names each file whose values outgrow a limit, and still finds its query", () => {
  const growing = {
    "add.py": [often("s = s + s"), LONG_STRING],
    "format.py": [often('s = f"{s}{s}"'), LONG_STRING],
    "join.py": [often("s = s.join([s, s])"), LONG_STRING],
    "percent.py": [often('s = "%s%s" % (s, s)'), LONG_STRING],
    "replace.py": [often('s = s.replace("a", s)'), LONG_STRING],
    "spread.py": [often("a = [*a, *a]"), LONG_LIST],
    "concat.js": [often("s = s.concat(s);"), LONG_STRING],
    "flat.js": [often("a = a.flatMap(() => a);"), LONG_LIST],
    "plus.js": [often("s += s;"), LONG_STRING],
  };
  const sourceOf = (file, code) =>
    file.endsWith(".py")
      ? `from books import desk\ns = "aa"\na = [1, 2]\n${code}SIZE = desk.stock()\n`
      : `let s = "aa", a = [1, 2];\n${code}exports.size = new (require("pg").Pool)().query("");\n`;
  const names = Object.keys(growing).sort();
  expect(
    check({
      ...Object.fromEntries(names.map((file) => [file, sourceOf(file, growing[file][0])])),
      "main.js": 'require("./concat.js");\nrequire("./flat.js");\nrequire("./plus.js");\n',
    }),
  ).toEqual({
    reported: names.map((file) => `${file} hermetic/no-import-time-query`),
    warnings: names.map((file) => `${file}: ${growing[file][1]}`),
  });
});

it("gets past endless loops, lists inside lists, and build files whose variables double", () => {
  const marked = (code) =>
    `import pytest\nfrom books import desk\n${code}pytestmark = a\ndef test_it():\n    desk.stock()\n`;
  expect(
    check({
      "loops.py": `L = ${ITEMS}\nx = [1 ${"for a in L ".repeat(6)}]\n`,
      "steps.py": `L = ${ITEMS}\nfor a in L:\n for b in L:\n  for c in L:\n   x = a\n`,
      "pytest.ini": "[pytest]\n",
      "requirements.txt": "django\npytest-django\n",
      "test_doubled.py": marked(`a = []\n${often("a = [a, a]")}`),
      "test_itself.py": marked("a = []\na.append(a)\n"),
      Makefile: `A := a\n${often("A := $(A)$(A)")}test:\n\tpytest\n\tpython manage.py test\n\techo $(A)\n`,
      "tox.ini": `[b]\na = ${"{[b]a}".repeat(30)}\n[testenv]\ncommands = echo {[b]a}\n`,
      "size.py": "from books import desk\nSIZE = desk.stock()\n",
    }),
  ).toEqual({
    reported: ["size.py hermetic/no-import-time-query"],
    warnings: [
      "steps.py: Running it takes more than 600000 steps",
      "test_doubled.py: Its collections hold each other too many times over",
      "test_itself.py: The analysis failed (Maximum call stack size exceeded). Set HERMETIC_THROW=1 to see where",
    ],
  });
});

it("names no bundle that is past a limit", () => {
  const text = `let s = "aa";\n${often("s += s;")}exports.size = new (require("pg").Pool)().query("");\n`;
  const { warnings } = check({ "web/chart.js": text, "web/chart.min.js": text, "web/dist/chart.js": text });
  expect(warnings).toEqual([`web/chart.js: ${LONG_STRING}`]);
});

it("skips large bundles in silence, and no large file that was written by hand", () => {
  const query = 'exports.size = new (require("pg").Pool)().query("");\n';
  const large = `${query}${"// A line of padding.\n".repeat(1000)}`;
  const banner = "/* Chart 1.2.3, @license MIT */\n";
  const browserify = 'function s(f) {if(f){throw f.code="MODULE_NOT_FOUND",f}}\n';
  const skipped = {
    "browserified.js": browserify + large,
    "chart-1.2.3.js": banner + large,
    "chart.min.js": large,
    "crammed.js": `${"var a=1;".repeat(3000)}${query}`,
    "packed.js": `/******/ (() => { // webpackBootstrap\n})();\n${large}`,
  };
  const checked = {
    "chart.js": banner + large,
    "small.js": browserify + query,
    "table.js": `exports.table = [${"1234,".repeat(5000)}];\n${query}`,
    "upgrade-1.2.3.js": large,
  };
  const files = { ...skipped, ...checked };
  const main = Object.keys(files).map((file) => `require("./${file}");\n`);
  expect(check({ ...files, "main.js": main.join("") })).toEqual({
    reported: Object.keys(checked).map((file) => `${file} hermetic/no-import-time-query`),
    warnings: [],
  });
});
