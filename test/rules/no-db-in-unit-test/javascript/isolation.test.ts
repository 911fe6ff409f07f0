/** Files that do without the database in a suite that has one, and the ways in which they reach it all the same. */
import { expect, it } from "vitest";
import { lint } from "../../../support/lint.js";
import { makeProject } from "../../../support/project.js";

const manifest = (test, more = {}) => ({ "package.json": JSON.stringify({ scripts: { test }, ...more }) });
const FILE = "src/desk.test.ts";
const testWith = (before = "", body = "await summary();", file = FILE) => ({
  [file]: `import { summary } from "./desk";\n${before}\nit("sums up", async () => { ${body} });`,
});
const CLIENT = `import { Pool } from "pg";\nexport const pool = new Pool();\n`;
const PROJECT = {
  ...manifest("vitest run"),
  "src/db/client.ts": CLIENT,
  "src/db/index.ts": `export * from "./client";`,
  "src/db/loans.ts": `import { pool } from "./client";\nexport const loans = () => pool.query("table loans");\nexport const late = () => loans();\nexport const fines = () => pool.query("table fines");`,
  "src/login.ts": `import { pool } from "./db/client";\nexport const user = () => pool.query("table users");`,
  "src/shelf.ts": `import { pool } from "./db/client";\nexport const count = () => pool.query("table books");`,
  "src/desk.ts": `import { count } from "./shelf";\nexport const summary = () => count();`,
};

const ADDRESS = manifest("DATABASE_URL=postgres://db/test vitest run");
const PREPARED = manifest("knex migrate:latest && vitest run");
const MOCKS_LAYER = `vi.mock("./db/loans");`;
const MOCKS_BARREL = `vi.mock("./db", () => ({ pool: {} }));`;
const MOCKS_CLIENT = `vi.mock("./db/client", () => ({ pool: {} }));`;
const withSetup = (text) => ({
  "vitest.config.ts": `export default { test: { setupFiles: ["./setup.ts"] } };`,
  "setup.ts": text,
});
const neighbours = (text, count = 3) =>
  Object.fromEntries(
    Array.from({ length: count }, (_, at) => [`src/n${at}.test.ts`, `import "./shelf";\n${text}\nit("is", () => {});`]),
  );
const EAGER = { "src/db/client.ts": `${CLIENT}pool.connect();` };
const CONTAINER = `import "@testcontainers/postgresql";`;

const withCache = (mockers) => ({
  ...withSetup(`process.env.REDIS_URL = "redis://localhost";`),
  ...neighbours(`vi.mock("ioredis");`, mockers),
  "src/shelf.ts": `import Redis from "ioredis";\nexport const count = () => new Redis().get("books");`,
  ...testWith(),
});

const route = (guard) => ({
  "src/desk.ts": `import { count } from "./shelf";\nimport { schema } from "checks";\nexport async function summary(request, res) {\n${guard}\nreturn Response.json(await count());\n}`,
});
const REFUSES = route(`if (!schema.safeParse(request).success) return Response.json({}, { status: 400 });`);
const SUCCEEDS = testWith("", `expect((await summary(new Request(url), other)).status).toBe(200);`);

const bun = (call, load = `import { summary } from "./desk";`) => ({
  ...manifest("bun test"),
  "src/desk.ts": `import * as db from "./db/loans";\nexport const summary = () => db.${call}();`,
  [FILE]: `import { it, mock } from "bun:test";\nmock.module("./db/loans", () => ({ loans: () => [] }));\n${load}\nit("sums up", () => summary());`,
});

const built = (module) => ({
  ...manifest("vitest run src", { workspaces: ["packages/*"], dependencies: { shelf: "*" } }),
  "packages/shelf/package.json": JSON.stringify({ name: "shelf", main: "dist/index.js", scripts: { build: "tsc" } }),
  "packages/shelf/tsconfig.json": JSON.stringify({ compilerOptions: { module, rootDir: "src", outDir: "dist" } }),
  "packages/shelf/src/index.ts": `${CLIENT}export const count = () => pool.query("table books");`,
  "src/desk.ts": `import { count } from "shelf";\nexport const summary = () => count();`,
  ...testWith(`vi.mock("pg", () => ({ Pool: class { query() {} } }));`),
});

