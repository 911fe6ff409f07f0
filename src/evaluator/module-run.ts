/** What runs that start in a module share, in either language. */
import type { DatabaseUse, Effect, LoadEvent } from "../model/effects.js";
import type { ProjectModule } from "../model/modules.js";
import type { Scope, Value } from "../model/values.js";
import type { Language } from "./language.js";
import type { Job } from "./loader.js";
import { Run, type RunOptions } from "./run.js";
import type { Store, Writes } from "./store.js";

export interface LoadedModule {
  readonly scope: Scope;
  events: LoadEvent[];
  databaseUses: DatabaseUse[];
  /** What it changed in other modules and their objects. */
  readonly foreignWrites: Writes;
}

export interface ModuleRunOptions extends RunOptions {
  /** The run logs what it does to the import system. */
  logsImports?: boolean;
}

export class ModuleRun extends Run {
  /** The globals of the outermost frame. */
  readonly globals: Scope;
  declare readonly options: ModuleRunOptions;

  constructor(language: Language, module: ProjectModule, options: ModuleRunOptions) {
    const scopeFor = (store: Store): Scope => ({ kind: "module", module, slots: store.newSlots() });
    super(language, module.file ?? module.path, scopeFor, options);
    this.globals = this.frame.scope;
  }

  /** Assigns a variable of the current scope, or of the one that it is declared to belong to, and returns that scope. */
  writeVariable(name: string, value: Value | undefined): Scope {
    const innermost = this.frame.scope;
    const scope = innermost.redirects?.get(name) ?? innermost;
    if (scope.kind === "function" && scope === innermost) this.store.writeLocal(scope.slots, name, value);
    else this.write(scope.slots, name, value);
    return scope;
  }
}

export function loadJob(run: ModuleRun, executeBody: () => void): Job<LoadedModule> {
  const { globals, effects, store } = run;
  const loaded: LoadedModule = {
    scope: globals,
    events: effects.events,
    databaseUses: [],
    foreignWrites: store.foreignWrites,
  };
  return {
    loaded,
    callDepth: () => run.stack.depth,
    execute() {
      executeBody();
      loaded.databaseUses = effects.uses;
    },
  };
}

type Details<Event> = Event extends Effect ? Omit<Event, keyof Effect> : never;
export type EventDetails = Details<LoadEvent>;

function keyOf(event: EventDetails): string {
  if (event.kind === "import") return `import ${event.modules.at(-1)?.path ?? ""}`;
  return `${event.kind} ${event.module.path} ${"name" in event ? event.name : ""}`;
}

export function logEvent(run: ModuleRun, event: EventDetails): void {
  const { effects } = run;
  if (!run.options.logsImports) return;
  // A second star import can bring names that the first did not, and each import statement is a dependency to report.
  const alwaysCounts = event.kind === "importAll" || (event.kind !== "read" && run.stack.depth <= 1);
  if (!alwaysCounts && !effects.isNewEvent(keyOf(event))) return;
  effects.events.push({ ...event, trace: run.trace(), conditional: effects.eventsAreConditional });
}
