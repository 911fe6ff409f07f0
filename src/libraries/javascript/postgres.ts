/** Postgres.js. */
import { each, HARMLESS, RETURNS_FIRST, type Library } from "../../model/library.js";
import type { Call } from "../../model/machine.js";
import { UNKNOWN, type Value } from "../../model/values.js";
import { derive, derives, makesClient, usesOf } from "./handles.js";

const SQL = "postgres.Sql";
const LAZY_QUERY = "postgres.Query";
const { connects, query, querySync, transaction, whenAwaited } = usesOf("postgres");

/** As a tag it makes a query. Called with a name or an object, it makes a fragment. */
function tag({ machine, first, positional }: Call): Value {
  return positional[1]?.kind === "collection" ? derive(machine, first, LAZY_QUERY) : UNKNOWN;
}

export const postgres: Library = {
  name: "postgres",
  packages: ["postgres"],
  functions: { postgres: makesClient(SQL) },
  classes: {
    [SQL]: {
      methods: {
        __call__: { run: tag },
        ...each("unsafe file batch", derives(LAZY_QUERY)),
        ...each("begin savepoint", transaction()),
        ...each("listen notify subscribe largeObject", query),
        reserve: connects(),
        ...each("end json array typed", HARMLESS),
      },
    },
    [LAZY_QUERY]: {
      methods: {
        ...whenAwaited,
        ...each("execute forEach readable writable", query),
        ...each("simple raw values describe cursor", RETURNS_FIRST),
        __iter__: querySync,
      },
    },
  },
};
