/**
 * Test files for a small library's desk. Each case gets its own copy of the application, whose client logs what it sends.
 * A case is a test file's text, or several files with that text under `test`.
 */

/** CommonJS. `asModule` turns it into ESM. */
export const APPLICATION = {
  "db.js": `
    const fs = require("node:fs");
    const knex = require("knex");
    const db = knex({ client: "pg", connection: process.env.LIBRARY_URL, pool: { min: 0, idleTimeoutMillis: 20, reapIntervalMillis: 20 } });
    db.on("query", () => fs.appendFileSync("used.log", "CASE\\n"));
    module.exports = { db };`,
  "shelf.js": `
    const { db } = require("./db.js");
    async function count() { return (await db("books")).length; }
    function fine(days) { return days * 2; }
    class Shelf { client = db; list() { return this.client("books"); } }
    module.exports = { count, fine, Shelf };`,
  "cache.js": `
    function lookUp() { return 5; }
    module.exports = { lookUp };`,
  "desk.js": `
    const shelf = require("./shelf.js");
    const cache = require("./cache.js");
    async function summary() { return \`\${await shelf.count()} books\`; }
    async function cached() { const known = await cache.lookUp(); if (known) return known; return shelf.count(); }
    async function lend(title) { if (!/\\w/.test(title)) throw new Error("No title"); return shelf.count(); }
    async function answer(text) { try { JSON.parse(text); new URLSearchParams(text).nothing(); await shelf.count(); return 200; } catch { return 400; } }
    function report(counter = shelf.count) { return counter(); }
    async function renew(saved) { await saved; return shelf.count(); }
    module.exports = { summary, cached, lend, answer, report, renew };`,
  "eager.js": `
    const { db } = require("./db.js");
    const ready = db.raw("select 1").then(() => true);
    module.exports = { ready };`,
  "hours.js": `
    const { ready } = require("./eager.js");
    async function opens() { await ready; return 9; }
    module.exports = { opens };`,
};

export function asModule(text: string) {
  return text
    .replace(/const (shelf|cache) = require\((.*?)\)/g, "import * as $1 from $2")
    .replace(/const (.*?) = require\((.*?)\)/g, "import $1 from $2")
    .replace(/module\.exports = /, "export ");
}

const test = (body: string, title = "works") => `it("${title}", async () => { ${body} });\n`;
const SUMMARY = test("await desk.summary();");

const DESK = `import * as desk from "./desk.js";\nimport * as shelf from "./shelf.js";\nimport * as cache from "./cache.js";\n`;
const HOURS = `import { opens } from "./hours.js";\n${test("await opens(); await new Promise((done) => setTimeout(done, 200));")}`;

const withFixtures = (asked: string, body: string, stubOptions = "{ auto: false }") => `${DESK}
  const check = it.extend({
    stub: [async ({}, use) => { const spy = vi.spyOn(shelf, "count").mockResolvedValue(1); await use(spy); spy.mockRestore(); }, ${stubOptions}],
    counter: async ({}, use) => { await use(shelf.count); },
    total: async ({ counter }, use) => { await use(await counter()); },
  }).extend({ stubbed: ({ stub }, use) => use(desk.summary) });
  check("works", async (${asked}) => { ${body} });\n`;

const FAKE_DB = `"./db.js", () => ({ db: () => [] })`;
const THROUGH_REQUIRE = {
  "counter.cjs": `const { db } = require("./pool.cjs");\nexports.count = async () => db("books");`,
  "pool.cjs": APPLICATION["db.js"],
};

