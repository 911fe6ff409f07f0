import fs from "node:fs";
import path from "node:path";
import { describe, expect, it } from "vitest";
import { lint } from "../../../support/lint.js";
import { makeProject, repository, run } from "../../../support/project.js";

const manifest = (fields) => ({ "package.json": JSON.stringify({ type: "module", ...fields }) });
const summary = (messages) => messages.map(({ file, line, messageId }) => `${file}:${line} ${messageId}`);
const found = async (files, settings = {}) => summary(await lint(makeProject(files), { settings }));

const OPEN = 'import pg from "pg";\nexport const pool = new pg.Pool({ host: "127.0.0.1", port: 1 });\n';
const CONNECTING = { "src/db.js": `${OPEN}await pool.connect();\n` };
const FINES = { "src/fines.js": 'import "./db.js";\nexport const fine = (days) => days * 2;\n' };
const SERVER = { "src/server.js": 'import { fine } from "./fines.js";\nconsole.log(fine(1));\n' };
const APPLICATION = { ...CONNECTING, ...FINES, ...SERVER, ...manifest({ scripts: { start: "node src/server.js" } }) };
const unitTest = 'import test from "node:test";\nimport { fine } from "./fines.js";\ntest("a fine", () => fine(1));\n';
const TESTED = manifest({ scripts: { start: "node src/server.js", test: "node --test src/*.test.js" } });

describe("a bare connection", () => {
  it("is no error where only the program loads it, except to the strict config", async () => {
    expect(await found(APPLICATION)).toEqual([]);
    expect(await found(APPLICATION, { strict: true })).toEqual(["src/db.js:3 connection"]);
  });

  it("is one error for all the unit tests that fail on it, and connecting on first use cures them", async () => {
    const files = { ...APPLICATION, ...TESTED, "src/a.test.js": unitTest, "src/b.test.js": unitTest };
    const cured = { ...files, "src/db.js": `${OPEN}export const connect = () => pool.connect();\n` };
    const [before, after] = [files, cured].map((each) => makeProject(each));
    for (const root of [before, after]) fs.symlinkSync(`${repository}/node_modules`, path.join(root, "node_modules"));

    expect(run(before, "node --test src/*.test.js").output).toContain("ECONNREFUSED");
    expect((await lint(before)).map(({ file, message }) => [file, message])).toEqual([
      [
        "src/db.js",
        "Importing this module connects to the database: pool.connect(), and the test src/a.test.js, among others, loads it. Move the connection into a function that runs on first use.",
      ],
    ]);
    expect(run(after, "node --test src/*.test.js").status).toBe(0);
    expect(await lint(after)).toEqual([]);
  });

  it.each([
    [
      "`next build` loads it through app/page.js",
      {
        "app/page.js": 'export { fine as default } from "../src/fines.js";',
        ...manifest({ dependencies: { next: "15" } }),
      },
    ],
    [
      "`next build` loads it through app/templates/page.js",
      {
        "app/templates/page.js": 'export { fine as default } from "../../src/fines.js";',
        ...manifest({ dependencies: { next: "15" } }),
      },
    ],
    ["whoever imports fines loads it", manifest({ name: "fines", exports: "./src/fines.js" })],
  ])("names its witness: %s", async (witness, files) => {
    const messages = await lint(makeProject({ ...CONNECTING, ...FINES, ...files }));
    expect(messages.map(({ message }) => message)).toEqual([
      `Importing this module connects to the database: pool.connect(), and ${witness}. Move the connection into a function that runs on first use.`,
    ]);
  });

  it.each([
    ["a private package", manifest({ name: "fines", private: true, exports: "./src/fines.js" })],
    ["an integration test", { ...TESTED, "src/fines.integration.test.js": unitTest }],
    [
      "a page that loads it only when it is asked for",
      {
        "app/page.js": 'export default () => import("../src/fines.js");',
        ...manifest({ dependencies: { next: "15" } }),
      },
    ],
    [
      "a build that only compiles",
      {
        "app/page.js": 'export { fine as default } from "../src/fines.js";',
        ...manifest({
          dependencies: { next: "15" },
          scripts: { build: "next build --experimental-build-mode compile" },
        }),
      },
    ],
  ])("has no witness in %s", async (_, files) => {
    expect(await found({ ...CONNECTING, ...FINES, ...files })).toEqual([]);
  });

  it.each([
    ['pool.query("SELECT NOW()")', []],
    ['pool.query("select 1 + 1 as result;")', []],
    ['pool.query("SET search_path TO library")', []],
    ['pool.query("select 1 from loans")', ["src/db.js:3 scriptQuery"]],
    ['pool.query("SET search_path TO library; delete from loans")', ["src/db.js:3 scriptQuery"]],
  ])("may end with %s", async (code, expected) => {
    expect(await found({ ...APPLICATION, "src/db.js": `${OPEN}${code};\n` })).toEqual(expected);
  });

  it.each([
    ['return pool.query("select version()");', ["src/fines.js:2 scriptQuery"]],
    ['await pool.query("select version()");', []],
  ])("is a query if another module exports its rows: %s", async (code, expected) => {
    const files = {
      "src/db.js": `${OPEN}export async function ask() { ${code} }\n`,
      "src/fines.js": 'import { ask } from "./db.js";\nexport const fine = await ask();\n',
    };
    expect(await found({ ...APPLICATION, ...files })).toEqual(expected);
  });

  it("is an error in SvelteKit's hooks, even if they export nothing", async () => {
    const kit = manifest({ devDependencies: { "@sveltejs/kit": "2" } });
    const hooks = { "src/hooks.server.js": `${OPEN.replace("export ", "")}await pool.connect();\n` };
    expect(await found({ ...kit, ...hooks })).toEqual(["src/hooks.server.js:3 connection"]);
  });
});

