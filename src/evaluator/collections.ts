import { CONTENTS, inexact } from "../model/collections.js";
import type { Contents, Value } from "../model/values.js";
import type { Store } from "./store.js";

export function contentsOf(store: Store, value: Value): Contents | undefined {
  if (value.kind !== "collection") return undefined;
  const contents = store.peek(value.slots, CONTENTS);
  if (contents?.kind !== "contents") return undefined;
  // A shared collection that starts empty exists to be filled, by code that this run has not seen.
  const isRegistry =
    value.type !== "tuple" && !store.owns(value.slots) && isEmptyAtFirst(value.slots.values.get(CONTENTS));
  return isRegistry ? inexact(contents) : contents;
}

function isEmptyAtFirst(original: Value | undefined): boolean {
  return original?.kind === "contents" && original.items.length === 0;
}
