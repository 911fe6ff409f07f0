/** Django opens a class's transaction in `setUpClass` and closes it in `tearDownClass`, so both must call it. */
import type { Expression, FunctionFacts, Statement } from "../../../model/facts.js";
import type { Edit } from "../../../model/finding.js";
import type { Machine } from "../../../model/machine.js";
import { functionBehind, type ClassValue } from "../../../model/values.js";
import { allStatements, dottedName, expressionsIn, statementsInScope } from "../../../model/walk.js";
import { decoratorNames, lineageOf } from "../../../loading/python/test-runs/definitions.js";
import type { PythonFile } from "../../shared/python/file.js";

const CLASS_HOOKS = ["setUpClass", "tearDownClass"];

function hooksOf(machine: Machine, type: ClassValue): FunctionFacts[] {
  return CLASS_HOOKS.flatMap((name) => functionBehind(machine.ownAttribute(type, name))?.facts ?? []);
}

/** The objects on which some statements look up a hook's own name. */
function ownersCalled(statements: Statement[], name: string): Expression[] {
  return expressionsIn(allStatements(statements)).flatMap((it) =>
    it.kind === "attribute" && it.name === name ? it.object : [],
  );
}

function callsSuper({ name, body }: FunctionFacts, statements = body): boolean {
  return ownersCalled(statements, name).some((it) => it.kind === "call" && dottedName(it.callee) === "super");
}

/** Undefined stands for a hook that has no room for the call. */
export function superCallEdits(file: PythonFile, machine: Machine, type: ClassValue): (Edit | undefined)[] {
  return hooksOf(machine, type)
    .filter((hook) => !callsSuper(hook))
    .map(({ name, body }) => {
      const [first, last] = [body[0], body.at(-1)];
      if (!first || !last || file.indentBefore(first.start) === undefined) return undefined;
      const line = `super().${name}()`;
      return name === "setUpClass" ? file.insertLineAbove(first, line) : file.insertLineBelow(last, line);
    });
}

/** A hook that ends early may leave the transaction open. */
function mayEndEarly(hook: FunctionFacts): boolean {
  const ends = hook.name === "setUpClass" ? "raise" : "return";
  return statementsInScope(hook.body).some((it) => it.kind === ends && !callsSuper(hook, [it]));
}

/** Whether the hooks of a class, its bases and its subclasses will work as they did. */
export function canKeepClassHooks(
  file: PythonFile,
  machine: Machine,
  type: ClassValue,
  family: readonly ClassValue[],
  hasClassRows: boolean,
): boolean {
  const relatives = [...new Set(family.flatMap(lineageOf))].filter((it) => it !== type);
  const [own, others] = [hooksOf(machine, type), relatives.flatMap((it) => hooksOf(machine, it))];
  // A new call would run an inherited hook that the author left out, or run one twice.
  const canGainCall = (hook: FunctionFacts) =>
    decoratorNames(hook).includes("classmethod") &&
    ownersCalled(hook.body, hook.name).length === 0 &&
    lineageOf(type).every((it) => it === type || !machine.ownAttribute(it, hook.name));
  // Rows from before the transaction are committed, but their deletion inside it would be rolled back.
  const writesOutside = (hook: FunctionFacts) =>
    hasClassRows && hook.name === "setUpClass" && callsSuper(hook) && !callsSuper(hook, hook.body.slice(0, 1));
  return (
    others.every((hook) => callsSuper(hook)) &&
    own.every((hook) => callsSuper(hook) || canGainCall(hook)) &&
    superCallEdits(file, machine, type).every(Boolean) &&
    ![...own, ...others].some((hook) => mayEndEarly(hook) || writesOutside(hook))
  );
}