describe("a program's start-up", () => {
  const START = {
    "src/db.js": OPEN,
    "src/boot.js":
      'import { pool } from "./db.js";\nawait pool.query("delete from locks");\nexport const version = 1;\n',
    ...manifest({ scripts: { start: "node src/boot.js", test: "node --test" } }),
  };

  it.each([
    ["a launcher", { "dev.js": 'process.env.DEBUG = "1";\nawait import("./src/boot.js");\n' }, []],
    ["a host's shim", { "api/index.js": 'export { default } from "../src/boot.js";\n' }, []],
    ["its own test", { "src/boot.test.js": 'import { version } from "./boot.js";\nconsole.log(version);\n' }, []],
    [
      "a module that wants one of its names",
      { "src/about.js": 'import { version } from "./boot.js";\nexport const about = () => version;\n' },
      ["src/boot.js:2 scriptQuery"],
    ],
  ])("under %s", async (_, files, expected) => {
    expect(await found({ ...START, ...files })).toEqual(expected);
  });
});

it("counts setting a database up as one finding, and each exported value as another", async () => {
  const root = makeProject({
    "db.js": `
      import Database from "better-sqlite3";
      export const db = new Database("library.db");
      db.pragma("journal_mode = WAL");
      db.exec("create table if not exists books (id)");
      const columns = db.prepare("select * from pragma_table_info('books')").all();
      if (columns.length < 2) db.exec("alter table books add title");
      export const size = db.prepare("select count(*) from books").get();
    `,
    ...manifest({}),
  });
  const messages = await lint(root);
  expect(messages.map(({ line, message }) => `${line}: ${message}`)).toEqual([
    "4: Importing this module queries the database, even in a test or a build: db.exec(…). Move the query and 3 more statements into a function that runs on first use.",
    "7: Importing this module queries the database, even in a test or a build: db.prepare(…).get(). Move the query into a function that runs on first use.",
  ]);
});

