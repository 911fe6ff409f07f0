import fs from "node:fs";
import path from "node:path";
import { beforeAll, describe, expect, it } from "vitest";
import { INSTALLED, modulesOf, NOT_INSTALLED } from "./cases.js";
import { ON_STUBS, STORES_NOT_INSTALLED } from "./store-cases.js";
import { lint } from "../../../support/lint.js";
import { makeProject, repository, run } from "../../../support/project.js";

const rule = "no-import-time-query";
const manifest = (fields) => ({ "package.json": JSON.stringify(fields) });
const check = (files, options = {}) => lint(makeProject({ ...manifest({}), ...files }), { rule, ...options });
/** It reports a connection whether or not anything is shown to load the module. */
const STRICT = { settings: { strict: true } };
const places = (messages) => messages.map(({ file, line }) => `${file}:${line}`);

function withDependencies(files) {
  const root = makeProject(files);
  fs.symlinkSync(path.join(repository, "node_modules"), path.join(root, "node_modules"));
  return root;
}

describe("each library", () => {
  const byOracle = { "load-modules.js": modulesOf(INSTALLED), "load-with-stubs.js": modulesOf(ON_STUBS) };
  const installed = Object.values(byOracle).flat();
  const others = modulesOf({ ...NOT_INSTALLED, ...STORES_NOT_INSTALLED });
  const observed = {};
  let messages;

  function verdictOn(file) {
    const ids = messages.filter((message) => message.file === file).map(({ messageId }) => messageId);
    if (ids.includes("scriptQuery")) return "query";
    return ids.length === 0 ? "nothing" : ids[0];
  }

  beforeAll(async () => {
    const root = withDependencies(Object.fromEntries([...installed, ...others].map(({ file, text }) => [file, text])));
    for (const [name, modules] of Object.entries(byOracle)) {
      const oracle = path.join(repository, "test/oracles", name);
      const result = run(root, `node "${oracle}" ${modules.map(({ file }) => file).join(" ")}`);
      expect(result.status, result.output).toBe(0);
      Object.assign(observed, JSON.parse(result.stdout));
    }
    messages = await lint(root, { rule, ...STRICT });
  });

  it.each(installed)("agrees with the real $library on $code", ({ file, verdict }) => {
    expect(observed[file]).toBe(verdict);
    expect(verdictOn(file)).toBe(verdict);
  });

  it.each(others)("$library: $code", ({ file, verdict }) => {
    expect(verdictOn(file)).toBe(verdict);
  });
});

const DB = { "src/db.ts": 'import { Pool } from "pg";\nexport const pool = new Pool();\n' };
const QUERY = 'import { pool } from "~db";\npool.query("select 1");\n';
const EXPORTING = `${QUERY}export const name = "shelf";\n`;
const ALIAS = { "tsconfig.json": '{ "compilerOptions": { "paths": { "~db": ["./src/db.ts"] } } }' };
const checkWithPool = (files, options = {}) => check({ ...DB, ...ALIAS, ...files }, options);

it("reports the expression that starts the chain, inside an IIFE too, and not in importers", async () => {
  const messages = await checkWithPool({
    "src/stock.ts": 'import { pool } from "~db";\nexport const stock = () => pool.query("select 1");\n',
    "src/banner.ts": 'import { stock } from "./stock";\nexport const text = (async () => {\n  return stock();\n})();\n',
    "src/page.ts": 'export { text } from "./banner";\n',
  });
  expect(messages).toMatchObject([{ file: "src/banner.ts", line: 3, column: 10, endLine: 3, endColumn: 17 }]);
  expect(messages[0].message).toContain("a build: stock() → pool.query(…) (src/stock.ts:2).");
});

it("can allow connections, in both languages", async () => {
  const files = {
    "src/warm.ts":
      'import { pool } from "~db";\nexport const client = await pool.connect();\nexport const rows = client.query("");\n',
    "legacy.py": "import MySQLdb\nlink = MySQLdb.connect()\nrows = link.cursor().execute('')\n",
  };
  const config = [{ files: ["**/*.{py,ts}"], rules: { [`hermetic/${rule}`]: ["error", { allowConnections: true }] } }];
  expect(places(await checkWithPool(files, STRICT))).toEqual([
    "legacy.py:2",
    "legacy.py:3",
    "src/warm.ts:2",
    "src/warm.ts:3",
  ]);
  expect(places(await checkWithPool(files, { config, ...STRICT }))).toEqual(["legacy.py:3", "src/warm.ts:3"]);
});

