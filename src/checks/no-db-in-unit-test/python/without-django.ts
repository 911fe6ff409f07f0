import { append } from "../../../model/graph.js";
import type { Finding } from "../../../model/finding.js";
import type { Workspace } from "../../../project/workspace.js";
import { accidentalUses, type Accident } from "../../../loading/python/test-execution/unit-tests.js";
import { describeChain } from "../../shared/chain.js";

/** Tests that end in the same call to the database lack the same mock, so the first stands for them all. */
export function findRealDatabaseInTests(
  workspace: Workspace,
  file: string,
): Finding<"reachesDatabase" | "changesRows">[] {
  const byCause = new Map<string, Accident[]>();
  for (const use of accidentalUses(workspace, file)) append(byCause, JSON.stringify(use.trace.at(-1)), use);
  return [...byCause.values()].flatMap(([first, ...others]) => {
    const trace = first?.trace ?? [];
    const [start] = trace;
    if (start?.file !== file) return [];
    const more =
      others.length === 0 ? "" : `, as ${others.length} more ${others.length === 1 ? "test does" : "tests do"}`;
    return {
      messageId: first?.isSwallowed ? "changesRows" : "reachesDatabase",
      data: { chain: describeChain(workspace, trace), more, missedMock: "" },
      span: start.span,
      trace,
    };
  });
}
