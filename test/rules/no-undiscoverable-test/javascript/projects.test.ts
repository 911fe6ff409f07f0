import { describe, expect, it } from "vitest";
import { allPlans } from "../../../../src/loading/javascript/test-runs/plans.js";
import { javascriptRunsCollecting } from "../../../../src/loading/javascript/test-runs/runs.js";
import { makeProject, workspaceAt } from "../../../support/project.js";
import { findUndiscoverableJavaScriptTests } from "../../../../src/checks/no-undiscoverable-test/javascript/findings.js";
import { each, lostIn, manifest, NODE_TEST, TEST } from "./scenario.js";

describe("what declares a test", () => {
  const declares = (text: string, others = {}) =>
    lostIn({ ...manifest("jest && vitest && mocha && node --test"), "lib/a.ts": text, ...others }).includes("lib/a.ts");

  it.each([
    `test.each([1])("n %i", check);`,
    "it.each`a`('n', () => {});",
    `describe.each([1])("n", () => { for (const n of [1]) it.skip(String(n), () => {}); });`,
    `cases.forEach((name) => test(name, () => {}));`,
    `function declare() { it("a", () => {}); }\ndescribe("b", declare);`,
    `(function () { suite("a", () => test("b", () => {})); })();`,
    `import { it as check } from "vitest"; check("a", () => {});`,
    `import * as v from "vitest"; const mine = v.test.extend({}); mine("a", () => {});`,
    `import test from "node:test"; await test(function named() {});`,
    `const { describe, it } = await import("node:test"); describe("a", () => it("b", () => {}));`,
  ])("%s", (text) => expect(declares(text)).toBe(true));

  it.each([
    `export function contract() { it("a", () => {}); }`,
    `export const suite = shared(() => { it("a", () => {}); });`,
    `export default { run() { test("a", () => {}); } };`,
    `const test = (a, b) => a; test("a", () => {});`,
    `[1].forEach((it) => it("a", () => {}));`,
    `/a/.test("a", () => {}); test(value);`,
    `import { test } from "vitest"; export const mine = test.extend({ a: () => {} });`,
    `import test from "tape"; test("a", () => {});`,
    `import { test } from "@playwright/test"; test("a", () => {});`,
    `it("a", () => cy.visit("/"));`,
    `describe("a", () => { beforeEach(() => {}); });`,
    `it("a", () => {`,
  ])("not %s", (text) => expect(declares(text)).toBe(false));

  it("follows the project's own modules", () => {
    const others = {
      "lib/extended.ts": `import { test as base } from "vitest"; export const test = base.extend({});`,
      "lib/pages.ts": `export { test } from "@playwright/test";`,
      "lib/contract.ts": `export function contract(cases) { it.each(cases)(title, () => {}); }`,
    };
    expect(declares(`import { test } from "./extended"; test("a", () => {});`, others)).toBe(true);
    expect(declares(`import { test } from "./pages"; test("a", () => {});`, others)).toBe(false);
    expect(declares(`import { contract } from "./contract"; describe("a", () => contract());`, others)).toBe(true);
  });

  it("is reported once, at the first test", () => {
    const text = `describe("a", () => { it.only("b", () => {}); ${TEST} });`;
    const found = findUndiscoverableJavaScriptTests(
      workspaceAt(makeProject({ ...manifest("jest"), "a.js": text })),
      "a.js",
    );
    expect(found.map(({ span }) => text.slice(span.start, span.end))).toEqual(["it.only"]);
  });
});

