import path from "node:path";
import { ESLint } from "eslint";
import { ESLint as ESLint9 } from "eslint9";
import tseslint from "typescript-eslint";
import { expect, it } from "vitest";
import hermetic from "../../src/index.js";
import { configWith, ESLINT, HERMETIC } from "../support/cli.js";
import { makeProject, run, writeFiles } from "../support/project.js";

const QUERY = "import store\nROWS = store.fetch()\n";
const FILES = {
  ".git/HEAD": "",
  "store.py": "def fetch():\n    return []\n",
  "shop/__init__.py": "",
  "shop/rows.py": QUERY,
  "shop/seed.py": QUERY,
  "shop/mail/__init__.py": "",
  "shop/mail/job.py": "#!/usr/bin/env python\ndef f(:\n",
  "web/mail/job.mjs": "#!/usr/bin/env node\nlet = = 1;\n",
  "shop/mail/rows.py": QUERY,
  "web/db.mjs": "export function fetchRows() {}\n",
  "web/rows.mjs": 'import { fetchRows } from "./db.mjs";\nexport const rows = fetchRows();\n',
  "web/mail/rows.mjs": 'import { fetchRows } from "../db.mjs";\nexport const rows = fetchRows();\ndebugger;\n',
  "pyproject.toml": `
    [tool.hermetic]
    database-functions = ["store.fetch", "web/db.mjs#fetchRows"]
    exclude = ["mail"]

    [tool.hermetic.rules]
    no-import-time-query = "warn"

    [tool.hermetic.per-file-ignores]
    "seed.py" = ["no-import-time-query"]
  `,
};
const WARNINGS = ["shop/rows.py 1 hermetic/no-import-time-query", "web/rows.mjs 1 hermetic/no-import-time-query"];

const summaryOf = (root: string, results) =>
  results
    .flatMap(({ filePath, messages }) =>
      messages.map(({ severity, ruleId }) => `${path.relative(root, filePath)} ${severity} ${ruleId}`),
    )
    .sort();

const eslintIn = (cwd: string, overrideConfig, Class = ESLint) =>
  new Class({ cwd, overrideConfigFile: true, overrideConfig });
const lint = async (root: string, config, Class = ESLint) =>
  summaryOf(root, await eslintIn(root, config, Class).lintFiles("."));

const root = makeProject(FILES);

it.each([ESLint, ESLint9])(
  "obeys it under both presets, and hides no file from the user's own rules: %#",
  async (Class) => {
    const own = { files: ["**/*.mjs"], rules: { "no-debugger": "error" } };
    for (const preset of [hermetic.configs.recommended, hermetic.configs.strict]) {
      expect(await lint(root, [...preset, own], Class)).toEqual([
        WARNINGS[0],
        "web/mail/rows.mjs 2 no-debugger",
        WARNINGS[1],
      ]);
    }
    // With only the Python half, JavaScript is ESLint's own affair.
    expect(await lint(root, hermetic.configs.python, Class)).toEqual([WARNINGS[0], "web/mail/job.mjs 2 null"]);
  },
);

it("lets the ESLint config overrule a severity, an exclusion and a setting", async () => {
  const own = [
    { files: ["shop/**/*.py"], rules: { "hermetic/no-import-time-query": "error" } },
    { ignores: ["!shop/mail/rows.py"] },
    { files: ["web/**/*.mjs"], settings: { hermetic: { databaseFunctions: [] } } },
  ];
  expect(await lint(root, [...hermetic.configs.recommended, ...own])).toEqual(
    ["shop/mail/rows.py", "shop/rows.py", "shop/seed.py"].map((file) => `${file} 2 hermetic/no-import-time-query`),
  );
});

it("takes a preset and a rule's options, which outlast a severity from ESLint's config", async () => {
  const toml = 'preset = "strict"\nrules.no-import-time-query.allow-connections = true\n';
  const project = makeProject({ "hermetic.toml": toml });
  const rulesUnder = async (config) => (await eslintIn(project, config).calculateConfigForFile("a.py")).rules;
  const strict = await eslintIn(makeProject({}), hermetic.configs.strict).calculateConfigForFile("a.py");
  expect(
    await rulesUnder([...hermetic.configs.recommended, { rules: { "hermetic/no-import-time-query": "warn" } }]),
  ).toEqual({
    ...strict.rules,
    "hermetic/no-import-time-query": [1, { allowConnections: true }],
  });
});

it("keeps the preset where a helper replaces the conditions of the blocks", async () => {
  const config = tseslint.config({ files: ["**/*.ts"], ignores: ["x"], extends: [hermetic.configs.typescript] });
  const project = makeProject({});
  const [plain, extended] = await Promise.all(
    [hermetic.configs.typescript, config].map((each) => eslintIn(project, each).calculateConfigForFile("a.ts")),
  );
  expect(extended.rules).toMatchObject(plain.rules);
});

