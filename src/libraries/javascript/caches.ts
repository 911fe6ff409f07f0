/** Caches in memory. Each is a `Map` that may have dropped any entry. */
import { changeContents } from "../../model/collections.js";
import { each, type Behaviour, type Library } from "../../model/library.js";
import { fieldOf, setField, type Call } from "../../model/machine.js";
import { UNKNOWN } from "../../model/values.js";
import { MAP } from "./standard-library/objects.js";

function construct({ machine, first }: Call): void {
  setField(machine, first, "entries", machine.newCollection("dict", { items: [], exact: false }));
}

const FILLS: Behaviour = {
  run({ machine, first }) {
    changeContents(machine, fieldOf(machine, first, "entries"), (old) => ({
      ...old,
      keys: [UNKNOWN],
      items: [UNKNOWN],
    }));
  },
};

export const caches: Library = {
  name: "caches",
  classes: each("lru-cache lru-cache.LRUCache node-cache quick-lru", {
    extends: [MAP],
    methods: { constructor: { run: construct }, ...each("set mset load fetch", FILLS) },
  }),
};
