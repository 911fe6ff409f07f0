import { itemsOf } from "../../model/collections.js";
import { stringOf, UNKNOWN, type Scope, type Value } from "../../model/values.js";
import { readOriginal } from "../store.js";
import { knowledge } from "./knowledge.js";
import { useGlobal } from "./lazy-imports.js";
import { logBinding, logEvent } from "./load-events.js";
import type { PythonRun } from "./run.js";

/** The key under which a module lists the external modules that it star-imports. */
export const EXTERNAL_STARS = "*external";

/** A name that a star import from outside the project is known to supply. */
export function fromExternalStar(run: PythonRun, globals: Scope, name: string): Value | undefined {
  const candidates = itemsOf(run, readOriginal(globals.slots, EXTERNAL_STARS)).map((star) =>
    knowledge.join(stringOf(star) ?? "", name),
  );
  const known = candidates.findLast((candidate) => knowledge.knows(candidate));
  return known === undefined ? undefined : knowledge.read(run, known);
}

function readGlobal(run: PythonRun, globals: Scope, name: string): Value {
  useGlobal(run, globals, name);
  const value = run.read(globals.slots, name) ?? fromExternalStar(run, globals, name);
  const builtin = value ? undefined : knowledge.join("builtins", name);
  if (builtin !== undefined && knowledge.knows(builtin)) return knowledge.read(run, builtin);
  if (globals !== run.globals || run.fragileNames.has(name)) {
    logEvent(run, { kind: "read", module: globals.module, name, as: "global" });
  }
  return value ?? UNKNOWN;
}

export function readName(run: PythonRun, name: string): Value {
  const innermost = run.frame.scope;
  let scope = innermost.redirects?.get(name) ?? innermost;
  for (; scope.parent; scope = scope.parent) {
    // A class's names are not visible from the functions inside it.
    const value = scope.kind === "class" && scope !== innermost ? undefined : run.read(scope.slots, name);
    if (value) return value;
  }
  return readGlobal(run, scope, name);
}

export function writeName(run: PythonRun, name: string, value: Value | undefined): void {
  const scope = run.writeVariable(name, value);
  // An exception may skip the statement that binds it.
  if (scope === run.globals && run.effects.catcher !== "none") run.fragileNames.add(name);
  logBinding(run, scope, value ? "bind" : "unbind", name);
}
