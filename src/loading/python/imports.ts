/** How one Python file imports another. */
import { allStatements } from "../../model/walk.js";
import { pythonFacts } from "../../project/python/facts.js";
import { modulesLoadedBy } from "../../project/python/importers.js";
import { isBelowPackage } from "../../project/python/programs.js";
import type { Workspace } from "../../project/workspace.js";
import { pythonInterpreter } from "../../evaluator/python/interpreter.js";
import { flatten } from "./replay/events.js";

export function importsAtLoad(workspace: Workspace, importer: string, file: string): boolean {
  const interpreter = pythonInterpreter(workspace);
  return flatten(interpreter.load(interpreter.layout.moduleOf(importer)).events).some(
    (event) =>
      (event.kind === "import" && event.modules.some(({ path }) => path === file)) ||
      (event.kind === "importName" && event.submodule?.path === file),
  );
}

export function takesNames(workspace: Workspace, importer: string, file: string): boolean {
  return allStatements(pythonFacts(workspace, importer).body).some(
    (statement) =>
      statement.kind === "importFrom" &&
      statement.names.some(({ name }) => !/^(main|cli|run)$/.test(name)) &&
      modulesLoadedBy(workspace, importer, statement).at(-1)?.path === file,
  );
}

export function isShim(workspace: Workspace, file: string): boolean {
  const defines = pythonFacts(workspace, file).body.some(
    (statement) => "definition" in statement && !statement.definition.name.endsWith("handler"),
  );
  return !defines && !isBelowPackage(workspace, file);
}
