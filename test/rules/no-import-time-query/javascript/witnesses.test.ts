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
        "Importing this module connects to the database: pool.connect(). The test src/a.test.js, among others, loads it, and then needs the real database. Connect on first use, inside a function.",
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
    ["Whoever imports fines loads it", manifest({ name: "fines", exports: "./src/fines.js" })],
  ])("names its witness: %s", async (witness, files) => {
    const messages = await lint(makeProject({ ...CONNECTING, ...FINES, ...files }));
    expect(messages.map(({ message }) => message)).toEqual([
      `Importing this module connects to the database: pool.connect(). ${witness}, and then needs the real database. Connect on first use, inside a function.`,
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
  expect(messages.map(({ line, message }) => `${line}: ${message.split(". ")[0]}`)).toEqual([
    "4: Importing this module queries the database: db.exec(…), and in 3 more statements",
    "7: Importing this module queries the database: db.prepare(…).get()",
  ]);
});

it.each([
  ["", []],
  ['it("counts", () => rows);\n', ["checks/loans.test.js:3 queryInTestFile"]],
])("takes a file that no runner collects for a test only if it declares one: %j", async (test, expected) => {
  const text = `${OPEN.replace("export ", "")}const rows = await pool.query("select * from loans");\n${test}`;
  expect(await found({ ...manifest({}), "checks/loans.test.js": text })).toEqual(expected);
});
