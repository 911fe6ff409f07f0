/** The code actions that there are for some lines of a file. */
import type { Rule } from "eslint";
import { CodeActionKind, type CodeAction, type CodeActionParams } from "vscode-languageserver";
import type { FileChangeOffer, Problem, TriedFix } from "./calls.js";
import { diagnosticOf } from "./diagnostics.js";
import type { OpenFile } from "./open-files.js";
import type { Snapshot } from "./snapshot.js";

export const FIX_ALL_KIND = `${CodeActionKind.SourceFixAll}.hermetic`;

const LOST_TEST = "hermetic/no-undiscoverable-test";

export type Fix = TriedFix | ({ kind: "edit" } & Rule.Fix);

export interface Offer extends CodeAction {
  fix: Fix;
}

function quickFixesFor(problem: Problem, { file }: OpenFile, fileChange: FileChangeOffer | undefined): Offer[] {
  const { ruleId, line, column, fix, suggestions = [] } = problem;
  const offers: Offer[] = [];
  if (fix) {
    const title = ruleId === null ? "Remove the unused directive" : `Fix this ${ruleId} problem`;
    offers.push({ title, isPreferred: true, fix: { kind: "edit", ...fix } });
  }
  if (fileChange && ruleId === LOST_TEST) {
    offers.push({ title: fileChange.title, isPreferred: fileChange.isSafe && !fix, fix: { kind: "files" } });
  }
  for (const each of suggestions)
    offers.push({ title: each.desc.replace(/\.$/, ""), fix: { kind: "edit", ...each.fix } });
  // In Python the comment is the last suggestion.
  if (ruleId !== null && !file.endsWith(".py")) {
    offers.push({ title: `Silence ${ruleId} with a comment`, fix: { kind: "silence", ruleId, line, column } });
  }
  return offers;
}

/** Findings may share a fix, and one comment silences a whole line. */
function merged(offers: Offer[]): Offer[] {
  const byEffect = new Map<string, Offer>();
  for (const offer of offers) {
    const key = JSON.stringify({ ...offer.fix, column: undefined });
    const known = byEffect.get(key);
    if (known) known.diagnostics = [...(known.diagnostics ?? []), ...(offer.diagnostics ?? [])];
    else byEffect.set(key, offer);
  }
  return [...byEffect.values()];
}

/** `operations` are those on files that the editor can carry out. */
export async function offersFor(
  { range, context: { only } }: CodeActionParams,
  open: OpenFile,
  snapshot: Snapshot,
  operations: readonly string[],
): Promise<Offer[]> {
  const isWanted = (kind: string) => only?.some((each) => each === "" || `${kind}.`.startsWith(`${each}.`)) ?? true;
  const problems = await snapshot.problemsIn(open);
  const near = (isWanted(CodeActionKind.QuickFix) ? problems : [])
    .map((problem) => ({ problem, diagnostic: diagnosticOf(problem, open, snapshot) }))
    .filter(({ diagnostic: { range: own } }) => own.start.line <= range.end.line && range.start.line <= own.end.line);
  const mayChangeFiles = operations.length > 0 && near.some(({ problem }) => problem.ruleId === LOST_TEST);
  const offered = mayChangeFiles ? await snapshot.fileChangeFor(open) : undefined;
  const fileChange = offered?.operations.every((each) => operations.includes(each)) ? offered : undefined;

  const offers = near.flatMap(({ problem, diagnostic }) =>
    quickFixesFor(problem, open, fileChange).map((offer): Offer => ({
      ...offer,
      kind: CodeActionKind.QuickFix,
      diagnostics: [diagnostic],
    })),
  );
  if (isWanted(FIX_ALL_KIND) && problems.some(({ fix }) => fix)) {
    offers.push({ title: "Apply hermetic's safe fixes to this file", kind: FIX_ALL_KIND, fix: { kind: "all" } });
  }
  return merged(offers);
}
