import type { DatabaseUse } from "../model/effects.js";
import type { LoadEvent } from "../model/python/events.js";
import type { Scope } from "../model/values.js";
import type { Job } from "./loader.js";
import type { ModuleRun } from "./module-run.js";
import type { Writes } from "./store.js";

export interface LoadedModule {
  readonly scope: Scope;
  events: LoadEvent[];
  databaseUses: DatabaseUse[];
  /** What it changed in other modules and their objects. */
  readonly foreignWrites: Writes;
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
