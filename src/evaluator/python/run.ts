import type { DeclaredClass } from "../../model/machine.js";
import type { ProjectModule } from "../../model/modules.js";
import type { Situation } from "../../model/situations.js";
import type { Value } from "../../model/values.js";
import type { PythonLayout } from "../../project/python/layout.js";
import type { Workspace } from "../../project/workspace.js";
import type { LoadedModule } from "../module-load.js";
import { ModuleRun } from "../module-run.js";
import type { Language, RunOptions } from "../run.js";
import type { ClassKeys } from "../../model/class-keys.js";

/** What running code needs from the rest of the project. */
export interface Modules {
  readonly workspace: Workspace;
  readonly layout: PythonLayout;
  readonly situation?: Situation;
  /** An external name's value if the situation alone decides it, as it does a setting made from `sys.argv`. */
  inSituation(run: PythonRun, value: Value): Value;
  load(module: ProjectModule): LoadedModule;
  /** The names that `from module import *` may bind. */
  starNames(module: ProjectModule): readonly string[];
  setting(file: string, name: string): Value;
  settingVariants(file: string, name: string): readonly (Value | undefined)[];
  declaredClasses(file: string, keysOf: ClassKeys, key: string): readonly DeclaredClass[];
}

export class PythonRun extends ModuleRun {
  /** Globals that a failed or incomplete import would leave unbound. */
  readonly fragileNames = new Set<string>();
  /** The running test demands an exception that the project defines, which the standard library cannot raise. */
  expectsOwnException = false;
  /** The kinds of registration that it has taken on from other modules. */
  readonly gathered = new Set<RegExp>();
  /** Hears of each module that the running code imports or looks into. */
  onModule?: (module: ProjectModule) => void;

  constructor(
    language: Language,
    readonly modules: Modules,
    module: ProjectModule,
    options: RunOptions,
  ) {
    super(language, module, options);
    this.store.reader = modules;
  }
}
