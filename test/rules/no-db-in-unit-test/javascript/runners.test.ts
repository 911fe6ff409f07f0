import { exec } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { promisify } from "node:util";
import { PGlite } from "@electric-sql/pglite";
import { PGLiteSocketServer } from "@electric-sql/pglite-socket";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import * as cases from "./cases.js";
import { AVA, JASMINE, PATHS, SERVERS } from "./paths.js";
import { lint } from "../../../support/lint.js";
import { dedent, makeProject, repository } from "../../../support/project.js";

const rule = "no-db-in-unit-test";
let database, server;

beforeAll(async () => {
  database = await PGlite.create();
  await database.exec("create table books (title text)");
  server = new PGLiteSocketServer({ db: database, host: "127.0.0.1", port: 0, maxConnections: 100 });
  await server.start();
});

afterAll(async () => {
  await server.stop();
  await database.close();
});

/** Runs the project's tests, which must pass, and gives the cases that sent something to the database. */
async function casesThatSend(root, command) {
  const log = path.join(root, "used.log");
  fs.writeFileSync(log, "");
  const PATH = [path.join(repository, "node_modules/.bin"), process.env.PATH].join(path.delimiter);
  const env = { PATH, LIBRARY_URL: `postgres://postgres@${server.getServerConn()}/postgres` };
  await promisify(exec)(command, { cwd: root, env }).catch(({ stdout, stderr }) => expect.fail(stdout + stderr));
  return new Set(fs.readFileSync(log, "utf8").split("\n").filter(Boolean));
}

function projectOf(entries, { command, type, extension = "js", files = {} }) {
  const texts = entries.flatMap(({ folder, code }) => {
    const { test, ...others } = typeof code === "string" ? { test: code } : code;
    const application = Object.entries(cases.APPLICATION).map(([name, text]) => [
      name,
      dedent(type === "module" ? cases.asModule(text) : text),
    ]);
    const own = [...application, ...Object.entries(others), [`desk.test.${extension}`, test]];
    return own.map(([name, text]) => [`src/${folder}/${name}`, text.replace("CASE", folder)]);
  });
  const manifest = JSON.stringify({ type, scripts: { test: command }, dependencies: { knex: "3" } });
  const root = makeProject({ "package.json": manifest, ...files, ...Object.fromEntries(texts) });
  fs.symlinkSync(path.join(repository, "node_modules"), path.join(root, "node_modules"));
  return root;
}

const VITEST = {
  command: "vitest run --globals --no-isolate --no-cache --pool threads --maxWorkers 1",
  type: "module",
};
const JEST = { command: "jest --runInBand" };
const NEST = {
  command: "tsc && mocha --exit 'out/**/*.test.js'",
  extension: "ts",
  files: {
    "tsconfig.json": JSON.stringify({
      compilerOptions: {
        module: "CommonJS",
        target: "ES2022",
        experimentalDecorators: true,
        emitDecoratorMetadata: true,
        allowJs: true,
        noCheck: true,
        noResolve: true,
        rootDir: "src",
        outDir: "out",
        types: [],
      },
      include: ["src"],
    }),
  },
};

describe.each([
  { runner: "Vitest", ...cases.VITEST, ...VITEST },
  {
    runner: "Vitest on when a mock applies, and on paths",
    reaches: { ...cases.VITEST_ORDER.reaches, ...PATHS.reaches },
    spares: { ...cases.VITEST_ORDER.spares, ...PATHS.spares },
    ...VITEST,
  },
  { runner: "Jasmine", ...JASMINE, command: "jasmine 'src/**/*.test.js'" },
  { runner: "Jest", ...cases.JEST, ...JEST },
  {
    runner: "Jest's ESM mode",
    ...cases.JEST_ESM,
    command: "NODE_OPTIONS=--experimental-vm-modules jest --runInBand",
    files: { "jest.config.json": '{ "transform": {} }' },
    type: "module",
  },
  { runner: "Mocha and Sinon", ...cases.MOCHA, command: "mocha --exit 'src/**/*.test.js'" },
  { runner: "node:test", ...cases.NODE_TEST, command: "node --experimental-test-module-mocks --test" },
  { runner: "tRPC", ...cases.TRPC, command: "node --test" },
  { runner: "Nest", ...cases.NEST_TESTING, ...NEST },
])("agrees with $runner", ({ reaches, spares, ...options }) => {
  const entries = [
    ...Object.entries(reaches).map(([name, code]) => ({ name, code, sends: true })),
    ...Object.entries(spares).map(([name, code]) => ({ name, code, sends: false })),
  ].map((entry, index) => ({ ...entry, folder: `case${index}` }));
  let senders, messages;

  beforeAll(async () => {
    const root = projectOf(entries, options);
    messages = await lint(root, { rule });
    senders = await casesThatSend(root, options.command);
  });

  it.each(entries)("$name: $sends", ({ folder, sends }) => {
    expect(senders.has(folder), "the runner").toBe(sends);
    expect(messages.some(({ file }) => file.startsWith(`src/${folder}/`))).toBe(sends);
  });
});

it.each([
  { tool: "Hono and Fastify", ...SERVERS, ...VITEST },
  { tool: "AVA", ...AVA, command: "ava" },
])("gives the verdicts of $tool", async ({ reaches, spares, ...options }) => {
  const entries = Object.entries({ ...reaches, ...spares }).map(([name, code], index) => ({
    name,
    code,
    folder: `case${index}`,
  }));
  const root = projectOf(entries, options);
  const messages = await lint(root, { rule });
  const reported = entries.filter(({ folder }) => messages.some(({ file }) => file.startsWith(`src/${folder}/`)));
  expect(reported.map(({ name }) => name)).toEqual(Object.keys(reaches));
});

it.each([
  { ...VITEST, codes: [cases.VITEST.reaches["nothing mocked"], cases.VITEST.reaches["an import that connects"]] },
  { ...JEST, codes: [cases.JEST.reaches["a callback test"], cases.JEST.reaches["a require that connects"]] },
])("suggests mocks that keep `$command` from the database", async ({ codes, ...options }) => {
  const root = projectOf(
    codes.map((code, index) => ({ code, folder: `case${index}` })),
    options,
  );
  const messages = await lint(root, { rule });
  expect(messages.map(({ messageId }) => messageId)).toEqual(["reachesDatabase", "importConnects"]);
  for (const { file, suggestions } of messages) {
    const { range, text } = suggestions[0].fix;
    const before = fs.readFileSync(path.join(root, file), "utf8");
    fs.writeFileSync(path.join(root, file), before.slice(0, range[0]) + text + before.slice(range[1]));
  }
  expect(await lint(root, { rule })).toEqual([]);
  expect(await casesThatSend(root, options.command)).toEqual(new Set());
});
