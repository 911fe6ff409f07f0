import fs from "node:fs";
import path from "node:path";
import { expect, it } from "vitest";
import { ESLINT_VERSIONS, installedProject, runInstalled, tarball } from "../support/installed.js";
import { repository, run } from "../support/project.js";

it.each(ESLINT_VERSIONS)("installs from a tarball and lints with ESLint %i", (major) => {
  const root = installedProject(major, {
    "shop/__init__.py": "",
    "shop/broken.py": "def f()\n    pass\n",
    "shop/quiet.py": "x = 1  # eslint-disable-line hermetic/no-import-time-query\n",
  });
  expect(runInstalled(root, "eslint --version").stdout).toMatch(`v${major}.`);

  for (const command of ["eslint .", "hermetic check"]) {
    const { status, stdout, output } = runInstalled(root, `${command} --format json`);
    expect(status, output).toBe(1);
    expect(JSON.parse(stdout).flatMap(({ messages }) => messages)).toMatchObject([
      { line: 1, column: 8, message: "Parsing error: expected ':'" },
      { line: 1, column: 8, message: expect.stringContaining("Unused eslint-disable directive") },
    ]);
  }
});

it.each(["publint --strict", "attw --profile esm-only --no-definitely-typed"])("passes %s", (command) => {
  const { status, output } = run(repository, `node_modules/.bin/${command} ${tarball()}`);
  expect(status, output).toBe(0);
});

const FIXABLE = {
  "books/test_desk.py": `
    import unittest
    from . import desk

    class DeskTests(unittest.TestCase):
        def test_stock(self):
            self.assertEqual(desk.stock(), 0)
  `,
  "books/checks/test_lost.py": `
    from django.test import SimpleTestCase

    class Lost(SimpleTestCase):
        def test_it(self):
            self.assertEqual(1, 1)
  `,
  "books/left.py": "from . import right\n",
  "books/right.py": "from . import left\n",
};

it.each(ESLINT_VERSIONS)("fixes, explains and draws when installed beside ESLint %i", (major) => {
  const root = installedProject(major, FIXABLE, "lending");
  const read = (file) => fs.readFileSync(path.join(root, file), "utf8");
  expect(runInstalled(root, "hermetic explain books/checks/test_lost.py").stdout).toContain("__init__.py");
  expect(runInstalled(root, "hermetic graph --cycles --format mermaid").stdout).toMatch(/left[^]*right[^]*-->/);
  expect(runInstalled(root, "hermetic rule no-circular-import").stdout).toContain("## Incorrect");
  expect(runInstalled(root, "hermetic check").stdout).toMatch(/^help: /m);
  expect(runInstalled(root, "hermetic check --diff").stdout).toContain("+from django.test import TestCase");

  expect(runInstalled(root, "eslint --fix .").status).toBe(1);
  expect(read("books/test_desk.py")).toContain("class DeskTests(TestCase)");
  expect(runInstalled(root, "hermetic check --fix").status).toBe(0);
  expect(run(root, "python manage.py test").output).toMatch(/Ran 2 tests[^]*\nOK/);
});

it.each(ESLINT_VERSIONS)("reports JavaScript files as ESLint %i does, whatever directives they hold", (major) => {
  const query = 'import knex from "knex";\nexport const rows = await knex({ client: "pg" })("books");';
  const root = installedProject(major, {
    "plain.ts": query,
    "other-rule.mjs": `/* global a */\n${query} // eslint-disable-line no-alert`,
    "whole-file.ts": `/* eslint-disable */\n${query}`,
    "with-reason.ts": `${query} // eslint-disable-line -- known`,
    "by-name.ts": `${query} // eslint-disable-line hermetic/no-import-time-query`,
    "common.cjs": 'exports.rows = require("knex")({ client: "pg" })("books").then(() => 1);',
  });
  const found = (command) =>
    JSON.parse(runInstalled(root, `${command} --format json`).stdout)
      .map(({ filePath, messages }) => [path.basename(filePath), messages.filter(({ ruleId }) => ruleId)])
      .filter(([, messages]) => messages.length > 0);
  const expected = found("eslint .");
  expect(expected.map(([file]) => file)).toEqual(["common.cjs", "other-rule.mjs", "plain.ts"]);
  expect(found("hermetic check")).toEqual(expected);
});
