/** Tests that have a database, and use one of the project's others that they do not declare. */
import type { Finding } from "../../../model/finding.js";
import type { Machine } from "../../../model/machine.js";
import { functionBehind, inherits, isNone, stringOf, type ClassValue, type Value } from "../../../model/values.js";
import type { PythonProject } from "../../../project/python/layout.js";
import { textMatches } from "../../../project/text-search.js";
import type { Workspace } from "../../../project/workspace.js";
import { DEFAULT_ALIAS, trackAliases } from "../../../libraries/python/django/routing.js";
import { SIMPLE_TEST_CASE, TRANSACTION_TEST_CASE } from "../../../libraries/python/django/test.js";
import { TestExecution, type TestUse } from "../../../loading/python/test-execution/execution.js";
import { marksOn } from "../../../loading/python/test-execution/fixtures.js";
import { planTest, requestsFixture, RUNNER_METHODS, type Plan } from "../../../loading/python/test-execution/plan.js";
import type { Suite } from "../../../loading/python/test-execution/suite.js";
import { membersOf, type Test } from "../../../loading/python/test-execution/tests.js";
import { isTestCase, lineageOf } from "../../../loading/python/test-runs/definitions.js";
import { describeChain } from "../../shared/chain.js";

/** Code that hands every test more databases, or points one alias at another. */
const LIFTS_THE_BLOCK =
  /(?<!\bself)\.databases *(\|?=[^=]|\.(add|update)\()|setattr\([^)]*["']databases["']|\bconnections\[[^\]]+\] *=[^=]|_databases_failures|\bconnections\._connections\b/;
const NAMES_A_DATABASE = /\busing *[=(]|\bdb_manager\(|\bconnections\[|\b_db *=[^=]/;
const DATABASE_FIXTURES = ["db", "transactional_db", "admin_user", "admin_client", "django_user_model", "live_server"];

function mentions(pattern: RegExp) {
  return (workspace: Workspace, { files }: PythonProject) =>
    files.some((file) => textMatches(workspace, file, pattern));
}
const liftsTheBlock = mentions(LIFTS_THE_BLOCK);
const namesADatabase = mentions(NAMES_A_DATABASE);

/** Undefined for `"__all__"`, and for what cannot be read. */
function aliasesIn(machine: Machine, value: Value | undefined): string[] | undefined {
  if (!value || isNone(value)) return [DEFAULT_ALIAS];
  const { exact, keys, items = [] } = machine.contentsOf(value) ?? {};
  const aliases = (keys ?? items).map(stringOf);
  return exact && aliases.every((alias) => alias !== undefined) ? aliases : undefined;
}

/** Django sets its block up in `setUpClass`. */
function mayLeaveBlockOut({ interpreter, machine }: Suite, type: ClassValue): boolean {
  return lineageOf(type).some(({ slots }) => {
    const hook = functionBehind(machine.read(slots, "setUpClass"));
    return hook && !interpreter.workspace.read(hook.file)?.slice(hook.facts.start, hook.facts.end).includes("super(");
  });
}

function declaredByClass(suite: Suite, type: ClassValue): string[] | undefined {
  const members = membersOf(suite.machine, type);
  const isChanged = [...RUNNER_METHODS, "multi_db"].some((name) => members.has(name)) || mayLeaveBlockOut(suite, type);
  if (isChanged || !inherits(type, SIMPLE_TEST_CASE)) return undefined;
  const declared = members.get("databases");
  return declared || inherits(type, TRANSACTION_TEST_CASE) ? aliasesIn(suite.machine, declared) : undefined;
}

function declaredForPytest({ machine, pytest }: Suite, plan: Plan): string[] | undefined {
  const marks = marksOn(machine, plan.test, pytest?.moduleMarks);
  if (!pytest?.blocksDatabase || pytest.hasAccessHook || marks.some(({ name }) => name === undefined)) return undefined;
  // The closest mark wins.
  const mark = marks.find(({ name }) => name === "django_db");
  if (mark) return aliasesIn(machine, mark.option("databases") ?? mark.args[2]);
  return requestsFixture(plan, (name) => DATABASE_FIXTURES.includes(name)) ? [DEFAULT_ALIAS] : undefined;
}

function undeclaredUse(suite: Suite, plan: Plan, isUndeclared: (alias: string) => boolean): TestUse | undefined {
  const owner = plan.test.classes.at(-1);
  // `setUpTestData` runs under the block. Other shared set-up may come before it.
  const isSharedBlocked =
    !!owner && isTestCase(owner) && !membersOf(suite.machine, owner).has("setUpClass") && !suite.pytest;
  const firstIn = (execution: TestExecution) => {
    trackAliases(execution.run);
    return execution
      .execute()
      .find(
        ({ conditional, alias, phase }) =>
          !conditional && alias !== undefined && isUndeclared(alias) && (phase !== "shared" || isSharedBlocked),
      );
  };
  return firstIn(new TestExecution(suite, plan)) && firstIn(new TestExecution(suite, plan).followingFirstImports());
}

/** One finding for each class, or each pytest function: that is where the declaration goes. */
export function findUndeclaredDatabases(suite: Suite, tests: readonly Test[]): Finding<"undeclaredDatabase">[] {
  const { machine, interpreter, module } = suite;
  const { workspace } = interpreter;
  const project = interpreter.layout.projectOf(module.path);
  const contentsOf = (name: string) => machine.contentsOf(interpreter.settingOf(project, name));
  const aliases = new Set(contentsOf("DATABASES")?.keys?.flatMap((key) => stringOf(key) ?? []));
  if (aliases.size < 2 || project.usesOlder("django", [2, 2]) || workspace.summary(liftsTheBlock, project)) return [];
  const mayLeaveDefault = !!contentsOf("DATABASE_ROUTERS")?.items.length || workspace.summary(namesADatabase, project);

  const findings = new Map<ClassValue | Test, Finding<"undeclaredDatabase">>();
  for (const test of tests) {
    const owner = test.classes.at(-1);
    const testCase = isTestCase(owner) ? owner : undefined;
    if (findings.has(testCase ?? test) || test.classes.some((type) => machine.hasUnknownAncestor(type))) continue;
    if (marksOn(machine, test, suite.pytest?.moduleMarks).some(({ name }) => name === "skip")) continue;
    const plan = planTest(suite, test, testCase ? "unittest" : "pytest");
    const declared = testCase ? declaredByClass(suite, testCase) : declaredForPytest(suite, plan);
    // With none at all it is an ordinary unit test.
    if (!declared?.length || (declared.includes(DEFAULT_ALIAS) && !mayLeaveDefault)) continue;
    const isUndeclared = (alias: string) => aliases.has(alias) && !declared.includes(alias);
    const use = [...aliases].some(isUndeclared) ? undeclaredUse(suite, plan, isUndeclared) : undefined;
    if (use?.alias === undefined) continue;
    const wanted = [...declared, use.alias].map((alias) => `"${alias}"`).join(", ");
    findings.set(testCase ?? test, {
      messageId: "undeclaredDatabase",
      data: {
        test: testCase?.name ?? test.name,
        alias: use.alias,
        chain: describeChain(workspace, use.trace),
        cure: testCase
          ? `Set \`databases = {${wanted}}\` on the class`
          : `Mark it with \`django_db(databases=[${wanted}])\``,
      },
      span: use.trace[0]?.span ?? test.definition.facts.nameSpan,
      trace: use.trace,
    });
  }
  return [...findings.values()];
}
