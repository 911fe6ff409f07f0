// Imports each module with a loopback port of its own, which speaks just enough RESP, HTTP and MongoDB's protocol, and prints
// what arrived on each port: "query" if it named `books`, "connection" for anything else, or "nothing".
import { Buffer } from "node:buffer";
import { once } from "node:events";
import net from "node:net";
import path from "node:path";
import process from "node:process";
import { setTimeout } from "node:timers/promises";
import { pathToFileURL } from "node:url";
import mongoose from "mongoose";

const host = "127.0.0.1";
const observed = {};
const ports = new Set();
let traffic = 0;

// A case that forgets its address must fail, and not reach a server that happens to run on this machine.
const connect = net.Socket.prototype.connect;
net.Socket.prototype.connect = function (...args) {
  const [target, named] = args.flat();
  const [port, address] = typeof target === "object" ? [target.port, target.host] : [target, named];
  if (address !== host || !ports.has(Number(port))) process.exit(2);
  return connect.apply(this, args);
};

const INFO = "redis_version:7.4.0\r\nmaxmemory_policy:noeviction\r\nloading:0\r\n";
const REDIS_REPLIES = {
  hello: "%1\r\n+proto\r\n:3\r\n",
  info: `$${INFO.length}\r\n${INFO}\r\n`,
  scan: "*2\r\n$1\r\n0\r\n*0\r\n",
  exec: "*0\r\n",
};
/** Left waiting, so that a worker does not spin. */
const UNANSWERED = /^(eval|bzpop|brpop|xread|subscribe)/;

function answerRedis(bytes) {
  const commands = [...bytes.toString().matchAll(/\*\d+\r\n\$\d+\r\n(\w+)/g)].map(([, name]) => name.toLowerCase());
  return commands.map((name) => (UNANSWERED.test(name) ? "" : (REDIS_REPLIES[name] ?? "+OK\r\n"))).join("");
}

function answerMongo(bytes) {
  const isLegacy = bytes.readInt32LE(12) === 2004;
  const body = mongoose.mongo.BSON.serialize({
    ...{ ok: 1, n: 1, ismaster: true, isWritablePrimary: true, minWireVersion: 0, maxWireVersion: 21 },
    ...{ maxBsonObjectSize: 2 ** 24, maxMessageSizeBytes: 2 ** 25, maxWriteBatchSize: 1000 },
    cursor: { id: mongoose.mongo.Long.ZERO, ns: "shelf.rows", firstBatch: [] },
  });
  const header = Buffer.alloc(isLegacy ? 36 : 21);
  header.writeInt32LE(header.length + body.length, 0);
  header.writeInt32LE(bytes.readInt32LE(4), 8);
  header.writeInt32LE(isLegacy ? 1 : 2013, 12);
  if (isLegacy) header.writeInt32LE(1, 32);
  return Buffer.concat([header, body]);
}

function answererFor(first) {
  if (first.toString("latin1", 0, 1) === "*" && first.readInt32LE(0) !== first.length) return answerRedis;
  if (!/^[A-Z]+ \//.test(first.toString())) return answerMongo;
  return (bytes) => (/^[A-Z]+ \//.test(bytes.toString()) ? "HTTP/1.1 400 No\r\nContent-Length: 2\r\n\r\n{}" : "");
}

async function listenFor(file) {
  observed[file] = "nothing";
  const server = net.createServer((client) => {
    let answer;
    traffic++;
    if (observed[file] === "nothing") observed[file] = "connection";
    client.on("error", () => undefined);
    client.on("data", (bytes) => {
      traffic++;
      if (bytes.includes("books")) observed[file] = "query";
      client.write((answer ??= answererFor(bytes))(bytes));
    });
  });
  await once(server.listen(0, host), "listening");
  ports.add(server.address().port);
  return server.address().port;
}

async function untilQuiet(turns) {
  for (let quiet = 0; quiet < turns; quiet++) {
    const before = traffic;
    await setTimeout(10);
    if (traffic !== before) quiet = 0;
  }
}

// The stubs' answers make no sense to most callers.
process.on("unhandledRejection", () => undefined);
for (const file of process.argv.slice(2)) {
  const address = `${host}:${await listenFor(file)}`;
  Object.assign(process.env, {
    REDIS_URL: `redis://${address}`,
    DATABASE_URL: `mongodb://${address}/shelf`,
    SERVICE_URL: `http://${address}`,
  });
  await import(pathToFileURL(path.resolve(file)).href);
  await untilQuiet(4);
  // Mongoose keeps one default connection, and its models, for the whole process.
  await mongoose.disconnect();
  mongoose.deleteModel(/./);
  Object.assign(mongoose.connection, { client: undefined, db: undefined, _closeCalled: false, _hasOpened: false });
}
await untilQuiet(50);
process.stdout.write(JSON.stringify(observed), () => process.exit(0));
