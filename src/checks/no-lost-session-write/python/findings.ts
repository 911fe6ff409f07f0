/** Changes to the test client's session that no request will see. */
import type { FunctionFacts } from "../../../model/facts.js";
import type { Edit, Finding } from "../../../model/finding.js";
import { contains, spanOf } from "../../../model/location.js";
import { textMatches } from "../../../project/text-search.js";
import type { Workspace } from "../../../project/workspace.js";
import { hasTestPath } from "../../../loading/python/names.js";
import { testFilesUsing } from "../../../loading/python/test-execution/search.js";
import type { Test } from "../../../loading/python/test-execution/tests.js";
import { collectedSuite, watchTest } from "../../../loading/python/test-execution/watching.js";
import { PythonFile } from "../../shared/python/file.js";
import { isToPassingCopy, SessionRun, type Copy, type Write } from "./session-run.js";
import { keepAndSave, saveKept, statementsFrom } from "./suggestions.js";
import { suspectsIn } from "./suspects.js";

export type SessionMessage = "newCopy" | "unsaved" | "save";

/** How many test files are run for the sake of a helper, and how many tests of each. */
const MAX_USERS = 6;
const MAX_TESTS = 20;

function lostCopies(file: PythonFile, suspects: FunctionFacts[]): Copy[] {
  const { workspace, path } = file;
  const isSuspect = ({ definition }: Test) =>
    definition.file === path && suspects.some((it) => contains(definition.facts, it));
  const own = collectedSuite(workspace, path);
  const tests = own?.tests.filter(isSuspect) ?? [];
  const copies = own ? tests.flatMap((test) => watchTest(own, test, SessionRun, "testCode").lostCopies) : [];

  const helpers = suspects.filter((it) => !tests.some(({ definition }) => contains(definition.facts, it)));
  if (helpers.length === 0) return copies;
  const naming = new RegExp(helpers.map(({ name }) => name).join("|"));
  const namedFirst = <Item>(items: readonly Item[], textOf: (item: Item) => string | undefined): Item[] => [
    ...new Set([...items.filter((item) => naming.test(textOf(item) ?? "")), ...items]),
  ];
  const users = namedFirst(testFilesUsing(workspace, file.project, path), (user) => workspace.read(user));
  for (const suite of users.slice(0, MAX_USERS).flatMap((user) => collectedSuite(workspace, user) ?? [])) {
    const ordered = namedFirst(suite.tests, ({ definition: { file: home, facts } }) =>
      workspace.read(home)?.slice(facts.start, facts.end),
    );
    const firsts = suite.tests.filter((test, at) => suite.tests[at - 1]?.classes.at(-1) !== test.classes.at(-1));
    for (const test of new Set([...ordered.slice(0, MAX_TESTS), ...firsts]))
      copies.push(...watchTest(suite, test, SessionRun, "testCode").lostCopies);
  }
  return copies;
}

/** A session that is kept in a cookie needs more than a save. */
function suggest(file: PythonFile, edits: Edit[] | undefined): Finding<SessionMessage>["suggestions"] {
  const isInCookie = (each: string) => textMatches(file.workspace, each, /\bbackends\.signed_cookies\b/);
  return edits && !file.project.files.some(isInCookie) ? [{ messageId: "save", edits }] : [];
}

/** Statements in a row are one finding. */
function passingCopyFindings(file: PythonFile, writes: Write[]): Finding<SessionMessage>[] {
  const pending = new Map(
    writes.toSorted((a, b) => a.statement.start - b.statement.start).map((write) => [write.statement.start, write]),
  );
  const findings: Finding<SessionMessage>[] = [];
  for (const write of pending.values()) {
    const session = file.textOf(write.receiver);
    const following = statementsFrom(file, write.statement);
    const end = following.findIndex(
      ({ start }) => file.textOf(pending.get(start)?.receiver ?? { start, end: start }) !== session,
    );
    const statements = end < 0 ? following : following.slice(0, end);
    for (const { start } of statements) pending.delete(start);
    const { trace } = write;
    const suggestions = suggest(file, keepAndSave(file, write, statements));
    findings.push({ messageId: "newCopy", data: { session }, span: spanOf(write.receiver), trace, suggestions });
  }
  return findings;
}

function keptCopyFinding(file: PythonFile, { trace: taking, unsaved }: Copy): Finding<SessionMessage>[] {
  const [first, last, taken] = [unsaved[0], unsaved.at(-1), taking.at(-1)];
  if (!first || !last || !taken) return [];
  // A helper that is given the copy may leave the save to its callers.
  const step = first.trace[taking.length - 1];
  const isInHelper = step?.file === taken.file && first.trace.length > taking.length && contains(step.span, taken.span);
  if (isInHelper) {
    const data = { session: taken.label };
    return taken.file === file.path ? [{ messageId: "newCopy", data, span: taken.span, trace: first.trace }] : [];
  }
  if (first.file !== file.path) return [];
  const edits = last.file === file.path ? saveKept(file, last, taken.label) : undefined;
  const trace = [...first.trace.slice(0, -1), taken, ...first.trace.slice(-1)];
  const data = { session: file.textOf(first.receiver) };
  return [{ messageId: "unsaved", data, span: spanOf(first.receiver), trace, suggestions: suggest(file, edits) }];
}

export function findLostSessionWrites(workspace: Workspace, path: string): Finding<SessionMessage>[] {
  if (!hasTestPath(path) || !workspace.read(path)?.includes("session")) return [];
  const file = new PythonFile(workspace, path);
  if (!/client/i.test(file.text) || !file.project.usesDjango) return [];
  const suspects = suspectsIn(file);
  const copies = suspects.length > 0 ? lostCopies(file, suspects) : [];
  const passing = copies.flatMap((copy) => copy.unsaved.filter((it) => it.file === path && isToPassingCopy(copy, it)));
  const kept = copies.filter((copy) => !copy.unsaved.some((write) => isToPassingCopy(copy, write)));
  const findings = [...passingCopyFindings(file, passing), ...kept.flatMap((copy) => keptCopyFinding(file, copy))];
  return findings.filter(({ span }, at) => findings.findIndex((other) => other.span.start === span.start) === at);
}
