import type { DatabaseUse } from "../../../model/effects.js";
import type { Finding } from "../../../model/finding.js";
import { hasRole, isStart } from "../../../model/loaders.js";
import { contains } from "../../../model/location.js";
import { javascriptFacts } from "../../../project/javascript/facts.js";
import type { Workspace } from "../../../project/workspace.js";
import { javascriptInterpreter } from "../../../evaluator/javascript/interpreter.js";
import { withoutMemory } from "../../../loading/javascript/in-memory-databases.js";
import { isTypeTest } from "../../../loading/javascript/loaders.js";
import { javascriptRunsCollecting } from "../../../loading/javascript/test-runs/runs.js";
import { importersIn, loadersOf } from "../../../loading/loaders.js";
import { findingFor, usesToReport, type ImportTimeOptions } from "../uses.js";

export type ImportTimeMessage = "scriptQuery" | "connection" | "queryInTestFile";

const REPLACES_CODE =
  /\b(vi|jest|mock|td)\s*\.\s*(mock|doMock|unstable_mockModule|module|replace\w*)\s*[(<]|\b(proxyquire|esmock|rewiremock)\b/;
const REPLACES_A_METHOD = /\b(spyOn|stub|mock\.method)\(/;

/** Modules are evaluated here as Node loads them, which says nothing of a test file that gets stubs. */
function mayBeMocked(workspace: Workspace, file: string, { trace }: DatabaseUse): boolean {
  const text = workspace.read(file) ?? "";
  if (REPLACES_CODE.test(text) || REPLACES_A_METHOD.test(text.slice(0, trace[0]?.span.start))) return true;
  return javascriptRunsCollecting(workspace, file).some(
    (run) =>
      run.automock ||
      run.setupFiles.some((setup) => REPLACES_CODE.test(workspace.read(setup) ?? "")) ||
      javascriptFacts(workspace, file).specifiers.some(({ specifier }) =>
        /mock/i.test(run.remap(specifier, file) ?? ""),
      ),
  );
}

/** Why a file's top level runs. A `testedProgram` is imported by its tests alone. */
type Purpose = "module" | "test" | "program" | "testedProgram";

function purposeOf(workspace: Workspace, file: string): Purpose {
  const loaders = loadersOf(workspace, file);
  const importers = importersIn(loaders).map((importer) => loadersOf(workspace, importer));
  const isProgram = loaders.some(isStart) || hasRole(loaders, "data");
  if (hasRole(loaders, "testSetup")) return "program";
  if (importers.length === 0) return hasRole(loaders, "test") ? "test" : isProgram ? "program" : "module";
  if (importers.every((each) => hasRole(each, "testSetup"))) return "program";
  return isProgram && importers.every((each) => hasRole(each, "test")) ? "testedProgram" : "module";
}

function isHarmful(workspace: Workspace, file: string, role: Purpose, use: DatabaseUse): boolean {
  switch (role) {
    case "module":
      return true;
    case "test":
      return use.kind === "query" && !mayBeMocked(workspace, file, use);
    // Such a program keeps its work from its tests with a condition, such as one on NODE_ENV.
    case "testedProgram":
      return !use.conditional;
    default:
      return false;
  }
}

/** Starts inside any function that is written where it is run, as a suite's body or an IIFE is. */
function narrowed(use: DatabaseUse): DatabaseUse {
  const start = use.trace.findIndex((step, position) => {
    const next = use.trace[position + 1];
    return next?.file !== step.file || !contains(step.span, next.span);
  });
  return { ...use, trace: use.trace.slice(start) };
}

export function findJavaScriptImportTimeQueries(
  workspace: Workspace,
  file: string,
  options: ImportTimeOptions,
): Finding<ImportTimeMessage>[] {
  if (isTypeTest(workspace, file)) return [];
  const interpreter = javascriptInterpreter(workspace);
  const { databaseUses } = interpreter.load(interpreter.layout.moduleOf(file));
  if (databaseUses.length === 0) return [];
  const role = purposeOf(workspace, file);
  const uses = databaseUses.map(narrowed).filter((use) => isHarmful(workspace, file, role, use));
  const harmful = withoutMemory(workspace, [file], uses);
  const queryMessage = role === "test" ? "queryInTestFile" : "scriptQuery";
  return usesToReport(harmful, options).map((use) =>
    findingFor(workspace, use, use.kind === "query" ? queryMessage : "connection"),
  );
}
