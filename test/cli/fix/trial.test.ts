import path from "node:path";
import { pathToFileURL } from "node:url";
import { expect, it } from "vitest";
import { hermetic, read, snapshot } from "../../support/fixes.js";
import { makeProject, repository, run } from "../../support/project.js";

it("drops a fix that fails to parse, leaves its finding or adds one, and applies the others", () => {
  // A probe stands in for a rule. Each word is reported, and its fix writes the text that it maps to. `stuck` has none.
  const fixes = { good: "fine", relay: "good", broken: "(", idle: "idle, 0", worse: "stuck", detour: "broken" };
  const root = makeProject({
    "eslint.config.mjs": `
      import hermetic from "${pathToFileURL(path.join(repository, "dist/src/index.js"))}";
      const fixes = ${JSON.stringify({ ...fixes, stuck: "" })};
      const report = (context, node) =>
        context.report({ node, messageId: node.name, fix: (it) => fixes[node.name] ? it.replaceText(node, fixes[node.name]) : null });
      const probe = {
        meta: { fixable: "code", messages: Object.fromEntries(Object.keys(fixes).map((word) => [word, word])) },
        create: (context) => ({ Identifier: (node) => node.name in fixes && report(context, node) }),
      };
      export default [{ files: ["*.js"], plugins: { hermetic: { ...hermetic, rules: { "no-circular-import": probe } } }, rules: { "hermetic/no-circular-import": 2 } }];
    `,
    "a.js": `// hermetic/no-circular-import\n${Object.keys(fixes).join(";\n")};\n`,
  });
  expect(hermetic(root, "check --fix")).toMatchObject({
    status: 1,
    stderr: `Fixed a.js
Left a.js:4 alone: a.js would then have a syntax error
Left a.js:5 alone: its fix would leave the finding
Left a.js:6 alone: a.js:6 would then get a finding (hermetic/no-circular-import)
Left a.js:7 alone: a.js:7 would then get a finding (hermetic/no-circular-import)
`,
    stdout: expect.stringMatching(/\nChecked 1 file: 4 problems \(4 errors, 0 warnings\), 3 fixed\.\n$/),
  });
  expect(read(root, "a.js")).toBe("// hermetic/no-circular-import\nfine;\nfine;\nbroken;\nidle;\nworse;\ndetour;\n");
});

it("counts safe and unsafe fixes, and applies the unsafe ones only when asked", () => {
  const module = (members = "") =>
    `import unittest\nfrom books import desk\n\nclass Desk(unittest.TestCase):\n${members}    def test_it(self):\n        desk.stock()\n`;
  const root = makeProject(
    {
      "books/tests/test_plain.py": module(),
      "books/tests/test_settings.py": module("    client_class = dict\n"),
      "books/tests/fine_tests.py": module().replace("stock()", "fine(1)"),
      "books/fines.py": `${module().replace("stock()", "fine(1)")}\ndef rate():\n    return 1\n`,
    },
    "lending",
  );
  const summary = ({ stdout }) =>
    stdout
      .split("\n\n")
      .at(-1)
      .replace(/^Checked \d+ files: /, "");
  const before = snapshot(root);
  expect(summary(hermetic(root, "check --unsafe-fixes"))).toBe(
    "4 problems (4 errors, 0 warnings).\n2 can be fixed with --fix.\n2 more can be fixed with --fix --unsafe-fixes.\n",
  );
  expect(snapshot(root)).toEqual(before);

  const safely = hermetic(root, "check --fix");
  expect(safely.stderr).toBe(`Renamed books/tests/fine_tests.py to books/tests/test_fine.py
Fixed books/tests/test_plain.py
Left books/fines.py alone: it holds more than tests
`);
  expect(summary(safely)).toBe(
    "2 problems (2 errors, 0 warnings), 2 fixed.\n2 can be fixed with --fix --unsafe-fixes.\n",
  );

  expect(hermetic(root, "check --fix --unsafe-fixes")).toMatchObject({
    status: 0,
    stderr: "Renamed books/fines.py to books/test_fines.py\nFixed books/tests/test_settings.py\n",
  });
  expect(run(root, "python manage.py test").output).toMatch(/Ran 4 tests.*\n\nOK\n/);
});

it("makes a package for a folder in which some tests will still be lost", () => {
  const CASE = "import unittest\nclass Cart(unittest.TestCase):\n    def test_it(self):\n        pass\n";
  const root = makeProject({
    Makefile: "test:\n\tpython -m unittest\n",
    "checks/checks.py": "",
    "checks/aid.py": "",
    "checks/test_cart.py": `import checks.aid\n${CASE}`,
    "checks/test_tax.py": `${CASE}def test_rate():\n    assert Cart\n`,
    "checks/rate_tests.py": CASE,
    "checks/rate_tests.json": "",
  });
  expect(hermetic(root, "check --fix").stderr).toBe(
    "Created checks/__init__.py\nLeft checks/rate_tests.py alone: checks/rate_tests.json may be found by its name\n",
  );
  expect(run(root, "python -m unittest").output).toMatch(/Ran 2 tests.*\n\nOK\n/);
});
