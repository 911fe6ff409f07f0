import fc from "fast-check";
import * as unitTests from "../rules/no-db-in-unit-test/python/cases.js";
import * as javascript from "../evaluator/javascript/cases.js";
import { makeProject } from "../support/project.js";

const numbered = (cases, name, prelude) =>
  Object.fromEntries(Object.values(cases).map((code, index) => [name(index), `${prelude}${code}\n`]));

export const root = makeProject(
  {
    ...unitTests.SUPPORT,
    ...unitTests.PYTEST_SUPPORT,
    ...numbered(
      { ...unitTests.FAILS_UNDER_DJANGO, ...unitTests.FAILS_UNDER_PYTEST },
      (n) => `books/tests/test_${n}.py`,
      unitTests.PRELUDE,
    ),
    ...javascript.SUPPORT,
    ...numbered(javascript.CALLS_IT, (n) => `case-${n}.ts`, javascript.PRELUDE),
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
export const mutation = fc.record({
  at: fc.nat(),
  length: fc.nat(12),
  kind: fc.nat(4),
  token: fc.constantFrom(...TOKENS),
  other: fc.nat(),
});

export function mutate(text, { at, length, kind, token, other }) {
  if (kind < 2)
    return text.slice(0, at % (text.length + 1)) + (kind ? token : "") + text.slice((at % (text.length + 1)) + length);
  const parts = text.split(kind === 2 ? /(?<=\n)/ : /\b/);
  parts.splice(at % parts.length, length % 2, parts[other % parts.length]);
  return parts.join("");
}
