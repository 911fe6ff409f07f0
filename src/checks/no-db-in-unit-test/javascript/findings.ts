import { remember } from "../../../model/cache.js";
import type { Finding, Step } from "../../../model/finding.js";
import type { Workspace } from "../../../project/workspace.js";
import { purposeOf } from "../../../loading/bystanders.js";
import { isClient } from "../../../loading/javascript/test-execution/isolation.js";
import { missedMockOn } from "../../../loading/javascript/test-execution/missed-mocks.js";
import type { Outcome, Session } from "../../../loading/javascript/test-execution/session.js";
import { testsSufferingFrom, verdictOn } from "../../../loading/javascript/test-execution/unit-tests.js";
import { runsUnasked } from "../../../loading/javascript/unasked-runs.js";
import { describeChain } from "../../shared/chain.js";
import { canMock, mockSuggestions } from "./fixes.js";

export type JavaScriptTestMessage = "reachesDatabase" | "importConnects" | "mockModule";

/** Several tests that load one such module are one problem, which no-import-time-query reports there. */
function isTheTestsFault(workspace: Workspace, module: string): boolean {
  const isStartUp = purposeOf(workspace, module) === "startUp" && !workspace.settings.strict;
  return (!isStartUp || runsUnasked(workspace, module)) && testsSufferingFrom(workspace, module).length < 2;
}

function findingsIn({ project }: Session, file: string, outcome: Outcome): Finding<JavaScriptTestMessage>[] {
  const findings = new Map<number, Finding<JavaScriptTestMessage>>();
  const add = (messageId: JavaScriptTestMessage, trace: Step[], culprit: string | undefined): void => {
    const [first] = trace;
    if (first?.file !== file) return;
    remember(findings, first.span.start, () => {
      // The first module on the way is the one under test.
      const subject = trace.find((step) => step.file !== file)?.file;
      const missedMock =
        missedMockOn(project, outcome.mocks, trace, (key) => isClient(project, key)) ??
        missedMockOn(project, outcome.mocks, trace);
      const isClear =
        missedMock === undefined &&
        culprit !== undefined &&
        culprit !== subject &&
        !project.isTestCode(culprit) &&
        !outcome.mocks.has(culprit);
      return {
        messageId,
        data: {
          chain: describeChain(project.workspace, trace),
          module: culprit ?? file,
          missedMock: missedMock === undefined ? "" : `${missedMock} `,
          more: "",
        },
        span: first.span,
        trace,
        suggestions:
          isClear && canMock(project, trace, culprit)
            ? mockSuggestions(project, file, culprit, messageId === "importConnects")
            : [],
      };
    });
  };
  for (const { module, trace } of outcome.connections)
    if (isTheTestsFault(project.workspace, module.path)) add("importConnects", trace, module.path);
  for (const trace of outcome.uses) add("reachesDatabase", trace, trace.findLast((step) => step.file !== file)?.file);
  return [...findings.values()];
}

export function findDatabaseUseInJavaScriptTests(workspace: Workspace, file: string): Finding<JavaScriptTestMessage>[] {
  const verdict = verdictOn(workspace, file);
  return verdict ? findingsIn(verdict.session, file, verdict) : [];
}
