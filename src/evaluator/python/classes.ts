import { dictOf, listOf } from "../../model/collections.js";
import type { ClassFacts } from "../../model/facts.js";
import { prependArguments, type Arguments } from "../../model/machine.js";
import {
  constant,
  external,
  isNone,
  isSame,
  isType,
  optionsOf,
  UNKNOWN,
  UNKNOWN_NAMES,
  type Ancestor,
  type ClassValue,
  type Value,
} from "../../model/values.js";
import { inNewScope } from "../definitions.js";
import { resultOf } from "../flow.js";
import { namedPlace } from "../frame.js";
import { evaluateArguments } from "../operands.js";
import { knowledge } from "./knowledge.js";
import type { PythonRun } from "./run.js";

const OBJECT = "builtins.object";

function builtinTypeOf(given: Value): string | undefined {
  if (given.kind === "collection") return `builtins.${given.type}`;
  if (given.kind !== "constant") return undefined;
  const { value } = given;
  if (value === null) return "types.NoneType";
  if (typeof value === "number") return Number.isInteger(value) ? "builtins.int" : "builtins.float";
  return typeof value === "string" ? "builtins.str" : "builtins.bool";
}

export function ancestorsOf(value: Value): readonly Ancestor[] {
  return knowledge.lineageOf(value, builtinTypeOf);
}

/** Whether some base is unknown, or is an external class that no library describes. */
export function hasUnknownAncestor(type: Value): boolean {
  return ancestorsOf(type).some((ancestor) => knowledge.isUnknown(ancestor));
}

/** What is sure about a base that is one of several classes: their common ancestors, less whatever any of them overrides. */
function commonLine(run: PythonRun, options: readonly Value[]): Ancestor[] {
  const lines = options.map(ancestorsOf);
  const isCommon = (ancestor: Ancestor): boolean =>
    lines.every((line) => line.some((other) => isSame(other, ancestor)));
  const common = lines[0]?.filter((ancestor) => ancestor.kind !== "unknown" && isCommon(ancestor)) ?? [];
  if (common.length === 0 || options.some(({ kind }) => kind !== "class")) return [UNKNOWN];
  const slots = run.newSlots();
  for (const line of lines) {
    const owners = new Map<string, Ancestor>();
    for (const ancestor of line.toReversed())
      if (ancestor.kind === "class") for (const name of ancestor.slots.values.keys()) owners.set(name, ancestor);
    for (const [name, owner] of owners) if (!isCommon(owner)) slots.values.set(name, UNKNOWN);
  }
  return [UNKNOWN, { kind: "class", name: "", qualifiedName: "", bases: [], mro: [], slots }, ...common];
}

function lineOf(run: PythonRun, base: Value): readonly Ancestor[] {
  // `try: from x import Base / except ImportError: Base = object` has one base that matters.
  const options = optionsOf(base).filter((option) => !isNone(option) && !isSame(option, external(OBJECT)));
  const [only] = options;
  if (!only) return [];
  if (options.length > 1) return commonLine(run, options);
  return isType(only) ? ancestorsOf(only) : [UNKNOWN];
}

/** Equal for the ancestors that are the same. */
function identityOf(ancestor: Ancestor): unknown {
  if (ancestor.kind === "external") return ancestor.name;
  return (ancestor.kind === "class" && ancestor.source?.facts) || ancestor;
}

/** C3 linearisation. Where it fails, which takes an unknown base, the first candidate wins. */
function linearise(run: PythonRun, bases: readonly Value[]): Ancestor[] {
  const own = bases.map((base) => lineOf(run, base));
  if (own.length === 1) return [...(own[0] ?? [])];
  // Each line is reversed, so that its head comes off the end.
  const lines = [...own, own.flatMap((line) => line.slice(0, 1))].map((line) => line.toReversed());
  const inTails = new Map<unknown, number>();
  const count = (ancestor: Ancestor | undefined, change: number): void => {
    if (ancestor) inTails.set(identityOf(ancestor), (inTails.get(identityOf(ancestor)) ?? 0) + change);
  };
  for (const line of lines) for (const ancestor of line.slice(0, -1)) count(ancestor, 1);

  const order = new Map<unknown, Ancestor>();
  for (;;) {
    const heads = lines.map((line) => line.at(-1)).filter((head) => head !== undefined);
    const next = heads.find((head) => !inTails.get(identityOf(head))) ?? heads[0];
    if (!next) return [...order.values()];
    order.set(identityOf(next), next);
    for (const line of lines) {
      for (let head = line.at(-1); head && order.has(identityOf(head)); head = line.at(-1)) {
        line.pop();
        count(line.at(-1), -1);
      }
    }
  }
}

/** Calls a method that takes its class explicitly, whether or not it is marked as a class method. */
export function callHook(
  run: PythonRun,
  ancestors: readonly Ancestor[],
  name: string,
  args: Arguments,
): Value | undefined {
  const member = knowledge.findMember(run, ancestors, name);
  const hook = member?.kind === "descriptor" ? member.getter : member;
  return hook && resultOf(() => run.call(hook, args));
}

function runCreationHooks(run: PythonRun, type: ClassValue, keywords: Arguments["keywords"]): void {
  const { metaclass } = type;
  if (metaclass?.kind === "class") {
    const namespace = dictOf(run, type.slots.values, false);
    const args = { positional: [constant(type.name), listOf(run, type.bases, "tuple"), namespace], keywords };
    callHook(run, metaclass.mro, "__new__", prependArguments(args, metaclass));
    callHook(run, metaclass.mro, "__init__", prependArguments(args, type));
  }
  if (metaclass && !(metaclass.kind === "external" && knowledge.classNamed(metaclass.name))) {
    run.write(type.slots, UNKNOWN_NAMES, UNKNOWN);
  }
  callHook(run, type.mro.slice(1), "__init_subclass__", { positional: [type], keywords });
}

export function defineClass(run: PythonRun, facts: ClassFacts): ClassValue {
  const { positional, keywords: given, open } = evaluateArguments(run, facts.bases);
  const bases = open ? [...positional, UNKNOWN] : positional;
  const scope = inNewScope(run, "class", () => run.execute(facts.body));

  const mro = linearise(run, bases);
  const keywords = new Map(given);
  const inherited = mro.map((ancestor) => (ancestor.kind === "class" ? ancestor.metaclass : undefined)).find(Boolean);
  const type: ClassValue = {
    kind: "class",
    name: facts.name,
    qualifiedName: knowledge.canonical(`${scope.module.name}.${facts.name}`),
    source: { file: run.frame.file, facts },
    bases,
    mro,
    metaclass: keywords.get("metaclass") ?? inherited,
    slots: scope.slots,
  };
  mro.unshift(type);
  scope.definedClass = type;
  keywords.delete("metaclass");
  run.at(namedPlace(facts.name, facts.nameSpan), "defining");
  knowledge.announceClass(run, type);
  run.options.observer?.defines?.(type, run);
  runCreationHooks(run, type, keywords);
  return type;
}
