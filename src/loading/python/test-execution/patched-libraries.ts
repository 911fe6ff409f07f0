/** A library's methods call each other, so once a test replaces one of them, no other is sure to reach the database. */
import { functionBehind, nameOf, type Value } from "../../../model/values.js";
import { knowledge } from "../../../evaluator/python/knowledge.js";
import { python } from "../../../evaluator/python/language.js";
import { PythonRun } from "../../../evaluator/python/run.js";
import { hasTestPath } from "../names.js";
import { TestExecution } from "./execution.js";
import { DATABASE_MODULES } from "./intent.js";
import type { Plan } from "./plan.js";
import type { Suite } from "./suite.js";

class RunThatDoubtsPatches extends PythonRun {
  /** Collects the names that test code replaces. */
  replaced = new Set<string>();

  override setAttribute(object: Value, name: string, value: Value | undefined): void {
    const isTestsOwn = object === this.frame.receiver || object.kind === "unknown";
    const isStandIn = (value?.kind === "unknown" && !!value.mock) || hasTestPath(functionBehind(value)?.file ?? "");
    if (isStandIn && !isTestsOwn && hasTestPath(this.frame.file)) this.replaced.add(name);
    const isLibrarys = (type: string) =>
      DATABASE_MODULES.includes(type.replace(/\..*/, "")) && knowledge.memberOf(type, name) !== undefined;
    if (this.ancestorsOf(object).some((ancestor) => isLibrarys(nameOf(ancestor) ?? ""))) this.doubtTheRest();
    super.setAttribute(object, name, value);
  }
}

export function executionThatDoubtsPatches(suite: Suite, plan: Plan, replaced: Set<string>): TestExecution {
  const { interpreter } = suite;
  const given = { declaredQueries: interpreter.workspace.settings.databaseFunctions };
  return new TestExecution(suite, plan, given, (module, options) =>
    Object.assign(new RunThatDoubtsPatches(python, interpreter, module, options), { replaced }),
  );
}
