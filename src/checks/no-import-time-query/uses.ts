/** Which of a module's uses of the database are findings, in either language. */
import type { DatabaseUse } from "../../model/effects.js";
import type { Statement } from "../../model/facts.js";
import type { Finding } from "../../model/finding.js";
import { hasRole, hasSign, isStart } from "../../model/loaders.js";
import { contains } from "../../model/location.js";
import { statementsInScope } from "../../model/walk.js";
import type { Workspace } from "../../project/workspace.js";
import { configuresConnection, pingsDatabase } from "../../libraries/sql.js";
import { purposeOf, type Purpose } from "../../loading/bystanders.js";
import { connectionWitness } from "../../loading/connection-witnesses.js";
import { loadersOf } from "../../loading/loaders.js";
import { describeChain } from "../shared/chain.js";

export type ImportTimeOptions = Readonly<Record<"allowConnections", boolean>>;

export interface Cause extends DatabaseUse {
  /** How many later statements carry on the same work. */
  others: number;
  /** For a connection: who loads the module. */
  witness?: string;
}

const ANY_IMPORTER = "a test or a build may load it";

/** `strict` spares a program only if nothing imports it, and if more than its looks says that it is one. */
export function purposeFor(workspace: Workspace, file: string): Purpose {
  const purpose = purposeOf(workspace, file);
  if (purpose !== "startUp" || !workspace.settings.strict) return purpose;
  const loaders = loadersOf(workspace, file);
  const guesses = file.endsWith(".py") ? ["content", "mainGuard", "application", "tool"] : [];
  const isSure = loaders.some(
    (loader) => isStart(loader) && (loader.evidence === "stated" || !guesses.includes(loader.sign)),
  );
  return hasRole(loaders, "databaseTool", "data") || (isSure && !hasSign(loaders, "import")) ? purpose : "module";
}

/** One use for each statement: its first query, or else its first connection. */
function oneForEachStatement(uses: readonly DatabaseUse[], { allowConnections }: ImportTimeOptions): DatabaseUse[] {
  const chosen = new Map<number, DatabaseUse>();
  for (const use of uses) {
    if (allowConnections && use.kind === "connection") continue;
    const earlier = chosen.get(use.statement.start);
    if (!earlier || (earlier.kind === "connection" && use.kind === "query")) chosen.set(use.statement.start, use);
  }
  return [...chosen.values()];
}

/** Its statement gives no name a value, as one that makes a table or a row does not. */
export function isForEffect(body: Statement[], { statement }: DatabaseUse): boolean {
  const own = statementsInScope(body).findLast((candidate) => contains(candidate, statement));
  return own?.kind === "expression";
}

/**
 * Connecting to a database and setting it up is one piece of work, however many statements it takes.
 * Each value that is read has a cure of its own.
 */
export function causesAmong(
  uses: readonly DatabaseUse[],
  options: ImportTimeOptions,
  isSetUp: (use: DatabaseUse) => boolean,
): Cause[] {
  const all = oneForEachStatement(uses, options);
  const setUp = all.filter((use) => use.kind === "connection" || isSetUp(use));
  return all.flatMap((use) => {
    const work = setUp.includes(use) ? setUp.filter(({ library }) => library === use.library) : [use];
    const first = work.find(({ kind }) => kind === "query") ?? work[0];
    return use === first ? { ...use, others: work.length - 1 } : [];
  });
}

/** The source text of the call that reaches the database. */
export function lastCallOf(workspace: Workspace, { trace }: DatabaseUse): string {
  const last = trace.at(-1);
  return (last && workspace.read(last.file)?.slice(last.span.start, last.span.end)) ?? "";
}

/** A ping in the module that makes the client is a part of connecting. Anywhere else it is sent for its own sake. */
export function byWhatIsSent(
  workspace: Workspace,
  use: DatabaseUse,
  makesClient: (file: string) => boolean,
  otherPings?: RegExp,
): DatabaseUse {
  const last = use.trace.at(-1);
  if (!last) return use;
  const call = lastCallOf(workspace, use);
  if (configuresConnection(call)) return { ...use, kind: "connection" };
  if (otherPings?.test(call) && makesClient(last.file)) return { ...use, kind: "connection" };
  return pingsDatabase(call) ? { ...use, kind: makesClient(last.file) ? "connection" : "query" } : use;
}

/** Leaves out the bare connections that nothing is shown to suffer from. */
export function withWitnesses(
  workspace: Workspace,
  file: string,
  causes: Cause[],
  isOptional: (cause: Cause) => boolean = () => false,
): Cause[] {
  return causes.flatMap((cause) => {
    if (cause.kind === "query") return cause;
    // A condition around an optional store is the author's guard for wherever there is none.
    const shown =
      isOptional(cause) && cause.conditional ? undefined : connectionWitness(workspace, file, isOptional(cause));
    const witness = shown ?? (workspace.settings.strict ? ANY_IMPORTER : undefined);
    return witness === undefined ? [] : { ...cause, witness };
  });
}

export function findingFor<MessageId extends string>(
  workspace: Workspace,
  { trace, statement, others, witness = "" }: Cause,
  messageId: MessageId,
  wording: Record<string, string> = {},
): Finding<MessageId> {
  const more = others === 0 ? "" : ` and ${others} more ${others === 1 ? "statement" : "statements"}`;
  const data = { chain: describeChain(workspace, trace), more, witness, ...wording };
  return { messageId, data, span: trace[0]?.span ?? statement, trace };
}
