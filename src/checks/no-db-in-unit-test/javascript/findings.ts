import { remember } from "../../../model/cache.js";
import type { Finding, Step } from "../../../model/finding.js";
import type { Workspace } from "../../../project/workspace.js";
import { callsItselfUnit, isUnitRun, pathMeansDatabase } from "../../../loading/javascript/test-execution/intent.js";
import { sessionOf, type Outcome, type Session } from "../../../loading/javascript/test-execution/session.js";
import { javascriptRunsCollecting } from "../../../loading/javascript/test-runs/runs.js";
import { describeChain } from "../../shared/chain.js";
import { isDatabaseTest } from "../database-tests.js";
import { mockSuggestions } from "./fixes.js";

export type JavaScriptTestMessage = "reachesDatabase" | "importConnects" | "mockModule";

const RUNNERS: readonly string[] = ["jest", "vitest", "mocha", "node:test"];

function findingsIn({ project }: Session, file: string, outcome: Outcome): Finding<JavaScriptTestMessage>[] {
  const findings = new Map<number, Finding<JavaScriptTestMessage>>();
  const add = (messageId: JavaScriptTestMessage, trace: Step[], culprit: string | undefined): void => {
    const [first] = trace;
    if (first?.file !== file) return;
    remember(findings, first.span.start, () => {
      // The first module on the way is the one under test.
      const subject = trace.find((step) => step.file !== file)?.file;
      const isClear =
        culprit !== undefined && culprit !== subject && !project.isTestCode(culprit) && !outcome.mocked.has(culprit);
      return {
        messageId,
        data: { chain: describeChain(project.workspace, trace), module: culprit ?? file },
        span: first.span,
        trace,
        suggestions: isClear ? mockSuggestions(project, file, culprit, messageId === "importConnects") : [],
      };
    });
  };
  for (const { module, trace } of outcome.connections) add("importConnects", trace, module.path);
  for (const trace of outcome.uses) add("reachesDatabase", trace, trace.findLast((step) => step.file !== file)?.file);
  return [...findings.values()];
}

export function findDatabaseUseInJavaScriptTests(workspace: Workspace, file: string): Finding<JavaScriptTestMessage>[] {
  if (pathMeansDatabase(file) || isDatabaseTest(workspace, file)) return [];
  const all = javascriptRunsCollecting(workspace, file);
  const runs = all.some(isUnitRun) ? all.filter(isUnitRun) : all;
  if (!runs.every(({ runner }) => RUNNERS.includes(runner))) return [];
  const sessions = runs.map((run) => sessionOf(workspace, run, file));
  if (!sessions[0]?.project.imports.leadsToGoal(file)) return [];
  // One run that brings a database speaks for the file, unless the file says otherwise.
  const isJudged = callsItselfUnit(workspace, file) || sessions.every(({ canJudge }) => canJudge);
  const session = isJudged && sessions.find(({ canJudge }) => canJudge);
  if (!session) return [];
  const findings = findingsIn(session, file, session.outcomeOf(file));
  return findings.length > 0 && session.plainlyUsesDatabase ? [] : findings;
}
