/** Which modules an import brings with it. */
import type { ProjectModule } from "../../model/modules.js";
import type { LoadEvent } from "../../model/python/events.js";
import type { PythonInterpreter } from "../../evaluator/python/interpreter.js";
import { flatten, isDeferrable } from "./replay/events.js";

export function modulesImportedBy(event: LoadEvent): ProjectModule[] {
  if (event.kind === "import") return event.modules;
  return event.kind === "importName" && event.submodule ? [event.submodule] : [];
}

/** What a module imports as it loads, except what a function puts off with a condition. */
export function importsAtLoad(interpreter: PythonInterpreter, module: ProjectModule): ProjectModule[] {
  return flatten(interpreter.load(module).events).flatMap((event) =>
    "trace" in event && !isDeferrable(event) ? modulesImportedBy(event) : [],
  );
}

/** A process's modules, each with a label for the import that first loaded it. */
export class LoadOrder<Label> {
  readonly labels = new Map<string, Label>();

  constructor(private readonly interpreter: PythonInterpreter) {}

  /** Imports the modules, and all that they import as they load. */
  import(modules: readonly ProjectModule[], label: Label): void {
    const pending = modules.flatMap((module) => [...this.interpreter.layout.parentsOf(module), module]);
    for (const module of pending) {
      if (this.labels.has(module.path)) continue;
      this.labels.set(module.path, label);
      pending.push(...importsAtLoad(this.interpreter, module));
    }
  }
}
