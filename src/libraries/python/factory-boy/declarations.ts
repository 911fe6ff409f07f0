/** How a factory works out an object's attributes from its declarations, and what it does once the object exists. */
import { dictOf, itemsOf } from "../../../model/collections.js";
import { byName, type Behaviours, type ClassModel } from "../../../model/library.js";
import { fieldOf, setField, type Arguments, type Call, type Machine } from "../../../model/machine.js";
import { constant, external, NONE, stringOf, UNKNOWN, type Value } from "../../../model/values.js";
import { importObject } from "../standard-library/importlib.js";

const DECLARATION = "factory.Declaration";
const RUNS_AFTERWARDS = ["PostGeneration", "RelatedFactory"];
/** Sub-factories may lead back to each other, and each may have many. */
const MAX_NESTING = 4;
let nesting = 0;

export type Strategy = "build" | "create";
type Entries = Map<string, Value>;

function declares(kind: string) {
  return {
    run: ({ machine, first, second, keywords, open }: Call) =>
      machine.newInstance(external(DECLARATION), {
        kind: constant(kind),
        first,
        second: keywords?.get("factory_related_name") ?? second,
        options: dictOf(machine, keywords, !open),
      }),
  };
}

export const declarationFunctions: Behaviours = {
  ...byName("SubFactory RelatedFactory LazyFunction LazyAttribute PostGeneration Iterator Trait", declares, "factory"),
  "factory.lazy_attribute": declares("LazyAttribute"),
  "factory.post_generation": declares("PostGeneration"),
};

export const declarationClasses: Record<string, ClassModel> = { [DECLARATION]: {} };

/** `Meta` is not inherited as a class, but its options are. */
export function optionOf(machine: Machine, factory: Value, name: string): Value | undefined {
  const metas = machine.ancestorsOf(factory).flatMap((ancestor) => machine.ownAttribute(ancestor, "Meta") ?? []);
  return metas.map((meta) => machine.attribute(meta, name)).find(({ kind }) => kind !== "unknown");
}

function publicMembers(machine: Machine, types: readonly Value[]): Entries {
  const members: Entries = new Map();
  for (const type of types.toReversed()) {
    for (const name of type.kind === "class" ? type.slots.values.keys() : []) {
      const member = fieldOf(machine, type, name);
      if (member && member.kind !== "descriptor" && !/^(_|Meta$|Params$|\W)/.test(name)) members.set(name, member);
    }
  }
  return members;
}

/** One object that a factory makes. */
export class Generation {
  readonly #entries: Entries;
  /** Parameters and excluded names, which the model is not given. */
  readonly #withheld: Set<string>;
  readonly #declared: Entries;