const injected = (change = "") => ({
  "src/desk.ts": `
    import { Container, inject, injectable } from "inversify";
    import { count } from "./shelf";
    export const SHELF = Symbol("shelf");
    @injectable() class Shelf { count() { return count(); } }
    @injectable() class Desk { constructor(@inject(SHELF) public shelf) {} }
    export const container = new Container();
    container.bind(SHELF).to(Shelf).inSingletonScope();
    container.bind(Desk).toSelf();
    export const summary = () => container.get(Desk).shelf.count();`,
  ...testWith(`import { container, SHELF } from "./desk";`, `${change} await summary();`),
});

const findings = (files) => lint(makeProject({ ...PROJECT, ...files }), { rule: "no-db-in-unit-test" });

it.each([
  ["mocks the database layer, with an address in the command", { ...ADDRESS, ...testWith(MOCKS_LAYER) }],
  ["does so with an address in .env.test", { ".env.test": "DB_NAME=test", ...testWith(MOCKS_LAYER) }],
  [
    "does so with a default address in the set-up",
    { ...withSetup(`process.env.DATABASE_URL = process.env.DATABASE_URL || "pg://test";`), ...testWith(MOCKS_LAYER) },
  ],
  ["does so in many tests", testWith(MOCKS_LAYER + `it("again", () => summary());`.repeat(6)), 7],
  ["lies among files that do", { ...ADDRESS, ...neighbours(MOCKS_CLIENT), ...testWith(`vi.mock("./login");`) }],
  ["mocks only the client's barrel, with a prepared database", { ...PREPARED, ...testWith(MOCKS_BARREL) }],
  ["forgets the others' mock, beside a container", { ...EAGER, ...neighbours(MOCKS_CLIENT), ...testWith(CONTAINER) }],
  ["forgets the others' mock of Redis, whose address is set", withCache(3)],
  ["asserts a success behind a guard", { ...REFUSES, ...SUCCEEDS }],
  [
    "asserts one behind a handler",
    { ...route(`try { await request.json(); } catch { res.status(400).end(); return; }`), ...SUCCEEDS },
  ],
  ["leaves an export out of Bun's mock of a loaded module", bun("fines")],
  ["mocks what a CommonJS build requires", built("commonjs")],
  ["gets its subject from Inversify", injected()],
])("reports a file that %s", async (_, files, count = 1) => {
  expect((await findings(files)).map(({ file }) => file)).toEqual(Array.from({ length: count }, () => FILE));
});

it("says which import goes round a mock, even in an end-to-end test", async () => {
  const messages = await findings(testWith(MOCKS_BARREL, undefined, "src/desk.e2e.test.ts"));
  expect(messages.map(({ message }) => /The mock.*?\. /.exec(message)?.[0])).toEqual([
    "The mock of src/db/index.ts does not apply: src/shelf.ts imports ./db/client. ",
  ]);
});

it.each([
  ["mocks something else, with an address", { ...ADDRESS, ...testWith(`vi.mock("./login");`) }],
  ["mocks nothing, among files that do", { ...ADDRESS, ...neighbours(MOCKS_CLIENT), ...testWith() }],
  ["also takes the real client", { ...ADDRESS, ...testWith(`${MOCKS_LAYER}import { pool } from "./db";`) }],
  ["mocks a part of the layer, with a prepared database", { ...PREPARED, ...testWith(MOCKS_LAYER) }],
  ["has a database in memory", { ".env.test": "DB_FILE=:memory:", ...testWith(MOCKS_BARREL) }],
  [
    "mocks another client, with a prepared database",
    { ...PREPARED, "src/stats.ts": CLIENT, ...testWith(`vi.mock("./stats", () => ({}));`) },
  ],
  ["has a container, where few others mock", { ...EAGER, ...neighbours(MOCKS_CLIENT, 2), ...testWith(CONTAINER) }],
  [
    "points the client at its container",
    { ...EAGER, ...neighbours(MOCKS_CLIENT), ...testWith(`${CONTAINER}process.env.DB_URL = inject("url");`) },
  ],
  ["has an address for Redis, which few others mock", withCache(1)],
  ["asserts no success behind a guard", { ...REFUSES, ...testWith("", "await summary(new Request(url));") }],
  ["may succeed early", { ...route(`if (schema.cached) return Response.json({});`), ...SUCCEEDS }],
  ["leaves out an export that only calls a mocked one", bun("late")],
  ["has Bun mock a module before it loads", bun("fines", `const { summary } = await import("./desk");`)],
  ["mocks what an ES module build imports", built("esnext")],
  ["binds a fake in Inversify", injected(`container.rebind(SHELF).toConstantValue({ count() {} });`)],
])("is silent about a file that %s", async (_, files) => {
  expect(await findings(files)).toEqual([]);
});
