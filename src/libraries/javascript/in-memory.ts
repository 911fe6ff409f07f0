/** Databases that live in the process, or that it starts for itself. They matter when they are handed to an ORM. */
import { each, type Behaviour, type Library } from "../../model/library.js";
import { fieldOf, isA, type Call, type Machine } from "../../model/machine.js";
import { constant, isNone, type Value } from "../../model/values.js";
import { native } from "../../model/wrappers.js";
import { isInMemory, newClient, usesOf } from "./handles.js";
import { OBJECT } from "./standard-library/objects.js";
import { promiseOf } from "./standard-library/promises.js";

const PGLITE = "@electric-sql/pglite.PGlite";
const PG_MEM = "pg-mem.Database";
const MONGO_SERVER = "mongodb-memory-server.MongoMemoryServer";
const { query, transaction } = usesOf("PGlite");

/** PGlite keeps its data in memory unless it is given a folder or a file system. */
export function isPgliteInMemory(machine: Machine, given: Value | undefined): boolean | undefined {
  const isOptions = isA(machine, given, OBJECT);
  const folder = isOptions ? (fieldOf(machine, given, "dataDir") ?? fieldOf(machine, given, "fs")) : given;
  return !folder || isNone(folder) || isInMemory(machine, folder);
}

function openPglite({ machine, positional: [, given] }: Call): Value {
  return newClient(machine, PGLITE, isPgliteInMemory(machine, given));
}

export const pglite: Library = {
  name: "PGlite",
  classes: {
    [PGLITE]: {
      construct: { run: openPglite },
      methods: {
        create: { run: (call) => promiseOf(call.machine, openPglite(call)) },
        ...each("query exec sql listen", query),
        transaction: transaction(),
      },
    },
  },
};

const MAKES_PG_MEM: Behaviour = { run: ({ machine }) => newClient(machine, PG_MEM, true) };

export const inMemory: Library = {
  name: "in-memory databases",
  aliases: {
    "mongodb-memory-server-core": "mongodb-memory-server",
    "mongodb-memory-server.MongoMemoryReplSet": MONGO_SERVER,
  },
  functions: { "pg-mem.newDb": MAKES_PG_MEM },
  classes: {
    // One object stands for the database, its adapters and the drivers that they make.
    [PG_MEM]: {
      properties: { adapters: { returns: "first" } },
      missing: (_, database, name) =>
        /^(create[A-Z]\w+|Pool|Client)$/.test(name) ? native(name, () => database) : undefined,
    },
    [MONGO_SERVER]: {
      methods: {
        create: { run: ({ machine }) => promiseOf(machine, newClient(machine, MONGO_SERVER, true)) },
        ...each("getUri getConnectionString", { run: () => constant("mongodb://:memory:/") }),
      },
    },
  },
};
