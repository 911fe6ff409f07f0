import { expect, it } from "vitest";
import {
  brokenConfigFiles,
  readIni,
  readJson,
  readJsonWithComments,
  readToml,
  readYaml,
} from "../../src/project/config-files.js";
import { placeOf } from "../../src/project/config-syntax.js";
import { configWith, ESLINT, HERMETIC } from "../support/cli.js";
import { makeProject, run, workspaceAt, writeFiles } from "../support/project.js";

it.each([
  ["pyproject.toml:3:11: Invalid TOML document: invalid value", readToml, '[project]\nname = "a"\nversion = \n'],
  ["package.json:3:1: Invalid JSON: property name expected", readJson, '{\n  "name": "a",\n}\n'],
  ["tsconfig.json:4:3: Invalid JSON: ',' expected.", readJsonWithComments, '{\n  // a\n  "a": 1\n  "b": 2\n}\n'],
  ["ci.yml:2:1: Invalid YAML: Tabs are not allowed as indentation", readYaml, "jobs:\n\ttest: 1\n"],
  ["ci.yml:2:4: Invalid YAML: no anchor comes before *gone", readYaml, "a: 1\nb: *gone\n"],
  ["tox.ini:3:1: This line is neither a [section] nor a key with a value", readIni, "[tox]\n\nenvlist\n"],
])("places %s", (expected, read, text) => {
  const [name] = expected.split(":");
  const workspace = workspaceAt(makeProject({ [name]: text }));
  expect(read(workspace, name)).toBeUndefined();
  const found = brokenConfigFiles(workspace).map(({ file, position, cause }) => `${placeOf(file, position)}: ${cause}`);
  expect(found).toEqual([expected]);
});

it.each([`${HERMETIC} check`, `${ESLINT} .`])("tells of a broken manifest once, and goes on: %#", (command) => {
  const files = { "pyproject.toml": "[project]\nname =\n", "a.py": "import b\n", "b.py": "import os\n" };
  expect(run(makeProject({ ...files, "eslint.config.mjs": configWith() }), command)).toMatchObject({
    status: 0,
    stderr: "hermetic: cannot read pyproject.toml:2:7: Invalid TOML document: invalid value\n",
  });
});

it.each([
  ["{ rules: { a: } },", "eslint.config.mjs:4: Unexpected token '}'"],
  ["missing,", "eslint.config.mjs:4:1: missing is not defined"],
  [
    '{ settings: { hermetic: { pythonRoot: ["src"] } } },',
    'eslint.config.mjs:4:27: settings.hermetic.pythonRoot is not a setting. Did you mean "pythonRoots"?',
  ],
  [
    '{ settings: { hermetic: { pythonRoots: [\n"sorce"] } } },',
    'eslint.config.mjs:5:2: settings.hermetic.pythonRoots has "sorce", which is no folder of the workspace. Did you mean "source"?',
  ],
  [
    '{ rules: { "hermetic/no-circular-imports": "error" } },',
    'eslint.config.mjs:4:13: Key "rules": Key "hermetic/no-circular-imports": Could not find "no-circular-imports" in plugin "hermetic". Did you mean "no-circular-import"?',
  ],
])("stops at the ESLint config %j", (block, message) => {
  const root = makeProject({ "source/a.py": "import os\n", "eslint.config.mjs": configWith(block) });
  expect(run(root, `${HERMETIC} check`)).toMatchObject({ status: 2, output: `hermetic: ${message}\n` });
});

it("warns of a misspelt rule that is turned off", () => {
  const config = configWith('{ rules: { "hermetic/no-circular-imports": "off" } },');
  expect(run(makeProject({ "a.py": "", "eslint.config.mjs": config }), `${HERMETIC} check`)).toMatchObject({
    status: 0,
    stderr:
      'hermetic: eslint.config.mjs:4:13: "hermetic/no-circular-imports" is no rule. Did you mean "hermetic/no-circular-import"?\n',
  });
});

it("places a merge conflict in the suppressions file", () => {
  const root = makeProject({ "a.py": "", "eslint-suppressions.json": "{\n<<<<<<< HEAD\n}\n" });
  expect(run(root, `${HERMETIC} check`)).toMatchObject({
    status: 2,
    output: "hermetic: Cannot read eslint-suppressions.json:2:1: Invalid JSON: invalid symbol\n",
  });
});

it("does without a front end's packages, or says how to", () => {
  const root = makeProject({ "a.py": "", "eslint.config.ts": 'import vue from "missing";\nexport default vue;\n' });
  expect(run(root, `${HERMETIC} check -f json`)).toMatchObject({ status: 0, stderr: "" });
  writeFiles(root, { "eslint.config.mjs": 'import hermetic from "eslint-plugin-hermetic";\n' });
  expect(run(root, `${HERMETIC} check`)).toMatchObject({
    status: 2,
    output: expect.stringMatching(
      /^hermetic: eslint\.config\.mjs:1:23: Cannot find package .*\. Install the project's npm packages, or pass --no-config\.\n$/,
    ),
  });
});
