import { expect, it } from "vitest";
import { lint } from "../../../support/lint.js";
import { makeProject } from "../../../support/project.js";

const rule = "no-db-in-unit-test";
const manifest = (scripts, more = {}) => JSON.stringify({ scripts, dependencies: { knex: "3" }, ...more });
const vitestConfig = (test) => `export default { test: ${test} };`;
const TEST = `import { summary } from "./desk";\nit("sums up", async () => {\n  await summary();\n});\n`;
const PURE_TEST = `import { fine } from "./shelf";\nit("fines", () => fine(1));\n`;

const PROJECT = {
  "package.json": manifest({ test: "vitest run" }),
  "src/db.ts": `import knex from "knex";\nexport const open = (filename) => knex({ client: "sqlite3", connection: { filename } });\nexport const db = open(process.env.DB_FILE ?? "library.db");\n`,
  "src/shelf.ts": `import { db } from "./db";\nexport async function count(client = db) {\n  return await client("books");\n}\nexport const fine = (days) => days * 2;\n`,
  "src/desk.ts": `import { count } from "./shelf";\nexport const summary = () => count();\n`,
  "src/desk.test.ts": TEST,
};

const findings = (files, settings = {}) => lint(makeProject({ ...PROJECT, ...files }), { rule, settings });
const copies = (count, text, name) =>
  Object.fromEntries(Array.from({ length: count }, (_, index) => [`src/${name}${index}.test.ts`, text]));
const withSetup = (text) => ({ "vitest.config.ts": vitestConfig(`{ setupFiles: ["./setup.ts"] }`), "setup.ts": text });
const sequelizeTest = (patch) => ({
  "src/models.ts": `import { Sequelize } from "sequelize";\nexport const client = new Sequelize(address);\nexport const Book = client.define("book", {});`,
  "src/desk.test.ts": `import { Book, client } from "./models";\nit("finds", async () => { ${patch} await Book.findOne(); });`,
});
const withDatabaseModule = (text) => ({ "src/db.ts": PROJECT["src/db.ts"] + text });
const withHelper = (text) => ({ "test/context.ts": text, "src/desk.test.ts": `import "../test/context";\n${TEST}` });
const BY_NODE_ENV = `const name = process.env.NODE_ENV === "test" ? "library_test" : "library";`;
const withTests = (count) => TEST + `it("again", () => summary());\n`.repeat(count - 1);
const JEST = { "package.json": manifest({ test: "jest" }) };

it("reports the call in the test, with the chain and a mock to add", async () => {
  const messages = await findings({});
  expect(messages).toMatchObject([{ messageId: "reachesDatabase", line: 3, column: 9, endLine: 3, endColumn: 18 }]);
  expect(messages[0].message).toContain("summary() → count() → client(…) (src/shelf.ts:3)");
  expect(messages[0].suggestions).toMatchObject([
    { desc: 'Add vi.mock("./shelf").', fix: { text: '\nimport { vi } from "vitest";\nvi.mock("./shelf");' } },
  ]);
});

it("reports the import that leads to a module that connects", async () => {
  const messages = await findings({
    "src/db.ts": `${PROJECT["src/db.ts"]}await db.migrate.latest();\n`,
    "src/desk.test.ts": PURE_TEST,
  });
  expect(messages).toMatchObject([{ messageId: "importConnects", line: 1, column: 22, endLine: 1, endColumn: 31 }]);
  expect(messages[0].message).toContain("importing ./shelf → importing ./db → db.migrate.latest() (src/db.ts:4)");
});

const withClient = (code) => ({ "src/desk.test.ts": `import { db } from "./db";\n${TEST}${code}` });

it.each([
  [`typeof document !== "undefined" && typeof process === "undefined"`, ["importConnects"]],
  [`typeof document !== "undefined" && typeof process !== "undefined"`, []],
])("knows a stored condition only if one side decides it: %s", async (condition, expected) => {
  const messages = await findings({
    "src/db.ts": `${PROJECT["src/db.ts"]}const inBrowser = ${condition};\nif (!inBrowser) await db.migrate.latest();\n`,
    "src/desk.test.ts": PURE_TEST,
  });
  expect(messages.map(({ messageId }) => messageId)).toEqual(expected);
});

