/** Cases on which path a test takes, by its values, its assertions or a server's routes. See `cases.ts`. */

const DESK = `import { count } from "./shelf.js";\n`;
/** Always false, though no analysis can tell. */
const NO = "process.env.NO_SUCH_VARIABLE";
const around = (subject: string, body: string, title = "works") => ({
  "subject.js": DESK + subject,
  test: `import * as subject from "./subject.js";\nit("${title}", async () => { const mail = vi.fn(); ${body} });`,
});
const running = (code: string, body: string, title?: string) =>
  around(`export async function run(given) { ${code} }`, body, title);

const SAVES = `if ((await given.json()).action === "save") await count();`;
const posting = (action: string) =>
  `await subject.run(new Request("http://desk/", { method: "POST", body: JSON.stringify({ action: "${action}" }) }));`;
const BY_QUERY = `if (new URL(given.url).searchParams.get("id")) await count();`;
const CACHED = `const cache = new Map();
  export async function run(id) { if (cache.has(id)) return; await count(); }
  export const prime = (id) => cache.set(id, 1);`;

export const PATHS = {
  reaches: {
    "a branch that an asserted call shows": running(
      `if (${NO}) return; await count(); given();`,
      "await subject.run(mail); expect(mail).toHaveBeenCalledTimes(1);",
    ),
    "a happy path behind a refusal": running(
      `if (${NO}) return { error: "Bad" }; return { books: await count() };`,
      "expect(await subject.run()).toEqual({ books: 0 });",
    ),
    "a request's body": running(SAVES, posting("save")),
    "a request's query": running(BY_QUERY, `await subject.run(new Request("http://desk/?id=1"));`),
    "small values": running(
      `if (!given.find((it) => it.length > 3) || new Set(given).size === 0) return; for (const pair of new Map([[1, 2]])) await count();`,
      `await subject.run(["a", "Emma"]);`,
    ),
    "an empty cache": around(CACHED, "await subject.run(1);"),
    "an import after fetch is replaced": {
      test: `it("works", async () => { vi.stubGlobal("fetch", vi.fn()); await (await import("./shelf.js")).count(); vi.unstubAllGlobals(); });`,
    },
  },
  spares: {
    "an asserted call that either branch makes": running(
      `if (${NO}) { await count(); given(); } else given();`,
      "await subject.run(mail); expect(mail).toHaveBeenCalled();",
    ),
    "a call that is asserted not to be made": running(
      `if (${NO}) { await count(); given(); }`,
      "await subject.run(mail); expect(mail).not.toBeCalledWith(); expect(mail).toHaveBeenCalledTimes(0);",
    ),
    "a test of the refusal": running(
      `if (!${NO}) return { error: "Bad" }; return count();`,
      "expect(Object.keys(await subject.run())).toHaveLength(1);",
      "needs a valid title",
    ),
    "another body": running(SAVES, posting("list")),
    "no query": running(BY_QUERY, `await subject.run(new Request("http://desk/"));`),
    "a primed cache": around(CACHED, "subject.prime(1); await subject.run(1);"),
  },
};

const HONO = `import { Hono } from "hono"; import { cors } from "hono/cors";
  const books = new Hono().get("/hours", (c) => c.text("9")).get("/:id", async (c) => c.json(c.req.param("id") === "none" || (await count())));
  export const app = new Hono().basePath("/api").use(cors()).use("/closed/*", (c) => c.text("No", 403));
  app.route("/books", books).route("/closed", books);`;
const FASTIFY = `import Fastify from "fastify";
  async function books(app) { app.get("/:id", {}, () => count()); app.get("/hours", async () => 9); }
  async function closed(app) { app.addHook("preHandler", async (request, reply) => reply.code(403).send()); app.register(books); }
  export const app = Fastify().register(books, { prefix: "/books" }).register(closed, { prefix: "/closed" });`;
const hono = (path: string) => around(HONO, `await subject.app.request("${path}");`);
const fastify = (url: string) => around(FASTIFY, `await subject.app.inject({ url: "${url}" });`);

/** The suite does not install these servers. Hono 4.13 and Fastify 5.12 gave the verdicts. */
export const SERVERS = {
  reaches: { "Hono's route": hono("/api/books/7"), "Fastify's route": fastify("/books/7") },
  spares: {
    "Hono's earlier route": hono("/api/books/hours"),
    "Hono's parameter": hono("/api/books/none"),
    "Hono's middleware": hono("/api/closed/7"),
    "Hono's base path": hono("/books/7"),
    "Fastify's fixed route": fastify("/books/hours"),
    "Fastify's hook": fastify("/closed/7"),
    "Fastify's plugin before any request": around(
      `import Fastify from "fastify"; export const app = Fastify().register(async () => { await count(); });`,
      "subject.app;",
    ),
  },
};

const REQUIRES = `const shelf = require("./shelf.js");\nconst desk = require("./desk.js");\n`;
const spec = (before: string) =>
  `${REQUIRES}describe("CASE", () => { it("works", async () => { ${before}; await desk.summary(); }); });`;

export const JASMINE = {
  reaches: { "no spy": spec(""), "a spy that calls through": spec(`spyOn(shelf, "count").and.callThrough()`) },
  spares: {
    "a bare spy": spec(`spyOn(shelf, "count")`),
    "a spy with a result": spec(`spyOn(shelf, "count").and.resolveTo(1)`),
    "a spec that skips itself": spec(`if (!${NO}) pending()`),
  },
};

const ava = (code: string) => `const test = require("ava");\n${REQUIRES}${code}`;

/** The suite does not install AVA. Version 6.4 gave the verdicts. */
export const AVA = {
  reaches: {
    "a context": ava(
      `test.before((t) => { t.context.run = desk.summary; }); test.serial("works", (t) => t.notThrowsAsync(t.context.run));`,
    ),
  },
  spares: {
    "a stub in a hook": ava(
      `test.beforeEach(() => { shelf.count = () => 1; }); test("works", (t) => t.notThrowsAsync(desk.summary));`,
    ),
    "a skipped test": ava(`test.skip("works", () => desk.summary()); test("passes", (t) => t.pass());`),
  },
};
