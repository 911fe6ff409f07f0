import { expect, it } from "vitest";
import { lint } from "../../support/lint.js";
import { makeProject } from "../../support/project.js";

const QUERY = `import { Pool } from "pg";\nexport const rows = new Pool().query("select * from rows");\n`;

/** The files with findings, in a package whose Mocha run loads `test/*.js`. */
async function reported(scripts: object, files: object, manifest = {}) {
  const all = {
    "package.json": { scripts: { test: "mocha", ...scripts }, dependencies: { pg: "8" }, ...manifest },
    "src/rows.ts": QUERY,
    ...files,
  };
  const texts = Object.entries(all).map(([name, it]) => [name, typeof it === "string" ? it : JSON.stringify(it)]);
  return (await lint(makeProject(Object.fromEntries(texts)))).map(({ file }) => file);
}

it.each([
  ["TSTyche's config", {}, { "tstyche.json": '{ /* all */ "testFileMatch": ["api/*.ts"] }', "api/a.ts": QUERY }],
  [
    "the config that a command gives TSTyche",
    { types: "tstyche --config tools/t.json" },
    { "tools/t.json": { rootPath: "..", testFileMatch: ["api"] }, "api/a.ts": QUERY },
  ],
  ["tsd's folder", {}, { "api/a.ts": QUERY }, { tsd: { directory: "api" } }],
  ["tsd's files", { types: "yarn tsd --files 'api/**/*.ts'" }, { "api/a.ts": QUERY }],
  ["an import of tsd", {}, { "api/a.ts": `import { expectType } from "tsd";\n${QUERY}` }],
  [
    "Vitest's config",
    {},
    { "vitest.config.js": `export default { test: { typecheck: { include: ["api/*.ts"] } } };`, "api/a.ts": QUERY },
  ],
  [
    "a compiler project for them",
    { types: "tsc -p test/types" },
    {
      "test/types/tsconfig.json": { compilerOptions: { noEmit: true } },
      "test/types/a.ts": `${QUERY}it("has types", () => {});`,
    },
  ],
  [
    "their path, under a check of everything",
    { types: "tsc --noEmit" },
    { "tsconfig.json": {}, "test/types/a.test.ts": QUERY },
  ],
  [
    "their assertions, under a check of everything",
    { types: "tsc" },
    { "tsconfig.json": { compilerOptions: { noEmit: true } }, "test/a.ts": `${QUERY}// @ts-expect-error\nrows.a;` },
  ],
])("knows tests of types by %s", async (_, scripts, files, manifest = {}) => {
  expect(await reported(scripts, files, manifest)).toEqual(["src/rows.ts"]);
});

it("does not take a file for one if something runs it", async () => {
  const files = { "tsconfig.json": {}, "test/types/rows.ts": QUERY, "test/a.js": `require("./types/rows.ts");` };
  expect(await reported({ types: "tsc --noEmit" }, files)).toEqual(["src/rows.ts", "test/types/rows.ts"]);
});

it("still finds a lost test in a folder about types", async () => {
  const files = { "tsconfig.json": {}, "test/types/a.ts": `it("is lost", () => {});` };
  expect(await reported({ types: "tsc --noEmit" }, files)).toEqual(["src/rows.ts", "test/types/a.ts"]);
});
