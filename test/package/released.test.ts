/** All that the first release offered must keep working in the packed package. `released.json` lists it. */
import fs from "node:fs";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { describe, expect, it } from "vitest";
import { parse } from "yaml";
import { ESLINT_VERSIONS, installedProject, runInstalled } from "../support/installed.js";
import { repository, run, writeFiles } from "../support/project.js";
import released from "./released.json";

const PACKAGE = "node_modules/eslint-plugin-hermetic";

const EXPORTS = `
  import { createRequire } from "node:module";
  import plugin from "eslint-plugin-hermetic";
  import sarif from "eslint-plugin-hermetic/sarif";
  const manifest = createRequire(import.meta.url)("eslint-plugin-hermetic/package.json");
  const blocks = (config) => config.map(({ name, files, language, rules }) => ({ name, files, language, rules }));
  console.log(JSON.stringify({
    meta: plugin.meta,
    languages: Object.keys(plugin.languages),
    rules: plugin.rules,
    configs: Object.fromEntries(Object.entries(plugin.configs).map(([name, config]) => [name, blocks(config)])),
    manifest,
    log: JSON.parse(await sarif([], { cwd: process.cwd(), rulesMeta: {} })),
  }));
`;

const TYPES = `
  import type { ESLint, Linter, Rule } from "eslint";
  import { defineConfig } from "eslint/config";
  import hermetic, { type Settings } from "eslint-plugin-hermetic";
  import sarif from "eslint-plugin-hermetic/sarif";
  import tseslint from "./tools/node_modules/typescript-eslint/dist/index.js";

  const plugin: ESLint.Plugin = hermetic;
  const settings: Settings = ${JSON.stringify(released.settings)};
  const rules: Rule.RuleModule[] = [${Object.keys(released.rules).map((name) => `hermetic.rules["${name}"]`)}];
  const configs: Linter.Config[][] = [${Object.keys(released.configs).map((name) => `hermetic.configs.${name}`)}];
  const format: ESLint.FormatterFunction = sarif;
  defineConfig(hermetic.configs.recommended, { plugins: { hermetic }, extends: [hermetic.configs.strict] });
  tseslint.config(hermetic.configs.recommended, { plugins: { hermetic }, extends: [hermetic.configs.strict] });

  // @ts-expect-error The types are not \`any\`.
  const wrong: Settings = { pythonRoots: "src" };
  // @ts-expect-error
  hermetic.rules["no-such-rule"];
`;

const PROJECT = {
  "settings.py": "INSTALLED_APPS = []\n",
  "store.py": "def fetch():\n    return []\n",
  "rows.py": "import store\nROWS = store.fetch()\n",
  "job.py": "import rows\n",
  "test_rows.py": "import rows\n\ndef test_rows():\n    assert rows.ROWS == []\n",
};

const FILES = {
  "hermetic/python": ["**/*.py"],
  "hermetic/javascript": ["**/*.js", "**/*.jsx", "**/*.mjs", "**/*.cjs"],
  "hermetic/typescript": ["**/*.ts", "**/*.tsx", "**/*.mts", "**/*.cts"],
};

function severitiesIn(config: string, block: string) {
  const entries = Object.entries(released.rules)
    .filter(([, { readsJavaScript }]) => readsJavaScript || block === "hermetic/python")
    .map(([name, { severity }]) => [
      `hermetic/${name}`,
      config === "strict" && severity === "off" ? "error" : severity,
    ]);
  return Object.fromEntries(entries.filter(([, severity]) => severity !== "off"));
}

describe.each(ESLINT_VERSIONS)("beside ESLint %i", (major) => {
  it("exports the released plugin, formatter and manifest, and each rule's URL opens its page", () => {
    const root = installedProject(major, { "exports.mjs": EXPORTS });
    const { stdout, stderr } = run(root, "node exports.mjs");
    expect(stderr).toBe("");
    const { meta, languages, rules, configs, manifest, log } = JSON.parse(stdout);
    expect(meta).toEqual({ name: "eslint-plugin-hermetic", version: manifest.version, namespace: "hermetic" });
    expect(languages).toContain("python");
    expect(log).toMatchObject({ version: "2.1.0", runs: [{ results: [] }] });

    for (const [name, { messageIds, options, fixable }] of Object.entries(released.rules)) {
      expect(Object.keys(rules[name].meta.messages), name).toEqual(expect.arrayContaining(messageIds));
      expect(rules[name].meta, name).toMatchObject({ hasSuggestions: true, ...(fixable && { fixable }) });
      expect(rules[name].meta.defaultOptions[0] ?? {}, name).toMatchObject(options[0] ?? {});
    }
    for (const [name, rule] of Object.entries(rules)) {
      const page = fs.realpathSync(path.join(root, PACKAGE, `docs/rules/${name}.md`));
      expect(fileURLToPath(rule.meta.docs.url)).toBe(page);
    }
    for (const [config, names] of Object.entries(released.configs)) {
      const blocks = configs[config].filter(({ name }) => names.includes(name));
      expect(blocks, config).toMatchObject(
        names.map((name) => (FILES[name] ? { name, files: FILES[name], rules: severitiesIn(config, name) } : { name })),
      );
    }
  });

  it("takes every released setting and option", () => {
    const options = Object.entries(released.rules).map(([name, rule]) => [
      `hermetic/${name}`,
      ["error", ...rule.options],
    ]);
    const own = { files: ["**/*.py"], settings: { hermetic: released.settings }, rules: Object.fromEntries(options) };
    const config = `import hermetic from "eslint-plugin-hermetic";
      export default [...hermetic.configs.strict, ${JSON.stringify(own)}];`;
    const root = installedProject(major, { ...PROJECT, "eslint.config.mjs": config });
    const { stdout, stderr } = runInstalled(root, `eslint --format ${PACKAGE}/sarif.js .`);
    expect(stderr).toBe("");
    expect(JSON.parse(stdout).runs[0].results).toMatchObject([
      {
        ruleId: "hermetic/no-import-time-query",
        locations: [{ physicalLocation: { artifactLocation: { uri: "rows.py" }, region: { startLine: 2 } } }],
      },
    ]);
  });
});

