import type { ImportForm, JavaScriptFacts } from "../../model/javascript/facts.js";
import type { Machine } from "../../model/machine.js";
import type { ProjectModule } from "../../model/modules.js";
import type { FunctionValue, Slots, Value } from "../../model/values.js";
import type { JavaScriptLayout } from "../../project/javascript/layout.js";
import type { Workspace } from "../../project/workspace.js";
import type { LoadedModule } from "../module-load.js";
import { ModuleRun } from "../module-run.js";
import type { Language, RunOptions } from "../run.js";
import type { Linker } from "./linking.js";
import { Timeline } from "./load-events.js";

/** What a specifier resolves to. One that names nothing counts as external, under the specifier itself. */
export type Target = { module: ProjectModule } | { external: string };

/** What running code needs from the rest of the project. */
export interface JavaScriptModules {
  readonly workspace: Workspace;
  readonly layout: JavaScriptLayout;
  readonly linker: Linker;
  factsOf(file: string): JavaScriptFacts;
  /** Told before a function's body is read. */
  noteCall?(callee: FunctionValue): void;
  load(module: ProjectModule): LoadedModule;
  startRun(module: ProjectModule): JavaScriptRun;
  /** Holds what a spy writes over a module's exports. */
  namespaceOf(module: ProjectModule): Slots;
  /** Where a test runner's config sends a specifier, if it does. */
  remap(importer: string, specifier: string): Target | undefined;
  /** What takes a module's place, as a test runner's mock does. */
  substitute(run: JavaScriptRun, target: Target, how: ImportForm, importer: string): Value | undefined;
}

export class JavaScriptRun extends ModuleRun {
  readonly timeline: Timeline;

  constructor(
    language: Language,
    readonly modules: JavaScriptModules,
    module: ProjectModule,
    options: RunOptions,
  ) {
    super(language, module, options);
    this.timeline = new Timeline(this, modules);
  }
}

export function javascriptRunOf(machine: Machine): JavaScriptRun {
  if (!(machine instanceof JavaScriptRun)) throw new TypeError("JavaScript code is running outside a JavaScript run");
  return machine;
}