const STARTED = manifest({ scripts: { start: "tsx src/a.ts" } });
const GUARDED = EXPORTING.replace("pool.query", 'if (process.env.NODE_ENV !== "test") pool.query');

it.each([
  ["exports, that nothing imports", { "src/a.ts": EXPORTING }, 1],
  ["CommonJS exports", { "src/a.js": 'require("./db").pool.query("");\nexports.name = "shelf";\n' }, 1],
  ["no exports, that nothing imports", { "src/a.ts": `${QUERY}export {};` }, 0],
  ["no exports, that is imported", { "src/a.ts": QUERY, "src/b.ts": 'import "./a";' }, 1],
  ["a command", { "src/a.ts": EXPORTING, ...STARTED }, 0],
  [
    "a command, whose types are imported",
    { "src/a.ts": EXPORTING, "src/b.ts": 'import { name } from "./a";\nlet b: typeof name;', ...STARTED },
    0,
  ],
  ["a command, that a test imports", { "src/a.ts": EXPORTING, "src/a.test.ts": 'import "./a";', ...STARTED }, 0],
  [
    "a command, that is guarded against its test",
    { "src/a.ts": GUARDED, "src/a.test.ts": 'import "./a";', ...STARTED },
    0,
  ],
  ["a guard, that a module imports", { "src/a.ts": GUARDED, "src/b.ts": 'export { name } from "./a";', ...STARTED }, 0],
  [
    "another condition, that a module imports",
    { "src/a.ts": GUARDED.replace("NODE_ENV", "REGION"), "src/b.ts": 'export { name } from "./a";', ...STARTED },
    1,
  ],
  ["a place among scripts", { "scripts/a.ts": EXPORTING }, 0],
  ["a place among fixtures", { "test/fixtures/a.ts": EXPORTING }, 0],
  ["a place among tests of types", { "type-tests/a.ts": EXPORTING, "type-tests/b.ts": 'import "./a";' }, 0],
  ["a server that it starts", { "src/a.ts": `${EXPORTING}app.listen(80);` }, 0],
  ["a place in the package's exports", { "src/main.ts": EXPORTING, ...manifest({ exports: "./src/main.ts" }) }, 1],
  ["a Next route", { "app/api/seed/route.ts": EXPORTING }, 1],
  ["a SvelteKit hook", { "src/hooks.server.ts": EXPORTING }, 1],
  ["a place in a runner's set-up", { "src/a.ts": EXPORTING, ...manifest({ jest: { globalSetup: "./src/a.ts" } }) }, 0],
  [
    "only a set-up file to import it",
    { "src/a.ts": QUERY, "src/b.ts": 'import "./a";', ...manifest({ jest: { setupFiles: ["./src/b.ts"] } }) },
    0,
  ],
])("a file with %s", async (_, files, count) => {
  expect(await checkWithPool(files)).toHaveLength(count);
});

describe("a test file", () => {
  const SUITE = `
    import { beforeAll, describe, it, vi } from "vitest";
    import { pool } from "./db.js";
    describe.skip("the shelf", () => {
      const rows = pool.query("select 1");
      it("has books", () => rows);
    });
  `;

  it("is reported for a suite's body, which Vitest runs even when it skips the suite", async () => {
    const cured = SUITE.replace(
      'const rows = pool.query("select 1")',
      'let rows; beforeAll(() => (rows = pool.query("")))',
    );
    const files = { "src/early.test.js": SUITE, "src/cured.test.js": cured };
    const spy = 'export const pool = { query: () => process.stdout.write("queried\\n") };';
    const { output } = run(withDependencies({ ...files, "src/db.js": spy }), "node_modules/.bin/vitest run --no-cache");
    expect(output.match(/queried/g)).toHaveLength(1);
    expect(await checkWithPool(files)).toMatchObject([
      { file: "src/early.test.js", messageId: "queryInTestFile", line: 4 },
    ]);
  });

  it("is not judged if it, or its set-up, mocks modules", async () => {
    expect(await checkWithPool({ "src/a.test.js": `${SUITE}vi.mock("./db.js");` })).toEqual([]);
    const setUp = { "setup.js": 'jest.mock("pg");', ...manifest({ jest: { setupFiles: ["./setup.js"] } }) };
    expect(await checkWithPool({ "src/a.test.js": SUITE, ...setUp })).toEqual([]);
  });
});

