import { append } from "../../../model/graph.js";
import type { Finding, Step } from "../../../model/finding.js";
import type { Workspace } from "../../../project/workspace.js";
import { accidentalUses } from "../../../loading/python/test-execution/unit-tests.js";
import { describeChain } from "../../shared/chain.js";

/** Tests that end in the same call to the database lack the same mock, so the first stands for them all. */
export function findRealDatabaseInTests(workspace: Workspace, file: string): Finding<"reachesDatabase">[] {
  const byCause = new Map<string, Step[][]>();
  for (const { trace } of accidentalUses(workspace, file)) append(byCause, JSON.stringify(trace.at(-1)), trace);
  return [...byCause.values()].flatMap(([trace = [], ...others]) => {
    const [start] = trace;
    if (start?.file !== file) return [];
    const more =
      others.length === 0 ? "" : `, as ${others.length} more ${others.length === 1 ? "test does" : "tests do"}`;
    return {
      messageId: "reachesDatabase",
      data: { chain: describeChain(workspace, trace) + more, missedMock: "" },
      span: start.span,
      trace,
    };
  });
}
