/** Nest's dependency injection: which provider a token stands for in a module, and the object that it makes. */
import { exactly, itemsOf } from "../../../model/collections.js";
import { fieldOf, type Machine } from "../../../model/machine.js";
import { isNone, NONE, UNKNOWN, type Contents, type Value } from "../../../model/values.js";
import { PARAMETER_TYPES } from "../standard-library/objects.js";

/** Fields that decorators leave on a class. */
export const METADATA = "%nest.module";
export const IS_GLOBAL = "%nest.global";
/** Followed by a constructor parameter's position. */
export const INJECTED = "%nest.inject";
/** On what `forwardRef` returns. */
export const FORWARD = "%nest.forward";

type Token = string | object;

interface Provider {
  /** A class, or an object with `useValue`, `useClass`, `useFactory` or `useExisting`. */
  recipe: Value;
  module: NestModule;
  /** It is listed, or its module is imported, only under a condition that could not be decided. */
  isDoubtful: boolean;
  made?: Value;
}

interface NestModule {
  providers: Map<Token, Provider>;
  imports: NestModule[];
  exports: Set<Token>;
  token: Token | undefined;
  isDoubtful: boolean;
}

export interface Overrides {
  providers: (readonly [token: Value, recipe: Value])[];
  modules: (readonly [original: Value, replacement: Value])[];
}

/** Deeper dependencies are unknown, which keeps the stack small. */
const MAX_DEPTH = 25;

function unwrap(machine: Machine, value: Value): Value {
  const forward = fieldOf(machine, value, FORWARD);
  return forward ? machine.call(forward) : machine.settle(value);
}

function tokenOf(machine: Machine, written: Value): Token | undefined {
  const value = unwrap(machine, written);
  if (value.kind === "constant") return `"${String(value.value)}`;
  if (value.kind === "external") return value.name;
  if (value.kind === "class") return value.source?.facts ?? value;
  return value.kind === "instance" ? value : undefined;
}

function listed(machine: Machine, metadata: Value | undefined, key: string): Contents {
  const list = metadata ? machine.attribute(metadata, key) : NONE;
  return isNone(list) ? exactly([]) : machine.iterate(list);
}

export class Injector {
  readonly #modules = new Map<Token, NestModule>();
  readonly #globals: NestModule[] = [];
  readonly #providerOverrides: Map<Token | undefined, Value>;
  readonly #moduleOverrides: Map<Token | undefined, Value>;
  /** Imported modules come before those that import them. */
  readonly #providers: Provider[] = [];
  #depth = 0;

  constructor(machine: Machine, root: Value, overrides: Overrides) {
    this.#providerOverrides = new Map(overrides.providers.map(([token, recipe]) => [tokenOf(machine, token), recipe]));
    this.#moduleOverrides = new Map(overrides.modules.map(([token, module]) => [tokenOf(machine, token), module]));
    this.#add(machine, root, false);
  }

  /** Makes every provider, as compiling a module does. */
  makeAll(machine: Machine): void {
    for (const provider of this.#providers) this.#surely(machine, provider, () => this.#make(machine, provider));
  }

  /** Calls a lifecycle hook on each object that has it. */
  notify(machine: Machine, hook: string): void {
    for (const provider of this.#providers) {
      const { made } = provider;
      if (made?.kind !== "instance" || made.type.kind !== "class") continue;
      const method = machine.attribute(made, hook);
      if (method.kind === "bound") this.#surely(machine, provider, () => machine.settle(machine.call(method)));
    }
  }

  /** `module.get(token)`. Unknown if several modules each have their own. */
  get(machine: Machine, written: Value): Value {
    const token = tokenOf(machine, written);
    const [only, ...others] = [...this.#modules.values()].flatMap(
      ({ providers }) => (token === undefined ? undefined : providers.get(token)) ?? [],
    );
    return only && others.length === 0 ? this.#make(machine, only) : UNKNOWN;
  }

  #surely(machine: Machine, { isDoubtful, module }: Provider, action: () => void): void {
    machine.when(isDoubtful || module.isDoubtful ? undefined : true, action);
  }

