import type { DatabaseUse, LoadEvent } from "../../model/effects.js";
import type { DeclaredClass } from "../../model/machine.js";
import type { ProjectModule } from "../../model/modules.js";
import type { Scope, Value } from "../../model/values.js";
import type { PythonLayout } from "../../project/python/layout.js";
import type { Workspace } from "../../project/workspace.js";
import type { Language } from "../evaluator/language.js";
import { Run, type RunOptions } from "../evaluator/run.js";
import type { Store, Writes } from "../evaluator/store.js";

export interface LoadedModule {
  readonly scope: Scope;
  events: LoadEvent[];
  databaseUses: DatabaseUse[];
  /** What it changed in other modules and their objects. */
  readonly foreignWrites: Writes;
}

/** What running code needs from the rest of the program. */
export interface Modules {
  readonly workspace: Workspace;
  readonly layout: PythonLayout;
  load(module: ProjectModule): LoadedModule;
  /** The names that `from module import *` may bind. */
  starNames(module: ProjectModule): readonly string[];
  setting(file: string, name: string): Value;
  declaredClasses(file: string): readonly DeclaredClass[];
}

export interface PythonRunOptions extends RunOptions {
  /** The run logs what it does to the import system. */
  logsImports?: boolean;
}

export class PythonRun extends Run {
  /** The globals of the outermost frame. */
  readonly globals: Scope;
  /** Globals that a failed or incomplete import would leave unbound. */
  readonly fragileNames = new Set<string>();
  declare readonly options: PythonRunOptions;

  constructor(
    language: Language,
    readonly modules: Modules,
    module: ProjectModule,
    options: PythonRunOptions,
  ) {
    const scopeFor = (store: Store): Scope => ({ kind: "module", module, slots: store.newSlots() });
    super(language, module.file ?? module.path, scopeFor, options);
    this.globals = this.frame.scope;
  }
}
