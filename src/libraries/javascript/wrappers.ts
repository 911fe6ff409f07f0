/** Higher-order functions whose result still runs the function that they are given. Any other hides it. */
import { each, RETURNS_FIRST, type Library } from "../../model/library.js";
import { UNKNOWN, type Value } from "../../model/values.js";
import { native } from "../../model/wrappers.js";
import { promiseOf } from "./standard-library/promises.js";

function promisified(original: Value): Value {
  return native("promisified", ({ machine, positional, open }) => {
    machine.call(original, { positional: open ? positional : [...positional, UNKNOWN], open });
    return promiseOf(machine, UNKNOWN);
  });
}

export const wrappers: Library = {
  name: "wrappers",
  aliases: { "lodash-es": "lodash", "lodash/memoize": "lodash.memoize", "lodash/once": "lodash.once" },
  functions: {
    ...each(
      "lodash.memoize lodash.once react.cache next/cache.unstable_cache memoize mem p-memoize memoizee once",
      RETURNS_FIRST,
    ),
    "util.promisify": { run: ({ first }) => promisified(first) },
    "p-retry": { run: ({ machine, first }) => machine.call(first, { positional: [], open: true }) },
    "@epic-web/remember.remember": { run: ({ machine, positional: [, make] }) => make && machine.call(make) },
  },
};
