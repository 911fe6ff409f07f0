/** Projects on which Vitest 5 differs from 4. `lost` is what `vitest list` of version 5.1 leaves out. */
const config = (value: object) => `export default ${JSON.stringify(value)};`;

export const VITEST_5 = [
  {
    name: "inline projects inherit unless they say otherwise",
    command: "vitest run",
    configs: {
      "vitest.config.mjs": config({
        test: {
          include: ["checks/*.js"],
          projects: [
            { test: { name: "a", include: ["more/*.js"] } },
            { extends: false, test: { name: "b", root: "web" } },
            { root: "api", test: { name: "c" } },
          ],
        },
      }),
    },
    runs: ["api/checks/a.js", "checks/a.js", "more/a.js", "web/a.test.js"],
    lost: ["a.test.js", "web/checks/a.js"],
  },
  {
    name: "projects have projects, at any depth, and a config may list itself",
    command: "vitest run",
    configs: {
      "vitest.config.mjs": config({ test: { include: ["top/*.js"], projects: ["./vitest.config.mjs", "apps/*"] } }),
      "apps/a/vitest.config.mjs": config({
        test: { include: ["shared/*.js"], projects: [{ test: { name: "u" } }, "deep"] },
      }),
      "apps/a/deep/vitest.config.mjs": config({
        test: { projects: [{ test: { name: "v", include: ["*.flow.js"] } }] },
      }),
    },
    runs: ["apps/a/deep/a.flow.js", "apps/a/shared/a.js", "top/a.js"],
    lost: ["apps/a/a.test.js", "apps/a/deep/a.test.js"],
  },
  {
    name: "-p selects a project, or all of those in a config",
    command: "vitest run -p outer",
    configs: {
      "vitest.config.mjs": config({ test: { projects: ["lib"] } }),
      "lib/vitest.config.mjs": config({ test: { name: "outer", projects: [{ test: { name: "inner" } }] } }),
    },
    runs: ["lib/a.test.js"],
    lost: ["lib/a.tests.js"],
  },
  {
    name: "a project file's own root applies",
    command: "vitest run",
    configs: {
      "vitest.config.mjs": config({ test: { projects: ["configs/vitest.config.mjs"] } }),
      "configs/vitest.config.mjs": config({ root: "../src", test: { include: ["*.unit.js"] } }),
    },
    runs: ["src/a.unit.js"],
    lost: ["configs/a.unit.js"],
  },
  {
    name: "no config is looked for above the root",
    command: "vitest run --root web",
    configs: { "vite.config.mjs": config({ test: { include: ["smoke/*.js"] } }) },
    runs: ["web/a.test.js"],
    lost: ["web/smoke/a.js"],
  },
];
