/** Tests that reach Redis or a hosted database, and the ways in which a project gives them one or a fake. */
import { expect, it } from "vitest";
import { lint } from "../../../support/lint.js";
import { makeProject } from "../../../support/project.js";

const rule = "no-db-in-unit-test";
const manifest = (test = "jest", more = {}) => ({ "package.json": JSON.stringify({ scripts: { test }, ...more }) });
const testWith = (before = "", body = "await require('./store').read();") => ({
  "src/a.test.js": `${before}\nit("reads", async () => { ${body} });`,
});
const withSetup = (text) => ({ ...manifest("jest", { jest: { setupFiles: ["./setup.js"] } }), "setup.js": text });
const store = (text) => ({ "src/store.js": text });

const LAZY_REDIS = `const redis = new (require("ioredis"))({ lazyConnect: true }); exports.redis = redis;`;
const REDIS = store(`${LAZY_REDIS} exports.read = () => redis.get("books");`);
const BOTH = store(
  `${LAZY_REDIS} const pool = new (require("pg").Pool)(); exports.read = () => [redis.get("books"), pool.query("table books")];`,
);
const CLOSED = store(
  `const client = require("redis").createClient(); exports.client = client; exports.read = () => client.get("books");`,
);
const QUEUE = {
  "src/connection.js": `exports.connection = new (require("ioredis"))({ lazyConnect: true });`,
  ...store(`const { Queue } = require("bullmq"); exports.read = () => new Queue("mail", require("./connection"));`),
};
const SUPABASE = store(
  `const client = require("@supabase/supabase-js").createClient(url, key); exports.read = async () => await client.from("books").select();`,
);
const FIRESTORE = store(`exports.read = () => require("firebase-admin").firestore().doc("books/emma").get();`);
const MONGOOSE = store(
  `const { model, models, Schema } = require("mongoose"); const Book = models.Book || model("Book", new Schema({})); exports.read = () => Book.find().exec();`,
);
const REDIS_IN_CI = {
  ".github/workflows/ci.yml": "jobs:\n  test:\n    services:\n      cache:\n        image: redis:7\n",
};

