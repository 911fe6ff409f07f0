/** Django answers a queryset whose conditions can match nothing without asking the database. */
import { isEmpty, itemsOf } from "../../../model/collections.js";
import { each, HARMLESS, type ClassModel } from "../../../model/library.js";
import { dropArguments, fieldOf, setField, type Arguments, type Call, type Machine } from "../../../model/machine.js";
import {
  agreed,
  allHold,
  anyHolds,
  external,
  FALSE,
  fromTruth,
  isNone,
  optionsOf,
  stringOf,
  TRUE,
  UNKNOWN,
  type Value,
} from "../../../model/values.js";
import { MODELS } from "./names.js";

export const Q = `${MODELS}.Q`;
export const MATCHES_NOTHING = "%matchesNothing";
/** `Q()`, which leaves whatever it is combined with as it is. */
const IS_BLANK = "%isBlank";

/** For a queryset or a `Q`. */
export function matchesNothing(machine: Machine, value: Value): boolean | undefined {
  return agreed(optionsOf(value).map((option) => machine.truth(fieldOf(machine, option, MATCHES_NOTHING) ?? FALSE)));
}

/** The values of an `__in` lookup, from which Django drops `None`. */
function holdsNothing(machine: Machine, candidates: Value): boolean | undefined {
  if (candidates.kind === "deferred") return machine.iterate(candidates).items.length === 0;
  const contents = machine.contentsOf(candidates);
  if (stringOf(candidates) === "" || (contents?.exact && (contents.keys ?? contents.items).every(isNone))) return true;
  return anyHolds([isEmpty(machine, candidates), matchesNothing(machine, candidates)]);
}

/** For the arguments of `filter()` or `Q()`: conditions, `(lookup, value)` pairs and keywords. */
export function excludesEverything(machine: Machine, { positional, keywords }: Arguments): boolean | undefined {
  const pairs = positional
    .map((pair) => itemsOf(machine, pair))
    .map(([name, value]) => [stringOf(name), value] as const);
  const lookups = [...(keywords ?? []), ...pairs].filter(([name]) => name?.endsWith("__in"));
  return anyHolds([
    ...lookups.map(([, value]) => holdsNothing(machine, value ?? UNKNOWN)),
    ...positional.map((condition) => matchesNothing(machine, condition)),
  ]);
}

function initialise(call: Call): void {
  const { machine, first: condition, positional, keywords, open } = call;
  if (keywords?.has("_connector") || keywords?.has("_negated")) return;
  if (positional.length === 1 && !keywords?.size && !open) setField(machine, condition, IS_BLANK, TRUE);
  setField(machine, condition, MATCHES_NOTHING, fromTruth(excludesEverything(machine, dropArguments(call))));
}

function combines(join: typeof anyHolds) {
  return {
    run({ machine, positional }: Call): Value {
      const parts = positional.filter((part) => !fieldOf(machine, part, IS_BLANK));
      if (parts.length === 0) return machine.newInstance(external(Q), { [IS_BLANK]: TRUE });
      const answer = join(parts.map((part) => matchesNothing(machine, part)));
      return machine.newInstance(external(Q), { [MATCHES_NOTHING]: fromTruth(answer) });
    },
  };
}

export const CONDITION: ClassModel = {
  methods: {
    __init__: { run: initialise },
    __and__: combines(anyHolds),
    ...each("__or__ __xor__", combines(allHold)),
    __bool__: HARMLESS,
    ...each("add negate", {
      run({ machine, first }: Call) {
        for (const key of [IS_BLANK, MATCHES_NOTHING]) setField(machine, first, key, undefined);
      },
    }),
  },
};
