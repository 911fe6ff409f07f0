/** What a row remembers of its relations. Tests fill these caches by hand, to do without a database. */
import { changeContents, dictOf, lookUp, withEntry } from "../../../model/collections.js";
import type { Behaviour } from "../../../model/library.js";
import { attributeAt, fieldOf, setField, type Machine } from "../../../model/machine.js";
import { constant, external, TRUE, UNKNOWN, type Value } from "../../../model/values.js";
import { MODELS } from "./names.js";

export const MODEL_STATE = `${MODELS}.ModelState`;
/** Set on a row that code built, whose every attribute is therefore known. */
export const BUILT = "_built";

/** `row._state`, made when it is first asked for. */
export function stateOf(machine: Machine, row: Value): Value {
  if (row.kind !== "instance") return UNKNOWN;
  const state =
    fieldOf(machine, row, "_state") ??
    machine.newInstance(external(MODEL_STATE), {
      adding: fieldOf(machine, row, BUILT) ? TRUE : UNKNOWN,
      fields_cache: dictOf(machine),
    });
  setField(machine, row, "_state", state);
  return state;
}

function entryOf(machine: Machine, cache: Value | undefined, keys: readonly string[]): Value | undefined {
  const contents = cache && machine.contentsOf(cache);
  if (!contents) return cache && UNKNOWN;
  return keys.map((key) => lookUp(contents, constant(key))).find((entry) => entry !== "absent");
}

/** The row at the other end of a foreign key. Unknown if it may be cached. */
export function cachedRow(machine: Machine, row: Value, field: string): Value | undefined {
  const state = fieldOf(machine, row, "_state");
  return entryOf(machine, state && machine.attribute(state, "fields_cache"), [field]);
}

/** The reverse side of a many-to-many field is kept under its name in queries, which has no `_set`. */
export function prefetchedRows(machine: Machine, row: Value, accessor: string): Value | undefined {
  return entryOf(machine, fieldOf(machine, row, "_prefetched_objects_cache"), [
    accessor,
    accessor.replace(/_set$/, ""),
  ]);
}

/** `field.set_cached_value(row, value)` */
export const CACHES_ROW: Behaviour = {
  run({ machine, first: field, positional: [, row = UNKNOWN, value = UNKNOWN] }) {
    changeContents(machine, attributeAt(machine, row, "_state", "fields_cache"), (old) =>
      withEntry(old, fieldOf(machine, field, "name") ?? UNKNOWN, value),
    );
  },
};
