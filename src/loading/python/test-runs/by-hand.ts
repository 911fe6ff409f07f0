/** Test modules that are written to be run by hand, although no command of the project runs them. */
import { posix } from "node:path";
import type { Statement } from "../../../model/facts.js";
import { hasSign } from "../../../model/loaders.js";
import { allStatements, expressionsIn } from "../../../model/walk.js";
import { isImport } from "../../../syntax/python/edits.js";
import { pythonFacts } from "../../../project/python/facts.js";
import { pythonLayout } from "../../../project/python/layout.js";
import { isMainTest, programSigns } from "../../../project/python/programs.js";
import { stored, type Workspace } from "../../../project/workspace.js";
import { bare } from "../../../runners/python/commands.js";
import { suiteBuiltBy, type SuiteContents } from "../../../runners/python/own-suite.js";
import { commandsInProgram } from "../../../runners/python/program-commands.js";
import type { Obstacle } from "../../../runners/run.js";
import { documentedRunsOf } from "../../documented-runs.js";
import { runnersCollecting } from "./runs.js";

const MIN_FILES_FOR_HABIT = 3;

function suiteIn(body: Statement[]): SuiteContents | undefined {
  return suiteBuiltBy(expressionsIn(allStatements(body)).filter((expression) => expression.kind === "call"));
}

/** A main guard that only calls a runner, as `unittest.main()`, ends many a module that is meant to be collected. */
function isFooter(statement: Statement): boolean {
  if (statement.kind !== "if" || !isMainTest(statement.test)) return false;
  const [only, another] = statement.consequent.filter((each) => !isImport(each));
  return (only?.kind === "expression" || only?.kind === "raise") && !another && !suiteIn([only]);
}

/** Which of its own tests a file runs when it is run as a program. */
function ownTestsRunBy(workspace: Workspace, file: string, countsFooter: boolean): SuiteContents | undefined {
  const hasGuard = hasSign(programSigns(workspace, file), "mainGuard");
  // A test may start a runner too, in order to test it.
  const mayRun = (statement: Statement) =>
    statement.kind === "function"
      ? hasGuard && !/^(load_tests$|test(?!_suite$))/.test(statement.definition.name)
      : statement.kind !== "class";
  const code = pythonFacts(workspace, file).body.filter(mayRun);
  const starts = (body: Statement[]) =>
    commandsInProgram(workspace, file, body, bare(posix.dirname(file), file)).length > 0;
  return starts(countsFooter ? code : code.filter((each) => !isFooter(each)))
    ? (suiteIn(code) ?? "modules")
    : undefined;
}

/** Where the collected files also say how to run them singly, saying so does not set a file apart from the suite. */
const documentsSingleRuns = stored("documents single runs", (workspace): boolean => {
  const documented = pythonLayout(workspace).files.filter(
    (file) =>
      runnersCollecting(workspace, file).length > 0 &&
      documentedRunsOf(workspace, file).some(({ runner, namesFile }) => runner !== undefined && namesFile),
  );
  return documented.length >= MIN_FILES_FOR_HABIT;
});

/** Which of a file's tests a person may be running. `obstacles` are what keeps the project's own runner from it. */
export function testsRunByHand(workspace: Workspace, file: string, obstacles: Obstacle[]): SuiteContents | undefined {
  const isHabit = obstacles.every(({ cause }) => cause === "missingInit") && documentsSingleRuns(workspace);
  const documented = isHabit ? [] : documentedRunsOf(workspace, file);
  const isOnlyElsewhere = obstacles.every(({ cause }) => cause === "outside" || cause === "skippedFolder");
  if (documented.some(({ runner, namesFile }) => runner !== undefined && (namesFile || isOnlyElsewhere)))
    return "modules";
  return ownTestsRunBy(
    workspace,
    file,
    documented.some(({ namesFile }) => namesFile),
  );
}
