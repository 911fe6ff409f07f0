import { remember } from "../model/cache.js";
import type { Behaviour, ClassModel, Library } from "../model/library.js";
import { argument, type Call, type Machine } from "../model/machine.js";
import {
  constant,
  external,
  sharedInstance,
  sharedSlots,
  UNKNOWN,
  type Ancestor,
  type ClassValue,
  type External,
  type Native,
  type Value,
} from "../model/values.js";
import type { Store } from "./store.js";

interface Owned<T> {
  library: string;
  description: T;
}

function own<T>(table: Readonly<Record<string, T>> | undefined, name: string): T | undefined {
  return table && Object.hasOwn(table, name) ? table[name] : undefined;
}

function tableFor<T>(tables: Map<string, Map<string, T>>, owner: string): Map<string, T> {
  let table = tables.get(owner);
  if (!table) tables.set(owner, (table = new Map<string, T>()));
  return table;
}

function perform({ library, description }: Owned<Behaviour>, call: Call): Value {
  const { machine } = call;
  const { consumes, uses, returns, run } = description;
  for (const name of consumes ?? []) {
    const consumed = argument(call, ...name);
    if (consumed) machine.iterate(consumed);
  }
  if (uses) machine.useDatabase(uses, library);
  const result = run?.(call);
  if (result) return result;
  if (returns === undefined) return UNKNOWN;
  return returns === "first" ? call.first : machine.newInstance(external(returns));
}

function nativeFor(name: string, behaviour: Owned<Behaviour>): Native {
  return { kind: "native", name, invoke: (call) => perform(behaviour, call) };
}

/** Looks things up in a set of library descriptions, and turns them into values. */
export class Knowledge {
  /** What runs write over external names, as a mock does, under each one's dotted name. */
  readonly overrides = sharedSlots();
  readonly #aliases: Map<string, string>;
  readonly #values = new Map<string, Value>();
  readonly #functions = new Map<string, Native | undefined>();
  readonly #classes = new Map<string, Owned<ClassModel> | undefined>();
  /** By owner and then by name, since joining the two and hashing the result would cost more than all the rest. */
  readonly #members = new Map<string, Map<string, Value | undefined>>();
  readonly #joined = new Map<string, Map<string, string>>();
  readonly #ancestors = new Map<string, External[]>();

  private readonly libraries: readonly Library[];

  constructor(
    others: readonly Library[],
    private readonly databases: readonly Library[] = [],
  ) {
    this.libraries = [...others, ...databases];
    this.#aliases = new Map(this.libraries.flatMap(({ aliases }) => Object.entries(aliases ?? {})));
  }

  /** The canonical name of something inside a module whose name is canonical already. */
  join(owner: string, name: string): string {
    const names = tableFor(this.#joined, owner);
    const known = names.get(name);
    if (known !== undefined) return known;
    const joined = owner === "" ? name : `${owner}.${name}`;
    const canonical = this.#aliases.get(joined) ?? joined;
    names.set(name, canonical);
    return canonical;
  }

  canonical(dottedName: string): string {
    return dottedName.split(".").reduce((owner, name) => this.join(owner, name), "");
  }

  valueOf(name: string): Value {
    return remember(this.#values, name, (): Value => {
      for (const { constants, objects } of this.libraries) {
        const [value, type] = [own(constants, name), own(objects, name)];
        if (value !== undefined) return constant(value);
        if (type !== undefined) return sharedInstance(type);
      }
      return external(name);
    });
  }

  /** The same, unless the run has written over it. */
  read(machine: Machine, name: string): Value {
    return machine.read(this.overrides, name) ?? this.valueOf(name);
  }

  /** An external name that no library describes may stand for any value at all. */
  isKnown(value: Value): boolean {
    return value.kind !== "unknown" && (value.kind !== "external" || this.knows(value.name));
  }

  knows(name: string): boolean {
    return Boolean(this.functionNamed(name) ?? this.classNamed(name)) || this.valueOf(name).kind !== "external";
  }

  /** A module that the described library's own source would have in this top-level package. */
  landmarkOf(packageName: string): string | undefined {
    return this.#find(({ landmarks }) => own(landmarks, packageName))?.description;
  }

  isInternal(owner: string, name: string): boolean {
    const joined = this.join(owner, name);
    const inside = this.libraries.some(({ internals }) => internals?.some((prefix) => joined.startsWith(`${prefix}.`)));
    return inside && !this.functionNamed(joined) && !this.memberOf(owner, name);
  }

