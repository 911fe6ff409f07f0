/** Questions about classes and functions that tell tests from other code. */
import type { ClassFacts, Expression, FunctionFacts, Statement } from "../../../model/facts.js";
import { functionBehind, inherits, optionsOf, slotsOf, type ClassValue, type Value } from "../../../model/values.js";
import { allStatements, calleeOf, dottedName, expressionsIn, statementsInScope } from "../../../model/walk.js";
import type { Workspace } from "../../../project/workspace.js";
import { TEST_CASE } from "../../../libraries/python/standard-library/unittest.js";
import { calleeName } from "../../../runners/python/program-words.js";
import { readOriginal } from "../../../evaluator/store.js";
import { pythonInterpreter } from "../../../evaluator/python/interpreter.js";

export type Definition = ClassFacts | FunctionFacts;

const ASSERTION = /^(assert|fail(If|Unless|$)|(ok|eq)_$)/;
const EXPECTS_EXCEPTION = /^(pytest\.)?(raises|warns|deprecated_call)$/;
/** Decorators that are put on tests, and that leave it to the runner to call them. */
const TEST_DECORATOR =
  /(^|\.)(mark\.\w+|patch(\.\w+)?|skip\w*|expectedFailure|(override|modify)_\w+|tag|freeze_time|travel|activate|parametrize|isolate_apps)$/;

export function isClass(definition: Definition): definition is ClassFacts {
  return "bases" in definition;
}

/** The classes and functions of one scope, including those in its branches. */
export function definitionsIn(body: Statement[]): Definition[] {
  return statementsInScope(body).flatMap((it) => (it.kind === "function" || it.kind === "class" ? it.definition : []));
}

export function functionsIn(body: Statement[]): FunctionFacts[] {
  return statementsInScope(body).flatMap((it) => (it.kind === "function" ? it.definition : []));
}

export function asserts({ body }: FunctionFacts): boolean {
  const statements = allStatements(body);
  const isAssertion = (it: Expression) =>
    it.kind === "call" && (ASSERTION.test(calleeName(it) ?? "") || EXPECTS_EXCEPTION.test(dottedName(it.callee) ?? ""));
  return statements.some(({ kind }) => kind === "assert") || expressionsIn(statements).some(isAssertion);
}

export function returnsValue({ body, isGenerator }: FunctionFacts): boolean {
  return isGenerator || statementsInScope(body).some((it) => it.kind === "return" && it.value);
}

export function isDataclass(facts: ClassFacts): boolean {
  return decoratorNames(facts).some((name) => /(^|\.)dataclass$/.test(name));
}

export function decoratorNames({ decorators }: Definition): string[] {
  return decorators.map((it) => dottedName(calleeOf(it)) ?? "");
}

/** Any other decorator may register it, call it or rename it. */
export function hasOnlyTestDecorators(definition: Definition): boolean {
  return decoratorNames(definition).every((name) => TEST_DECORATOR.test(name));
}

export function isSkipped(definition: Definition): boolean {
  return decoratorNames(definition).some((name) => /(^|\.)skip$/.test(name));
}

export function classesIn(value: Value | undefined): ClassValue[] {
  return (value ? optionsOf(value) : []).filter((option) => option.kind === "class");
}

export function functionsBehind(value: Value): FunctionFacts[] {
  return optionsOf(value).flatMap((option) => functionBehind(option)?.facts ?? []);
}

export function isTestCase(type: ClassValue | undefined): boolean {
  return type !== undefined && inherits(type, TEST_CASE);
}

/** The class and its ancestors that the project defines. */
export function lineageOf(type: ClassValue): ClassValue[] {
  return type.mro.filter((ancestor) => ancestor.kind === "class");
}

export function sourcesOf(type: ClassValue): NonNullable<ClassValue["source"]>[] {
  return lineageOf(type).flatMap(({ source }) => source ?? []);
}

export function ownMember(value: Value, name: string): Value | undefined {
  const slots = slotsOf(value) ?? functionBehind(value)?.slots;
  return slots && readOriginal(slots, name);
}

/** The nearest of the project's classes that defines a name for this one. */
export function ownerOf(type: ClassValue, name: string): ClassValue | undefined {
  return lineageOf(type).find((ancestor) => ownMember(ancestor, name));
}

/** What an object's own `__test__` says. Anything but a false constant may switch it on. */
export function dunderTest(value: Value | undefined): boolean | undefined {
  const flag = value && ownMember(value, "__test__");
  return flag && (flag.kind !== "constant" || Boolean(flag.value));
}

export function globalsOf(workspace: Workspace, file: string): ReadonlyMap<string, Value> {
  const interpreter = pythonInterpreter(workspace);
  return interpreter.namespace(interpreter.layout.moduleOf(file)).names;
}
