import { UNKNOWN_NAMES } from "../../../model/values.js";
import { pythonFacts } from "../../../project/python/facts.js";
import type { ModuleGraph, Node } from "./module-graph.js";

const MAKES_NAMES = /\b(globals|locals|vars|exec|setattr)\(|\bsys\.modules\b|\b__dict__\b/;

/**
 * A star import of a library may bring any name. One that the module goes on to define as a class or a function, without
 * building on an earlier one of that name, is taken to be the module's alone.
 */
export function isOwnDefinition({ workspace }: ModuleGraph, { module, patched }: Node, name: string): boolean {
  if (module?.file === undefined || patched.has(UNKNOWN_NAMES)) return false;
  const text = workspace.read(module.file) ?? "";
  const definition = pythonFacts(workspace, module.file).body.find(
    (it) => (it.kind === "class" || it.kind === "function") && it.definition.name === name,
  );
  if (!definition || MAKES_NAMES.test(text)) return false;
  return !new RegExp(String.raw`^(class ${name}\(.*|[\w ]+=.*|@.*)\b${name}\b`, "m").test(
    text.slice(0, definition.end),
  );
}