  functionNamed(name: string): Native | undefined {
    return remember(this.#functions, name, () => {
      const found =
        this.#find(({ functions }) => own(functions, name)) ??
        this.#find((library) => library.recogniseFunction?.(name));
      return found && nativeFor(name, found);
    });
  }

  classNamed(name: string): ClassModel | undefined {
    return this.#ownedClass(name)?.description;
  }

  isDatabaseClass(name: string): boolean {
    const owner = this.#ownedClass(name)?.library;
    return owner !== undefined && this.databases.some((library) => library.name === owner);
  }

  /** The class itself, then its known ancestors, each before its own bases. */
  ancestorsOf(name: string): External[] {
    return remember(this.#ancestors, name, () => {
      const inherited = (this.classNamed(name)?.extends ?? []).flatMap((base) => this.ancestorsOf(base));
      const last = inherited.filter(
        (ancestor, at) => inherited.findLastIndex((other) => other.name === ancestor.name) === at,
      );
      return [external(name), ...last];
    });
  }

  /** The method resolution order of a class or its instance. `builtin` names the class of any other value. */
  lineageOf(value: Value, builtin: (value: Value) => string | undefined): readonly Ancestor[] {
    const type = value.kind === "instance" ? value.type : value;
    if (type.kind === "class") return type.mro;
    const name = type.kind === "external" ? type.name : builtin(type);
    return name === undefined ? [] : this.ancestorsOf(name);
  }

  /** A method or property that the class itself declares. */
  memberOf(className: string, name: string): Value | undefined {
    const found = this.#ownedClass(className);
    if (!found) return undefined;
    return remember(tableFor(this.#members, className), name, (): Value | undefined => {
      const { library, description: model } = found;
      const property = own(model.properties, name);
      const description = property ?? own(model.methods, name);
      if (!description) return undefined;
      const getter = nativeFor(`${className}.${name}`, { library, description });
      const type = property ? "computed" : description.binding;
      return type ? { kind: "descriptor", type, getter } : getter;
    });
  }

  /** What replaces making an instance of this class, if anything does. */
  constructorOf(className: string): Native | undefined {
    const found = this.#ownedClass(className);
    const description = found?.description.construct;
    return description && nativeFor(className, { library: found.library, description });
  }

  isUnknown(ancestor: Ancestor): boolean {
    return ancestor.kind === "unknown" || (ancestor.kind === "external" && !this.classNamed(ancestor.name));
  }

  /** The first definition of a name along a method resolution order, unbound, with whatever this run has patched. */
  findMember({ store }: { store: Store }, ancestors: readonly Ancestor[], name: string): Value | undefined {
    const isPatched = store.foreignWrites.has(this.overrides);
    for (const ancestor of ancestors) {
      if (ancestor.kind === "unknown") continue;
      const member =
        ancestor.kind === "class"
          ? store.read(ancestor.slots, name)
          : ((isPatched ? store.read(this.overrides, `${ancestor.name}.${name}`) : undefined) ??
            this.memberOf(ancestor.name, name));
      if (member) return member;
    }
    return undefined;
  }

  /** Asks the libraries about a name that no class along the way defines. */
  missingMember(machine: Machine, ancestors: readonly Ancestor[], receiver: Value, name: string): Value | undefined {
    for (const ancestor of ancestors) {
      if (ancestor.kind !== "external") continue;
      const member = this.isUnknown(ancestor)
        ? this.#find((library) => library.foreignMember?.(machine, ancestor.name, name, receiver))?.description
        : this.classNamed(ancestor.name)?.missing?.(machine, receiver, name);
      if (member) return member;
    }
    return undefined;
  }

  likelyValue(machine: Machine, name: string): Value | undefined {
    return this.#find((library) => library.likelyValue?.(machine, name))?.description;
  }

  announceClass(machine: Machine, type: ClassValue): void {
    for (const library of this.libraries) library.onClassDefined?.(machine, type);
  }

  announceAssignment(
    machine: Machine,
    ancestors: readonly Ancestor[],
    receiver: Value,
    name: string,
    value: Value,
  ): void {
    for (const ancestor of ancestors)
      if (ancestor.kind === "external") this.classNamed(ancestor.name)?.assigned?.(machine, receiver, name, value);
  }

  #ownedClass(name: string): Owned<ClassModel> | undefined {
    return remember(
      this.#classes,
      name,
      () => this.#find(({ classes }) => own(classes, name)) ?? this.#find((library) => library.recogniseClass?.(name)),
    );
  }

  #find<T>(look: (library: Library) => T | undefined): Owned<T> | undefined {
    for (const library of this.libraries) {
      const description = look(library);
      if (description !== undefined) return { library: library.name, description };
    }
    return undefined;
  }
}
