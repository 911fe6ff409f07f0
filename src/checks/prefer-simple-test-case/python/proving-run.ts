import type { CollectionType } from "../../../model/facts.js";
import { fieldOf, isA, setField, type Arguments } from "../../../model/machine.js";
import type { ProjectModule } from "../../../model/modules.js";
import {
  functionBehind,
  nameOf,
  optionsOf,
  stringOf,
  TRUE,
  union,
  UNKNOWN,
  type ClassValue,
  type Collection,
  type Contents,
  type FunctionValue,
  type Instance,
  type Native,
  type Scope,
  type Value,
} from "../../../model/values.js";
import { MODEL } from "../../../libraries/python/django/names.js";
import { OVERRIDE } from "../../../libraries/python/django/test.js";
import { SETTINGS } from "../../../libraries/python/django/utilities.js";
import { GIVES_PLAIN_DATA, isPure, PASSAGES, PLAIN_HOLDERS, treatmentBy } from "../../../libraries/python/purity.js";
import { PATCHER } from "../../../libraries/python/standard-library/mock.js";
import { RAISED } from "../../../evaluator/flow.js";
import { knowledge } from "../../../evaluator/python/knowledge.js";
import { PythonRun, type Modules } from "../../../evaluator/python/run.js";
import type { Language, RunOptions } from "../../../evaluator/run.js";
import { membersOf } from "../../../loading/python/test-execution/tests.js";
import { ensurePlainClass, ensurePlainFunction, isUnsavedOrNoRow, originOf, watchesSettings } from "./definitions.js";
import { arePlain, asPlain, ensure, isPlainLeaf, leavesOf, operandsOf, PLAIN, UNPROVEN } from "./plain.js";
import { ensureSettled, ensureSettledAttribute } from "./shared-state.js";

/** Special methods that operators and libraries call without the evaluator's seeing it. */
const IMPLICIT_METHOD = /^__(?!(init|post_init|call|enter|exit)__)\w+__$/;
const NAMES_ATTRIBUTE = /^builtins\.([gs]et|has)attr$/;

/**
 * A run that throws `UNPROVEN` at anything that might reach the database. Whatever comes in through a global, an
 * attribute or a library must be admitted. An unknown value that is left over was therefore computed from admitted ones:
 * it may be passed around as data, but not called or read from.
 */
export class ProvingRun extends PythonRun {
  readonly #admitted = new Set<Value>();
  readonly #active = new Set<Value>();
  readonly #trusted: string[];
  /** An unknown value may be an object with special methods. */
  #hasSeenSpecialMethods = false;
  #isFindingPatchTarget = false;

  constructor(language: Language, modules: Modules, module: ProjectModule, options: RunOptions, testCase: ClassValue) {
    super(language, modules, module, { ...options, followsRepeats: true });
    this.#trusted = testCase.mro.flatMap((ancestor) => (ancestor.kind === "external" ? ancestor.name : []));
  }