it("sees a config come, change, break and mend in one process, as an editor must", async () => {
  const project = makeProject({ ...FILES, "pyproject.toml": "" });
  const typed = async (toml?: string) => {
    if (toml) writeFiles(project, { "hermetic.toml": `database-functions = ["store.fetch"]\n${toml}` });
    const results = await eslintIn(project, hermetic.configs.recommended).lintText(QUERY, { filePath: "shop/rows.py" });
    return results[0].messages.map(({ severity }) => severity);
  };
  expect(await typed()).toEqual([]);
  expect(await typed("\n")).toEqual([2]);
  expect(await typed('rules.no-import-time-query = "off"')).toEqual([]);
  await expect(typed("strict = 1")).rejects.toThrow("hermetic.toml:2:1: strict must be true or false, but is 1.");
  expect(await typed('rules.no-import-time-query = "warn"')).toEqual([1]);
});

it("gives the same from both commands, from any folder, and through both caches", () => {
  const project = makeProject({ ...FILES, "eslint.config.mjs": configWith() });
  const found = (command: string, folder = ".") => {
    const { stdout, stderr } = run(path.join(project, folder), `${command} -f json`, { HERMETIC_NO_CACHE: "" });
    expect(stderr).toBe("");
    return summaryOf(project, JSON.parse(stdout));
  };
  const commands = [`${ESLINT} --cache ..`, `${HERMETIC} check --no-config .. mail/rows.py`];
  for (const command of commands) expect(found(command, "shop")).toEqual(WARNINGS);
  writeFiles(project, { "pyproject.toml": FILES["pyproject.toml"].replace('"warn"', '"off"') });
  for (const command of commands) expect(found(command, "shop")).toEqual([]);
  expect(found(`${HERMETIC} check --isolated`)).toEqual(["shop/mail/job.py 2 null", "web/mail/job.mjs 2 null"]);
});

it("has the cache notice a change to a nested config, or to the suppressions beside it", () => {
  const toml = 'database-functions = ["store.fetch"]\n';
  const recorded = (count: number) => JSON.stringify({ "rows.py": { "hermetic/no-import-time-query": { count } } });
  const project = makeProject({ ...FILES, "shop/hermetic.toml": toml, "shop/eslint-suppressions.json": recorded(1) });
  const statusAfter = (files) => {
    writeFiles(project, files);
    return run(project, `${HERMETIC} check`, { HERMETIC_NO_CACHE: "" }).status;
  };
  const excluding = (names: string) => ({ "shop/hermetic.toml": `${toml}exclude = ["mail", "seed.py", ${names}]` });
  expect(statusAfter(excluding(""))).toBe(0);
  expect(statusAfter({ "shop/eslint-suppressions.json": recorded(0) })).toBe(1);
  expect(statusAfter(excluding('"rows.py"'))).toBe(0);
});

it("tells of a value that matches nothing in the terms of the file that has it", () => {
  const project = makeProject({
    "pyproject.toml": "[tool.hermetc]\n",
    "api/source/a.py": "import os\n",
    "api/hermetic.toml": 'test-commands = ["pytset"]\npython-roots = [\n  "sorce",\n]\n',
  });
  expect(run(project, `${HERMETIC} check`)).toMatchObject({
    status: 2,
    output:
      'hermetic: api/hermetic.toml:3:3: python-roots has "sorce", which is no folder of the workspace. Did you mean "source"?\n',
  });
  writeFiles(project, { "api/hermetic.toml": 'entry-points = ["sorce/*.py"]\n' });
  expect(run(project, `${HERMETIC} check`)).toMatchObject({
    status: 0,
    stderr:
      'hermetic: api/hermetic.toml:1:17: entry-points has "sorce/*.py", which matches no file. Did you mean "source/a.py"?\n' +
      'hermetic: pyproject.toml:1:1: tool.hermetc is not read. Did you mean "tool.hermetic"?\n',
  });
});

it("explains where each value came from, and blames a mistake on the file that has it", () => {
  const own =
    '{ settings: { hermetic: { databaseFunctions: [] } } },\n{ rules: { "hermetic/no-circular-import": "off" } },';
  const project = makeProject({ ...FILES, "eslint.config.mjs": configWith(own) });
  const [, configuration, rules] = run(project, `${HERMETIC} explain shop/seed.py`).output.split("\n\n");
  expect(configuration.split("\n")).toEqual([
    "Configuration",
    "  Read from eslint.config.mjs, and then from pyproject.toml",
    "  database-functions = [] (from eslint.config.mjs:4, which overrides pyproject.toml:2)",
    '  exclude = ["mail"] (from pyproject.toml:3)',
    '  per-file-ignores."seed.py" = ["no-import-time-query"] (from pyproject.toml:9)',
  ]);
  const lines = rules.split("\n").slice(1);
  expect(lines).toHaveLength(Object.keys(hermetic.rules).length);
  expect(lines.filter((line) => !line.endsWith("(from the recommended preset)"))).toEqual([
    "  no-import-time-query: off, allow-connections = false (from pyproject.toml:9)",
    "  no-circular-import: off (from eslint.config.mjs:5)",
  ]);

  writeFiles(project, { "hermetic.toml": 'presets = "strict"\n' });
  const problem = 'hermetic: hermetic.toml:1:1: presets is not a setting. Did you mean "preset"?\n';
  expect(run(project, `${HERMETIC} check`)).toMatchObject({ status: 2, output: problem });
  expect(run(project, `${ESLINT} .`)).toMatchObject({ status: 2, stderr: expect.stringContaining(problem) });
});
