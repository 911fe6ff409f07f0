import fs from "node:fs";
import path from "node:path";
import { ESLint } from "eslint";
import { clearConfigCache, resolveConfigFile } from "prettier";
import { loadConfigFromFile } from "vite";
import { expect, it } from "vitest";
import { CONFIG_SEARCHES } from "../../../../src/libraries/javascript/config-searches.js";
import { lint } from "../../../support/lint.js";
import { repository, run } from "../../../support/project.js";
import { findings, project, rule } from "./support.js";

const esm = (settings: string) => `export default { ${settings} };`;
const cjs = (settings: string) => `module.exports = { ${settings} };`;
const using = (name: string, version: string, manifest = {}) => ({
  "package.json": { devDependencies: { [name]: version }, ...manifest },
});
const NEXT = { ...using("next", "15"), "next.config.js": cjs("a: 1"), "next.config.mjs": esm("b: 1") };
const TAILWIND = { "tailwind.config.cjs": cjs("a: 1"), "tailwind.config.ts": esm("a: 2") };
const JEST = { "jest.config.js": cjs(""), "jest.config.mjs": esm("bail: 1") };

it.each([
  ["settings that are lost", NEXT, ["next.config.mjs hiddenConfig"]],
  ["a tool that is not in use", { ...NEXT, "package.json": {} }, []],
  ["the same settings", { ...NEXT, "next.config.mjs": esm("a: 1, images: {}") }, []],
  ["a twin that the other loads", { ...NEXT, "next.config.js": 'module.exports = import("./next.config.mjs");' }, []],
  ["a twin that a build puts in place", { ...NEXT, Dockerfile: "RUN mv next.config.mjs next.config.js" }, []],
  ["a template", Object.fromEntries(Object.entries(NEXT).map(([name, text]) => [`templates/app/${name}`, text])), []],
  [
    "TypeScript that comes first",
    { ...using("vitest", "4"), "vitest.config.ts": esm("a: 1"), "vitest.config.js": esm("b: 1") },
    ["vitest.config.js hiddenConfig"],
  ],
  [
    "one list of plugins in two forms",
    {
      ...using("postcss", "8"),
      "postcss.config.js": cjs("plugins: { a: {} }"),
      "postcss.config.mjs": esm('plugins: ["a"]'),
    },
    [],
  ],
  [
    "a plugin that is lost",
    {
      ...using("postcss", "8"),
      "postcss.config.js": cjs('plugins: ["a"]'),
      "postcss.config.mjs": esm("plugins: { b: {} }"),
    },
    ["postcss.config.mjs hiddenConfig"],
  ],
  [
    "hosts that disagree",
    { ...using("postcss", "8"), "postcss.config.cjs": cjs("a: 1"), "postcss.config.mjs": esm("b: 1") },
    [],
  ],
  ["a version that searches", { ...using("tailwindcss", "3"), ...TAILWIND }, ["tailwind.config.ts hiddenConfig"]],
  ["a version that does not", { ...using("tailwindcss", "4"), ...TAILWIND }, []],
  [
    "data before code",
    { ...using("prettier", "3"), ".prettierrc": "semi: true", "prettier.config.js": cjs("semi: false") },
    ["prettier.config.js hiddenConfig"],
  ],
  [
    "code before data",
    { ...using("mocha", "11"), ".mocharc.js": cjs(""), ".mocharc.json": { bail: true } },
    [".mocharc.js hidesConfig"],
  ],
  [
    "Babel",
    { ...using("@babel/core", "7"), "babel.config.js": cjs(""), "babel.config.json": {} },
    ["babel.config.js severalConfigs"],
  ],
  ["Jest, told which to use", { ...using("jest", "30", { scripts: { test: "jest -c jest.config.js" } }), ...JEST }, []],
  ["an old Jest", { ...using("jest", "26", { scripts: { test: "jest" } }), ...JEST }, ["jest.config.mjs hiddenConfig"]],
])("two configs: %s", async (_, files, expected) => {
  expect(await findings(project(files))).toEqual(expected);
});

it("names a setting that is lost", async () => {
  expect((await lint(project(NEXT), { rule })).map(({ message }) => message)).toEqual([
    "Next.js loads next.config.js and never this file, so its `b` has no effect. Merge the two into one.",
  ]);
});

it("reports the pair that Jest refuses", async () => {
  const root = project({ ...using("jest", "30", { scripts: { test: "jest" } }), ...JEST });
  expect(run(root, `node ${repository}/node_modules/jest/bin/jest.js`).output).toContain(
    "Multiple configurations found",
  );
  expect(await findings(root)).toEqual(["jest.config.mjs severalConfigs"]);
});

it.each([
  ["ESLint", (root: string) => new ESLint({ cwd: root }).findConfigFile(path.join(root, "a.js"))],
  ["Prettier", (root: string) => clearConfigCache().then(() => resolveConfigFile(path.join(root, "a.js")))],
  [
    "Vite",
    async (root: string) =>
      (await loadConfigFromFile({ command: "build", mode: "test" }, undefined, root, "silent")).path,
  ],
])("%s searches in the order that is on record", async (tool, find) => {
  const names = CONFIG_SEARCHES.find((each) => each.tool === tool).orders[0].files.filter(
    (name) => !name.includes("#"),
  );
  const root = project(Object.fromEntries(names.map((name) => [name, name.includes(".m") ? esm("") : cjs("")])));
  for (const name of names) {
    expect(path.basename(await find(root))).toBe(name);
    fs.rmSync(path.join(root, name));
  }
});
