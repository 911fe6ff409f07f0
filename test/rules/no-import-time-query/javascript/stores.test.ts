/** Which uses of Redis and of hosted databases, at the top of a module, have someone to harm. */
import { expect, it } from "vitest";
import { lint } from "../../../support/lint.js";
import { makeProject } from "../../../support/project.js";

const manifest = (fields) => ({ "package.json": JSON.stringify({ type: "module", ...fields }) });
const server = (dependencies = {}) => ({
  ...manifest({ scripts: { start: "node server.js" }, dependencies }),
  "server.js": `import express from "express"; import { store } from "./store.js"; express().listen(store);`,
});
const next = (dependencies = {}) => ({
  ...manifest({ scripts: { build: "next build" }, dependencies: { next: "15", ...dependencies } }),
  "app/route.js": `import { store } from "../store.js"; export const GET = () => store;`,
});
const library = (more = {}) => manifest({ name: "@shelf/store", exports: "./store.js", ...more });

const redis = (value = "new Redis(process.env.REDIS_URL)") =>
  `import Redis from "ioredis"; export const store = ${value};`;
const QUEUE = `import { Queue, Worker } from "bullmq"; ${redis()} const connection = store;
  export const mail = new Queue("mail", { connection }); new Worker("mail", () => {}, { connection });
  mail.add("digest", {}, { repeat: { every: 1000 } });`;
const CLIENT = `import { createClient } from "redis"; export const store = createClient();`;
const streams = (options, from = "resumable-stream") =>
  `import { createResumableStreamContext } from "${from}"; export const store = createResumableStreamContext(${options});`;
const SUPABASE = `import { createClient } from "@supabase/supabase-js"; export const store = createClient(url, key);`;
const FIRESTORE = `import * as f from "firebase/firestore"; export const store = f.getFirestore();`;
const MONGOOSE = `import mongoose from "mongoose"; export const store = mongoose.model("Book", new mongoose.Schema({}));`;

it.each([
  ["a server's queues", server(), QUEUE, []],
  ["a server's sweep of old jobs", server(), `${QUEUE} mail.clean(5000, 100, "completed");`, []],
  ["a build's queues", next(), QUEUE, ["connection"]],
  ["a server's subscription", server(), `${redis()} store.subscribe("news");`, []],
  ["a server's trial of its client", server(), `${redis()} await store.set("foo", "bar"); await store.get("foo");`, []],
  ["a value from Redis", server(), `${redis()} export const motto = await store.get("motto");`, ["scriptQuery"]],
  ["a client that is kept in a global", next(), redis("globalThis.redis ?? new Redis()"), ["connection"]],
  ["a client that may not be configured", next(), redis("process.env.REDIS_URL ? new Redis() : null"), []],
  [
    "a client that must be configured",
    next(),
    `if (!process.env.REDIS_URL) throw new Error(); ${redis()}`,
    ["connection"],
  ],
  ["a client that is lazy in a build", next(), redis("new Redis({ lazyConnect: !!process.env.NEXT_PHASE })"), []],
  ["a build's resumable streams", next(), streams("{ waitUntil }"), ["connection"]],
  ["streams with one client", next(), streams("{ publisher }", "resumable-stream/ioredis"), ["connection"]],
  ["streams with both clients", next(), streams("{ publisher, subscriber }"), []],
  ["streams that may have clients", next(), streams("{ waitUntil, ...clients }"), []],
  ["a server's resumable streams", server(), streams("{ waitUntil }"), []],
  ["a client of redis 3", next({ redis: "^3.1.0" }), CLIENT, ["connection"]],
  ["a client of redis 4", next({ redis: "^4.6.0" }), CLIENT, []],
  ["a package that is not released", library(), redis(), []],
  ["a package that is released", library({ files: ["store.js"] }), redis(), ["connection"]],
  ["a trial of Supabase", server(), `${SUPABASE} store.from("books").select("count").then(console.log);`, []],
  [
    "rows from Supabase",
    server(),
    `${SUPABASE} export const rows = await store.from("books").select();`,
    ["scriptQuery"],
  ],
  ["a trial of Firestore", server(), `${FIRESTORE} f.getDocFromServer(f.doc(store, "test", "connection"));`, []],
  [
    "a document from Firestore",
    server(),
    `${FIRESTORE} export const a = await f.getDoc(f.doc(store, "tests", "a"));`,
    ["scriptQuery"],
  ],
  ["a server's change stream", server(), `${MONGOOSE} store.watch().on("change", console.log);`, []],
  ["a build's change stream", next(), `${MONGOOSE} store.watch().on("change", console.log);`, ["scriptQuery"]],
])("judges %s", async (_, files, text, messageIds) => {
  const messages = await lint(makeProject({ ...files, "store.js": text }), { rule: "no-import-time-query" });
  expect(messages.map(({ messageId }) => messageId)).toEqual(messageIds);
});
