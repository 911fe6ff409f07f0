import { each, HARMLESS, onStrings, REPLACES_ALL, type Library } from "../../../model/library.js";
import type { Call } from "../../../model/machine.js";
import { constant, stringOf, UNKNOWN, type Value } from "../../../model/values.js";
import { GLOBAL } from "./objects.js";

function lengthOf({ first }: Call): Value {
  const text = stringOf(first);
  return text === undefined ? UNKNOWN : constant(text.length);
}

export const strings: Library = {
  name: "strings",
  functions: { [`${GLOBAL}.String`]: onStrings((text) => text) },
  classes: {
    [`${GLOBAL}.String`]: {
      properties: { length: { run: lengthOf } },
      methods: {
        toLowerCase: onStrings((text) => text.toLowerCase()),
        toUpperCase: onStrings((text) => text.toUpperCase()),
        trim: onStrings((text) => text.trim()),
        toString: onStrings((text) => text),
        concat: onStrings((...texts) => texts.join("")),
        split: onStrings((text, separator) => text.split(separator)),
        includes: onStrings((text, part) => text.includes(part)),
        startsWith: onStrings((text, part) => text.startsWith(part)),
        endsWith: onStrings((text, part) => text.endsWith(part)),
        // Each `$` in the replacement may stand for most of the text.
        replace: onStrings((text, old, replacement = "$") =>
          replacement.includes("$") ? undefined : text.replace(old, replacement),
        ),
        replaceAll: REPLACES_ALL,
        ...each("slice substring padStart padEnd repeat match indexOf charAt", HARMLESS),
      },
    },
  },
};
