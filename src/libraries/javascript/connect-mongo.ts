/** The session store, which dials as it is made if it is given an address and not a client. */
import type { Library } from "../../model/library.js";
import { fieldOf, type Call } from "../../model/machine.js";
import { UNKNOWN, type Value } from "../../model/values.js";
import { usesOf } from "./handles.js";

const { use } = usesOf("MongoDB");

function create({ machine, first: options }: Call): Value {
  const address = fieldOf(machine, options, "mongoUrl");
  if (address) use(machine, address, "connection");
  return UNKNOWN;
}

export const connectMongo: Library = {
  name: "connect-mongo",
  packages: ["connect-mongo"],
  aliases: { "connect-mongo.MongoStore": "connect-mongo" },
  functions: { "connect-mongo.create": { run: create } },
};
