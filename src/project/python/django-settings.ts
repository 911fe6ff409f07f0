/** The dotted names under which a project mentions Django settings. */
import { posix } from "node:path";
import type { Expression } from "../../model/facts.js";
import { allStatements, expressionsIn } from "../../model/walk.js";
import { optionValues } from "../commands/command.js";
import { stored, type Workspace } from "../workspace.js";
import { pythonFacts } from "./facts.js";
import type { PythonInvocation } from "./invocations.js";
import { wordsOf, type PytestConfig } from "./pytest-config.js";
import { staticString } from "./static-values.js";

const VARIABLE = "DJANGO_SETTINGS_MODULE";

const namesSetIn = stored("settings modules set", (workspace, file): string[] => {
  if (!workspace.read(file)?.includes(VARIABLE)) return [];
  const isVariable = (key: Expression | undefined) => key?.kind === "constant" && key.value === VARIABLE;
  const statements = allStatements(pythonFacts(workspace, file).body);
  const assigned = statements.flatMap((statement) =>
    statement.kind === "assign" && statement.targets.some((each) => each.kind === "index" && isVariable(each.index))
      ? (statement.value ?? [])
      : [],
  );
  const passed = expressionsIn(statements).flatMap((call) =>
    call.kind === "call" && isVariable(call.args[0]?.value) ? (call.args[1]?.value ?? []) : [],
  );
  // The `else` of a choice is the usual case.
  const choices = (value: Expression): Expression[] =>
    value.kind === "conditional" ? [...choices(value.alternate), ...choices(value.consequent)] : [value];
  return [...passed, ...assigned].flatMap(choices).flatMap((value) => staticString(workspace, file, value) ?? []);
});

/** Best first. A name may repeat, and may name nothing. */
export function settingsNames(
  workspace: Workspace,
  files: readonly string[],
  pytest: PytestConfig[],
  invocations: PythonInvocation[],
): string[] {
  const setIn = (name: RegExp) =>
    files.filter((file) => name.test(posix.basename(file))).flatMap((file) => namesSetIn(workspace, file));
  return [
    ...(workspace.settings.djangoSettings === undefined ? [] : [workspace.settings.djangoSettings]),
    ...setIn(/^manage\.py$/),
    ...setIn(/^[aw]sgi\.py$/),
    ...pytest.flatMap((config) => [
      ...optionValues(wordsOf(config.values.addopts), "--ds"),
      ...wordsOf(config.values[VARIABLE]),
    ]),
    ...invocations.flatMap(({ args, command }) => [
      ...optionValues(args, "--settings", "--ds"),
      ...(command.env[VARIABLE] === undefined ? [] : [command.env[VARIABLE]]),
    ]),
    ...setIn(/^(run_?tests?\w*|conftest|celery\w*)\.py$/),
  ];
}