  constructor(
    private readonly machine: Machine,
    private readonly factory: Value,
    private readonly strategy: Strategy,
    private readonly given: Arguments,
  ) {
    const ancestors = machine.ancestorsOf(factory);
    const parameters = publicMembers(
      machine,
      ancestors.flatMap((type) => fieldOf(machine, type, "Params") ?? []),
    );
    this.#declared = new Map([...publicMembers(machine, ancestors), ...parameters]);
    // Whether a trait is on is not worked out.
    for (const parameter of parameters.values()) {
      if (this.#kindOf(parameter) !== "Trait") continue;
      for (const name of this.#optionsOf(parameter).keys()) this.#declared.set(name.replace(/__.*/, ""), UNKNOWN);
    }
    this.#entries = new Map([...this.#declared, ...(given.keywords ?? [])]);
    const excluded = itemsOf(machine, optionOf(machine, factory, "exclude")).flatMap((it) => stringOf(it) ?? []);
    this.#withheld = new Set([...parameters.keys(), ...excluded]);
  }

  /** `instantiate` gets the model's arguments. */
  run(instantiate: (args: Arguments) => Value): Value {
    const { machine, factory, given } = this;
    const isRearranged =
      ["rename", "inline_args"].some((name) => optionOf(machine, factory, name)) ||
      machine
        .ancestorsOf(factory)
        .some((type) => fieldOf(machine, type, "_adjust_kwargs") ?? fieldOf(machine, type, "_generate"));
    if (given.open || isRearranged || nesting >= MAX_NESTING || machine.hasUnknownAncestor(factory))
      return instantiate({ positional: [], open: true });
    nesting++;
    try {
      const object = instantiate({ positional: [], keywords: this.#attributes() });
      for (const [name, declaration] of this.#declared) this.#finish(object, name, declaration);
      return object;
    } finally {
      nesting--;
    }
  }

  #kindOf(value: Value | undefined): string | undefined {
    const isDeclaration =
      value?.kind === "instance" && value.type.kind === "external" && value.type.name === DECLARATION;
    return isDeclaration ? stringOf(fieldOf(this.machine, value, "kind")) : undefined;
  }

  #optionsOf(declaration: Value): Entries {
    const { keys = [], items = [] } =
      this.machine.contentsOf(fieldOf(this.machine, declaration, "options") ?? UNKNOWN) ?? {};
    return new Map(keys.map((key, position) => [stringOf(key) ?? "", items[position] ?? UNKNOWN]));
  }

  /** The `name__key` entries, by their keys. */
  #within(name: string): Entries {
    const inner = [...this.#entries].filter(([key]) => key.startsWith(`${name}__`));
    return new Map(inner.map(([key, value]) => [key.slice(name.length + 2), value]));
  }

  #attributes(): Entries {
    const { machine } = this;
    const resolver = machine.newInstance(external(DECLARATION));
    const isLazy = (value: Value) => Number(this.#kindOf(value) === "LazyAttribute");
    const attributes: Entries = new Map();
    for (const [name, entry] of [...this.#entries].sort(([, a], [, b]) => isLazy(a) - isLazy(b))) {
      if (name.includes("__") || RUNS_AFTERWARDS.includes(this.#kindOf(this.#declared.get(name)) ?? "")) continue;
      const value = this.#evaluate(name, entry, resolver);
      setField(machine, resolver, name, value);
      if (!this.#withheld.has(name)) attributes.set(name, value);
    }
    return attributes;
  }

  #evaluate(name: string, entry: Value, resolver: Value): Value {
    const { machine } = this;
    const kind = this.#kindOf(entry);
    const source = fieldOf(machine, entry, "first") ?? UNKNOWN;
    if (kind === "SubFactory") return this.#delegate(name, entry);
    if (kind === "LazyFunction") return machine.call(source);
    if (kind === "LazyAttribute") return machine.call(source, { positional: [resolver] });
    if (kind === "Iterator") machine.iterate(source);
    // Faker's, a sequence and the like are objects that stand for a value.
    const isItself =
      entry.kind === "instance" ? !machine.hasUnknownAncestor(entry) : /^(constant|collection)$/.test(entry.kind);
    return isItself && kind === undefined ? entry : UNKNOWN;
  }

  #delegate(name: string, declaration: Value, more: Entries = new Map()): Value {
    const { machine } = this;
    const named = fieldOf(machine, declaration, "first") ?? UNKNOWN;
    const factory = named.kind === "constant" ? importObject(machine, named) : named;
    const keywords = new Map([...this.#optionsOf(declaration), ...this.#within(name), ...more]);
    const open = !machine.contentsOf(fieldOf(machine, declaration, "options") ?? UNKNOWN)?.exact;
    return machine.call(machine.attribute(factory, this.strategy), { positional: [], keywords, open });
  }

  #finish(object: Value, name: string, declaration: Value): void {
    const { machine } = this;
    const kind = this.#kindOf(declaration);
    const extracted = this.given.keywords?.get(name);
    if (kind === "PostGeneration") {
      const positional = [object, constant(this.strategy === "create"), extracted ?? NONE];
      machine.call(fieldOf(machine, declaration, "first") ?? UNKNOWN, { positional, keywords: this.#within(name) });
    } else if (kind === "RelatedFactory" && !extracted) {
      const backwards = stringOf(fieldOf(machine, declaration, "second"));
      this.#delegate(name, declaration, new Map(backwards ? [[backwards, object]] : []));
    }
  }
}