describe("how the runner is started", () => {
  const files = each("src/a.test.js src/b.js");

  it.each([
    "cross-env CI=1 nyc --reporter=lcov jest",
    "yarn jest",
    "node --experimental-vm-modules node_modules/jest/bin/jest.js",
    "migrate-db up && npx jest@30",
    `concurrently "eslint ." "vitest run"`,
    "react-scripts test --watchAll=false",
    "c8 ts-mocha -p tsconfig.json 'src/*.test.js'",
    "istanbul cover _mocha -- src/*.test.js",
  ])("%s", (script) => expect(lostIn({ ...manifest(script), ...files })).toEqual(["src/b.js"]));

  it.each([
    ["no runner", manifest({ build: "tsc" })],
    ["an unknown runner beside a known one", manifest({ test: "jest", "test:browser": "gulp browser" })],
    ["an empty config of Karma's", { ...manifest("jest"), "karma.conf.js": "" }],
    [
      "a launcher",
      {
        ...manifest({ test: "jest", "test:all": "node all.js" }),
        "all.js": `require("child_process").spawn("mocha", files);`,
      },
    ],
    ["computed arguments", manifest("mocha $(find src -name '*.js')")],
    ["arguments from a pipe", manifest("find src | xargs mocha")],
    ["a config from a package", { ...manifest("jest"), "jest.config.js": `module.exports = { ...require("acme") };` }],
    ["an unknown preset", manifest("jest", { jest: { preset: "acme" } })],
    ["a broken config", { ...manifest("vitest"), "vitest.config.ts": "export default {" }],
    ["a config that throws", { ...manifest("jest"), "jest.config.js": "throw new Error();" }],
    ["a missing config", manifest("mocha --config absent.json")],
    ["a config that no script names", { ...manifest("jest"), "jest.all.config.js": `exports.testRegex = "src";` }],
  ])("is silent with %s", (_, project) => expect(lostIn({ ...project, ...files })).toEqual([]));

  it("goes by a config or a dependency where there is no command", () => {
    expect(lostIn({ ...manifest({}, { devDependencies: { vitest: "^4" } }), ...files })).toEqual(["src/b.js"]);
    expect(lostIn({ ".mocharc.json": `{ "spec": "src/b.js" } // only`, ...files })).toEqual(["src/a.test.js"]);
  });

  it("takes a shell script that starts no runner for what it is", () => {
    const project = {
      ...manifest({ test: "jest", "test:hooks": "sh hooks.sh" }),
      "hooks.sh": "#!/bin/sh\njq . a.json | diff - b.json\n",
    };
    expect(lostIn({ ...project, ...files })).toEqual(["src/b.js"]);
  });

  it("lets the setting replace what is found", () => {
    expect(lostIn({ ...manifest("gulp test"), ...files }, { testCommands: ["mocha src/b.js"] })).toEqual([
      "src/a.test.js",
    ]);
  });

  it("takes a command that names few of many files for a spot check", () => {
    const many = (count: number) => each(Array.from({ length: count }, (_, n) => `t${n}.test.js`).join(" "));
    expect(lostIn({ ...manifest("jest t0"), ...many(3) })).toHaveLength(2);
    expect(lostIn({ ...manifest("jest t0"), ...many(12) })).toEqual([]);
  });

  it("takes a config that CI makes for a part of the suite", () => {
    const workflow = { ".github/workflows/ci.yml": "jobs: { a: { steps: [{ run: mocha --config part.json }] } }" };
    expect(lostIn({ ...manifest("mocha src/*.test.js"), ...workflow, ...files })).toEqual(["src/b.js"]);
  });
});