it("has types that ESLint's and typescript-eslint's config helpers accept", () => {
  const root = installedProject(10, { "consumer.mts": TYPES });
  fs.symlinkSync(repository, path.join(root, "tools"));
  const flags = "--noEmit --strict --skipLibCheck --module nodenext";
  expect(run(root, `tools/node_modules/.bin/tsc ${flags} consumer.mts`)).toMatchObject({ status: 0, output: "" });
});

it("ships every path that the released docs name", () => {
  const root = installedProject(10, {});
  expect(released.paths.filter((name) => !fs.existsSync(path.join(root, PACKAGE, name)))).toEqual([]);
});

it.each([
  ["--version", 0, /^\d+\.\d+\.\d+\n$/],
  ["-v", 0, /^\d+\.\d+\.\d+\n$/],
  ["--help", 0, /check[^]*explain[^]*graph[^]*init/],
  ["check -h", 0, /^Usage: hermetic check/],
  ["check --no-config --no-cache --format stylish", 1, /right\.py\n.*hermetic\/no-circular-import/],
  ["check -f json -o a.json alone.py && cat a.json", 0, /^\[\{"filePath"/],
  ["check --format sarif --output-file a.sarif --fix alone.py && cat a.sarif", 0, /"results": \[\]/],
  ["check --diff alone.py", 0, /^$/],
  ["check missing.py", 2, /^hermetic: missing\.py does not exist\.\n$/],
  ["explain --no-config left.py", 0, /^Workspace root: /],
  ["graph --cycles --no-config --format dot", 0, /^digraph[^]*left[^]*right/],
  ["graph -f mermaid", 0, /left[^]*right[^]*-->/],
  ["graph --packages -f json", 0, /"nodes"/],
  ["graph --image a.svg", 2, /^hermetic: .*madge/],
  ["init", 0, /^eslint\.config\.mjs already uses/],
])("runs hermetic %s", (command, status, output) => {
  const root = installedProject(10, {
    "app.py": 'import left\n\nif __name__ == "__main__":\n    print(left.A)\n',
    "left.py": "from right import B\nA = 1\n",
    "right.py": "from left import A\nB = 1\n",
    "alone.py": "C = 1\n",
  });
  expect(runInstalled(root, `hermetic ${command}`)).toMatchObject({ status, output: expect.stringMatching(output) });
});

it("offers the released commit hook", () => {
  const hooks = parse(fs.readFileSync(path.join(repository, ".pre-commit-hooks.yaml"), "utf8"));
  expect(hooks.find(({ id }) => id === "hermetic")).toMatchObject({ entry: "hermetic check", pass_filenames: false });
});

it("links to the web from a fork that names its repository, and keeps both caches wherever the package lies", () => {
  const root = installedProject(10, { "random.py": "A = 1\n", "app.py": "import random\nprint(random.random())\n" });
  const fork = path.join(root, "fork");
  fs.cpSync(fs.realpathSync(path.join(root, PACKAGE)), fork, { recursive: true });
  const manifest = JSON.parse(fs.readFileSync(path.join(fork, "package.json"), "utf8"));
  const config = (from) => `import hermetic from "${from}";\nexport default hermetic.configs.python;\n`;
  writeFiles(root, {
    ".gitignore": "fork\n",
    "fork/package.json": JSON.stringify({ ...manifest, repository: "github:ada/hermetic" }),
    "fork.mjs": config("./fork/dist/src/index.js"),
    "installed.mjs": config("eslint-plugin-hermetic"),
  });
  const env = { HERMETIC_NO_CACHE: "" };
  const helpUris = (command) =>
    JSON.parse(run(root, `${command} check --no-config -f sarif`, env).stdout).runs[0].tool.driver.rules.map(
      ({ helpUri }) => helpUri,
    );
  const cacheStamps = () =>
    fs
      .readdirSync(path.join(root, ".hermetic_cache"), { recursive: true })
      // What a command printed is kept for that command alone.
      .filter((name) => !name.startsWith("run-"))
      .map((name) => [name, fs.statSync(path.join(root, ".hermetic_cache", name)).mtimeMs]);

  expect(helpUris("node_modules/.bin/hermetic")).toEqual([undefined]);
  const stored = cacheStamps();
  expect(helpUris(`node fork/${manifest.bin.hermetic}`)).toEqual([
    "https://github.com/ada/hermetic/blob/HEAD/docs/rules/no-module-shadowing.md",
  ]);
  expect(cacheStamps()).toEqual(stored);

  // `eslint --cache` keys on the config as it is printed here.
  const printed = (file) => JSON.parse(runInstalled(root, `eslint -c ${file} --print-config app.py`).stdout);
  expect(printed("fork.mjs")).toEqual(printed("installed.mjs"));
});
