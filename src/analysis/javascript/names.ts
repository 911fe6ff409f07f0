import { GLOBAL } from "../../libraries/javascript/objects.js";
import { WHOLE_MODULE } from "../../model/script-facts.js";
import { UNKNOWN, type Scope, type Value } from "../../model/values.js";
import { intrinsicNamed } from "./intrinsics.js";
import { knowledge } from "./knowledge.js";
import { logLoadEvent } from "./load-events.js";
import { externalValue, moduleFor, readExport } from "./modules.js";
import type { ScriptRun } from "./script-run.js";

function readGlobal(run: ScriptRun, globals: Scope, name: string): Value {
  const { module } = globals;
  const { imports, declarations } = run.modules.linker.tableOf(module);
  if (declarations.has(name) && globals !== run.globals)
    logLoadEvent(run, { kind: "read", module, name, as: "global" });
  const value = run.read(globals.slots, name);
  if (value) return value;

  const imported = imports.get(name);
  if (imported) {
    const source = moduleFor(run, module.path, imported.statement.specifier, "import");
    const exported = imported.binding.imported;
    if (source.kind === "module" && exported !== WHOLE_MODULE) {
      logLoadEvent(run, { kind: "read", module: source.module, name: exported, as: "attribute" });
    }
    return readExport(run, source, exported);
  }
  const isOwn = declarations.get(name) !== undefined && declarations.get(name) !== "type";
  return isOwn || name === "this" || name.includes("#") ? UNKNOWN : externalValue(run, knowledge.join(GLOBAL, name));
}

export function readName(run: ScriptRun, name: string): Value {
  const intrinsic = intrinsicNamed(name);
  if (intrinsic) return intrinsic;
  let { scope } = run.frame;
  for (; scope.parent; scope = scope.parent) {
    // A class's scope holds its methods, which are no variables.
    const value = scope.kind === "class" ? undefined : run.read(scope.slots, name);
    if (value) return value;
  }
  return readGlobal(run, scope, name);
}

export function writeName(run: ScriptRun, name: string, value: Value | undefined): void {
  const scope = run.writeVariable(name, value);
  const isDeclared = scope === run.globals && !name.includes("#");
  if (isDeclared && run.options.logsImports && !run.stack.isDeferred) run.effects.events.push({ kind: "bind", name });
}
