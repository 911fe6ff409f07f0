import type { DeclaredClass } from "../../model/machine.js";
import { dottedName } from "../../model/walk.js";
import type { Workspace } from "../../project/workspace.js";
import { pythonInterpreter } from "./interpreter.js";
import { classKeys } from "../../model/class-keys.js";

const baseNames = classKeys("subclasses: base names", ({ bases }) =>
  bases.map(({ value }) => dottedName(value)?.split(".").at(-1) ?? ""),
);

/** The classes in a file's project that list a base of this name, whatever the name stands for there. */
export function subclassesNamed(workspace: Workspace, file: string, baseName: string): readonly DeclaredClass[] {
  return pythonInterpreter(workspace).declaredClasses(file, baseNames, baseName);
}
