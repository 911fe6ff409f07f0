import fs from "node:fs";
import path from "node:path";
import { describe, expect, it } from "vitest";
import { writeTomlConfig } from "../../src/cli/init-toml.js";
import { forgetConfigs, scopeOfFolder } from "../../src/project/configuration/lookup.js";
import { ESLINT_VERSIONS, installedProject, runInstalled } from "../support/installed.js";
import { makeProject, repository, run, writeFiles } from "../support/project.js";

const init = (cwd: string, args = "") => run(cwd, `node ${repository}/dist/src/cli/main.js init ${args}`);
const configsIn = (folder: string) => fs.readdirSync(folder).filter((name) => name.startsWith("eslint.config"));

describe.each(ESLINT_VERSIONS)("with ESLint %i", (major) => {
  function project(files) {
    const root = installedProject(major, { "shop.py": "def f(:\n", "package.json": "{}", ...files });
    fs.rmSync(path.join(root, "eslint.config.mjs"));
    return root;
  }

  function expectPythonIsLinted(root: string) {
    const { stdout, stderr } = runInstalled(root, "eslint .");
    expect(stderr).toBe("");
    expect(stdout).toMatch(/shop\.py\n.*Parsing error/);
  }

  it("writes a config that works", () => {
    const root = project({});
    expect(runInstalled(root, "hermetic init").stdout).toMatch(/^Wrote eslint\.config\.mjs\..*\n$/);
    expectPythonIsLinted(root);
  });

  it.each([
    ["eslint.config.js", "module.exports = [];\n"],
    ["eslint.config.mjs", '// import hermetic from "eslint-plugin-hermetic";\nexport default [];\n'],
  ])("leaves %s alone, and prints an addition that works", (name, config) => {
    const root = project({});
    writeFiles(root, { [name]: config });
    const { status, stdout } = runInstalled(root, "hermetic init");
    expect(status).toBe(0);
    expect(configsIn(root)).toEqual([name]);
    expect(fs.readFileSync(path.join(root, name), "utf8")).toBe(config);

    writeFiles(root, { [name]: stdout.slice(stdout.indexOf("\n\n") + 2) });
    expectPythonIsLinted(root);
    expect(runInstalled(root, "hermetic init").stdout).toBe(`${name} already uses eslint-plugin-hermetic.\n`);
  });
});

it.each([
  ['{ "type": "module" }', "eslint.config.js"],
  ['{ "type": "commonjs" }', "eslint.config.mjs"],
  ["{}", "eslint.config.mjs"],
])("under the package %s, writes %s", (manifest, name) => {
  const folder = path.join(makeProject({ "package.json": manifest, "api/a.py": "" }), "api");
  expect(init(folder).status).toBe(0);
  expect(configsIn(folder)).toEqual([name]);
});

it("does not hide the config of a folder above, unless that is outside the repository", () => {
  const root = makeProject({
    "eslint.config.ts": "export default [];",
    "package.json": "{}",
    "api/a.py": "",
    "clone/.git/HEAD": "",
  });
  expect(init(path.join(root, "api")).stdout).toContain("../eslint.config.ts exists");
  expect(configsIn(path.join(root, "api"))).toEqual([]);
  expect(init(path.join(root, "clone"), "--eslint").stdout).toContain("Wrote eslint.config.mjs");
});

it("says that the plugin is not installed, and that an .eslintrc stops counting", () => {
  const { stdout } = init(makeProject({ ".eslintrc.json": "{}", "package.json": "{}" }));
  expect(stdout).toContain("install that and eslint");
  expect(stdout).toContain("instead of .eslintrc.json");
});

it("writes nothing for a broken package.json, through a dangling link, or when given a path", () => {
  const broken = makeProject({ "package.json": "{" });
  expect(init(broken)).toMatchObject({ status: 2, stderr: expect.stringMatching(/Cannot read package\.json:1:2: /) });
  expect(init(broken, "api")).toMatchObject({ status: 2, stderr: expect.stringContaining('argument "api"') });
  expect(configsIn(broken)).toEqual([]);

  const linked = makeProject({});
  fs.symlinkSync("gone.mjs", path.join(linked, "eslint.config.mjs"));
  expect(init(linked, "--eslint")).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("Cannot write eslint.config.mjs"),
  });
  expect(fs.readdirSync(linked)).toEqual(["eslint.config.mjs"]);
});

describe("with no package.json", () => {
  const read = (root: string, name: string) => fs.readFileSync(path.join(root, name), "latin1");
  function configOf(folder: string) {
    forgetConfigs();
    const { source, table } = scopeOfFolder(folder).config;
    return [path.basename(source.file), table];
  }

  it("adds to the nearest pyproject.toml once, even beside an ESLint config of other uses", () => {
    const root = makeProject({ "pyproject.toml": "[project]\n", "eslint.config.mjs": "", "api/a.py": "" });
    expect(init(path.join(root, "api"))).toMatchObject({
      status: 0,
      output:
        "Added [tool.hermetic] to ../pyproject.toml.\n" +
        'Run "hermetic check" to see the findings. "hermetic check --suppress-all" records them, so that only new ones fail.\n',
    });
    expect(init(root).output).toBe("pyproject.toml already configures hermetic, and was not changed.\n");
    expect(configOf(root)).toEqual(["pyproject.toml", { preset: "recommended" }]);
  });

  it.each([
    ["", "[tool.hermetic]\n"],
    ["# é\n[tool.ruff]\nfix   = true # no line break", "\n\n[tool.hermetic]\n"],
    ["\uFEFF[project]\r\nname = 'hermetic-demo'\r\n", "\r\n[tool.hermetic]\r\n"],
  ])("keeps every byte of %j", (text, start) => {
    const root = makeProject({ "pyproject.toml": text });
    const before = read(root, "pyproject.toml");
    writeTomlConfig(root);
    expect(read(root, "pyproject.toml").slice(0, (before + start).length)).toBe(before + start);
    expect(configOf(root)).toEqual(["pyproject.toml", { preset: "recommended" }]);
  });

  it.each([{ "manage.py": "" }, { "pyproject.toml": "tool = { ruff = {} }\n" }])(
    "writes hermetic.toml in %j",
    (files) => {
      const root = makeProject(files);
      expect(writeTomlConfig(root)[0]).toBe("Wrote hermetic.toml.");
      for (const [name, text] of Object.entries(files)) expect(read(root, name)).toBe(text);
      writeFiles(root, { "hermetic.toml": read(root, "hermetic.toml").replaceAll("# ", "") });
      expect(Object.keys(configOf(root)[1])).toEqual(["preset", "exclude", "rules", "per-file-ignores"]);
    },
  );

  it("leaves a broken pyproject.toml alone", () => {
    const root = makeProject({ "pyproject.toml": "[project]\nname =\n" });
    expect(() => writeTomlConfig(root)).toThrow("Cannot read pyproject.toml:2:7: Invalid TOML document: invalid value");
    expect(fs.readdirSync(root)).toEqual(["pyproject.toml"]);
  });
});