/** Apart from the rest, since a suite with too many tests that reach the database is taken to mean it. */
export const VITEST_ORDER = {
  reaches: {
    "a helper's mock after the import": {
      test: `${DESK}import "./scene.js";\n${SUMMARY}`,
      "scene.js": `vi.mock(${FAKE_DB});`,
    },
    "a mock of what is required": {
      test: `import { count } from "./counter.cjs";\nvi.mock("./pool.cjs", () => ({ db: () => [] }));\n${test("await count();")}`,
      ...THROUGH_REQUIRE,
    },
    "doMock with a reset and no new import": `${DESK}beforeEach(() => { vi.doMock(${FAKE_DB}); });\nafterAll(() => { vi.resetModules(); });\n${SUMMARY}`,
    "doMock after an awaited import": `const desk = await import("./desk.js");\nvi.doMock(${FAKE_DB});\n${SUMMARY}`,
    "doUnmock before the import": `vi.mock(${FAKE_DB});\nvi.doUnmock("./db.js");\nconst desk = await import("./desk.js");\n${SUMMARY}`,
    importActual: `vi.mock("./shelf.js");\n${test(`await (await vi.importActual("./shelf.js")).count();`)}`,
  },
  spares: {
    importMock: test(`await (await vi.importMock("./shelf.js")).count();`),
    "doUnmock after the import": `${DESK}vi.mock(${FAKE_DB});\nvi.doUnmock("./db.js");\n${SUMMARY}`,
    "a mock of the module that requires": {
      test: `import { count } from "./counter.cjs";\nvi.mock("./counter.cjs", () => ({ count: () => 0 }));\n${test("await count();")}`,
      ...THROUGH_REQUIRE,
    },
  },
};

export const VITEST = {
  reaches: {
    "nothing mocked": DESK + SUMMARY,
    "a table of tests": `${DESK}describe.each([[1]])("desk", () => { it.each([[desk.summary]])("works", (run) => run()); });`,
    "a lazy query that a hook returns": `import { db } from "./db.js";\nafterEach(() => db("books").del());\n${test("")}`,
    "a lazy query under resolves": `import { db } from "./db.js";\n${test(`await expect(db("books")).resolves.toEqual([]);`)}`,
    "an automock that gives undefined": `${DESK}vi.mock("./cache.js");\n${test("await desk.cached();")}`,
    "a partial mock that keeps the query": `${DESK}vi.mock(import("./shelf.js"), async (original) => ({ ...(await original()), fine: vi.fn() }));\n${SUMMARY}`,
    "spy: true": `${DESK}vi.mock("./shelf.js", { spy: true });\n${SUMMARY}`,
    "a spy on a prototype": DESK + test(`vi.spyOn(shelf.Shelf.prototype, "list"); await new shelf.Shelf().list();`),
    "a restored spy": `${DESK}afterEach(() => { vi.restoreAllMocks(); });\n${test(`vi.spyOn(shelf, "count").mockResolvedValue(1);`)}${SUMMARY}`,
    "a spy that is used up":
      DESK + test(`vi.spyOn(shelf, "count").mockResolvedValueOnce(1); await desk.summary(); await desk.summary();`),
    "a spy of another suite": `${DESK}describe("a", () => { ${SUMMARY} });\ndescribe("b", () => { beforeEach(() => { vi.spyOn(shelf, "count").mockResolvedValue(1); }); ${SUMMARY} });`,
    "doMock after the import": `${DESK}vi.doMock("./shelf.js", () => ({ count: () => 1 }));\n${test(`await (await import("./desk.js")).summary();`)}`,
    "a guard that the test gets past": DESK + test(`await desk.lend("Emma");`),
    "a fixture that hands over the real thing": withFixtures("{ counter }", "await counter();"),
    "a stub in a fixture that is not asked for": withFixtures("", "await desk.summary();"),
    "a stub that its fixture has restored": withFixtures("{ stub }", "") + SUMMARY,
    "a fixture that queries": withFixtures("{ total }", ""),
    "a handler that only passes its error on": {
      test: `import { status } from "./status.js";\n${test("await status();")}`,
      "status.js": `import { count, fine } from "./shelf.js";\nfunction open() { try { fine(1); } catch (cause) { console.log(cause); throw cause; } }\nexport async function status() { try { open(); return await count(); } catch { return 0; } }`,
    },
    "an import that connects": HOURS,
    "an automock of a module that connects": `vi.mock("./eager.js");\n${HOURS}`,
    "a dynamic import that connects": test(`await (await import("./hours.js")).opens();`),
  },
  spares: {
    "a pure function": DESK + test("shelf.fine(1);"),
    "an automock": `${DESK}${SUMMARY}vi.mock("./shelf.js");`,
    "a configured automock": `${DESK}vi.mock("./cache.js");\n${test("vi.mocked(cache.lookUp).mockReturnValue(1); await desk.cached();")}`,
    "an automocked class": `${DESK}vi.mock("./shelf.js");\n${test("await new shelf.Shelf().list();")}`,
    "a hoisted factory": `${DESK}const { lookUp } = vi.hoisted(() => ({ lookUp: vi.fn() }));\nvi.mock("./cache.js", () => ({ lookUp }));\n${test("lookUp.mockResolvedValue(2); await desk.cached();")}`,
    "a mock from inside a test": DESK + test(`await desk.summary(); vi.mock("./shelf.js");`),
    "a partial mock of the query": `${DESK}vi.mock("./shelf.js", async () => ({ ...(await vi.importActual("./shelf.js")), count: () => 1 }));\n${SUMMARY}`,
    "spy: true with an implementation": `${DESK}vi.mock("./shelf.js", { spy: true });\n${test("shelf.count.mockResolvedValue(1); await desk.summary();")}`,
    "a mock beside the module": {
      test: `${DESK}vi.mock("./db.js");\n${SUMMARY}`,
      "__mocks__/db.js": "export const db = async () => [];",
    },
    "a helper's mock": {
      test: `import "./scene.js";\n${DESK}${SUMMARY}`,
      "scene.js": `vi.mock("./db.js", () => ({ db: () => [] }));`,
    },
    "a spy that an earlier test left": DESK + test(`vi.spyOn(shelf, "count").mockResolvedValue(1);`) + SUMMARY,
    "a stub on a prototype":
      DESK + test(`vi.spyOn(shelf.Shelf.prototype, "list").mockReturnValue([]); await new shelf.Shelf().list();`),
    "a rejection on the way":
      DESK +
      test(
        `vi.spyOn(cache, "lookUp").mockImplementation(() => Promise.reject(1)); await desk.cached().then(null, () => 0);`,
      ),
    "doMock before a dynamic import": test(
      `vi.doMock("./shelf.js", () => ({ count: () => 1 })); await (await import("./desk.js")).summary();`,
    ),
    "an export that a factory left out": {
      test: `import { visit } from "./visit.js";\nvi.mock("./cache.js", () => ({}));\n${test("await visit();")}`,
      "visit.js": `import { lookUp } from "./cache.js";\nimport { count } from "./shelf.js";\nexport async function visit() { try { lookUp(); await count(); } catch {} }`,
    },
    "a stub in a fixture of a fixture": withFixtures("{ stubbed: run }", "await run();"),
    "a stub in an automatic fixture": withFixtures("", "await desk.summary();", "{ auto: true }"),
    "an injected fake": DESK + test("await desk.report(vi.fn());"),
    "a guard that is meant to throw": DESK + test(`await expect(desk.lend(" ")).rejects.toThrow();`),
    "a failure that the code catches": DESK + test(`expect(await desk.answer("{")).toBe(400);`),
    "skipped tests": `${DESK}it.skip("a", desk.summary);\ndescribe.skip("b", () => { beforeAll(desk.summary); ${SUMMARY} });\n${test("")}`,
    "tests that need a variable": `${DESK}describe.skipIf(!process.env.NO_SUCH_VARIABLE)("b", () => { ${SUMMARY} });\n${test("")}`,
    "a factory for a module that connects": `vi.mock("./eager.js", () => ({ ready: true }));\n${HOURS}`,
  },
};

