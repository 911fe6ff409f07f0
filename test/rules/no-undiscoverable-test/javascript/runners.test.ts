import { describe, expect, it } from "vitest";
import { confirm, each, lostIn, manifest, NODE_TEST, TEST } from "./scenario.js";

describe("Jest", () => {
  confirm("default names, with a free name for each of two rivals", {
    files: {
      ...manifest("jest --ci"),
      ...each("a.test.js b.spec.mjs __tests__/c.js .hidden/d.test.ts a.tests.js e-test.js e_spec.js f.Test.tsx"),
    },
    lost: each("a.tests.js e-test.js e_spec.js f.Test.tsx", "fileName"),
    says: [
      "`works` never runs: Jest loads only files that match its default `testMatch`",
      "`a-2.test.js`",
      "`e.test.js`",
    ],
  });

  confirm("a computed config on a preset, with roots and exclusions", {
    files: {
      ...manifest("jest"),
      "base/jest-preset.json": `{ "testMatch": ["<rootDir>/**/*.check.js", "!**/slow.check.js"] }`,
      "jest.config.js": `
        const { defaults } = require("jest-config");
        const path = require("node:path");
        module.exports = async () => ({
          preset: "./base/jest-preset.json",
          roots: ["src", "(app)"].map((folder) => path.join(__dirname, folder)),
          testPathIgnorePatterns: [...defaults.testPathIgnorePatterns, "dist", "<rootDir>/src/legacy/"],
        });
      `,
      ...each(
        "src/a.check.js (app)/b.check.js src/c.test.js src/slow.check.js src/legacy/d.js src/distance.check.js lib/e.check.js",
      ),
    },
    lost: { "src/c.test.js": "fileName", "src/distance.check.js": "ignored", "lib/e.check.js": "outside" },
    deliberate: ["src/legacy/d.js", "src/slow.check.js"],
    cures: [["jest.config.js", `"dist"`, `"/dist/"`]],
    moves: { "lib/e.check.js": "src/e.check.js" },
    says: ["`testMatch` in base/jest-preset.json", "`roots` in jest.config.js (`src`, `(app)`)"],
  });

  confirm("projects as folders, files and objects", {
    files: {
      ...manifest("jest", {
        jest: {
          projects: [
            "<rootDir>/packages/*",
            "tools/jest.json",
            { rootDir: "web", testMatch: ["<rootDir>/../ui/*.js"], roots: ["../ui"] },
          ],
        },
      }),
      "packages/a/package.json": `{ "name": "a" }`,
      "packages/b/package.json": `{ "name": "b", "jest": { "testRegex": "-spec\\\\.js$" } }`,
      "tools/jest.json": `{ "moduleFileExtensions": ["js"] }`,
      "web/index.js": "",
      ...each(
        "packages/a/a.test.js packages/b/a-spec.js packages/b/b.test.js tools/a.test.js tools/b.test.ts ui/a.js top.test.js",
      ),
    },
    lost: { "packages/b/b.test.js": "fileName", "tools/b.test.ts": "pattern", "top.test.js": "outside" },
    moves: { "tools/b.test.ts": "tools/b.test.js", "top.test.js": "ui/top.js" },
  });

  confirm("filters and settings on the command line", {
    files: {
      ...manifest({ test: "jest --verbose ./UNIT api/**/*.test.js", other: "jest --roots extra --testRegex=probe" }),
      ...each("unit/a.test.js api/v1/a.test.js api/b.test.js extra/probe.js misc/a.test.js"),
    },
    lost: { "api/b.test.js": "shellGlob", "misc/a.test.js": "filtered" },
    moves: { "api/b.test.js": "unit/b.test.js", "misc/a.test.js": "unit/c.test.js" },
  });
});

describe("Vitest", () => {
  confirm("a collected file that loads others by a written pattern", {
    files: {
      // Through npx it really runs, where a listing would not show what the file loads.
      ...manifest("npx vitest run --globals --disableConsoleIntercept --no-color"),
      "src/all/index.test.js": `// Loads them with import.meta.glob.\nimport.meta.glob(["../cases/*.js", "!**/skip.*"], { eager: true });`,
      ...each("src/cases/a.js src/cases/skip.js src/cases/deep/b.js src/all/c-test.js"),
    },
    lost: each("src/cases/skip.js src/cases/deep/b.js src/all/c-test.js", "fileName"),
  });

  const IN_SOURCE = `if (import.meta.vitest) {\n  const { it } = import.meta.vitest;\n  ${TEST}}\n`;

  confirm("merged configs, exclusions and in-source tests", {
    files: {
      ...manifest("vitest run"),
      "vite.config.mjs": `export default { test: { include: ["./src/**/*.unit.ts"], includeSource: ["src/*.ts"] } };`,
      "vitest.config.mjs": `
        import { defaultExclude, defineConfig, mergeConfig } from "vitest/config";
        import base from "./vite.config.mjs";
        export default defineConfig(() =>
          mergeConfig(base, { test: { include: ["test/*.spec.ts"], exclude: [...defaultExclude, "test/manual"] } }),
        );
      `,
      ...each("src/a.unit.ts src/b.test.ts test/a.spec.ts test/deep/b.spec.ts test/manual/c.spec.ts"),
      ...each("src/sum.ts src/deep/sum.ts", IN_SOURCE),
    },
    lost: { "src/b.test.ts": "fileName", "test/deep/b.spec.ts": "pattern", "src/deep/sum.ts": "inSource" },
    deliberate: ["test/manual/c.spec.ts"],
    cures: [
      ["vitest.config.mjs", "test/*", "test/**/*"],
      ["vite.config.mjs", "src/*.ts", "src/**/*.ts"],
    ],
    says: ["`b.unit.ts`"],
  });

  confirm("projects as folders and objects", {
    files: {
      ...manifest("vitest run"),
      "vitest.config.mjs": `
        const inline = [
          { extends: true, test: { name: "own", include: ["own/*.js"] } },
          async () => ({ test: { name: "web", root: "web", dir: "web/specs" } }),
        ];
        export default { test: { include: ["shared/*.js"], projects: ["packages/*", ...inline] } };
      `,
      "packages/b/vitest.config.mjs": `export default { test: { include: ["*_spec.js"] } };`,
      ...each(
        "packages/a/a.test.js packages/b/a_spec.js packages/b/b.test.js own/a.js shared/a.js web/specs/a.test.js web/b.test.js",
      ),
    },
    lost: { "packages/b/b.test.js": "fileName", "web/b.test.js": "pattern" },
    moves: { "web/b.test.js": "web/specs/b.test.js" },
  });
});

