import { expect, it } from "vitest";
import { majorInUse } from "../../../src/project/javascript/versions.js";
import { makeProject, workspaceAt } from "../../support/project.js";

const version = (text: string) => ({ version: text });

it.each([
  ["a range", "^4.1.0", { "package-lock.json": { dependencies: { vitest: version("3.0.0") } } }],
  ["an alias", "npm:vitest@^4", {}],
  ["pnpm's catalog", "catalog:", { "pnpm-workspace.yaml": "catalog:\n  vitest: ^4.1.0\n" }],
  ["a named catalog", "catalog:new", { ".yarnrc.yml": "catalog:\n  vitest: ^3\ncatalogs:\n  new:\n    vitest: ^4\n" }],
  ["Bun's catalog", "catalog:", { "package.json": { workspaces: { catalog: { vitest: "4.1.0" } } } }],
  [
    "npm's lock",
    ">=3",
    {
      "package-lock.json": {
        packages: { "node_modules/vitest": version("3.0.0"), "app/node_modules/vitest": version("4.1.0") },
      },
    },
  ],
  ["npm's first lock", "*", { "app/package-lock.json": { dependencies: { vitest: version("4.1.0") } } }],
  [
    "pnpm's lock",
    "latest",
    {
      "pnpm-lock.yaml":
        "importers:\n  app:\n    devDependencies:\n      vitest:\n        version: 4.1.0(vite@7.0.0)\npackages:\n  a: {}\n",
    },
  ],
  [
    "Yarn 1's lock",
    ">=3",
    { "yarn.lock": 'vitest@^3:\n  version "3.0.0"\n\n"vitest@>=3", vitest@^4:\n  version "4.1.0"\n' },
  ],
  ["Yarn's lock", "*", { "yarn.lock": '"vitest@npm:^3":\n  version: 3.0.0\n\n"vitest@npm:*":\n  version: 4.1.0\n' }],
  [
    "Bun's lock",
    "*",
    { "bun.lock": '{ "packages": {\n"vitest": ["vitest@3.0.0"],\n"app/vitest": ["vitest@4.1.0"],\n} }' },
  ],
  ["a lock that parses", "^3 || ^4", { "pnpm-lock.yaml": "{", "yarn.lock": 'vitest@^4:\n  version "4.1.0"\n' }],
])("goes by %s", (_, vitest, files) => {
  const all = { "app/package.json": { name: "app", devDependencies: { vitest } }, ...files };
  const texts = Object.entries(all).map(([name, it]) => [name, typeof it === "string" ? it : JSON.stringify(it)]);
  const workspace = workspaceAt(makeProject(Object.fromEntries(texts)));
  expect(["vitest", "jest"].map((name) => majorInUse(workspace, "app", name))).toEqual([4, undefined]);
});