it.each([
  ["Redis", REDIS, ["redis.get(…)"]],
  ["Redis, mocked", { ...REDIS, ...testWith(`jest.mock("ioredis", () => require("ioredis-mock"));`) }, []],
  [
    "Redis, with a spy",
    { ...REDIS, ...testWith(`jest.spyOn(require("./store").redis, "get").mockReturnValue(1);`) },
    [],
  ],
  [
    "Redis, with its sending stubbed",
    { ...REDIS, ...testWith(`require("./store").redis.sendCommand = jest.fn();`) },
    [],
  ],
  ["Redis, which the test closes", { ...REDIS, ...testWith(`afterAll(() => require("./store").redis.quit());`) }, []],
  ["Redis, which the command names", { ...REDIS, ...manifest("REDIS_URL=redis://cache jest") }, []],
  ["Redis, which CI starts", { ...REDIS, ...REDIS_IN_CI }, []],
  [
    "Redis, which CI starts, in a unit test",
    { ...REDIS, ...REDIS_IN_CI, ...manifest("", { scripts: { "test:unit": "jest" } }) },
    ["redis.get(…)"],
  ],
  [
    "PostgreSQL, where the set-up names Redis",
    { ...BOTH, ...withSetup(`process.env.REDIS_URL = "redis://test";`) },
    ["pool.query(…)"],
  ],
  [
    "PostgreSQL, where the set-up uses Redis",
    { ...BOTH, ...withSetup(`require("./src/store").redis.del("books");`) },
    ["pool.query(…)"],
  ],
  ["a client that nothing connects", CLOSED, []],
  [
    "a client that another module connects",
    { ...CLOSED, "src/start.js": `require("./store").client.connect();`, ...testWith(`require("./start");`) },
    ["require(…).client.connect()", "client.get(…)"],
  ],
  ["a queue", QUEUE, ["new Queue(…)"]],
  ["a queue on an automock", { ...QUEUE, ...testWith(`jest.mock("./connection");`) }, []],
  [
    "a queue on a mapped driver",
    { ...QUEUE, ...manifest("jest", { jest: { moduleNameMapper: { "^ioredis$": "fake" } } }) },
    [],
  ],
  ["Supabase", SUPABASE, ["client.from(…).select()"]],
  ["Supabase, with fetch replaced", { ...SUPABASE, ...testWith("global.fetch = jest.fn();") }, []],
  ["Supabase, behind MSW", { ...SUPABASE, ...withSetup(`require("msw/node").setupServer().listen();`) }, []],
  ["Firestore", FIRESTORE, ["require(…).firestore().doc(…).get()"]],
  ["Firestore's emulator", { ...FIRESTORE, ...manifest("FIRESTORE_EMULATOR_HOST=emulator:8080 jest") }, []],
  ["a Mongoose model that is defined once", MONGOOSE, ["Book.find().exec()"]],
])("a test that leads to %s", async (_, files, lastCalls) => {
  const messages = await lint(makeProject({ ...manifest(), ...testWith(), ...files }), { rule });
  expect(messages.map(({ message }) => /.* → (.*?) \(src/.exec(message)?.[1])).toEqual(lastCalls);
});

it.each([
  ["vitest run", "vi", "Vitest does not mock what src/store.js loads with require()"],
  ["jest", "", "src/store.js has loaded the real one before the mock is made"],
])("says why a mock does not apply under `%s`, and suggests no other", async (command, hoists, reason) => {
  const mock = `${hoists ? "vi.mock" : "jest.doMock"}("./pool", () => ({}));`;
  const files = {
    ...manifest(command),
    "src/pool.js": `module.exports = new (require("pg").Pool)();`,
    ...store(`const pool = require("./pool"); exports.read = () => pool.query("table books");`),
    ...testWith(`import { read } from "./store"; ${mock}`, "await read();"),
  };
  const messages = await lint(makeProject(files), { rule });
  expect(messages.map(({ message, suggestions = [] }) => [message, suggestions])).toEqual([
    [expect.stringContaining(`(src/store.js:1). The mock of src/pool.js does not apply: ${reason}. Mock the call`), []],
  ]);
});

it("takes a mock for in time if a set-up file makes it, wherever the test imports that file", async () => {
  const files = {
    ...withSetup(`jest.mock("./src/pool", () => ({ query: jest.fn() }));`),
    "src/pool.js": `module.exports = new (require("pg").Pool)();`,
    ...store(`const pool = require("./pool"); exports.read = () => pool.query("table books");`),
    ...testWith(`const { read } = require("./store"); require("../setup");`, "await read();"),
  };
  expect(await lint(makeProject(files), { rule })).toEqual([]);
});

const POOL = store(`const pool = new (require("pg").Pool)(); exports.read = () => pool.query("table books");`);
const workflow = (more = "") => ({
  ".github/workflows/ci.yml": `jobs:\n  test:\n${more}    steps:\n      - run: npm test\n        env:\n          DATABASE_URL: postgres://postgres@localhost/shelf\n`,
});
const withScript = (script) => manifest("", { scripts: { test: "jest", "test:e2e": script } });

it.each([
  ["CI names a database that it never starts", workflow(), 1],
  ["CI starts the database that it names", workflow("    services:\n      main:\n        image: postgres\n"), 0],
  ["another script only sets a switch", withScript("RUN_E2E=1 jest"), 1],
  ["another script sets a database", withScript("DATABASE_URL=postgres://localhost/shelf jest"), 0],
  ["the set-up reads .env.test", withSetup(`require("dotenv").config({ path: ".env.test" });`), 0],
  ["the set-up can do without .env.test", withSetup(`if (require("fs").existsSync(".env.test")) load();`), 1],
])("judges a test where %s", async (_, files, count) => {
  expect(await lint(makeProject({ ...manifest(), ...testWith(), ...POOL, ...files }), { rule })).toHaveLength(count);
});

const BUN_MOCK = `mock.module("./pool.js", () => ({ pool: { query() {} } }));`;

// Bun 1.5 gave these verdicts. The suite does not install it.
it.each([
  ["no mock", "", "", {}, ["reachesDatabase"]],
  ["a spy that calls through", `spyOn(pool, "query");`, "", {}, ["reachesDatabase"]],
  ["a stub", `spyOn(pool, "query").mockReturnValue(1);`, "", {}, []],
  ["a mock after the import", BUN_MOCK, "", {}, []],
  ["a mock after an import that connects", BUN_MOCK, "pool.connect();", {}, ["importConnects"]],
  ["another file's mock", "", "", { "src/b.test.js": `import { mock } from "bun:test"; ${BUN_MOCK}` }, []],
])("judges a test under Bun with %s", async (_, before, atLoad, others, messageIds) => {
  const imports = `import { it, mock, spyOn } from "bun:test"; import { pool } from "./pool.js"; import { read } from "./store.js";`;
  const files = {
    ...manifest("bun test"),
    "src/pool.js": `import { Pool } from "pg"; export const pool = new Pool(); ${atLoad}`,
    ...store(`import { pool } from "./pool.js"; export const read = () => pool.query("table books");`),
    ...testWith(imports + before, "await read();"),
    ...others,
  };
  expect((await lint(makeProject(files), { rule })).map(({ messageId }) => messageId)).toEqual(messageIds);
});
