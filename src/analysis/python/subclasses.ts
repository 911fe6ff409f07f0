import { remember } from "../../model/cache.js";
import type { DeclaredClass } from "../../model/machine.js";
import { dottedName } from "../../model/walk.js";
import type { Workspace } from "../../project/workspace.js";
import { pythonProgram } from "./program.js";

type Index = Map<string, DeclaredClass[]>;

const indexes = (): Map<readonly DeclaredClass[], Index> => new Map();

function indexByBase(classes: readonly DeclaredClass[]): Index {
  const index: Index = new Map();
  for (const declared of classes) {
    for (const { value } of declared.facts.bases) {
      remember(index, dottedName(value)?.split(".").at(-1) ?? "", () => []).push(declared);
    }
  }
  return index;
}

/** The classes in a file's project that list a base of this name, whatever the name stands for there. */
export function subclassesNamed(workspace: Workspace, file: string, baseName: string): readonly DeclaredClass[] {
  const classes = pythonProgram(workspace).declaredClasses(file);
  return remember(workspace.get(indexes), classes, () => indexByBase(classes)).get(baseName) ?? [];
}