const REQUIRES = `const desk = require("./desk.js");\nconst shelf = require("./shelf.js");\n`;
const REQUIRES_HOURS = HOURS.replace(/import (.*) from (.*);/, "const $1 = require($2);");

const waitingFor = (stub: string) => REQUIRES + test(`void desk.renew(${stub});`);

const SCENE = { "scene.js": `jest.mock(${FAKE_DB});` };

export const JEST = {
  reaches: {
    "a helper's mock after the require": { test: `${REQUIRES}require("./scene.js");\n${SUMMARY}`, ...SCENE },
    "doMock after the require": `${REQUIRES}jest.doMock(${FAKE_DB});\nrequire("./cache.js");\n${SUMMARY}`,
    "a test before the one that mocks":
      test(`jest.spyOn(console, "log"); await require("./desk.js").summary();`) +
      test(`jest.resetModules(); jest.mock(${FAKE_DB}); await require("./desk.js").summary();`),
    "dontMock before the require": `jest.mock(${FAKE_DB});\njest.dontMock("./db.js");\n${REQUIRES}${SUMMARY}`,
    "unstable_mockModule for CommonJS": `jest.unstable_mockModule(${FAKE_DB});\n${REQUIRES}${SUMMARY}`,
    requireActual: `jest.mock("./shelf.js");\n${test(`await jest.requireActual("./shelf.js").count();`)}`,
    "a callback test": `${REQUIRES}test("works", (done) => { desk.summary().then(() => done()); });`,
    "a partial mock that keeps the query": `${REQUIRES}jest.mock("./shelf.js", () => ({ ...jest.requireActual("./shelf.js"), fine: jest.fn() }));\n${SUMMARY}`,
    "a mock inside a test": REQUIRES + test(`jest.mock("./shelf.js"); await desk.summary();`),
    "a restored spy":
      REQUIRES + test(`jest.spyOn(shelf, "count").mockResolvedValue(1).mockRestore(); await desk.summary();`),
    "a mock beside the module that nothing asks for": {
      test: REQUIRES + SUMMARY,
      "__mocks__/shelf.js": "exports.count = () => 1;",
    },
    "a test after one whose stub never settles": waitingFor("new Promise(() => {})") + SUMMARY,
    "a stub that settles": REQUIRES + test("await desk.renew({ then: jest.fn((done) => done()) });"),
    "a require that connects": REQUIRES_HOURS,
  },
  spares: {
    "a helper's mock before the require": { test: `require("./scene.js");\n${REQUIRES}${SUMMARY}`, ...SCENE },
    "a late helper's mock with fresh modules": {
      test: `${REQUIRES}require("./scene.js");\n${test(`jest.resetModules(); await require("./desk.js").summary();`)}`,
      ...SCENE,
    },
    "a late mock of what is required on first use": {
      test: `const { count } = require("./lazy.js");\njest.doMock(${FAKE_DB});\n${test("await count();")}`,
      "lazy.js": `exports.count = async () => require("./db.js").db("books");`,
    },
    "a test after the one that mocks":
      test("") + test(`jest.mock(${FAKE_DB});`) + test(`await require("./desk.js").summary();`),
    "dontMock after the require": `jest.mock(${FAKE_DB});\n${REQUIRES}jest.dontMock("./db.js");\n${SUMMARY}`,
    "requireActual of a module whose imports are mocked": `jest.mock(${FAKE_DB});\n${test(`await jest.requireActual("./shelf.js").count();`)}`,
    requireMock: test(`await jest.requireMock("./shelf.js").count();`),
    "a hoisted automock": `${REQUIRES}${SUMMARY}jest.mock("./shelf.js");`,
    "a mocked package": `${REQUIRES}jest.mock("knex", () => () => Object.assign(() => [], { on() {} }));\n${SUMMARY}`,
    "a factory that changes the real module": `${REQUIRES}jest.mock("./shelf.js", () => Object.assign(jest.requireActual("./shelf.js"), { count: () => 1 }));\n${SUMMARY}`,
    "a stub that never settles": waitingFor("new Promise(() => {})"),
    "a stub whose executor is a mock": waitingFor("new Promise(jest.fn())"),
    "a stub whose then is a mock": waitingFor("{ then: jest.fn() }"),
    "an assigned mock": REQUIRES + test("shelf.count = jest.fn(); await desk.summary();"),
    "a spy on the client": `const { db } = require("./db.js");\n${test(`jest.spyOn(db, "select").mockResolvedValue([]); await db.select().catch(() => 0);`)}`,
    "a spy in force before the require": {
      test: `jest.spyOn(require("./shelf.js"), "count").mockResolvedValue(1);\nconst { total } = require("./total.js");\n${test("await total();")}`,
      "total.js": `const { count } = require("./shelf.js");\nexports.total = () => count();`,
    },
    "doMock with fresh modules":
      REQUIRES + test(`jest.resetModules(); jest.doMock("./shelf.js"); await require("./desk.js").summary();`),
    "another test with the focus": `${REQUIRES}${SUMMARY}it.only("is chosen", () => {});`,
  },
};

