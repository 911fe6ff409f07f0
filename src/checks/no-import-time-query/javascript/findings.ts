import type { DatabaseUse } from "../../../model/effects.js";
import type { Expression } from "../../../model/facts.js";
import type { Finding } from "../../../model/finding.js";
import { contains } from "../../../model/location.js";
import { javascriptFacts } from "../../../project/javascript/facts.js";
import type { Workspace } from "../../../project/workspace.js";
import { javascriptInterpreter } from "../../../evaluator/javascript/interpreter.js";
import { javascriptUsesAtLoad } from "../../../loading/javascript/guards.js";
import { withoutMemory } from "../../../loading/javascript/in-memory-databases.js";
import { isTypeTest } from "../../../loading/javascript/loaders.js";
import { javascriptRunsCollecting } from "../../../loading/javascript/test-runs/runs.js";
import { runsUnasked } from "../../../loading/javascript/unasked-runs.js";
import {
  causesAmong,
  findingFor,
  isForEffect,
  purposeFor,
  withWitnesses,
  type ImportTimeOptions,
  byWhatIsSent,
} from "../uses.js";
import { isDatabasePackage, storeNamed } from "../../../libraries/javascript/database-packages.js";
import { fileLoadedBy } from "../../../project/javascript/importers.js";
import { isForSchema, isOwnStartUp } from "./start-up.js";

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

/** Starts inside any function that is written where it is run, as a suite's body or an IIFE is. */
function narrowed(use: DatabaseUse): DatabaseUse {
  const start = use.trace.findIndex((step, position) => {
    const next = use.trace[position + 1];
    return next?.file !== step.file || !contains(step.span, next.span);
  });
  return { ...use, trace: use.trace.slice(start) };
}

/** The statement that makes the use exports what it gets. */
function isOffered(workspace: Workspace, file: string, { statement }: DatabaseUse): boolean {
  const { body, exports } = javascriptFacts(workspace, file);
  const exported = new Set(exports.flatMap((each) => ("local" in each ? each.local : [])));
  const isKept = (target: Expression) => target.kind !== "name" || exported.has(target.name);
  return body.some((each) => contains(each, statement) && each.kind === "assign" && each.targets.some(isKept));
}

/** Another module returns the rows of a `SELECT`, and this one exports them. That is no ping, whatever it selects. */
function offersRows(workspace: Workspace, file: string, use: DatabaseUse): boolean {
  const last = use.trace.at(-1);
  if (!last || last.file === file || !isOffered(workspace, file, use)) return false;
  const text = workspace.read(last.file) ?? "";
  const [before, call] = [text.slice(0, last.span.start).slice(-20), text.slice(last.span.start, last.span.end)];
  return /(\breturn|=>)\s*(await\s+)?$/.test(before) && /\bselect\b/i.test(call);
}

/** Code that sets a database up also reads from it, into names that stay in the module. */
function setUpAmong(workspace: Workspace, file: string, uses: DatabaseUse[]): (use: DatabaseUse) => boolean {
  const { body } = javascriptFacts(workspace, file);
  const setsUp = uses.some((use) => use.kind === "query" && (isForEffect(body, use) || isForSchema(workspace, use)));
  return (use) => setsUp && !isOffered(workspace, file, use);
}

function importsDatabaseLibrary(workspace: Workspace, file: string): boolean {
  return javascriptFacts(workspace, file).specifiers.some(
    ({ specifier, typeOnly }) =>
      !typeOnly && isDatabasePackage(specifier) && !fileLoadedBy(workspace, { file, specifier, how: "import" }),
  );
}

export function findJavaScriptImportTimeQueries(
  workspace: Workspace,
  file: string,
  options: ImportTimeOptions,
): Finding<ImportTimeMessage>[] {
  const interpreter = javascriptInterpreter(workspace);
  if (interpreter.load(interpreter.layout.moduleOf(file)).databaseUses.length === 0) return [];
  if (isTypeTest(workspace, file)) return [];
  const usual = purposeFor(workspace, file);
  const purpose = usual === "startUp" && runsUnasked(workspace, file) ? "module" : usual;
  // Trying the guards loads the module several times more.
  if (purpose === "startUp" || purpose === "testSetup") return [];
  const databaseUses = javascriptUsesAtLoad(workspace, file);
  const isHarmful = (use: DatabaseUse) =>
    purpose === "module" || (use.kind === "query" && !mayBeMocked(workspace, file, use));
  const uses = databaseUses
    .filter((use) => !options.allowConnections || use.kind === "query")
    .map((use) =>
      byWhatIsSent(
        workspace,
        narrowed(use),
        (each) => importsDatabaseLibrary(workspace, each) && !offersRows(workspace, file, use),
        storeNamed(use.library)?.pings,
      ),
    );
  const harmful = withoutMemory(workspace, [file], uses.filter(isHarmful));
  const isSetUp = setUpAmong(workspace, file, harmful);
  const isStartUp = purpose === "module" && isOwnStartUp(workspace, file, harmful);
  const causes = causesAmong(isStartUp ? harmful.filter((use) => !isSetUp(use)) : harmful, options, isSetUp);
  const queryMessage = purpose === "test" ? "queryInTestFile" : "scriptQuery";
  return withWitnesses(workspace, file, causes, ({ library }) => storeNamed(library)?.isOptional === true).map(
    (cause) => findingFor(workspace, cause, cause.kind === "query" ? queryMessage : "connection"),
  );
}
