/** Whether the project's own code may call a function or a method that stands among tests. */
import type { FunctionFacts } from "../../../model/facts.js";
import type { ClassValue } from "../../../model/values.js";
import type { Workspace } from "../../../project/workspace.js";
import { lineageOf, ownMember } from "../../../loading/python/test-runs/definitions.js";
import { filesMentioning, isUsed, isUsedLocally, referencesIn } from "../../shared/python/references.js";

/** The files whose code may run with an instance of the class as `self`. */
export function familyOf(workspace: Workspace, type: ClassValue): string[] {
  const related = filesMentioning(workspace, type.name).filter((file) =>
    referencesIn(workspace, file).bases.has(type.name),
  );
  return [...lineageOf(type).flatMap(({ source }) => source?.file ?? []), ...related];
}

export function mayBeCalled(
  workspace: Workspace,
  file: string,
  facts: FunctionFacts,
  type: ClassValue | undefined,
): boolean {
  const { name } = facts;
  const family = type ? familyOf(workspace, type) : [file];
  if (family.some((it) => referencesIn(workspace, it).computedPrefixes.some((prefix) => name.startsWith(prefix))))
    return true;
  if (!type)
    return (
      isUsed(workspace, file, facts) ||
      filesMentioning(workspace, name).some((it) => referencesIn(workspace, it).imports.has(name))
    );
  if (isUsedLocally(workspace, file, facts) || lineageOf(type).some((it) => it !== type && ownMember(it, name)))
    return true;
  // The code under test often has a namesake of a test, and cannot call it.
  const callers = filesMentioning(workspace, name).filter(
    (it) => it !== file && (family.includes(it) || /test/i.test(it)),
  );
  return callers.some((it) => referencesIn(workspace, it).members.has(name));
}
