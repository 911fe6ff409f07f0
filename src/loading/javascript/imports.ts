/** How one JavaScript file imports another. */
import { WHOLE_MODULE } from "../../model/javascript/facts.js";
import { statementsInScope } from "../../model/walk.js";
import { javascriptFacts } from "../../project/javascript/facts.js";
import type { Workspace } from "../../project/workspace.js";
import { javascriptInterpreter } from "../../evaluator/javascript/interpreter.js";

/** What hosts look for in a module that they are told to serve. */
const FOR_A_HOST = /^(default|handler|app|api|server|config)$/;

export function importsAtLoad(workspace: Workspace, importer: string, file: string): boolean {
  const interpreter = javascriptInterpreter(workspace);
  const { layout, linker } = interpreter;
  const module = layout.moduleOf(importer);
  return (
    linker.runtimeImports(module).some(({ specifier }) => linker.targetOf(module, specifier)?.path === file) ||
    interpreter.load(module).timeline.some((event) => event.kind === "require" && event.module.path === file)
  );
}

export function takesNames(workspace: Workspace, importer: string, file: string): boolean {
  const { layout, linker } = javascriptInterpreter(workspace);
  const { imports, body } = javascriptFacts(workspace, importer);
  const taken = [
    ...imports.map(({ specifier, bindings }) => ({
      specifier,
      names: bindings.flatMap(({ imported, usage }) => (usage === "value" ? imported : [])),
    })),
    ...statementsInScope(body).flatMap((each) =>
      each.kind === "require" ? { specifier: each.specifier, names: each.names.map(({ name }) => name) } : [],
    ),
  ];
  return taken.some(
    ({ specifier, names }) =>
      names.some((name) => name !== WHOLE_MODULE && !FOR_A_HOST.test(name)) &&
      linker.targetOf(layout.moduleOf(importer), specifier)?.path === file,
  );
}

/** The names that a module offers at run time. Replacing `module.exports`, or `export *`, counts as `default`. */
export function exportedNames(workspace: Workspace, file: string): string[] {
  const interpreter = javascriptInterpreter(workspace);
  const module = interpreter.layout.moduleOf(file);
  const { exports, stars } = interpreter.linker.tableOf(module);
  const declared = [...exports].flatMap(([name, { typeOnly }]) => (typeOnly ? [] : name));
  if (stars.length + declared.length > 0) return [...declared, ...stars.map(() => "default")];
  return interpreter
    .load(module)
    .timeline.flatMap((event) => (event.kind === "export" ? event.name : event.kind === "replace" ? "default" : []));
}

export function isShim(workspace: Workspace, file: string): boolean {
  return exportedNames(workspace, file).every((name) => FOR_A_HOST.test(name));
}
