/** The `suite()` function that Django's first runner looked for in an app's `tests` and `models`. */
import type { Expression, FunctionFacts } from "../../../model/facts.js";
import { contains, spanOf } from "../../../model/location.js";
import { allStatements, expressionsIn } from "../../../model/walk.js";
import { insertAt } from "../../../syntax/python/edits.js";
import { pythonInvocations } from "../../../project/python/invocations.js";
import { filesMatching, textMatches } from "../../../project/text-search.js";
import type { Workspace } from "../../../project/workspace.js";
import { OLD_TEST_MODULES } from "../../../libraries/python/django/files.js";
import { follows } from "../../../libraries/tool.js";
import { runnersCollecting } from "../../../loading/python/test-runs/runs.js";
import type { PythonFile } from "../../shared/python/file.js";
import { compareDjango, hasDjango, type LegacyFinding } from "./problem.js";

/** Loading the module's tests from inside its `load_tests` would never end. */
const LOADS_MODULES = /^(build_suite|discover|loadTestsFrom(Module|Names?)|findTestCases)$/;

function someFile(workspace: Workspace, names: RegExp, pattern: RegExp): boolean {
  return filesMatching(workspace, names).some((file) => textMatches(workspace, file, pattern));
}

const namesOldRunner = (workspace: Workspace): boolean =>
  someFile(
    workspace,
    /\.py$/,
    /TEST_RUNNER\b.*(django\.test\.simple|DjangoTestSuiteRunner)|class .*DjangoTestSuiteRunner/,
  );

/** A command, a manifest or a runner of the project's own may ask for any module's suite. */
const asksForSuites = (workspace: Workspace): boolean =>
  pythonInvocations(workspace).some(({ args }) => args.some((word) => word.endsWith(".suite"))) ||
  someFile(
    workspace,
    /\.(py|cfg)$/,
    /(?<!self|unittest)\.suite\b(?! *=)|attr\(.*["']suite["']|defaultTest *=.*suite|^ *from (?!unittest).* import .*\bsuite\b/m,
  );

/** Whether `build_suite` is asked for everything, or for the module's own app. */
function buildsOwnApp(call: Expression, moduleName: string): boolean {
  if (call.kind !== "call" || !("name" in call.callee) || call.callee.name !== "build_suite") return false;
  const app = moduleName.replace(/\.(tests|models)$/, "");
  const given = call.args[0]?.value;
  if (!given || (given.kind === "constant" && given.value === null)) return true;
  const labels =
    given.kind === "sequence" ? given.items : given.kind === "call" ? given.args.map((it) => it.value) : undefined;
  const isOwn = (label: Expression): boolean =>
    label.kind === "constant" && [app, app.split(".").at(-1)].includes(String(label.value));
  return labels !== undefined && (labels.some(isOwn) || (given.kind === "sequence" && labels.length === 0));
}

/** It searches for files named `test*.py`, or lists its own module's classes, and the runner finds both by itself. */
function addsNothing(file: PythonFile, parts: Expression[]): boolean {
  const isOwnClass = (value: Expression | undefined): boolean =>
    value?.kind === "name" &&
    file.body.some((it) => it.kind === "class" && it.definition.name === value.name) &&
    runnersCollecting(file.workspace, file.path).includes("django");
  const verdicts = parts.flatMap((call) => {
    if (call.kind !== "call") return [];
    const name = "name" in call.callee ? call.callee.name : "";
    const [first, second] = call.args.map(({ value }) => value);
    if (/^(TestLoader|TestSuite|addTests?)$/.test(name)) return first && first.kind !== "call" ? false : [];
    if (name === "discover") return !second || (second.kind === "constant" && String(second.value).startsWith("test"));
    return /^(makeSuite|loadTestsFromTestCase)$/.test(name) && !second && isOwnClass(first);
  });
  return verdicts.length > 0 && verdicts.every(Boolean);
}

export function findLegacySuites(file: PythonFile): LegacyFinding[] {
  if (!follows(OLD_TEST_MODULES, file.path)) return [];
  const { workspace } = file;
  const named = (name: string): FunctionFacts | undefined =>
    file.body.flatMap((it) => (it.kind === "function" && it.definition.name === name ? it.definition : [])).at(-1);
  const [suite, loadTests] = [named("suite"), named("load_tests")];
  if (!suite || suite.parameters.length + suite.decorators.length > 0) return [];
  const parts = expressionsIn(allStatements(suite.body));
  const uses = file.usesOf("suite").filter((use) => !contains(suite, use));
  const place = { data: {}, span: spanOf(suite.nameSpan) };

  const hasOldRunner =
    compareDjango(file, "1.6") < 0 || (compareDjango(file, "1.8") < 0 && workspace.get(namesOldRunner));
  const isLoaded = loadTests && !file.path.endsWith("__init__.py") && uses.some((use) => contains(loadTests, use));
  // A condition may be what stops the recursion.
  const certain = expressionsIn(suite.body.some(({ kind }) => kind === "if") ? [] : suite.body);
  if ((hasOldRunner || isLoaded) && certain.some((call) => buildsOwnApp(call, file.module.name)))
    return [{ messageId: "recursiveSuite", ...place }];

  const isDiscovered = hasDjango(file, "1.8") || (hasDjango(file, "1.6") && !workspace.get(namesOldRunner));
  const buildsTests = parts.some((it) => "name" in it && /Suite|[lL]oadTests|build_suite|discover/.test(it.name));
  if (!isDiscovered || !buildsTests || loadTests || uses.length > 0 || workspace.get(asksForSuites)) return [];
  if (!workspace.settings.strict && addsNothing(file, parts)) return [];
  const canBeLoaded =
    runnersCollecting(workspace, file.path).includes("django") &&
    !parts.some((it) => "name" in it && LOADS_MODULES.test(it.name));
  const hook = ["", "", "", "def load_tests(loader, tests, pattern):", "    return suite()"].join(file.newline);
  const edits = [insertAt(file.lineEnd(suite.end), hook)];
  return [{ messageId: "deadSuite", ...place, suggestions: canBeLoaded ? [{ messageId: "addLoadTests", edits }] : [] }];
}
