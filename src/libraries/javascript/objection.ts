/** Objection.js, whose models send through the Knex client that some module gives their class. */
import { each, HARMLESS, type Library } from "../../model/library.js";
import { isA, type Call } from "../../model/machine.js";
import { UNKNOWN, type Value } from "../../model/values.js";
import { derive, isInMemory, keepsBuilding, setInMemory, usesOf } from "./handles.js";
import { KNEX_CLIENT } from "./knex.js";

const BUILDER = "objection.Builder";
const { query, whenAwaited } = usesOf("Objection", { bindsModelsLate: true });

function bind({ machine, first: model, positional: [, client] }: Call): Value {
  if (client) setInMemory(machine, model, isInMemory(machine, client));
  return UNKNOWN;
}

/** A client or a transaction that is given takes the place of the model's own, and may be a test's stub. */
function startQuery({ machine, first: model, positional: [, client] }: Call): Value {
  const isOwn = !client || client.kind === "constant";
  if (isOwn) return derive(machine, model, BUILDER);
  return isA(machine, client, KNEX_CLIENT) ? derive(machine, client, BUILDER) : UNKNOWN;
}

export const objection: Library = {
  name: "Objection",
  packages: ["objection"],
  classes: {
    "objection.Model": { methods: { knex: { run: bind }, ...each("query $query", { run: startQuery }) } },
    [BUILDER]: {
      methods: {
        ...whenAwaited,
        ...each("execute resultSize", query),
        ...each("toKnexQuery toString resolve reject", HARMLESS),
      },
      missing: keepsBuilding,
    },
  },
};