  #add(machine: Machine, written: Value, isDoubtful: boolean): NestModule | undefined {
    const original = unwrap(machine, written);
    const dynamicClass = (value: Value): Value =>
      value.kind === "instance" ? machine.attribute(value, "module") : value;
    const originalToken = tokenOf(machine, dynamicClass(original));
    const definition = (originalToken === undefined ? undefined : this.#moduleOverrides.get(originalToken)) ?? original;
    const identity = tokenOf(machine, definition);
    if (identity === undefined) return undefined;
    const known = this.#modules.get(identity);
    if (known) {
      known.isDoubtful &&= isDoubtful;
      return known;
    }

    const type = dynamicClass(definition);
    const module: NestModule = {
      providers: new Map(),
      imports: [],
      exports: new Set(),
      token: originalToken,
      isDoubtful,
    };
    this.#modules.set(identity, module);
    const dynamic = definition.kind === "instance" ? definition : undefined;
    if (fieldOf(machine, type, IS_GLOBAL) || (dynamic && machine.truth(machine.attribute(dynamic, "global"))))
      this.#globals.push(module);
    for (const metadata of [fieldOf(machine, type, METADATA), dynamic]) this.#fill(machine, module, metadata);
    if (type.kind === "class") this.#provide(machine, module, type, false);
    for (const provider of module.providers.values()) this.#providers.push(provider);
    return module;
  }

  #fill(machine: Machine, module: NestModule, metadata: Value | undefined): void {
    const imports = listed(machine, metadata, "imports");
    for (const item of imports.items) {
      const imported = this.#add(machine, item, module.isDoubtful || !imports.exact);
      if (imported) module.imports.push(imported);
    }
    for (const { items, exact } of ["providers", "controllers"].map((key) => listed(machine, metadata, key)))
      for (const item of items) this.#provide(machine, module, item, !exact);
    for (const item of listed(machine, metadata, "exports").items) {
      const named = ["provide", "module"].map((key) => machine.ownAttribute(item, key)).find(Boolean);
      const token = tokenOf(machine, named ?? item);
      if (token !== undefined) module.exports.add(token);
    }
  }

  #provide(machine: Machine, module: NestModule, item: Value, isDoubtful: boolean): void {
    const token = tokenOf(machine, item.kind === "instance" ? machine.attribute(item, "provide") : item);
    if (token === undefined) return;
    module.providers.set(token, { recipe: this.#providerOverrides.get(token) ?? item, module, isDoubtful });
  }

  #exported(module: NestModule, token: Token, seen: Set<NestModule>): Provider | undefined {
    if (seen.has(module)) return undefined;
    seen.add(module);
    const own = module.exports.has(token) ? module.providers.get(token) : undefined;
    if (own) return own;
    const passedOn = module.imports.filter((imported) => imported.token && module.exports.has(imported.token));
    return this.#firstExported(passedOn, token, seen);
  }

  #firstExported(modules: readonly NestModule[], token: Token, seen: Set<NestModule>): Provider | undefined {
    for (const module of modules) {
      const provider = this.#exported(module, token, seen);
      if (provider) return provider;
    }
    return undefined;
  }

  #inject(machine: Machine, module: NestModule, written: Value): Value {
    const token = tokenOf(machine, written);
    if (token === undefined) return UNKNOWN;
    const provider =
      module.providers.get(token) ?? this.#firstExported([...module.imports, ...this.#globals], token, new Set());
    return provider && !provider.isDoubtful ? this.#make(machine, provider) : UNKNOWN;
  }

  #make(machine: Machine, provider: Provider): Value {
    if (provider.made || this.#depth >= MAX_DEPTH) return provider.made ?? UNKNOWN;
    // Providers may depend on each other.
    provider.made = UNKNOWN;
    this.#depth++;
    try {
      return (provider.made = this.#follow(machine, provider));
    } finally {
      this.#depth--;
    }
  }

  #follow(machine: Machine, { recipe, module }: Provider): Value {
    if (recipe.kind !== "instance") return this.#instantiate(machine, module, recipe);
    const [value, type, factory, existing] = ["useValue", "useClass", "useFactory", "useExisting"].map((key) =>
      machine.ownAttribute(recipe, key),
    );
    if (type) return this.#instantiate(machine, module, type);
    if (existing) return this.#inject(machine, module, existing);
    if (!factory) return value ?? UNKNOWN;
    const { items, exact } = listed(machine, recipe, "inject");
    const positional = exact ? items.map((token) => this.#inject(machine, module, token)) : [];
    return machine.settle(machine.call(factory, { positional, open: true }));
  }

  #instantiate(machine: Machine, module: NestModule, type: Value): Value {
    if (type.kind !== "class") return UNKNOWN;
    // A class without a constructor of its own takes its base's parameters.
    const declarer = type.mro.find(
      (ancestor) => itemsOf(machine, fieldOf(machine, ancestor, PARAMETER_TYPES)).length > 0,
    );
    const positional = itemsOf(machine, fieldOf(machine, declarer, PARAMETER_TYPES)).map((thunk, position) =>
      this.#inject(machine, module, fieldOf(machine, declarer, `${INJECTED}${position}`) ?? machine.call(thunk)),
    );
    return machine.construct(type, { positional, open: true });
  }
}