it.each([
  ["", []],
  ['it("counts", () => rows);\n', ["checks/loans.test.js:3 queryInTestFile"]],
])("takes a file that no runner collects for a test only if it declares one: %j", async (test, expected) => {
  const text = `${OPEN.replace("export ", "")}const rows = await pool.query("select * from loans");\n${test}`;
  expect(await found({ ...manifest({}), "checks/loans.test.js": text })).toEqual(expected);
});

describe("tables that are prepared at load", () => {
  const TABLES = { "src/db.js": `${OPEN}await pool.query("create table if not exists loans (id int)");\n` };
  const serving = (framework) => ({ "src/server.js": `import "${framework}";\n${SERVER["src/server.js"]}` });
  const SERVICE = { ...APPLICATION, ...TABLES, ...serving("express") };

  it.each(["express", "discord.js", "electron"])("are left to the strict config in a program of %s", async (name) => {
    const files = { ...SERVICE, ...serving(name) };
    expect(await found(files)).toEqual([]);
    expect(await found(files, { strict: true })).toEqual(["src/db.js:3 scriptQuery"]);
  });

  it.each([
    'const sql = "create table loans (id int)";\nawait pool.query(sql);',
    'const send = (text) => pool.query(text);\nsend("alter table loans add due date");',
    'import fs from "node:fs";\nawait pool.query(fs.readFileSync("tables.sql", "utf8"));',
  ])("may be written as %s", async (code) => {
    expect(await found({ ...SERVICE, "src/db.js": `${OPEN}${code}\n` })).toEqual([]);
  });

  it("are like the rows that a part without exports adds, or a file that is run by hand", async () => {
    const job =
      'import { pool } from "./db.js";\nconst add = () => pool.query("insert into users default values");\nadd();\n';
    const files = {
      ...manifest({ scripts: { start: "node src/server.js" }, dependencies: { express: "5" } }),
      "src/server.js": 'import "express";\nimport "./admin.js";\nimport "./users.js";\n',
      "src/db.js": OPEN,
      "src/admin.js": job,
      "src/by-hand.js": `${job}export { add };\n`,
      "src/users.js": `${job}export { add };\n`,
    };
    expect(await found(files)).toEqual(["src/users.js:3 scriptQuery"]);
  });

  it.each([
    ['import load from "auto-load";\nload("src/models");', []],
    ['for (const name of fs.readdirSync("src/models")) await import(path.resolve("src/models", name));', []],
    ['for (const name of fs.readdirSync("src/models")) console.log(name);', ["src/models/loan.js:3 scriptQuery"]],
  ])("follow the loader of a folder: %s", async (code, expected) => {
    const files = {
      "src/models/loan.js": TABLES["src/db.js"],
      "src/server.js": `import "express";\nimport fs from "node:fs";\nimport path from "node:path";\n${code}\n`,
    };
    expect(await found({ ...files, ...TESTED })).toEqual(expected);
  });

  it.each([
    ["unit tests load them", { ...TESTED, "src/a.test.js": unitTest, "src/b.test.js": unitTest }, 3],
    [
      "a build loads them",
      {
        "app/page.js": 'export { fine as default } from "../src/fines.js";',
        ...manifest({ dependencies: { next: "15" } }),
      },
      3,
    ],
    ["no service is known to own them", SERVER, 3],
    [
      "rows are exported too",
      { "src/db.js": `${TABLES["src/db.js"]}export const loans = pool.query("table loans");\n` },
      4,
    ],
  ])("leave an error where %s", async (_, files, line) => {
    expect(await found({ ...SERVICE, ...files })).toEqual([`src/db.js:${line} scriptQuery`]);
  });
});