  admit(value: Value): Value {
    for (const leaf of leavesOf(this, [value])) {
      if (isPlainLeaf(leaf) || this.#admitted.has(leaf)) continue;
      ensure(leaf.kind !== "unknown");
      this.#admitted.add(leaf);
      if (leaf.kind === "class") ensurePlainClass(this, leaf, this.#trusted);
      if (leaf.kind === "instance") this.#admitInstance(leaf);
    }
    return value;
  }

  /** The module's load kept nothing of a call such as `re.compile(…)`, so it is made again here. */
  admitGlobal(globals: Scope, name: string, value: Value): Value {
    ensureSettled(this, globals.slots, name);
    if (value !== UNKNOWN || globals.parent) return this.admit(value);
    const origin = originOf(this, globals, name);
    ensure(origin && this.stack.depth < 20);
    const frame = { file: origin.scope.module.path, scope: origin.scope, returns: [] };
    ensure(arePlain(this, [this.stack.inFrame(frame, () => this.evaluate(origin.value))]));
    return PLAIN;
  }

  /** Does to some values whatever comparing, hashing, formatting or iterating them might do. */
  inspect(values: readonly Value[]): void {
    for (const leaf of leavesOf(this, values)) {
      if (isPlainLeaf(leaf) || this.#active.has(leaf)) continue;
      this.#active.add(leaf);
      if (leaf.kind === "deferred") this.inspect(this.iterate(leaf).items);
      else if (leaf.kind === "instance") this.#inspectInstance(leaf);
      else ensure(leaf.kind === "class" || (leaf.kind === "unknown" && !this.#hasSeenSpecialMethods));
      this.#active.delete(leaf);
    }
  }

  /** An operation that inspects its operands, and whose result is plain if they and its other sources are. */
  operate(operands: readonly Value[], operation: () => Value, sources: readonly Value[] = []): Value {
    this.inspect(operands);
    const result = operation();
    return arePlain(this, [...operands, ...sources]) ? asPlain(result) : result;
  }

  /** What goes into something plain comes out as plain. */
  ensureCanHold(holder: Value, value: Value | undefined): void {
    const isTracked =
      /^(collection|class|module|function)$/.test(holder.kind) || (holder.kind === "instance" && !isPlainLeaf(holder));
    ensure(isTracked || (isPlainLeaf(holder) && arePlain(this, value ? [value] : [])));
  }

  override attribute(object: Value, name: string): Value {
    // The runner looks for hooks that may not exist.
    if (this.stack.depth === 1 || this.#isFindingPatchTarget || object.kind === "union")
      return super.attribute(object, name);
    if (object.kind === "external" && object.name === SETTINGS.name) {
      ensure(arePlain(this, [this.ownAttribute(object, name) ?? this.environment.setting(name)]));
      return PLAIN;
    }
    ensureSettledAttribute(this, object, name);
    const value = super.attribute(object, name);
    if (object.kind === "module") return this.admitGlobal(this.modules.load(object.module).scope, name, value);
    if (value.kind === "external") ensure(isPure(value.name) || PASSAGES.test(value.name) || treatmentBy(value.name));
    // An admitted class that lacks one of these has only the built-in one.
    const isInitialiser = name === "__post_init__" || (name === "__init__" && isA(this, object, "builtins.super"));
    return this.admit(isPlainLeaf(object) || isInitialiser ? asPlain(value) : value);
  }

  override setAttribute(object: Value, name: string, value: Value | undefined): void {
    if (!this.#isFindingPatchTarget && !(object.kind === "external" && object.name === SETTINGS.name)) {
      for (const option of optionsOf(object)) {
        this.ensureCanHold(option, value);
        const member = option.kind === "instance" && knowledge.findMember(this, this.ancestorsOf(option), name);
        // It may be a descriptor. A model's fields have been checked.
        if (member && member.kind === "descriptor") ensure(value);
        else if (member && !isA(this, option, MODEL)) this.admit(member);
      }
    }
    super.setAttribute(object, name, value);
  }

  override call(callee: Value, args: Arguments = { positional: [] }): Value {
    try {
      if (callee.kind === "native") return this.#callLibrary(callee, args);
      if (callee.kind === "function") return this.#callFunction(callee, args);
      if (callee.kind === "external") ensure(treatmentBy(callee.name));
      if (callee.kind === "class") this.admit(callee);
      const result =
        isPlainLeaf(callee) && callee.kind !== "external" ? this.#callPure(args) : super.call(callee, args);
      return callee.kind === "class" ? this.admit(result) : result;
    } catch (signal) {
      // The rest of a test that seems to fail has not been seen.
      throw signal === RAISED && this.stack.depth === 1 ? UNPROVEN : signal;
    }
  }

  override unknownCall(args: Arguments, name?: string): Value {
    ensure(name !== undefined && isPure(name));
    return this.#callPure(args);
  }

  override iterate(iterable: Value): Contents {
    const contents = super.iterate(iterable);
    if (contents.exact) return contents;
    // A loop runs only for the items that are listed.
    const isPlain = arePlain(this, [iterable.kind === "deferred" ? union(contents.items) : iterable]);
    return { ...contents, items: [...contents.items, isPlain ? PLAIN : UNKNOWN] };
  }

  override newCollection(type: CollectionType, contents: Omit<Contents, "kind">): Collection {
    const hashed = type === "set" ? contents.items : (contents.keys ?? []);
    this.inspect(hashed.filter(({ kind }) => kind === "instance"));
    return super.newCollection(type, contents);
  }

  override within(context: Value, body: (entered: Value) => void): void {
    ensure(
      context === PLAIN || (context.kind !== "unknown" && context.kind !== "union" && context.kind !== "external"),
    );
    if (context.kind === "instance" && context.type.kind === "class") this.inspect([context]);
    super.within(context, (entered) => {
      body(isPlainLeaf(context) ? PLAIN : entered);
    });
  }

  override shouldStop(): boolean {
    ensure(!super.shouldStop());
    return false;
  }

  override useDatabase(): never {
    throw UNPROVEN;
  }

  override doubtTheRest(): never {
    throw UNPROVEN;
  }

  #admitInstance(instance: Instance): void {
    const { type } = instance;
    if (type.kind === "external") {
      ensure(PLAIN_HOLDERS.test(type.name));
      return;
    }
    this.admit(type);
    ensure(isUnsavedOrNoRow(this, instance));
    this.#hasSeenSpecialMethods ||= this.#implicitMethods(type).length > 0;
  }

  #implicitMethods(type: ClassValue): [string, Value][] {
    return [...membersOf(this, type)].filter(
      ([name, member]) => IMPLICIT_METHOD.test(name) && !arePlain(this, [member]),
    );
  }

  #inspectInstance(instance: Instance): void {
    const { type, slots } = instance;
    if (type.kind === "external" || type.mro.some((ancestor) => this.#trusted.includes(nameOf(ancestor) ?? ""))) {
      this.admit(instance);
      return;
    }
    for (const [, method] of this.#implicitMethods(type)) {
      const count = functionBehind(method)?.facts.parameters.length ?? 1;
      this.maybe(() => {
        this.inspect([this.settle(this.call(method, { positional: Array<Value>(count).fill(instance) }))]);
      });
    }
    // A dataclass compares and formats its fields.
    if (membersOf(this, type).get("__init__")?.kind === "native")
      this.inspect(this.store.keysOf(slots).flatMap((key) => this.read(slots, key) ?? []));
  }

  #callFunction(callee: FunctionValue, args: Arguments): Value {
    ensurePlainFunction(this, callee);
    for (const fallback of callee.defaults.values()) this.admit(fallback);
    // A recursion is cut short, and so may not come to every object.
    const isRecursive = this.#active.has(callee);
    ensure(!isRecursive || arePlain(this, operandsOf(args)));
    this.#active.add(callee);
    try {
      return super.call(callee, args);
    } finally {
      if (!isRecursive) this.#active.delete(callee);
    }
  }

  #callPure(args: Arguments): Value {
    const operands = operandsOf(args);
    const leaves = leavesOf(this, operands).flatMap((it) => (it.kind === "deferred" ? this.iterate(it).items : it));
    this.inspect(leaves);
    ensure(!args.open && leavesOf(this, leaves).every((leaf) => isPlainLeaf(leaf) || leaf === UNKNOWN));
    // It may reorder or fill a collection.
    super.unknownCall(args);
    return arePlain(this, leaves) ? PLAIN : UNKNOWN;
  }

  #callLibrary(callee: Native, args: Arguments): Value {
    const { name } = callee;
    const treatment = treatmentBy(name);
    const operands = operandsOf(args);
    ensure(treatment);
    if (name.startsWith(OVERRIDE)) ensure(!this.modules.workspace.get(watchesSettings));
    if (name.startsWith(`${PATCHER}.`)) return this.#callPatcher(callee, args);
    if (NAMES_ATTRIBUTE.test(name)) ensure(stringOf(operands[1]) !== undefined);
    // `"{0.name}".format(row)` reads attributes.
    if (name === "builtins.str.format")
      ensure(!/\{[^}]*[.[]/.test(stringOf(operands[0]) ?? "{.") || arePlain(this, operands));
    if (name === "builtins.sorted") this.inspect(operands.slice(0, 1));
    if (name.startsWith("builtins.dict.")) this.inspect(operands.slice(1, 2));
    // A library's lazy object wakes even when it is asked for its class.
    if (name.startsWith("builtins.")) this.inspect(operands.slice(0, 1).filter(({ kind }) => kind === "external"));

    const isMock = name.startsWith("unittest.mock.") && treatment === "inspects";
    if (isMock) ensure(arePlain(this, operands));
    // The first is the field, or a row that has been admitted.
    const inspected = name.startsWith("django.db.models.") || treatment === "follows" ? [] : operands;
    this.inspect(inspected);
    const result = super.call(callee, args);
    const isPlain = GIVES_PLAIN_DATA.test(name) || (treatment === "inspects" && arePlain(this, inspected));
    return isPlain ? asPlain(result) : result;
  }

  #callPatcher(callee: Native, args: Arguments): Value {
    const [patcher] = args.positional;
    if (fieldOf(this, patcher, "injects") === TRUE) {
      ensure(arePlain(this, [fieldOf(this, patcher, "options") ?? UNKNOWN]));
      setField(this, patcher, "replacement", PLAIN);
    }
    this.#isFindingPatchTarget = true;
    try {
      return this.admit(super.call(callee, args));
    } finally {
      this.#isFindingPatchTarget = false;
    }
  }
}
