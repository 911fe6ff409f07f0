/** Where a client's options say that its database is. Libraries spell that much alike. */
import { fieldOf, isA, type Machine } from "../../../model/machine.js";
import { words } from "../../../model/names.js";
import { isNone, UNKNOWN, UNKNOWN_NAMES, type Value } from "../../../model/values.js";
import { given, type WatchedCall } from "../../watch.js";
import { OBJECT } from "../standard-library/objects.js";

/** One of these says it all, or holds more options. */
const WHOLE = words(
  "connectionString url uri datasourceUrl clientUrl connection adapter pool dialect datasources storage filename",
);
const NAMES = words("database dbName db");
const SCHEMAS = words("schema searchPath options");
const MAX_DEPTH = 4;

/** Takes a URL, a client or options. Empty if the options name no place. */
export function addressIn(machine: Machine, value: Value | undefined, depth = 0): Value[] {
  if (!value || !isA(machine, value, OBJECT)) return value ? [value] : [];
  if (depth > MAX_DEPTH || fieldOf(machine, value, UNKNOWN_NAMES)) return [UNKNOWN];
  const field = (name: string) => fieldOf(machine, value, name);
  const schemas = given(...SCHEMAS.map(field)).filter((schema) => !isA(machine, schema, OBJECT));
  const parts = (options: Value[]) => [...options, ...schemas].flatMap((it) => addressIn(machine, it, depth + 1));
  // Kysely's dialect is an object, and Sequelize's only a name.
  const wholes = WHOLE.flatMap((name) =>
    name === "dialect" && field(name)?.kind !== "instance" ? [] : (field(name) ?? []),
  );
  const whole = wholes.find((it) => !isNone(it));
  if (whole) return parts([whole]);
  return parts([
    ...wholes.slice(0, NAMES.some(field) ? 0 : 1),
    ...given(field("host"), field("port"), field("socket")),
    ...NAMES.flatMap((name) => field(name) ?? []),
  ]);
}

/** From all the arguments of a function, or with `from` at 1, of a constructor. */
export function addressInArguments({ machine, positional, open }: WatchedCall, from = 0): Value[] {
  const parts = positional.slice(from).flatMap((value) => (value.kind === "function" ? [] : addressIn(machine, value)));
  return open && parts.length === 0 ? [UNKNOWN] : parts;
}
