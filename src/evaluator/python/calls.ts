import { prependArguments, setField, type Arguments } from "../../model/machine.js";
import {
  external,
  functionBehind,
  isSame,
  slotsOf,
  UNKNOWN,
  UNKNOWN_NAMES,
  type ClassValue,
  type External,
  type Native,
  type Value,
} from "../../model/values.js";
import { wrapInContext } from "../../model/wrappers.js";
import { spoil } from "../../libraries/python/fresh-state.js";
import { givesTruthyObject, isSelfContained } from "../../libraries/python/purity.js";
import { neverRaises, resultOfMock } from "../../libraries/python/standard-library/mock-objects.js";
import { homeClass } from "../definitions.js";
import { runOf } from "../run.js";
import { bindMember, SUPER } from "./attributes.js";
import { PART_OF_BLANK } from "./blank-state.js";
import { ancestorsOf, callHook, hasUnknownAncestor } from "./classes.js";
import { knowledge, looksLikeClass } from "./knowledge.js";
import { logBinding } from "./load-events.js";
import type { PythonRun } from "./run.js";

/** They give code a way to add globals that we cannot see. */
const NAMESPACE_ACCESSORS = new Set(["builtins.globals", "builtins.locals", "builtins.exec"]);
const SOMETHING: Value = { kind: "unknown", isTruthy: true };

function callSuper(run: PythonRun, { positional: [after, receiver] }: Arguments): Value {
  const fields = { after: after ?? homeClass(run), receiver: receiver ?? run.frame.receiver ?? UNKNOWN };
  return run.newInstance(external(SUPER), fields);
}

function instantiate(run: PythonRun, type: ClassValue | External, args: Arguments): Value {
  const ancestors = ancestorsOf(type);
  for (const ancestor of ancestors) {
    const replacement = ancestor.kind === "external" ? knowledge.constructorOf(ancestor.name) : undefined;
    if (replacement) return run.call(replacement, prependArguments(args, type));
  }
  const made = type.kind === "class" ? callHook(run, ancestors, "__new__", prependArguments(args, type)) : undefined;
  // A singleton gives the one object that it keeps.
  const instance = made?.kind === "instance" && isSame(made.type, type) ? made : run.newInstance(type);
  const initialiser = knowledge.findMember(run, ancestors, "__init__");
  if (initialiser) {
    run.call(bindMember(run, initialiser, instance), args);
  } else if (args.positional.length > 0 || args.keywords || args.open) {
    // Something unseen takes the arguments, most likely to store them.
    setField(run, instance, UNKNOWN_NAMES, UNKNOWN);
  }
  if (!initialiser && hasUnknownAncestor(type)) run.unknownCall(args, type.kind === "external" ? type.name : undefined);
  return instance;
}

function callExternal(run: PythonRun, callee: External, args: Arguments): Value {
  const { name } = callee;
  if (name === SUPER) return callSuper(run, args);
  if (NAMESPACE_ACCESSORS.has(name)) {
    let { scope } = run.frame;
    while (scope.parent && name === "builtins.globals") scope = scope.parent;
    run.write(scope.slots, UNKNOWN_NAMES, UNKNOWN);
    logBinding(run, scope, "bind", UNKNOWN_NAMES);
  }
  const known = knowledge.functionNamed(name);
  if (known) return run.call(known, args);
  const isClass = knowledge.classNamed(name) ?? looksLikeClass(name);
  const make = () => (isClass ? instantiate(run, callee, args) : run.unknownCall(args, name));
  const result =
    run.expectsOwnException && isSelfContained(name) && !passesCode(args) ? withoutRaising(run, make) : make();
  return result === UNKNOWN && givesTruthyObject(name) ? SOMETHING : result;
}

function passesCode({ positional, keywords }: Arguments): boolean {
  return [...positional, ...(keywords?.values() ?? [])].some(
    (value) => functionBehind(value) !== undefined || ["class", "instance", "deferred"].includes(value.kind),
  );
}

/** For a call that is not followed, but cannot be the one that raises what a test demands. */
function withoutRaising(run: PythonRun, make: () => Value): Value {
  const { mayHaveEscaped } = run.effects;
  const result = make();
  run.effects.mayHaveEscaped = mayHaveEscaped;
  return result;
}

export function call(run: PythonRun, callee: Value, args: Arguments): Value {
  switch (callee.kind) {
    case "class":
      return instantiate(run, callee, args);
    case "external":
      return callExternal(run, callee, args);
    case "instance": {
      const method = knowledge.findMember(run, ancestorsOf(callee), "__call__");
      return method ? run.call(bindMember(run, method, callee), args) : run.unknownCall(args);
    }
    case "descriptor":
      return callee.type === "static" ? run.call(callee.getter, args) : run.unknownCall(args);
    case "deferred":
      // A `contextmanager` used as a decorator.
      return args.positional[0] ? wrapInContext(run, args.positional[0], callee) : UNKNOWN;
    case "unknown": {
      const make = () => run.unknownCall(args);
      const result = callee.mock && neverRaises(run, callee.mock) ? withoutRaising(run, make) : make();
      return callee.mock ? resultOfMock(run, callee.mock) : result;
    }
    default:
      return callee === PART_OF_BLANK ? callee : run.unknownCall(args);
  }
}

/** A function behind a decorator that cannot be followed. The decorator may defer, skip or repeat the call. */
function opaqueWrapper(wrapped: Value): Native {
  return {
    kind: "native",
    name: "decorated",
    wrapped,
    slots: slotsOf(wrapped),
    invoke(args) {
      const run = runOf(args.machine);
      const facts = functionBehind(wrapped)?.facts;
      const runs = facts && run.options.runsAnyway?.has(facts);
      // The decorator may add arguments, which would move a mock to another parameter.
      if (runs && args.positional.some((value) => value.kind === "unknown" && value.mock)) spoil(run, "attributes");
      return runs ? run.call(wrapped, { ...args, open: true }) : run.unknownCall(args);
    },
  };
}

export function decorate(run: PythonRun, decorator: Value, target: Value): Value {
  const result = run.call(decorator, { positional: [target] });
  // A decorator that picks between wrappers, or that we cannot follow at all.
  const isOpaque = result.kind === "instance" && result.type.kind === "external" && hasUnknownAncestor(result);
  if (result.kind !== "unknown" && !isOpaque && !(result.kind === "union" && target.kind === "class")) return result;
  return target.kind === "class" || !functionBehind(target) ? target : opaqueWrapper(target);
}
