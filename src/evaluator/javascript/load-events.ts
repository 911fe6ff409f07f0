/** Keeps the timeline of a module's load: see `JavaScriptEvent`. */
import { exportVariable, type JavaScriptEvent, type Usage, type Variable } from "../../model/javascript/events.js";
import type { JavaScriptFacts } from "../../model/javascript/facts.js";
import type { ProjectModule } from "../../model/modules.js";
import { slotsOf, type Scope, type Slots, type Value } from "../../model/values.js";
import type { ModuleRun } from "../module-run.js";
import type { Linker } from "./linking.js";
import { usageOf } from "./usages.js";

export const MODULE_OBJECT = "%module";

type WithoutOffset<Event> = Event extends JavaScriptEvent ? Omit<Event, "offset"> : never;

/** A variable whose value was taken from another module. */
interface Copy {
  variable: Variable;
  /** Where the statement that took it starts. */
  takenAt: number | undefined;
}

/** Only the run that owns a scope adds to its copies, so no run depends on what ran before it. */
const copies = new WeakMap<Slots, Map<string, Copy>>();

export class Timeline {
  readonly events: JavaScriptEvent[] = [];
  readonly #seen = new Set<string>();
  /** Each object that has been `module.exports`. */
  readonly #versions: (Slots | undefined)[] = [];
  #hasAwaited = false;

  constructor(
    private readonly run: ModuleRun,
    private readonly modules: { linker: Linker; factsOf(file: string): JavaScriptFacts },
  ) {}

  /** Code that waits for a promise runs after every module has loaded, so it cannot see one half-loaded. */
  get #isOn(): boolean {
    return this.run.options.logsImports === true && !this.run.stack.isDeferred;
  }

  require(module: ProjectModule, isDynamic = false): void {
    if (!this.#isOn) return;
    // Each `require` at the top level is a dependency to report.
    if (this.run.stack.depth === 1 || this.#isNew(`require ${module.path} ${String(isDynamic)}`))
      this.#add({ kind: "require", module, isDynamic, ...this.#attempt() });
  }

  /** The running expression is a `require` of the module, unless a usage is given. */
  useRequired(module: ProjectModule, usage?: Usage): void {
    if (this.#isOn) this.#use(module, undefined, usage ?? this.#usageHere());
  }

  /** The running expression is the namespace of an `import defer`. A look inside it runs the module, as `require` would. */
  useDeferred(module: ProjectModule): void {
    const usage = this.#isOn ? this.#usageHere() : undefined;
    if (!usage || (usage.members.length === 0 && !["keys", "in", "index"].includes(usage.demand))) return;
    this.require(module);
    this.#use(module, undefined, usage);
  }

  /** The running expression reads a variable. `isShared` says that loading order bears on it even if it is no copy. */
  useVariable(scope: Scope, name: string, isShared: boolean): void {
    const variable = copies.get(scope.slots)?.get(name)?.variable.name ?? (isShared ? name : undefined);
    const { at } = this.run.frame;
    if (variable === undefined || at?.kind !== "name" || at.name !== name || !this.#isOn) return;
    this.#use(scope.module, variable, this.#usageHere());
  }

  /** Calls the thunks of decorator metadata. Only the body that holds them shows what they are for. */
  readTypes(thunks: readonly Value[]): void {
    this.#usageHere();
    for (const thunk of thunks) this.run.call(thunk);
  }

  writeVariable(scope: Scope, name: string): void {
    const { run } = this;
    const copy = copies.get(scope.slots)?.get(name);
    const isGlobal = scope === run.globals && !name.includes("#");
    if (!(copy ?? isGlobal) || !this.#isOn) return;
    if (copy && copy.takenAt !== run.frame.statement?.start) this.#add({ kind: "rebind", variable: copy.variable });
    if (isGlobal) this.#add({ kind: "bind", name });
  }

  /** Comes before the write. */
  writeProperty(object: Value, name: string, value: Value | undefined): void {
    const { run } = this;
    const slots = slotsOf(object);
    const module = slotsOf(run.globals.slots.values.get(MODULE_OBJECT));
    if (!slots || !module || !this.#isOn) return;
    if (this.#versions.length === 0) this.#versions.push(slotsOf(run.store.peek(module, "exports")));
    if (slots === module && name === "exports") {
      if (slotsOf(value) && slotsOf(value) === this.#versions.at(-1)) return;
      this.#versions.push(slotsOf(value));
      this.#add({ kind: "replace", conditional: run.effects.branches > 0 });
      return;
    }
    const version = this.#versions.lastIndexOf(slots);
    if (version < 0) return;
    if (run.ownAttribute(object, name)) this.writeVariable(run.globals, exportVariable(name));
    else this.#add({ kind: "export", name, version });
  }

  /** An `await` is noticed at the next event, so one that ends the module needs this. */
  noticeAwait(): void {
    if (this.#hasAwaited || !this.run.stack.root.hasAwaited) return;
    this.#hasAwaited = true;
    this.#add({ kind: "await" });
  }

  #add(event: WithoutOffset<JavaScriptEvent>): void {
    this.noticeAwait();
    this.events.push({ ...event, offset: this.run.stack.root.statement?.start ?? Infinity });
  }

  #attempt() {
    const { effects } = this.run;
    return { trace: this.run.trace(), conditional: effects.branches > 0, caught: effects.catcher !== "none" };
  }

  #isNew(what: string): boolean {
    const { effects } = this.run;
    const key = `${what} ${String(effects.branches > 0)} ${effects.catcher}`;
    return !this.#seen.has(key) && Boolean(this.#seen.add(key));
  }

  #usageHere(): Usage | undefined {
    const { frame } = this.run;
    const body = frame.callee?.facts.body ?? this.modules.factsOf(frame.file).body;
    const isEnum = (name: string): boolean =>
      /^(constE|e)num$/.test(this.modules.linker.tableOf(frame.scope.module).declarations.get(name) ?? "");
    return frame.at && usageOf(frame.at, body, isEnum);
  }

  #use(module: ProjectModule, variable: string | undefined, usage: Usage | undefined): void {
    if (!usage || (variable === undefined && usage.demand === "discard" && usage.members.length === 0)) return;
    const into = usage.into === undefined ? undefined : this.#copyInto(usage.into);
    const { file, at } = this.run.frame;
    // Modules only gain names, so whatever works once at some place works there again.
    if (this.#isNew(`use ${file} ${at?.start ?? ""} ${variable ?? module.path} ${into?.name ?? ""}`))
      this.#add({ kind: "use", module, variable, ...usage, into, ...this.#attempt() });
  }

  #copyInto(name: string): Variable | undefined {
    const { globals, frame } = this.run;
    const { scope, statement } = frame;
    if (scope.redirects?.has(name)) return undefined;
    const unique = scope === globals ? name : `${name}#${scope.slots.serial} ${globals.module.path}`;
    const variable = { module: scope.module, name: unique };
    const known = copies.get(scope.slots) ?? new Map<string, Copy>();
    copies.set(scope.slots, known.set(name, { variable, takenAt: statement?.start }));
    return variable;
  }
}