describe("configs", () => {
  it("counts every branch of a condition, and still reports what none covers", () => {
    const config = `module.exports = { testMatch: process.env.SLOW ? ["**/*.slow.js"] : ["**/*.fast.js"] };`;
    expect(lostIn({ ...manifest("jest"), "jest.config.js": config, ...each("a.slow.js a.fast.js a.js") })).toEqual([
      "a.js",
    ]);
  });

  it("reads through next/jest, ts-jest's presets and imported JSON", () => {
    const config = `
      const { createDefaultPreset } = require("ts-jest");
      const base = require("./base.json");
      module.exports = require("next/jest")({ dir: "./" })({ ...createDefaultPreset(), ...base });
    `;
    const project = { ...manifest("jest"), "jest.config.js": config, "base.json": `{ "roots": ["src"] }` };
    expect(lostIn({ ...project, ...each("src/a.test.js b.test.js") })).toEqual(["b.test.js"]);
  });

  it("knows the defaults of each version", () => {
    const lost = (runner: string, range: string, files: object) =>
      lostIn({ ...manifest(runner, { devDependencies: { [runner]: range } }), ...files });
    expect([29, 30].map((major) => lost("jest", `^${major}.0.0`, each("a.test.mjs")))).toEqual([["a.test.mjs"], []]);
    expect([3, 4].map((major) => lost("vitest", `^${major}.0.0`, each("cypress/a.test.js")))).toEqual([
      ["cypress/a.test.js"],
      [],
    ]);
    const workspace = { "vitest.workspace.json": `["a"]`, ...each("a/a.test.js b.test.js") };
    expect([3, 4].map((major) => lost("vitest", `^${major}.0.0`, workspace))).toEqual([["b.test.js"], []]);
    const opts = { "test/mocha.opts": "--recursive", ...each("test/a/a.js") };
    expect([7, 8].map((major) => lost("mocha", `^${major}.0.0`, opts))).toEqual([[], ["test/a/a.js"]]);
    const onNode = (node: string) =>
      lostIn({ ...manifest("tsx --test", { engines: { node } }), "a.test.ts": NODE_TEST });
    expect(["20.x", "22.x", ">=20"].map(onNode)).toEqual([["a.test.ts"], [], []]);
  });

  it("knows the folder of an early Jest", () => {
    const project = manifest("jest", { jest: { testDirectoryName: "tests" } });
    expect(lostIn({ ...project, ...each("src/tests/a-test.js src/b.js") })).toEqual(["src/b.js"]);
  });

  it("maps the output of a build that has no tsconfig", () => {
    const project = manifest("babel src -d .stage && mocha '.stage/**/*.test.js'");
    expect(lostIn({ ...project, ...each("src/deep/a.test.js src/b.js") })).toEqual(["src/b.js"]);
  });
});

describe("whose file it is", () => {
  it("leaves a file to Cypress or Bun, but not to Playwright, which has no globals", () => {
    const project = manifest({ test: "jest src", e2e: "cypress run", bun: "bun test", ui: "playwright test" });
    expect(lostIn({ ...project, ...each("cypress/e2e/a.js a_test.js b.js") })).toEqual(["b.js"]);
    expect(lostIn({ ...manifest({ test: "jest src", ui: "playwright test" }), ...each("a.spec.js") })).toEqual([
      "a.spec.js",
    ]);
  });

  it("reports a misnamed file among Playwright's own", () => {
    const text = `import { test } from "@playwright/test";\ntest.describe("a", () => { test("b", async () => {}); });`;
    const names = [
      "e2e/a.spec.ts",
      "e2e/b.tests.ts",
      "e2e/login.setup.ts",
      "e2e/old.ts",
      "e2e/own/c.ts",
      "checks/d.ts",
    ];
    const project = {
      ...manifest({ e2e: "playwright test", test: "vitest run --exclude 'e2e/**'" }),
      "playwright.config.ts": `export default { testDir: "e2e", testIgnore: /old/ };`,
      ...Object.fromEntries(names.map((name) => [name, text])),
    };
    expect(lostIn(project)).toEqual(["e2e/b.tests.ts"]);
  });

  it("takes no words in a script's message for a computed import", () => {
    const project = { ...manifest({ test: "jest", check: "node check.js" }), ...each("src/a.test.js src/b.js") };
    const listing = `const names = fs.readdirSync("src"); // The tests\n`;
    expect(lostIn({ ...project, "check.js": `${listing}console.log("3 bad import(s)");` })).toEqual(["src/b.js"]);
    expect(lostIn({ ...project, "check.js": `${listing}for (const s of names) import(s);` })).toEqual([]);
  });

  it("leaves samples and other packages alone", () => {
    const project = { ...manifest("jest"), "site/package.json": `{ "name": "site" }` };
    const files = each(
      "test/fixtures/a.js templates/b.js site/c.js d.disabled.js src/templates/e.test.js src/templates/f.js build/g.js src/build/template.js",
    );
    expect(lostIn({ ...project, ...files })).toEqual(["src/build/template.js", "src/templates/f.js"]);
  });

  it.each(["pnpm -r exec mocha", "lerna exec -- mocha", "yarn workspaces foreach run mocha"])(
    "follows `%s`",
    (script) => {
      const root = manifest({ test: "mocha", "test:packages": script }, { workspaces: ["packages/*"] });
      const files = { "packages/a/package.json": `{ "name": "a" }`, ...each("packages/a/test/a.js packages/a/b.js") };
      expect(lostIn({ ...root, ...files })).toEqual(["packages/a/b.js"]);
    },
  );

  it("does not spread a runner over the packages because another program is", () => {
    const root = manifest({ test: "mocha", lint: "pnpm -r exec eslint" }, { workspaces: ["packages/*"] });
    const files = { "packages/a/package.json": `{ "name": "a" }`, "packages/a/test/a.js": TEST };
    expect(lostIn({ ...root, ...files })).toEqual(["packages/a/test/a.js"]);
  });
});

