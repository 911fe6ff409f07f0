// Imports each module with a loopback port of its own in front of one PGlite, and prints what arrived on each port:
// "query" if it named the table `books`, "connection" for anything else, or "nothing".
import { once } from "node:events";
import net from "node:net";
import path from "node:path";
import process from "node:process";
import { setTimeout } from "node:timers/promises";
import { pathToFileURL } from "node:url";
import { PGlite } from "@electric-sql/pglite";
import { PGLiteSocketServer } from "@electric-sql/pglite-socket";

const host = "127.0.0.1";
const db = await PGlite.create();
await db.exec("create table books (id serial primary key, title text)");
const server = new PGLiteSocketServer({ db, host, port: 0, maxConnections: 500 });
await server.start();
const upstreamPort = Number(server.getServerConn().split(":").at(-1));

const observed = {};
let traffic = 0;

async function listenFor(file) {
  observed[file] = "nothing";
  const proxy = net.createServer((client) => {
    traffic++;
    if (observed[file] === "nothing") observed[file] = "connection";
    client.on("data", (bytes) => {
      traffic++;
      if (bytes.includes("books")) observed[file] = "query";
    });
    client.pipe(net.connect(upstreamPort, host)).pipe(client);
  });
  await once(proxy.listen(0, host), "listening");
  return proxy.address().port;
}

async function untilQuiet(turns) {
  for (let quiet = 0; quiet < turns; quiet++) {
    const before = traffic;
    await setTimeout(10);
    if (traffic !== before) quiet = 0;
  }
}

for (const file of process.argv.slice(2)) {
  process.env.DATABASE_URL = `postgres://postgres@${host}:${await listenFor(file)}/postgres`;
  await import(pathToFileURL(path.resolve(file)).href);
  await untilQuiet(3);
}
await untilQuiet(50);
process.stdout.write(JSON.stringify(observed), () => process.exit(0));