const JEST_OBJECT = `import { jest } from "@jest/globals";\n`;
const IMPORTS_DESK = `const desk = await import("./desk.js");\n`;
const COUNTS = `const { count } = await import("./counter.cjs");\n${test("await count();")}`;

export const JEST_ESM = {
  reaches: {
    "jest.mock": `${JEST_OBJECT}${DESK}jest.mock(${FAKE_DB});\n${SUMMARY}`,
    "jest.mock before a dynamic import": `${JEST_OBJECT}jest.mock(${FAKE_DB});\n${IMPORTS_DESK}${SUMMARY}`,
    "jest.mock of a package that is imported already": `${JEST_OBJECT}${DESK}jest.mock("knex");\n${SUMMARY}`,
    "unstable_mockModule with static imports": `${JEST_OBJECT}${DESK}jest.unstable_mockModule(${FAKE_DB});\n${SUMMARY}`,
    "unstable_mockModule of what is required": {
      test: `${JEST_OBJECT}jest.unstable_mockModule("./pool.cjs", () => ({ db: () => [] }));\n${COUNTS}`,
      ...THROUGH_REQUIRE,
    },
    "unstable_mockModule of another module": `${JEST_OBJECT}jest.unstable_mockModule("./cache.js", () => ({ lookUp: jest.fn() }));\n${IMPORTS_DESK}${test("await desk.cached();")}`,
  },
  spares: {
    "unstable_mockModule before a dynamic import": `${JEST_OBJECT}jest.unstable_mockModule(${FAKE_DB});\n${IMPORTS_DESK}${SUMMARY}`,
    "jest.mock of what is required": {
      test: `${JEST_OBJECT}jest.mock("./pool.cjs", () => ({ db: () => [] }));\n${COUNTS}`,
      ...THROUGH_REQUIRE,
    },
    "jest.mock of a CommonJS package before a dynamic import": `${JEST_OBJECT}jest.mock("knex", () => () => Object.assign(() => [], { on() {} }));\n${IMPORTS_DESK}${SUMMARY}`,
  },
};