describe("what a run tells other rules", () => {
  it("for Jest", () => {
    const jest = {
      displayName: "api",
      setupFiles: ["dotenv/config"],
      setupFilesAfterEnv: ["<rootDir>/setup"],
      moduleNameMapper: { "^@/(.*)$": "<rootDir>/src/$1", "^pg$": "pg-mem", "\\.css$": "<rootDir>/absent" },
      moduleDirectories: ["node_modules", "src"],
      modulePaths: ["<rootDir>"],
    };
    const project = manifest({ test: "npm run test:db", "test:db": "jest --env=jsdom" }, { jest });
    const workspace = workspaceAt(makeProject({ ...project, ...each("setup.ts src/db.ts a.test.js", "") }));
    const [run, ...others] = javascriptRunsCollecting(workspace, "a.test.js");
    expect(others).toEqual([]);
    expect(run).toMatchObject({
      scriptName: "test:db",
      projectName: "api",
      environment: "jsdom",
      setupFiles: ["setup.ts"],
      externalSetup: ["dotenv/config"],
      isFullyKnown: true,
    });
    expect([...run.files]).toEqual(["a.test.js"]);
    expect(["@/db", "pg", "./a.css", "zod"].map((name) => run.remap(name, "a.test.js"))).toEqual([
      "src/db.ts",
      "pg-mem",
      "unknown",
      undefined,
    ]);
    expect(allPlans(workspace).map(({ collector }) => collector)).toMatchObject([
      { configFile: "package.json", rootDirectory: ".", moduleDirectories: ["node_modules", "src", "."] },
    ]);
  });

  it("for Vitest", () => {
    const config = `
      import { fileURLToPath } from "node:url";
      export default {
        resolve: { alias: { "~": fileURLToPath(new URL("./src", import.meta.url)), lib: locate() } },
        test: { alias: [{ find: /^pg$/, replacement: "/src/db" }], setupFiles: "./setup.ts", exclude: [] },
      };
    `;
    const files = { ...manifest("vitest"), "vitest.config.ts": config, ...each("setup.ts src/db.ts a.test.js", "") };
    const [run] = javascriptRunsCollecting(workspaceAt(makeProject(files)), "a.test.js");
    expect(run.setupFiles).toEqual(["setup.ts"]);
    expect(["~/db", "pg", "lib/a", "library"].map((name) => run.remap(name, "a.test.js"))).toEqual([
      "src/db.ts",
      "src/db.ts",
      "unknown",
      undefined,
    ]);
  });
});
