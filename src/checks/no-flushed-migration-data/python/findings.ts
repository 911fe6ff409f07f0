/** Tests that need a row which a data migration made, and which an earlier test's flush has removed. */
import type { Finding, Step, Suggestion } from "../../../model/finding.js";
import { stringOf, UNKNOWN } from "../../../model/values.js";
import { describeLocation } from "../../../project/positions.js";
import { pytestConfigIn, wordsOf } from "../../../project/python/pytest-config.js";
import { textMatches } from "../../../project/text-search.js";
import type { Workspace } from "../../../project/workspace.js";
import { upFrom, folderOf } from "../../../project/paths.js";
import { settingsOfTests } from "../../../loading/python/django/settings-of-tests.js";
import { settingsChain } from "../../../loading/python/django/settings-source.js";
import { hasTestPath } from "../../../loading/python/names.js";
import type { Suite } from "../../../loading/python/test-execution/suite.js";
import { membersOf, type Test } from "../../../loading/python/test-execution/tests.js";
import {
  collectedSuite,
  stepAt,
  titleOf,
  watchTest,
  type Reach,
} from "../../../loading/python/test-execution/watching.js";
import { runsLoading } from "../../../loading/python/test-runs/runs.js";
import { PythonFile } from "../../shared/python/file.js";
import { flushesElsewhere, flushingTestsIn, hasFewFlushes, mayFlush, type FlushingTest } from "./flushes.js";
import { fixtureTexts, holdsRowsOf, RowRun, type Need } from "./row-run.js";
import { dataMigrations, seedFor } from "./seeds.js";

export type FlushMessage = "flushed" | "flushedLastRun" | "restore";

const MAX_WHOLE_RUNS = 20;
const LOOKS_UP = /\bobjects\b/;

/** The words of the commands that run a file, and of pytest's config. */
function optionsFor({ workspace, path }: PythonFile): string[] {
  const added = upFrom(folderOf(path)).flatMap((folder) => wordsOf(pytestConfigIn(workspace, folder)?.values.addopts));
  return [...added, ...runsLoading(workspace, path).flatMap(({ command }) => command.args)];
}

function skipsMigrations(file: PythonFile): boolean {
  const { workspace, project } = file;
  const settings = workspace.getFor(settingsOfTests, project)?.used.flatMap((it) => settingsChain(workspace, it)) ?? [];
  return (
    optionsFor(file).some((word) => /^--no-?migrations$/.test(word)) ||
    settings.some((each) =>
      textMatches(workspace, each, /^[^#\n]*(MIGRATION_MODULES *= *\w+\(|["']MIGRATE["']\W+False)/m),
    )
  );
}

/** A fixture that cannot be read may hold anything. */
function hasFixtureFor({ machine }: Suite, { classes }: Test, { model }: Need): boolean {
  const type = classes.at(-1);
  const listed = type && membersOf(machine, type).get("fixtures");
  if (!listed || machine.truth(listed) === false) return false;
  const contents = machine.contentsOf(listed);
  return (contents?.exact ? contents.items : [UNKNOWN])
    .map((name) => fixtureTexts(machine, stringOf(name)))
    .some((texts) => texts.length === 0 || texts.some((text) => holdsRowsOf(text, model)));
}

function missingRow(file: PythonFile, suite: Suite, test: Test, reach: Reach): { need: Need; seed: Step } | undefined {
  for (const need of watchTest(suite, test, RowRun, reach).needs) {
    const seed = hasFixtureFor(suite, test, need) ? undefined : seedFor(file.workspace, file.project, need);
    if (seed) return { need, seed };
  }
  return undefined;
}

/** To run many tests through the whole application is slow, so there the tests' own code must show the need first. */
function isSuspect(file: PythonFile, suite: Suite, test: Test, position: number): boolean {
  if (position < MAX_WHOLE_RUNS && hasFewFlushes(file.workspace)) return true;
  const { workspace } = file;
  const { file: home, facts } = test.definition;
  const isFirstOfClass = suite.tests.find(({ classes }) => classes.at(-1) === test.classes.at(-1)) === test;
  const mayLookUp =
    position < 2 || isFirstOfClass || LOOKS_UP.test(workspace.read(home)?.slice(facts.start, facts.end) ?? "");
  return mayLookUp && missingRow(file, suite, test, "testCode") !== undefined;
}

/**
 * After a flush without it, Django makes content types with new keys, which clash with those that it puts back.
 * So every class that flushes gets it, and none may be in another file.
 */
function restoreSuggestion(file: PythonFile, flushing: FlushingTest[]): Suggestion<FlushMessage>[] {
  for (const { restores } of flushesElsewhere(file.workspace, file.project, (other) => other !== file.path))
    if (!restores) return [];
  const types = new Set(flushing.filter(({ restores }) => !restores).map(({ test }) => test.classes.at(-1)));
  const edits = [...types].map((type) => {
    const isTestCase = type?.mro.some(({ kind }) => kind === "external");
    const first =
      isTestCase && !type?.slots.values.has("serialized_rollback") ? type?.source?.facts.body[0] : undefined;
    const edit = first && file.insertLineAbove(first, "serialized_rollback = True");
    return edit && first.kind === "function" ? { ...edit, text: edit.text + file.newline } : edit;
  });
  return edits.every((edit) => edit !== undefined) ? [{ messageId: "restore", edits }] : [];
}

export function findFlushedMigrationData(workspace: Workspace, path: string): Finding<FlushMessage>[] {
  if (!hasTestPath(path)) return [];
  const file = new PythonFile(workspace, path);
  const { project } = file;
  if (dataMigrations(workspace, project).length === 0 || !mayFlush(workspace, path)) return [];
  const suite = collectedSuite(workspace, path);
  const flushing = suite ? flushingTestsIn(suite) : [];
  if (!suite || flushing.length === 0 || skipsMigrations(file)) return [];

  const findings: Finding<FlushMessage>[] = [];
  const reported = new Set<unknown>();
  for (const [position, { test, restores }] of flushing.entries()) {
    const owner = test.classes.at(-1) ?? test;
    const missing =
      !restores &&
      !reported.has(owner) &&
      isSuspect(file, suite, test, position) &&
      missingRow(file, suite, test, "allCode");
    if (!missing) continue;
    const [earlier] = position > 0 ? flushing : flushesElsewhere(workspace, project, (other) => other < path);
    if (!earlier && !optionsFor(file).some((word) => word === "--keepdb" || word === "--reuse-db")) continue;
    reported.add(owner);

    const { need, seed } = missing;
    // The first step is the runner's call, which is the place only if the test is inherited from another file.
    const place = need.trace.slice(1).find((step) => step.file === path) ?? need.trace[0];
    if (!place || findings.some(({ span }) => span.start === place.span.start)) continue;
    const flusher = (earlier ?? { test }).test;
    const flush = { ...stepAt(flusher), label: `the database is flushed after ${titleOf(flusher)}` };
    findings.push({
      messageId: earlier ? "flushed" : "flushedLastRun",
      data: {
        model: need.model.split(".").at(-1) ?? "",
        migration: describeLocation(workspace, seed),
        earlier: titleOf(flusher),
      },
      span: place.span,
      trace: [seed, flush, ...need.trace],
      suggestions: restoreSuggestion(file, flushing),
    });
  }
  return findings;
}