const SINON = `const sinon = require("sinon");\n${REQUIRES}`;

export const MOCHA = {
  reaches: {
    "a titled hook": `${REQUIRES}context("desk", function () { before("count", desk.summary); specify("works", () => {}); });`,
    "a value on this": `${REQUIRES}describe("desk", () => { beforeEach(function () { this.run = desk.summary; }); it("works", function () { return this.run(); }); });`,
    "a spy": SINON + test(`sinon.spy(shelf, "count"); await desk.summary();`),
    "a restored sandbox":
      SINON + test(`const box = sinon.createSandbox(); box.stub(shelf, "count"); box.restore(); await desk.summary();`),
  },
  spares: {
    "a stub": `${SINON}describe("desk", () => { before(() => sinon.stub(shelf, "count").resolves(1)); ${SUMMARY} });`,
    "a stub for some arguments":
      SINON + test(`sinon.stub(shelf, "count").withArgs().resolves(1); await desk.summary();`),
    "a stubbed object": SINON + test("sinon.stub(shelf); await desk.summary();"),
    "a replacement": SINON + test(`sinon.replace(shelf, "count", sinon.fake.resolves(1)); await desk.summary();`),
    "an expectation": SINON + test(`sinon.mock(shelf).expects("count").resolves(1); await desk.summary();`),
    "a test that skips itself": `${REQUIRES}it("works", function () { if (!process.env.NO_SUCH_VARIABLE) this.skip(); return desk.summary(); });`,
    "a module put in the cache": `require.cache[require.resolve("./shelf.js")] = { exports: { count() {} } };\n${REQUIRES}${SUMMARY}`,
  },
};

const NODE = `const test = require("node:test");\nconst { it, mock } = test;\n${REQUIRES}`;

export const NODE_TEST = {
  reaches: {
    "mock.module after the require": `${NODE}mock.module("./db.js", { namedExports: { db: () => [] } });\n${SUMMARY}`,
    "a subtest": `${NODE}test("desk", (t) => t.test("works", () => desk.summary()));`,
    "a spy": NODE + test(`mock.method(shelf, "count"); await desk.summary();`),
    "a mock that ended with its test": `${NODE}test("a", (t) => { t.mock.method(shelf, "count", () => 1); });\n${SUMMARY}`,
  },
  spares: {
    "mock.module before the require": `const { it, mock } = require("node:test");\nmock.module("./db.js", { namedExports: { db: () => [] } });\n${REQUIRES}${SUMMARY}`,
    "a method's mock": `${NODE}test.beforeEach(() => mock.method(shelf, "count", async () => 1));\n${SUMMARY}`,
    "a later implementation": `${NODE}test("a", (t) => { t.mock.method(shelf, "count").mock.mockImplementation(() => 1); return desk.summary(); });`,
    "the skip option": `${NODE}test("a", { skip: true }, desk.summary);`,
  },
};

