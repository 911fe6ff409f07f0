import { UNKNOWN, type Scope, type Value } from "../../model/values.js";
import { GLOBAL } from "../../libraries/javascript/standard-library/objects.js";
import { intrinsicNamed } from "./intrinsics.js";
import { knowledge } from "./knowledge.js";
import { moduleFor, readExport } from "./modules.js";
import type { JavaScriptRun } from "./run.js";

function readGlobal(run: JavaScriptRun, globals: Scope, name: string): Value {
  const { module } = globals;
  const { linker } = run.modules;
  const { imports, declarations } = linker.tableOf(module);
  const imported = imports.get(name);
  const isForeign = globals !== run.globals && (declarations.get(name) ?? "function") !== "function";
  const deferred = imported?.statement.isDeferred && linker.targetOf(module, imported.statement.specifier);
  if (deferred) run.timeline.useDeferred(deferred);
  else run.timeline.useVariable(globals, name, isForeign || (imports.has(name) && linker.isFromProject(module, name)));
  const value = run.read(globals.slots, name);
  if (value) return value;

  if (imported) {
    const source = moduleFor(run, module.path, imported.statement.specifier, "import");
    return readExport(run, source, imported.binding.imported);
  }
  const isOwn = declarations.get(name) !== undefined && declarations.get(name) !== "type";
  return isOwn || name === "this" || name.includes("#") ? UNKNOWN : knowledge.read(run, knowledge.join(GLOBAL, name));
}

export function readName(run: JavaScriptRun, name: string): Value {
  const intrinsic = intrinsicNamed(name);
  if (intrinsic) return intrinsic;
  let { scope } = run.frame;
  for (; scope.parent; scope = scope.parent) {
    // A class's scope holds its methods, which are no variables.
    const value = scope.kind === "class" ? undefined : run.read(scope.slots, name);
    if (!value) continue;
    run.timeline.useVariable(scope, name, false);
    return value;
  }
  return readGlobal(run, scope, name);
}

export function writeName(run: JavaScriptRun, name: string, value: Value | undefined): void {
  run.timeline.writeVariable(run.writeVariable(name, value), name);
}
