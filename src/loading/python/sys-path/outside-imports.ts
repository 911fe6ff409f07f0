/** Which import, among those that a program can reach, asks for a given top-level name. */
import type { Statement } from "../../../model/facts.js";
import { spanOf, type Location } from "../../../model/location.js";
import { isImport } from "../../../syntax/python/edits.js";
import { statementsNear } from "../../../project/python/statements.js";
import { modulesLoadedBy } from "../../../project/python/importers.js";
import { perKey, type Workspace } from "../../../project/workspace.js";
import { namesLoadedBy } from "../../../libraries/python/known-imports.js";

export interface Demand extends Location {
  /** The module that the statement names. It is the name itself, or something that needs it. */
  module: string;
}

/** The modules that an absolute import names. */
export function absoluteModulesIn(statement: Statement): string[] {
  if (statement.kind === "import") return statement.modules.map(({ name }) => name);
  return statement.kind === "importFrom" && statement.level === 0 ? [statement.module] : [];
}

/** The dotted names that an absolute import may load. */
export function absoluteNamesIn(statement: Statement): string[] {
  const members = statement.kind === "importFrom" ? statement.names : [];
  return absoluteModulesIn(statement).flatMap((module) => [module, ...members.map(({ name }) => `${module}.${name}`)]);
}

export const importsIn = perKey((workspace, file: string): readonly Statement[] =>
  statementsNear(workspace, file, "import").filter(isImport),
);

export function demandIn(workspace: Workspace, file: string, name: string): Demand | undefined {
  for (const statement of importsIn(workspace, file)) {
    const module = absoluteNamesIn(statement).find((each) => namesLoadedBy([each]).has(name));
    if (module !== undefined) return { file, span: spanOf(statement), module };
  }
  return undefined;
}

/** The nearest one to the starting files. */
export function demandFrom(
  workspace: Workspace,
  starts: Iterable<string>,
  name: string,
  counts: (demand: Demand) => boolean = () => true,
): Demand | undefined {
  const reached = new Set(starts);
  for (const file of reached) {
    const demand = demandIn(workspace, file, name);
    if (demand && counts(demand)) return demand;
    for (const statement of importsIn(workspace, file)) {
      for (const module of modulesLoadedBy(workspace, file, statement)) if (module.file) reached.add(module.file);
    }
  }
  return undefined;
}
