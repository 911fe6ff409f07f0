/** Flags and registries: a run sees them as their module's load left them, but start-up and other tests change them. */
import { optionsOf, type Slots, type Value } from "../../../model/values.js";
import { pythonLayout } from "../../../project/python/layout.js";
import type { Workspace } from "../../../project/workspace.js";
import type { PythonRun } from "../../../evaluator/python/run.js";
import { ensure } from "./plain.js";

function namesMatching(pattern: RegExp) {
  return (workspace: Workspace): Set<string> => {
    const matches = pythonLayout(workspace).files.flatMap((file) => [
      ...(workspace.read(file)?.matchAll(pattern) ?? []),
    ]);
    return new Set(matches.flatMap((match) => match.slice(1).join(",").split(/\W+/)));
  };
}

const rebound = namesMatching(/^\s*global +([\w, ]+)|(?<!\bself)\.(\w+) *[-+|]?=(?!=)|\bsetattr\(.*?["'](\w+)["']/gm);
const setOnSelf = namesMatching(/\bself\.(\w+) *[-+|]?=(?!=)/g);
const filled = namesMatching(
  /\b(\w+)(?:\[[^\]\n]*\])*(?:\.(?:append|extend|insert|add|update|setdefault)\(|\[[^\]\n]*\] *=(?!=)| *[+|]=)/g,
);

/** `holder` has the name. `isObject` tells an instance's own attributes from a module's or a class's. */
export function ensureSettled(run: PythonRun, holder: Slots, name: string, isObject = false): void {
  const { store, modules } = run;
  if (store.owns(holder) || store.foreignWrites.get(holder)?.has(name)) return;
  const isIn = (names: (workspace: Workspace) => Set<string>): boolean => modules.workspace.get(names).has(name);
  const isData = ({ kind }: Value): boolean => /^(constant|collection|instance)$/.test(kind);
  const value = run.read(holder, name);
  for (const option of value ? optionsOf(value).filter(isData) : []) {
    ensure(!isIn(rebound) && !(isObject && isIn(setOnSelf)));
    // An empty one is there to be filled.
    if (option.kind === "collection" && option.type !== "tuple")
      ensure(run.contentsOf(option)?.items.length && !isIn(filled));
  }
}

/** The same for an attribute, wherever the object finds it. */
export function ensureSettledAttribute(run: PythonRun, object: Value, name: string): void {
  const holder = [object, ...run.ancestorsOf(object)].find(
    (it) => (it.kind === "instance" || it.kind === "class") && run.store.peek(it.slots, name),
  );
  if (holder && "slots" in holder && holder.slots) ensureSettled(run, holder.slots, name, holder.kind === "instance");
}
