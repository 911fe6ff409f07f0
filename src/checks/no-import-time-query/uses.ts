/** What the two languages' finders share. */
import type { DatabaseUse } from "../../model/effects.js";
import type { Finding } from "../../model/finding.js";
import type { Workspace } from "../../project/workspace.js";
import { describeChain } from "../shared/chain.js";

export type ImportTimeOptions = Readonly<Record<"allowConnections", boolean>>;

/** One use for each statement: its first query, or else its first connection. */
export function usesToReport(uses: readonly DatabaseUse[], { allowConnections }: ImportTimeOptions): DatabaseUse[] {
  const chosen = new Map<number, DatabaseUse>();
  for (const use of uses) {
    if (allowConnections && use.kind === "connection") continue;
    const earlier = chosen.get(use.statement.start);
    if (!earlier || (earlier.kind === "connection" && use.kind === "query")) chosen.set(use.statement.start, use);
  }
  return [...chosen.values()];
}

export function findingFor<MessageId extends string>(
  workspace: Workspace,
  { trace, statement }: DatabaseUse,
  messageId: MessageId,
): Finding<MessageId> {
  return { messageId, data: { chain: describeChain(workspace, trace) }, span: trace[0]?.span ?? statement, trace };
}