const API = `
  const { AsyncLocalStorage } = require("node:async_hooks");
  const { initTRPC } = require("@trpc/server");
  const shelf = require("./shelf.js");
  const t = initTRPC.context().create();
  const signedIn = t.middleware(({ ctx, next }) => {
    if (!ctx.user) throw new Error("Sign in");
    return new AsyncLocalStorage().run(ctx.user, () => next({ ctx: { isKnown: true } }));
  });
  const audited = t.procedure.use(signedIn).use(async ({ type, next }) => {
    const result = await next();
    if (type === "mutation") await shelf.count();
    return result;
  });
  const books = t.router({ count: audited.input((given) => given).query(({ ctx }) => ctx.isKnown && ctx.count()), lend: audited.mutation(() => 1) });
  exports.callerWith = t.createCallerFactory(t.mergeRouters(t.router({ books })));`;
const trpc = (context: string, call: string) => ({
  "api.js": API,
  test: `const { it } = require("node:test");\n${REQUIRES}${test(`const { books } = require("./api.js").callerWith(${context}); await books.${call};`)}`,
});

export const TRPC = {
  reaches: {
    "a real context": trpc("{ user: 1, count: shelf.count }", "count({})"),
    "middleware that ignores the context": trpc("() => ({ user: 1, count: () => 0 })", "lend()"),
  },
  spares: {
    "a fake context": trpc("{ user: 1, count: () => 0 }", "count({})"),
    "middleware that refuses": trpc("{ count: shelf.count }", "lend().then(null, () => 0)"),
  },
};

const NEST = `
import "reflect-metadata";
import { Global, Inject, Injectable, Module } from "@nestjs/common";
import { Test } from "@nestjs/testing";
import { db } from "./db.js";
const CLIENT = Symbol("client");
@Global() @Module({ providers: [{ provide: CLIENT, useFactory: () => db }], exports: [CLIENT] }) class ClientModule {}
@Module({ providers: [{ provide: CLIENT, useValue: () => [] }], exports: [CLIENT] }) @Global() class FakeClientModule {}
@Injectable() class Books { constructor(@Inject(CLIENT) private client) {} async list() { return this.client("books"); } }
@Injectable() class Desk { constructor(private books: Books) {} list() { return this.books.list(); } }
@Injectable() class Warmer { constructor(private books: Books) {} onModuleInit() { return this.books.list(); } }
@Module({ imports: [ClientModule], providers: [Books, Desk, Warmer] }) class DeskModule {}
const fake = { list: () => [] };
`;
const nest = (metadata: string, overrides = "", action = "get(Desk).list()") =>
  NEST +
  test(`const module = await Test.createTestingModule(${metadata})${overrides}.compile(); await module.${action};`);
const IMPORTED = "{ imports: [DeskModule] }";

export const NEST_TESTING = {
  reaches: {
    "real providers": nest("{ imports: [ClientModule], providers: [Books, Desk] }"),
    "a fake that the imported module does not see": nest(
      "{ imports: [DeskModule], providers: [{ provide: Books, useValue: fake }] }",
    ),
    "a lifecycle hook": nest(IMPORTED, "", "init()"),
  },
  spares: {
    "a module that is only compiled": nest(IMPORTED, "", "get(Desk)"),
    useValue: nest("{ providers: [Desk, { provide: Books, useValue: fake }] }"),
    "an overridden provider": nest(IMPORTED, ".overrideProvider(Books).useClass(class { list() {} })"),
    "an overridden token": nest(IMPORTED, ".overrideProvider(CLIENT).useFactory({ factory: () => () => [] })"),
    "an overridden module": nest(IMPORTED, ".overrideModule(ClientModule).useModule(FakeClientModule)", "init()"),
  },
};