it.each([
  ["a mock of something else in a set-up file", withSetup(`vi.mock("./src/nothing", () => ({}));`)],
  [
    "a set-up file that only closes the client",
    withSetup(`import { db } from "./src/db";\nafterAll(() => db.destroy());`),
  ],
  ["a placeholder for the database's address", withSetup(`process.env.DATABASE_URL = "postgres://{HOST}/{NAME}";`)],
  [
    "a set-up file's mock that the test undoes",
    { ...withSetup(`vi.mock("./src/shelf");`), "src/desk.test.ts": `${TEST}vi.unmock("./shelf");` },
  ],
  ["a package's mock that Vitest is not asked for", { "__mocks__/knex.ts": "export default () => () => [];" }],
  [
    "a unit script, though another script runs the file too",
    { "package.json": manifest({ "test:unit": "vitest run src", "test:integration": "vitest run" }) },
  ],
  [
    "an alias that only the config has",
    {
      "vitest.config.ts": vitestConfig(`{ alias: { "#desk": new URL("./src/desk.ts", import.meta.url).pathname } }`),
      "src/desk.test.ts": TEST.replace("./desk", "#desk"),
    },
  ],
  [
    "a title that says unit, though another run has a database",
    {
      "package.json": manifest({ test: "vitest run", ci: "DATABASE_URL=postgres:///a vitest run" }),
      "src/desk.test.ts": TEST.replace(/it\(.*/s, (all) => `describe("desk (unit)", () => {${all}});`),
    },
  ],
  [
    "Nx's preset",
    {
      ...JEST,
      "jest.config.js": `module.exports = { preset: "./jest.preset.js" };`,
      "jest.preset.js": `module.exports = { ...require("@nx/jest/preset").default };`,
    },
  ],
  [
    "a check for a browser",
    {
      "src/desk.ts": `import { count } from "./shelf";\nconst inBrowser = typeof document !== "undefined" && typeof process === "undefined";\nexport const summary = () => inBrowser ? 0 : count();`,
    },
  ],
  ["a write that is not expected to fail", sequelizeTest(`await Book.create({}); return;`)],
  ["a read that is expected to fail", sequelizeTest(`await expect(Book.count()).rejects.toThrow(); return;`)],
  [
    "a model that is tied to a server, beside a cache in memory",
    { ...sequelizeTest(`await import("./cache");`), "src/cache.ts": `open(":memory:");` },
  ],
  ["a mere spy on what the models send through", sequelizeTest(`vi.spyOn(client, "query");`)],
  [
    "a real repository under Nest's token",
    {
      "src/desk.test.ts": `
        import { Test } from "@nestjs/testing";
        import { getRepositoryToken, InjectRepository } from "@nestjs/typeorm";
        import { Book, source } from "./source";
        class Desk { constructor(@InjectRepository(Book) public books) {} }
        it("lists", async () => {
          const providers = [Desk, { provide: getRepositoryToken(Book), useValue: source.getRepository(Book) }];
          await (await Test.createTestingModule({ providers }).compile()).get(Desk).books.find();
        });`,
      "src/source.ts": `import { DataSource } from "typeorm";\nexport class Book {}\nexport const source = new DataSource({ type: "postgres" });`,
    },
  ],
  ["a hook that only removes rows of one table", withClient(`afterEach(() => db("books").del());`)],
  [
    "a test that adds a row and removes it",
    withClient(`it("removes", async () => {\n  await db("books").insert({});\n  await db("books").del();\n});`),
  ],
  ["a title that does without the real database", withClient(`describe("desk, without a real database", () => {});`)],
  ["a server that the test closes", { "src/desk.test.ts": `${TEST}afterAll(() => server.close());` }],
  ["a variable that only ends in TEST", { "src/shelf.ts": `${PROJECT["src/shelf.ts"]}process.env.LATEST_DB;` }],
  ["a test address in a module that it does not load", { "src/other.ts": `process.env.TEST_DATABASE_URL;` }],
  [
    "a choice by NODE_ENV that Mocha does not set",
    { ...withDatabaseModule(BY_NODE_ENV), "package.json": manifest({ test: "mocha 'src/*.test.ts'" }) },
  ],
  [
    "an address for tests, where the test mocks another database",
    {
      ...withDatabaseModule(`process.env.TEST_DATABASE_URL;`),
      "src/postgres.ts": "export const pool = {};",
      "src/desk.test.ts": `${TEST}vi.mock("./postgres");`,
    },
  ],
  [
    "a hook that closes the test's own database in memory",
    {
      "src/desk.test.ts": `import { open } from "./db";\n${TEST}const db = open(":memory:");\nafterAll(() => db.destroy());`,
    },
  ],
  ["a few calls in its only file", { "src/desk.test.ts": withTests(5) }],
  ["a large suite in which few files do the same", { ...copies(7, TEST, "desk"), ...copies(30, PURE_TEST, "shelf") }],
])("still reports with %s", async (_, files) => {
  expect((await findings(files)).map(({ file }) => file)).toContain("src/desk.test.ts");
});

it.each([
  ["the file's name", { "src/desk.test.ts": PURE_TEST, "src/desk.int.test.ts": TEST }],
  ["the folder's name", { "src/desk.test.ts": PURE_TEST, "src/e2e/desk.test.ts": TEST.replace("./", "../") }],
  [
    "the suite's title",
    { "src/desk.test.ts": TEST.replace(/it\(.*/s, (all) => `describe("desk (integration)", () => {${all}});`) },
  ],
  ["the script's name", { "package.json": manifest({ "test:db": "vitest run" }) }],
  ["the script's variables", { "package.json": manifest({ test: "DATABASE_URL=postgres:///a vitest run" }) }],
  [
    "a script that migrates first",
    { "package.json": manifest({ pretest: "knex migrate:latest", test: "vitest run" }) },
  ],
  ["the project's name", { "vitest.config.ts": vitestConfig(`{ projects: [{ test: { name: "integration" } }] }`) }],
  ["the config's variables", { "vitest.config.ts": vitestConfig(`{ env: { DB_FILE: ":memory:" } }`) }],
  ["an environment file for tests", { ".env.test": "DB_FILE=other.db\n" }],
  ["a set-up file's variables", withSetup(`process.env.DB_FILE = "test.db";`)],
  [
    "a set-up file that cleans",
    withSetup(`import { db } from "./src/db";\nbeforeEach(async () => { await db("books").del(); });`),
  ],
  ["a set-up file's mock", withSetup(`vi.mock("./src/shelf");`)],
  [
    "a set-up file's spy",
    withSetup(
      `import * as shelf from "./src/shelf";\nbeforeEach(() => { vi.spyOn(shelf, "count").mockReturnValue(1); });`,
    ),
  ],
  [
    "a global set-up",
    { "vitest.config.ts": vitestConfig(`{ globalSetup: "./start.ts" }`), "start.ts": `import "./src/db";` },
  ],
  [
    "a root hook of Mocha's",
    {
      "package.json": manifest({ test: "mocha --require ./hooks.ts 'src/*.test.ts'" }),
      "hooks.ts": `import { db } from "./src/db";\nexport const mochaHooks = { async beforeAll() { await db("books").del(); } };`,
    },
  ],
  [
    "being a database library itself",
    { "package.json": JSON.stringify({ name: "@mikro-orm/knex", scripts: { test: "vitest run" } }) },
  ],
  ["a throwaway database", { "src/desk.test.ts": `import "@testcontainers/postgresql";\n${TEST}` }],
  [
    "a database in memory",
    {
      "src/desk.test.ts": `import { open } from "./db";\nimport { count } from "./shelf";\nit("counts", () => count(open(":memory:")));`,
    },
  ],
  [
    "a client of the test's own",
    {
      "src/desk.test.ts": `import knex from "knex";\nit("counts", async () => { await knex({ client: "pg", connection: address })("books"); });`,
    },
  ],
  [
    "a model that another module ties to a database in memory",
    {
      "src/book.ts": `import { Model } from "sequelize";\nexport class Book extends Model {}`,
      "src/models.ts": `import { Sequelize } from "sequelize";\nimport { Book } from "./book";\nBook.init({}, { sequelize: new Sequelize("sqlite::memory:") });\nexport { Book };`,
      "src/desk.ts": `import { Book } from "./models";\nexport const summary = () => Book.count();`,
    },
  ],
  [
    "models that a set-up file's import finds by a glob, for a database in memory",
    {
      ...withSetup(`import "./src/client";`),
      "src/client.ts": `import { Sequelize } from "sequelize-typescript";\nnew Sequelize("sqlite::memory:", { models: ["src/*.ts"] });`,
      "src/desk.ts": `import { Model } from "sequelize-typescript";\nclass Book extends Model {}\nexport const summary = () => Book.count();`,
    },
  ],
  [
    "a data source that is pointed at memory later",
    {
      "src/desk.ts": `import { DataSource } from "typeorm";\nconst source = new DataSource({ type: "sqlite", database: "library.db" });\nexport const summary = () => source.setOptions({ database: ":memory:" }).initialize();`,
    },
  ],
  ["a write that validation may refuse", sequelizeTest(`await expect(Book.create({})).rejects.toThrow(); return;`)],
  ["an option that the test points at memory", { "src/desk.test.ts": `${TEST}config.storage = ":memory:";` }],
  ["a stub of what the models send through", sequelizeTest(`vi.spyOn(client, "query").mockResolvedValue([]);`)],
  ["a stub of what the method is built on", sequelizeTest(`vi.spyOn(Book, "findAll").mockResolvedValue([]);`)],
  ["a package's mock that Jest takes unasked", { ...JEST, "__mocks__/knex.js": "module.exports = () => () => [];" }],
  [
    "a module that Jest's config replaces",
    {
      "package.json": manifest({ test: "jest" }, { jest: { moduleNameMapper: { "/db$": "<rootDir>/fake.js" } } }),
      "fake.js": "exports.db = () => [];",
    },
  ],
  ["Jest's automock option", { "package.json": manifest({ test: "jest" }, { jest: { automock: true } }) }],
  ["a mock whose module is computed", { "src/desk.test.ts": `${TEST}vi.mock(name);` }],
  ["a mock through an unknown alias", { "src/desk.test.ts": `${TEST}vi.mock("@/shelf");` }],
  ["a mocking library that is not followed", { "src/desk.test.ts": `import td from "testdouble";\n${TEST}` }],
  [
    "a hook that closes the client",
    { "src/desk.test.ts": `import { db } from "./db";\n${TEST}afterAll(async () => {\n  await db.destroy();\n});` },
  ],
  [
    "a long hook that closes the client",
    withClient(`afterAll(() => {\n${"console.log(1);\n".repeat(40)}db.destroy();\n});`),
  ],
  [
    "a hook that removes the rows that the file adds",
    withClient(`beforeAll(() => db("books").insert({}));\nafterAll(() => db("books").del());`),
  ],
  [
    "a hook that clears several tables",
    withClient(`afterEach(async () => {\n  await db("loans").del();\n  await db("books").del();\n});`),
  ],
  ["a title that asks for the real database", withClient(`describe("desk (real DB)", () => {});`)],
  [
    "a hook that seeds",
    {
      "src/seed.ts": `import { db } from "./db";\nexport const seed = async () => { await db("books").del(); };`,
      "src/desk.test.ts": `import { seed } from "./seed";\n${TEST}beforeEach(() => seed());`,
    },
  ],
  ["an address for tests in the application", withDatabaseModule(`process.env.TEST_DATABASE_URL;`)],
  ["an environment file named by NODE_ENV", withDatabaseModule("config({ path: `.env.${process.env.NODE_ENV}` });")],
  ["a choice by NODE_ENV in the application", withDatabaseModule(BY_NODE_ENV)],
  ["a helper that names a database for tests", withHelper(`export const config = { database: "library_test" };`)],
  ["a helper that creates a database", withHelper("export const create = (admin) => admin.raw(`create database x`);")],
  [
    "a hook that drops a table",
    {
      "src/desk.test.ts": `import { db } from "./db";\n${TEST}beforeEach(() => db.schema.dropTableIfExists("books"));`,
    },
  ],
  ["many calls in its only file", { "src/desk.test.ts": withTests(6) }],
  ["a suite in which nearly all files do the same", copies(7, TEST, "desk")],
  ["a large suite in which many files do", { ...copies(30, TEST, "desk"), ...copies(30, PURE_TEST, "shelf") }],
])("is silent because of %s", async (_, files) => {
  expect(await findings(files)).toEqual([]);
});

it.each([
  ["node", "", 1],
  ["jsdom", "", 0],
  // In two parts, since Vitest would take it for this file's own.
  ["jsdom", ["// @vitest", "environment node\n"].join("-"), 1],
  ["node", `vi.stubGlobal("window", {});\n`, 0],
])("knows whether there is a window under %s, after %j", async (environment, start, count) => {
  const messages = await findings({
    "vitest.config.ts": vitestConfig(`{ environment: "${environment}" }`),
    "src/desk.ts": `import { count } from "./shelf";\nexport const summary = () => typeof window === "undefined" && count();`,
    "src/desk.test.ts": start + TEST,
  });
  expect(messages).toHaveLength(count);
});

const SERVER = `
  import express from "express";
  import { guard } from "some-guard";
  import { summary } from "./desk";
  const respond = async (request, response) => response.json(await summary());
  const books = express.Router();
  books.get("/hours", (request, response) => response.json(9));
  books.get("/:id", (request, response, next) => (request.params.id === "none" ? response.end() : next()), respond);
  books.route("/").post((request, response) => (request.body.title ? respond(request, response) : response.end()));
  export const app = express().use(express.json()).use("/books", books);
  app.use((error, request, response, next) => response.end());
  app.get("/books/by/title", respond);
  app.get("/guarded", guard, respond);
  app.get("/closed", (request, response, next) => next(new Error()), respond);`;

it.each([
  [`get("/books/7?page=1").expect(200)`, 1],
  [`post("/books").send({ title: "Emma" })`, 1],
  [`get("/books/by/title")`, 1],
  [`get("/books/hours")`, 0],
  [`get("/books/none")`, 0],
  [`get("/books")`, 0],
  [`post("/books").send({ year: 1815 })`, 0],
  [`get("/guarded")`, 0],
  [`get("/closed")`, 0],
])("follows supertest's %s through Express", async (call, count) => {
  const test = `import request from "supertest";\nimport { app } from "./app";\nit("answers", () => request(app).${call});`;
  expect(await findings({ "src/app.ts": SERVER, "src/desk.test.ts": test })).toHaveLength(count);
});

it("leaves the tests that the setting names, in both languages", async () => {
  const python =
    "from unittest import TestCase\nfrom books import desk\nclass A(TestCase):\n    def test_it(self):\n        desk.stock()\n";
  const root = makeProject({ ...PROJECT, "books/tests/test_desk.py": python }, "lending");
  const files = async (databaseTests) =>
    (await lint(root, { rule, settings: { databaseTests } })).map(({ file }) => file);
  expect(await files(["src/*.test.ts"])).toEqual(["books/tests/test_desk.py"]);
  expect(await files(["books/tests"])).toEqual(["src/desk.test.ts"]);
});
