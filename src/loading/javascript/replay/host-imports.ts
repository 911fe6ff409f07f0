/** The imports that tsc erases and that one host keeps. */
import { reachable } from "../../../model/graph.js";
import type { StaticImport } from "../../../model/javascript/facts.js";
import type { Host } from "../../../model/javascript/hosts.js";
import type { ProjectModule } from "../../../model/modules.js";
import { dottedName } from "../../../model/walk.js";
import { projectCommands } from "../../../project/commands/index.js";
import { javascriptFacts } from "../../../project/javascript/facts.js";
import { startsStrippedModule, stripsTypes } from "../../../project/javascript/launches.js";
import { javascriptLayout } from "../../../project/javascript/layout.js";
import { modulesStartedBy } from "../../../project/javascript/started-modules.js";
import { stored, type Workspace } from "../../../project/workspace.js";
import { constructorTypes } from "../../../libraries/javascript/decorators.js";
import { linkerOf } from "../../../evaluator/javascript/linking.js";
import { javascriptTestRuns } from "../test-runs/runs.js";

/** The modules that Node may run with only their types taken out. */
const strippedModules = stored("stripped modules", (workspace): string[] => {
  const layout = javascriptLayout(workspace);
  const programs = projectCommands(workspace)
    .filter(startsStrippedModule)
    .flatMap((command) => modulesStartedBy(workspace, command));
  const tests = javascriptTestRuns(workspace).flatMap((run) =>
    run.command && stripsTypes(run.command) ? [...run.files] : [],
  );
  const all = reachable([...programs, ...tests], (file) =>
    javascriptFacts(workspace, file).specifiers.flatMap(({ specifier, typeOnly }) =>
      typeOnly ? [] : (linkerOf(workspace).targetOf(layout.moduleOf(file), specifier)?.path ?? []),
    ),
  );
  return [...all];
});

/** Angular's compiler writes a factory that names each class which a constructor asks for. */
function injectedBy(workspace: Workspace, module: ProjectModule): StaticImport[] {
  const facts = javascriptFacts(workspace, module.path);
  if (!facts.imports.some(({ specifier }) => specifier === "@angular/core")) return [];
  const linker = linkerOf(workspace);
  return [...constructorTypes(facts).values()].flat().flatMap((type) => {
    const { statement, binding } = linker.tableOf(module).imports.get((type && dottedName(type)) ?? "") ?? {};
    const target = statement && linker.targetOf(module, statement.specifier);
    const isClass = target && binding && linker.declarationOf(target, binding.imported)?.kind === "class";
    return isClass && !binding.typeOnly ? statement : [];
  });
}

export function hostImportsOf(workspace: Workspace, module: ProjectModule): [StaticImport, Host][] {
  const stripped = strippedModules(workspace).includes(module.path)
    ? linkerOf(workspace).tableOf(module).statements
    : [];
  return [
    ...stripped
      .filter(({ typeOnly, isDeferred }) => !typeOnly && !isDeferred)
      .map((statement): [StaticImport, Host] => [statement, "node-stripping"]),
    ...injectedBy(workspace, module).map((statement): [StaticImport, Host] => [statement, "angular"]),
  ];
}
