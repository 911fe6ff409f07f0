/** The fixtures that pytest-factoryboy's `register` adds to the module that calls it. */
import type { Expression } from "../../../model/facts.js";
import { isA, type Machine } from "../../../model/machine.js";
import type { ProjectModule } from "../../../model/modules.js";
import { external, isSame, isType, UNKNOWN, type Value } from "../../../model/values.js";
import { dottedName } from "../../../model/walk.js";
import { native } from "../../../model/wrappers.js";
import { pythonFacts } from "../../../project/python/facts.js";
import { textMatches } from "../../../project/text-search.js";
import { BASE_FACTORY, modelOfFactory } from "../../../libraries/python/factory-boy/index.js";
import type { PythonInterpreter } from "../../../evaluator/python/interpreter.js";

const REGISTER = external("pytest_factoryboy.register");

const underscored = (name: string): string =>
  name
    .replace(/.*\./, "")
    .replace(/([A-Z]+)([A-Z][a-z])/g, "$1_$2")
    .replace(/([a-z\d])([A-Z])/g, "$1_$2")
    .toLowerCase();

function fixturesOf(machine: Machine, factory: Value, given: Expression | undefined): [string, Value][] {
  if (factory.kind !== "class" || !isA(machine, factory, BASE_FACTORY)) return [];
  const model = modelOfFactory(machine, factory);
  const name = given ? given.kind === "constant" && String(given.value) : isType(model) && underscored(model.name);
  // Other fixtures may replace any of its attributes.
  const make = native("model_fixture", (call) => call.machine.call(factory, { positional: [], open: true }));
  const own: [string, Value] = [underscored(factory.name), native("factory_fixture", () => factory)];
  return name ? [own, [name, make]] : [own];
}

export function factoryFixtures(
  interpreter: PythonInterpreter,
  machine: Machine,
  module: ProjectModule,
): [string, Value][] {
  const { workspace } = interpreter;
  if (module.file === undefined || !textMatches(workspace, module.file, /\bpytest_factoryboy\b/)) return [];
  const valueOf = (written: string | undefined): Value => {
    const [first = "", ...rest] = written?.split(".") ?? [];
    return rest.reduce((owner, name) => machine.attribute(owner, name), interpreter.global(module, first) ?? UNKNOWN);
  };
  const isRegister = (callee: Expression) => isSame(valueOf(dottedName(callee)), REGISTER);
  return pythonFacts(workspace, module.file).body.flatMap((statement) => {
    if (statement.kind === "class" && statement.definition.decorators.some(isRegister))
      return fixturesOf(machine, valueOf(statement.definition.name), undefined);
    const call = statement.kind === "expression" ? statement.value : undefined;
    if (call?.kind !== "call" || !call.args[0] || !isRegister(call.callee)) return [];
    const name = call.args.find((it, at) => it.name === "_name" || (at === 1 && it.name === undefined));
    return fixturesOf(machine, valueOf(dottedName(call.args[0].value)), name?.value);
  });
}
