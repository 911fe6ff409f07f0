import { remember } from "../../../model/cache.js";
import type { Finding } from "../../../model/finding.js";
import type { ClassValue } from "../../../model/values.js";
import { textMatches } from "../../../project/text-search.js";
import type { Workspace } from "../../../project/workspace.js";
import { subclassesNamed } from "../../../evaluator/python/subclasses.js";
import { isDatabaseTest } from "../../../loading/database-tests.js";
import { mayHaveDjango, mayUseDjango } from "../../../loading/python/test-execution/django-reach.js";
import { planUnitTest, type Plan, type TestKind } from "../../../loading/python/test-execution/plan.js";
import { suiteIn, type Suite } from "../../../loading/python/test-execution/suite.js";
import { runnersCollecting } from "../../../loading/python/test-runs/runs.js";
import { describeChain } from "../../shared/chain.js";
import { PythonFile } from "../../shared/python/file.js";
import { certainUse } from "../../shared/python/test-cases.js";
import { findUndeclaredDatabases } from "./aliases.js";
import { Fixer, type FixMessage, type Violation } from "./fixes.js";
import { findRealDatabaseInTests } from "./without-django.js";

export type UnitTestMessage =
  TestKind | "sharedFixture" | "undeclaredDatabase" | "reachesDatabase" | "changesRows" | FixMessage;

/** A module that sets Django up for itself has no real database to reach, and no runner that would make a test one. */
const CONFIGURES_DATABASE_IN_MEMORY = /\bsettings\.configure\([^]{0,2000}?["']:memory:["']/;

function violationOf(suite: Suite, plan: Plan, hasOwnDatabase: boolean): Violation | undefined {
  const use = certainUse(suite, plan);
  // Rows would still be left for the next test.
  if (hasOwnDatabase && plan.kind === "unittest" && use?.kind === "connection") return undefined;
  return use && { test: plan.test, kind: plan.kind, use };
}

function findDjangoUseInTests(workspace: Workspace, file: string): Finding<UnitTestMessage>[] {
  if (isDatabaseTest(workspace, file) || !mayHaveDjango(workspace)) return [];
  const suite = suiteIn(workspace, file);
  if (!suite) return [];
  const isCollected = runnersCollecting(workspace, file).length > 0;
  // A class that exists to be extended gets its real base from each subclass.
  const isOnlyABase = (type: ClassValue | undefined): boolean =>
    !isCollected && !!type && subclassesNamed(workspace, file, type.name).length > 0;
  const hasOwnDatabase = !workspace.settings.strict && textMatches(workspace, file, CONFIGURES_DATABASE_IN_MEMORY);
  const tests = suite.tests.filter((test) => !isOnlyABase(test.classes.at(-1)));
  const plans = tests.flatMap((test) => planUnitTest(suite, test) ?? []);
  const worthRunning = plans.length > 0 && mayUseDjango(suite) ? plans : [];
  const violations = worthRunning.flatMap((plan) => violationOf(suite, plan, hasOwnDatabase) ?? []);
  const undeclared = findUndeclaredDatabases(suite, tests);
  if (violations.length === 0) return undeclared;

  const fixer = new Fixer(suite, new PythonFile(workspace, file), violations);
  const findings = new Map<string, Finding<UnitTestMessage>>();
  for (const violation of violations) {
    const { test, kind, use } = violation;
    const span = use.trace[0]?.span ?? test.definition.facts.nameSpan;
    const owner = kind === "pytest" && use.phase === "test" ? test.name : (test.classes.at(-1)?.name ?? test.name);
    remember(findings, `${span.start} ${owner}`, (): Finding<UnitTestMessage> => ({
      messageId: kind === "pytest" && use.phase === "shared" ? "sharedFixture" : kind,
      data: { test: owner, chain: describeChain(workspace, use.trace) },
      span,
      trace: use.trace,
      ...fixer.fixesFor(violation),
    }));
  }
  return [...findings.values(), ...undeclared];
}

export function findDatabaseUseInTests(workspace: Workspace, file: string): Finding<UnitTestMessage>[] {
  const findings = findDjangoUseInTests(workspace, file);
  return findings.length > 0 ? findings : findRealDatabaseInTests(workspace, file);
}
