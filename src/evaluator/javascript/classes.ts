import type { ClassFacts } from "../../model/facts.js";
import { fieldOf, prependArguments, type Arguments } from "../../model/machine.js";
import {
  external,
  isType,
  optionsOf,
  stringOf,
  UNKNOWN,
  type Ancestor,
  type ClassValue,
  type Instance,
  type Value,
} from "../../model/values.js";
import { OBJECT, PROTOTYPE } from "../../libraries/javascript/standard-library/objects.js";
import { inNewScope } from "../definitions.js";
import { evaluateArguments } from "../operands.js";
import { knowledge } from "./knowledge.js";
import type { JavaScriptRun } from "./run.js";

function builtinTypeOf(value: Value): string | undefined {
  if (value.kind === "collection") return value.type === "set" ? "globalThis.Set" : "globalThis.Array";
  if (value.kind === "function" || value.kind === "native" || value.kind === "bound") return "globalThis.Function";
  if (value.kind === "deferred") return "globalThis.Iterator";
  return stringOf(value) === undefined ? undefined : "globalThis.String";
}

export function ancestorsOf(value: Value): readonly Ancestor[] {
  return knowledge.lineageOf(value, builtinTypeOf);
}

export function defineClass(run: JavaScriptRun, facts: ClassFacts): ClassValue {
  const bases = evaluateArguments(run, facts.bases).positional;
  const scope = inNewScope(run, "class", () => run.execute(facts.body));
  const name = facts.name.replace(/#\d+$/, "");
  const source = { file: run.frame.file, facts };
  const type: ClassValue = {
    kind: "class",
    name,
    qualifiedName: `${scope.module.name}#${name}`,
    source,
    bases,
    mro: [],
    slots: scope.slots,
  };
  type.mro.push(type, ...bases.flatMap((base) => (isType(base) ? ancestorsOf(base) : [UNKNOWN])));
  scope.definedClass = type;
  knowledge.announceClass(run, type);
  return type;
}

/** Runs the nearest constructor among the ancestors. */
export function initialise(
  run: JavaScriptRun,
  instance: Value,
  ancestors: readonly Ancestor[],
  args: Arguments,
): Value {
  const constructor = knowledge.findMember(run, ancestors, "constructor");
  if (constructor) return run.call({ kind: "bound", callee: constructor, self: instance }, args);
  const unknown = ancestors.find((ancestor) => knowledge.isUnknown(ancestor));
  return unknown ? run.unknownCall(args, unknown.kind === "external" ? unknown.name : undefined) : UNKNOWN;
}

/** A constructor may return another object in place of the new one. */
function resultOf(returned: Value, instance: Instance): Value {
  return optionsOf(returned).every((option) => option.kind === "instance") ? returned : instance;
}

export function construct(run: JavaScriptRun, callee: Value, args: Arguments): Value {
  if (callee.kind === "bound") return construct(run, callee.callee, args);
  if (callee.kind === "function") {
    const prototype = fieldOf(run, callee, "prototype");
    const instance = run.newInstance(external(OBJECT), prototype && { [PROTOTYPE]: prototype });
    return resultOf(run.call(callee, { ...args, receiver: instance }), instance);
  }
  // A library's object or function that can also be used with `new`.
  const special = callee.kind === "instance" && knowledge.findMember(run, ancestorsOf(callee), "__new__");
  if (special) return run.call(special, prependArguments(args, callee));
  if (callee.kind === "native" || callee.kind === "instance") return run.call(callee, args);
  if (!isType(callee)) return run.unknownCall(args);

  const ancestors = ancestorsOf(callee);
  const replacement = callee.kind === "external" ? knowledge.constructorOf(callee.name) : undefined;
  if (replacement) return run.call(replacement, prependArguments(args, callee));
  if (callee.kind === "external" && !knowledge.classNamed(callee.name) && knowledge.functionNamed(callee.name))
    return run.call(callee, args);
  const instance = run.newInstance(callee);
  return resultOf(initialise(run, instance, ancestors, args), instance);
}