it.each([
  [
    "prisma-client",
    {
      "client/index.ts": `
        import * as runtime from "@prisma/client/runtime/client";
        export const PrismaClient = runtime.getPrismaClient({});
      `,
    },
  ],
  [
    "prisma-client-js",
    {
      "client/schema.prisma": "",
      "client/runtime/client.js": "module.exports = minified();",
      "client/index.js": 'exports.PrismaClient = require("./runtime/client.js").getPrismaClient({});',
    },
  ],
])("knows a client that the %s generator has written", async (_, files) => {
  const user = 'import { PrismaClient } from "./client";\nexport const size = await new PrismaClient().book.count();\n';
  expect(places(await check({ ...files, "size.ts": user }))).toEqual(["size.ts:2"]);
});

it.each([
  ["^6.4.0", 1],
  ["^7.0.0", 0],
])("knows whether MikroORM %s connects in init()", async (version, count) => {
  const code = 'import { MikroORM } from "@mikro-orm/core";\nexport const orm = await MikroORM.init();\n';
  expect(
    await check({ "orm.ts": code, ...manifest({ dependencies: { "@mikro-orm/core": version } }) }, STRICT),
  ).toHaveLength(count);
});

it.each([
  [":memory:", []],
  ["library.db", ["books.ts:3", "source.ts:2"]],
])("takes an active record's database, %s, from the module that opens it", async (database, expected) => {
  const messages = await check(
    {
      "source.ts": `import { DataSource } from "typeorm";\nawait new DataSource({ database: "${database}" }).initialize();`,
      "books.ts": `import "./source";\nimport { BaseEntity } from "typeorm";\nexport const all = await class extends BaseEntity {}.find();`,
    },
    STRICT,
  );
  expect(places(messages)).toEqual(expected);
});

describe("databaseFunctions", () => {
  async function reportedLines(files, databaseFunctions) {
    expect(await check(files)).toEqual([]);
    return (await check(files, { settings: { databaseFunctions } })).map(({ line }) => line);
  }

  it("names JavaScript functions and methods", async () => {
    const files = {
      "src/store.ts": "export const run = () => {};\nexport class Store { static open() {} load() {} }\n",
      "src/user.ts": `
        import ask, { fetchRows, Client } from "@acme/db";
        import { run, Store } from "./store";
        export class Own extends Client {}
        export const a = ask();
        export const b = fetchRows();
        export const c = new Client().send();
        export const d = new Own().send();
        export const e = run();
        export const f = Store.open();
        export const g = new Store().load();
        export const h = new Client().describe();
      `,
    };
    const external = ["default", "fetchRows", "Client.send"].map((name) => `@acme/db#${name}`);
    const own = ["run", "Store.open", "Store.load"].map((name) => `./src/store.ts#${name}`);
    expect(await reportedLines(files, [...external, ...own])).toEqual([4, 5, 6, 7, 8, 9, 10]);
  });

  it("names Python functions and methods", async () => {
    const files = {
      "store.py": "def run():\n    pass\nclass Store:\n    def load(self):\n        pass\n",
      "user.py": `
        from acme.db import Client, fetch_rows
        import store
        a = fetch_rows()
        b = store.run()
        c = store.Store().load()
        d = Client().send()
        e = Client().describe()
      `,
    };
    const names = ["acme.db.fetch_rows", "acme.db.Client.send", "store.run", "store.Store.load"];
    expect(await reportedLines(files, names)).toEqual([3, 4, 5, 6]);
  });
});