describe("a file that exports a function and calls it", () => {
  const job = (end, call = "purge();") =>
    `${OPEN}export async function purge() {\n  await pool.query("delete from loans");\n  ${end}\n}\n${call}\n`;

  it.each([
    [job("await pool.end();"), []],
    [job("process.exit(0);"), []],
    [job("", "purge().catch(() => process.exit(1));"), []],
    [job(""), ["purge.js:7 scriptQuery"]],
    [job('process.on("SIGTERM", () => pool.end());'), ["purge.js:7 scriptQuery"]],
  ])("is a program if it then ends: %#", async (text, expected) => {
    expect(await found({ "purge.js": text, ...manifest({}) })).toEqual(expected);
  });

  it.each(["src/migrations/2024_purge.js", "migrate-loans.js"])("is a program at %s", async (file) => {
    expect(await found({ [file]: job(""), ...manifest({}) })).toEqual([]);
  });

  it("is a module once something imports it", async () => {
    const files = { "purge.js": job("await pool.end();"), "admin.js": 'export { purge } from "./purge.js";\n' };
    expect(await found({ ...files, ...manifest({}) })).toEqual(["purge.js:7 scriptQuery"]);
  });
});

it("passes over a copy that was put aside, unless it is in use or has no original", async () => {
  const querying = `${OPEN}export const rates = pool.query("table rates");\n`;
  const names = ["src/db.backup.js", "src/db copy 2.js", "src_old/db.js", "src/db-old.js", "src/rates-old.js"];
  const files = {
    ...Object.fromEntries(names.map((name) => [name, querying])),
    "src/db.js": OPEN,
    "src/fees.js": 'export { rates } from "./db-old.js";\n',
  };
  expect((await found({ ...files, ...manifest({}) })).sort()).toEqual([
    "src/db-old.js:3 scriptQuery",
    "src/rates-old.js:3 scriptQuery",
  ]);
});

it.each([
  ['const app = new Hono<Env>().basePath("/");\napp.route("/loans", loans);', []],
  ["const app = Fastify<Server>();", []],
  ["const app = Hapi.server({});", []],
  ['const app = new Hono();\napp.get("/", list);', ["src/web.ts:3 scriptQuery"]],
])("tells an application from a router: %j", async (text, expected) => {
  const web = `${OPEN}const rates = await pool.query("select * from rates");\n${text}\nexport default app;\n`;
  expect(await found({ ...manifest({}), "src/web.ts": web })).toEqual(expected);
});

it.each([
  ["bin/fill.js", []],
  ["lib/fill.js", ["lib/fill.js:3 scriptQuery"]],
])("knows a command that a launcher loads by its folder, and by its lack of exports: %s", async (file, expected) => {
  const files = {
    ...manifest({ bin: "./cli.js" }),
    "cli.js": `if (process.argv[2] === "fill") await import("./${file}");\n`,
    [file]: `${OPEN.replace("export ", "")}console.log(await pool.query("select * from loans"));\n`,
  };
  expect(await found(files)).toEqual(expected);
});

it.each([
  ["(isUp ? describe : describe.skip)", []],
  ["describe", ["loans.test.js:3 queryInTestFile"]],
])("lets a test file try the database, if the result decides whether %s runs", async (suite, expected) => {
  const probe = 'const isUp = await pool.query("select * from loans").catch(() => false);';
  const text = `${OPEN}${probe}\n${suite}("loans", () => it("counts", () => {}));\n`;
  expect(await found({ ...manifest({ scripts: { test: "vitest run" } }), "loans.test.js": text })).toEqual(expected);
});

it("takes an application among the routers for a module", async () => {
  const text = `${OPEN}const rates = await pool.query("select * from rates");\nconst app = new Koa();\nexport default app;\n`;
  const files = { ...manifest({}), "src/web.js": text, "src/routes/rates.js": text };
  expect(await found(files)).toEqual(["src/routes/rates.js:3 scriptQuery"]);
});

it("takes a program for one though a wildcard export covers it", async () => {
  const text = `${OPEN.replace("export ", "")}console.log(await pool.query("select * from loans"));\n`;
  expect(await found({ ...manifest({ name: "loans", exports: { "./*": "./*" } }), "report.js": text })).toEqual([]);
});
