/** What shows that a test, or an importer, has no use for the database that it gets. */
import { expect, it } from "vitest";
import { lint } from "../../../support/lint.js";
import { makeProject } from "../../../support/project.js";

const manifest = (scripts, more = {}) => ({ "package.json": JSON.stringify({ scripts, ...more }) });
const test = (before = "", body = "await read();") => `${before}\nit("reads", async () => { ${body} });`;
const READS = `import { read } from "./store";`;
const PROJECT = {
  ...manifest({ test: "vitest run" }),
  "src/store.js": `import { Pool } from "pg";\nconst pool = new Pool();\nexport const read = () => pool.query("table books");`,
};
const TEST = { "src/a.test.js": test(READS) };
const REDIS = { "src/store.js": `import Redis from "ioredis";\nexport const read = () => new Redis().get("books");` };
const setting = (name, address) => ({
  "vitest.config.js": `export default { test: { env: { ${name}: "${address}" } } };`,
});
const LOCAL = setting("DATABASE_URL", "postgres://localhost/test");
const job = (name, command, more = "") => `  ${name}:\n${more}    steps:\n      - run: ${command}\n`;
const ci = (...jobs) => ({ ".github/workflows/ci.yml": `jobs:\n${jobs.join("")}` });
const service = (image) => `    services:\n      main:\n        image: ${image}\n`;
const BARE = job("unit", "npm test");
const gulp = (options) => ({
  ...manifest({ test: "gulp test" }),
  "gulpfile.js": `const mocha = require("gulp-mocha");\ngulp.task("test", () => gulp.src("src/*.test.js").pipe(mocha(${options})));`,
});
const DIALS = test(`import Redis from "ioredis";`, "new Redis();");

const application = (mock) => ({
  ...manifest({ test: "jest", start: "node app.js" }),
  "models/book.js": `module.exports = require("mongoose").model("Book", {});`,
  "app.js": `const mongoose = require("mongoose");\nconst app = require("express")();\nrequire("./models/book");\nmongoose.connect(process.env.URI);\nmodule.exports = app;`,
  "app.test.js": test(`${mock}const app = require("./app");`, ""),
});
const SCRIPT = `import { read } from "../src/store";\nexport const ROLES = [];\nasync function main() { await read(); }\nmain().catch(() => process.exit(1));`;
const script = (line) => ({
  ...manifest({ test: "vitest run", fill: "node scripts/fill.js" }),
  "scripts/fill.js": SCRIPT,
  "src/a.test.js": test(line, "expect(ROLES).toEqual([]);"),
});
const seed = (importer) => ({
  ...manifest({}, { prisma: { seed: "node prisma/seed.js" } }),
  "prisma/seed.js": SCRIPT,
  [importer]: `import { ROLES } from "../prisma/seed";\nexport const first = ROLES[0];`,
});
const folder = (use) => ({
  "fill/large.js": SCRIPT,
  "run.js": `for (const name of fs.readdirSync(path.join(__dirname, "fill"))) {\n${use}\n}`,
});
const LOAD = `require(path.join(__dirname, "fill", name))`;
const route = (code) => ({
  ...manifest({ build: "next build" }, { dependencies: { next: "15" } }),
  "app/robots.js": `import Redis from "ioredis"; import { Queue } from "bullmq"; import { config } from "settings";\nexport default ${code};`,
});
const express = (assertion) => ({
  "src/app.js": `import express from "express"; import { body } from "checks"; import limit from "express-rate-limit"; ${READS}
    export const app = express().use(limit()).use(express.static("public")).get("/api/books", body(), () => read());`,
  "src/a.test.js": test(
    `import request from "supertest"; import { app } from "./app";`,
    `await request(app).get("/api/books")${assertion};`,
  ),
});

const SWITCHED = {
  ...TEST,
  "src/store.js": PROJECT["src/store.js"].replace("() =>", `() => process.env.OFFLINE === "1" ? [] :`),
};

const IN_TEST = ["src/a.test.js reachesDatabase"];

it.each([
  ["a local address that no job serves", { ...TEST, ...LOCAL, ...ci(BARE, job("image", "docker build .")) }, IN_TEST],
  ["one that the job serves", { ...TEST, ...LOCAL, ...ci(job("unit", "npm test", service("postgres"))) }, []],
  ["one whose tests CI does not run", { ...TEST, ...LOCAL, ...ci(job("unit", "cd web && npm test")) }, []],
  ["a remote address", { ...TEST, ...setting("DATABASE_URL", "postgres://db.example/test"), ...ci(BARE) }, []],
  ["a made-up address", { ...TEST, ...setting("DATABASE_URL", "postgres://dummy@db/test") }, IN_TEST],
  ["Redis in another job", { ...TEST, ...REDIS, ...ci(BARE, job("e2e", "npm run e2e", service("redis"))) }, IN_TEST],
  [
    "Redis's address, unserved",
    { ...TEST, ...REDIS, ...setting("REDIS_URL", "redis://localhost"), ...ci(BARE) },
    IN_TEST,
  ],
  ["a mock of the queues alone", { ...REDIS, "src/a.test.js": test(`${READS} vi.mock("bullmq");`) }, IN_TEST],
  ["a unit test that only dials", { "src/unit.test.js": DIALS }, ["src/unit.test.js reachesDatabase"]],
  ["another test that does", { "src/a.test.js": DIALS }, []],
  ["a switch that nothing sets", SWITCHED, IN_TEST],
  ["one that an env file may set", { ...SWITCHED, ".env.example": "OFFLINE=1" }, []],
  ["one that a config sets", { ...SWITCHED, ...setting("OFFLINE", "1") }, []],
  ["Mocha under gulp", { ...TEST, ...gulp("") }, IN_TEST],
  ["the same with a set-up", { ...TEST, ...gulp(`{ require: ["./prepare"] }`) }, []],
  ["a success behind unknown middleware", express(".expect(200)"), IN_TEST],
  ["any answer behind it", express(""), []],
  [
    "an application whose test mocks the models",
    application(`jest.mock("./models/book");`),
    ["app.js connection", "app.test.js importConnects"],
  ],
  ["one whose test does not", application(""), []],
  [
    "a script that a test takes a name from",
    script(`import { ROLES } from "../scripts/fill";`),
    ["scripts/fill.js scriptQuery", "src/a.test.js importConnects"],
  ],
  ["one that a test runs", script(`import "../scripts/fill";`), []],
  ["a seed that the application takes a name from", seed("src/roles.js"), ["prisma/seed.js scriptQuery"]],
  ["one that another seed does", seed("prisma/seed-more.js"), []],
  [
    "a script in a folder that is loaded for its exports",
    folder(`const part = ${LOAD};\npart.fill?.();`),
    ["fill/large.js scriptQuery"],
  ],
  ["one in a folder that is loaded to be run", folder(`${LOAD};`), []],
  [
    "Redis on a build's server",
    route(`typeof window === "undefined" ? new Redis() : null`),
    ["app/robots.js connection"],
  ],
  [
    "a queue with unknown options in a build",
    route(`new Queue("mail", { connection: config.redis })`),
    ["app/robots.js connection"],
  ],
])("judges %s", async (_, files, expected) => {
  const messages = await lint(makeProject({ ...PROJECT, ...files }));
  const own = messages.filter(({ ruleId }) => /no-db-in|import-time/.test(ruleId ?? ""));
  expect(own.map(({ file, messageId }) => `${file} ${messageId}`).sort()).toEqual(expected);
});
