import fs from "node:fs";
import path from "node:path";
import fc from "fast-check";
import { expect, it } from "vitest";
import { rules } from "../../rules/index.js";
import { findingsOf } from "../../src/eslint/rule.js";
import { Workspace } from "../../src/project/workspace.js";
import { parseScript } from "../../src/typescript/parse.js";
import * as unitTests from "../cases/python-unit-tests.js";
import * as scripts from "../cases/script-evaluation.js";
import { makeProject, run, workspaceAt } from "../support/project.js";

const ROUNDS = Number(process.env.FUZZ_ROUNDS ?? 300);
const SEED = Number(process.env.FUZZ_SEED ?? 11);

const numbered = (cases, name, prelude) =>
  Object.fromEntries(Object.values(cases).map((code, index) => [name(index), `${prelude}${code}\n`]));

const root = makeProject(
  {
    ...unitTests.SUPPORT,
    ...unitTests.PYTEST_SUPPORT,
    ...numbered(
      { ...unitTests.FAILS_UNDER_DJANGO, ...unitTests.FAILS_UNDER_PYTEST },
      (n) => `books/tests/test_${n}.py`,
      unitTests.PRELUDE,
    ),
    ...scripts.SUPPORT,
    ...numbered(scripts.CALLS_IT, (n) => `case-${n}.ts`, scripts.PRELUDE),
    "books/forms.py":
      "from django import forms\nfrom .models import Book\nclass Pick(forms.Form):\n    book = forms.ChoiceField(choices=Book.objects.values_list('id', 'title'))\n",
    "books/left.py":
      "from .right import Right\nclass Left:\n    def pair(self, other: Right) -> Right:\n        return Right()\n",
    "books/right.py": "from .left import Left\nclass Right:\n    def pair(self):\n        return Left()\n",
    "left.ts": 'import { Right } from "./right";\nexport class Left { pair(): Right { return new Right(); } }\n',
    "right.ts": 'import { Left } from "./left";\nexport class Right extends Left {}\n',
    "db.test.ts":
      'import { it, vi } from "vitest";\nimport knex from "knex";\nvi.mock("./left");\nit("counts", async () => { await knex({})("books").count(); });\n',
    "package.json":
      '{ "scripts": { "test": "vitest run && jest -c jest.config.js", "start": "tsx left.ts" }, "workspaces": ["a/*"], "exports": { ".": "./left.ts" } }',
    "tsconfig.json":
      '{ "extends": "./base", "compilerOptions": { "baseUrl": ".", "paths": { "~/*": ["./*"] }, "outDir": "dist" }, "include": ["*.ts"] }',
    "vitest.config.ts":
      'import { defineConfig } from "vitest/config";\nexport default defineConfig({ test: { include: ["*.test.{ts,js}"], projects: [{ extends: true }] } });\n',
    "jest.config.js":
      'module.exports = { testRegex: "(spec)\\\\.js$", moduleNameMapper: { "^~/(.*)$": "<rootDir>/$1" } };\n',
    "pyproject.toml":
      '[project]\nname = "lending"\nrequires-python = ">=3.10"\ndependencies = ["django[argon2]>=5"]\n[tool.setuptools.packages.find]\nwhere = ["."]\n',
    "tox.ini":
      "[tox]\nenvlist = py{311,312}\n[testenv]\nchangedir = {toxinidir}\ncommands = pytest {posargs:books} -k 'a or b'\n",
    Makefile: 'PY ?= python\ntest:\n\tcd . && $(PY) manage.py test -p "test*.py" $$ARGS\n',
    ".github/workflows/ci.yml":
      "jobs:\n  test:\n    strategy: { matrix: { app: [books] } }\n    steps:\n      - run: pytest ${{ matrix.app }}\n",
  },
  "lending",
);

const TOKENS = [
  ..."()[]{}\"'`:,.*=#@\\\n\t",
  "    ",
  "\r\n",
  "é🙂",
  "\0",
  "null",
  "self",
  "import ",
  "class ",
  "lambda ",
  "await ",
  "return ",
  "$(",
  "__proto__",
  "constructor",
];
const mutation = fc.record({
  at: fc.nat(),
  length: fc.nat(12),
  kind: fc.nat(4),
  token: fc.constantFrom(...TOKENS),
  other: fc.nat(),
});

function mutate(text, { at, length, kind, token, other }) {
  if (kind < 2)
    return text.slice(0, at % (text.length + 1)) + (kind ? token : "") + text.slice((at % (text.length + 1)) + length);
  const parts = text.split(kind === 2 ? /(?<=\n)/ : /\b/);
  parts.splice(at % parts.length, length % 2, parts[other % parts.length]);
  return parts.join("");
}

function applied(text, edits) {
  return edits
    .toSorted((a, b) => b.start - a.start || b.end - a.end)
    .reduce((result, edit) => result.slice(0, edit.start) + edit.text + result.slice(edit.end), text);
}

it("survives mutated sources and configs, and no fix breaks a file that parsed", () => {
  const saved = workspaceAt(root);
  const sources = saved.files().filter((file) => /\.(py|ts)$/.test(file));
  const configs = saved.files().filter((file) => !/^case-|\/test_|__init__/.test(file));
  const rounds = fc.sample(
    fc.record({
      file: fc.constantFrom(...sources, ...configs),
      mutations: fc.array(mutation, { minLength: 1, maxLength: 3 }),
    }),
    { seed: SEED, numRuns: ROUNDS },
  );
  const pythonEdits = [];

  for (const { file, mutations } of rounds) {
    const text = mutations.reduce(mutate, saved.read(file));
    const workspace = new Workspace(saved.disk, {}, { file, text });
    for (const linted of sources.includes(file) ? [file] : ["books/tests/test_0.py", "db.test.ts"]) {
      let findings;
      expect(
        () => (findings = Object.values(rules).flatMap((rule) => findingsOf(rule, workspace, linted, {}))),
        `${file}:\n${text}`,
      ).not.toThrow();
      const before = workspace.read(linted);
      for (const edits of findings.flatMap(({ fix, suggestions = [] }) => [
        ...(fix ? [fix] : []),
        ...suggestions.map((each) => each.edits),
      ])) {
        const after = applied(before, edits);
        if (linted.endsWith(".py")) pythonEdits.push([before, after]);
        else if (!parseScript(linted, before).syntaxError)
          expect(parseScript(linted, after).syntaxError, after).toBeUndefined();
      }
    }
  }

  expect(pythonEdits.length).toBeGreaterThan(ROUNDS / 20);
  const folder = makeProject({
    "judge.py": `
      import ast, json

      def parses(text):
          try:
              return bool(ast.parse(text))
          except (SyntaxError, ValueError):
              return False

      print(json.dumps([after for before, after in json.load(open("edits.json")) if parses(before) and not parses(after)]))
    `,
  });
  fs.writeFileSync(path.join(folder, "edits.json"), JSON.stringify(pythonEdits));
  expect(JSON.parse(run(folder, "python -W ignore judge.py").stdout)).toEqual([]);
});
