import fs from "node:fs";
import path from "node:path";
import { describe, expect, it } from "vitest";
import { ESLINT_VERSIONS, installedProject, runInstalled } from "../support/installed.js";
import { makeProject, repository, run, writeFiles } from "../support/project.js";

const init = (cwd: string, args = "") => run(cwd, `node ${repository}/dist/src/cli/main.js init ${args}`);
const configsIn = (folder: string) => fs.readdirSync(folder).filter((name) => name.startsWith("eslint.config"));

describe.each(ESLINT_VERSIONS)("with ESLint %i", (major) => {
  function project(files) {
    const root = installedProject(major, { "shop.py": "def f(:\n", ...files });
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
  const root = makeProject({ "eslint.config.ts": "export default [];", "api/a.py": "", "clone/.git/HEAD": "" });
  expect(init(path.join(root, "api")).stdout).toContain("../eslint.config.ts exists");
  expect(configsIn(path.join(root, "api"))).toEqual([]);
  expect(init(path.join(root, "clone")).stdout).toContain("Wrote eslint.config.mjs");
});

it("says that the plugin is not installed, and that an .eslintrc stops counting", () => {
  const { stdout } = init(makeProject({ ".eslintrc.json": "{}" }));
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
  expect(init(linked)).toMatchObject({ status: 2, stderr: expect.stringContaining("Cannot write eslint.config.mjs") });
  expect(fs.readdirSync(linked)).toEqual(["eslint.config.mjs"]);
});