describe("Mocha", () => {
  confirm("the default folder, and files that others load", {
    files: {
      ...manifest("mocha --require ./boot.js --file first.js"),
      "boot.js": "",
      "test/index.js": `require("./parts/all"); describe("x", () => require("./parts/contract")());`,
      "test/parts/all.js": `require("./a");`,
      "test/parts/contract.js": `module.exports = () => { ${TEST} };`,
      ...each("first.js test/a.js test/parts/a.js test/deep/b.js spec/c.js"),
    },
    lost: { "test/deep/b.js": "notRecursive", "spec/c.js": "outside" },
    moves: { "test/deep/b.js": "test/b.js", "spec/c.js": "test/c.js" },
  });

  confirm("lists add up over the command, the config and package.json", {
    files: {
      ...manifest("mocha --timeout 100 one", { mocha: { spec: "three/*.spec.js" } }),
      ".mocharc.yml": "spec: [two]\nrecursive: true\nextension: [spec.js]\nignore: ['**/flaky.spec.js']\n",
      ...each("one/deep/a.spec.js two/a.spec.js two/flaky.spec.js two/b.js three/a.spec.js three/b.test.js"),
    },
    lost: each("two/b.js three/b.test.js", "fileName"),
    deliberate: ["two/flaky.spec.js"],
    says: ["`extension` in .mocharc.yml (`.spec.js`)"],
  });

  confirm("the shell expands a glob only if it matches something", {
    files: {
      ...manifest("mocha test/**/*.js lib/**/*.spec.js"),
      ...each("test/a.js test/one/a.js test/one/two/a.js lib/a.spec.js lib/one/two/a.spec.js"),
    },
    lost: each("test/a.js test/one/two/a.js", "shellGlob"),
    cures: [["package.json", "test/**/*.js", "'test/**/*.js'"]],
  });

  confirm("patterns on compiled output", {
    files: {
      ...manifest("tsc && mocha 'out/test/**/*.test.js'"),
      ".gitignore": "out\n",
      "tsconfig.json": JSON.stringify({
        compilerOptions: { outDir: "out", rootDir: ".", noCheck: true, lib: ["es5"], types: [], module: "commonjs" },
      }),
      ...each("test/deep/a.test.ts test/b.ts"),
    },
    lost: { "test/b.ts": "fileName" },
    says: ["`b.test.ts`"],
  });

  confirm("a collected file that loads a whole folder", {
    files: {
      ...manifest("mocha"),
      "test/index.js": `for (const name of require("fs").readdirSync("test/cases")) require("./cases/" + name);`,
      ...each("test/cases/a.js lib/b.js"),
    },
    lost: { "lib/b.js": "outside" },
    moves: { "lib/b.js": "test/cases/b.js" },
  });
});

describe("node:test", () => {
  confirm("default names", {
    files: {
      ...manifest({ test: "node --test", smoke: "node smoke.js" }),
      ...each("a.test.js b_test.cjs test-c.js lib/test.js lib/test/deep/d.js smoke.js e.spec.js tests/f.js", NODE_TEST),
    },
    lost: each("e.spec.js tests/f.js", "fileName"),
  });

  confirm("paths, under tsx", {
    files: {
      ...manifest("node --import tsx --test --test-reporter tap src/*.spec.ts one.ts"),
      ...each("src/a.spec.ts one.ts src/b.test.ts test/c.js", NODE_TEST),
    },
    lost: { "src/b.test.ts": "fileName", "test/c.js": "outside" },
    moves: { "test/c.js": "src/c.spec.ts" },
  });
});

it("takes a command in the docs to run what it can", () => {
  const files = {
    ...manifest({ test: "mocha", unit: "node --test unit" }),
    "README.md":
      "`npx mocha slow/a.js`\n\n    node slow/b.js\n    node slow/c.js\n    npx jest slow/d.js\n    mocha big\n",
    ...each("slow/a.js slow/c.js slow/d.js big/e.js"),
    "slow/b.js": NODE_TEST,
  };
  expect(lostIn(files)).toEqual(["slow/c.js", "slow/d.js"]);
});
