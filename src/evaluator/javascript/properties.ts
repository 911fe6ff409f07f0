import { anyItem, changeContents } from "../../model/collections.js";
import { STATIC } from "../../model/javascript/facts.js";
import { fieldOf } from "../../model/machine.js";
import {
  constant,
  external,
  isInstanceOf,
  NONE,
  slotsOf,
  union,
  UNKNOWN,
  UNKNOWN_NAMES,
  type Ancestor,
  type ClassValue,
  type External,
  type Instance,
  type Value,
} from "../../model/values.js";
import { generatedExport } from "../../libraries/javascript/databases.js";
import { GLOBAL, OBJECT, PROTOTYPE } from "../../libraries/javascript/standard-library/objects.js";
import { unknownMember } from "../../libraries/javascript/unknown-values.js";
import { declaredMethod } from "../declared.js";
import { ancestorsOf } from "./classes.js";
import { knowledge } from "./knowledge.js";
import { readExport } from "./modules.js";
import type { JavaScriptRun } from "./run.js";

export const SUPER = "%super";
const MAX_EXTERNAL_NAME = 300;
const MAX_PROTOTYPES = 20;
/** Any other lower-case property of `globalThis` is the program's own, and is undefined until it is set. */
const STANDARD_GLOBALS =
  /^([A-Z].*|global(This)?|process|console|fetch|crypto|performance|navigator|(set|clear)(Timeout|Interval|Immediate)|window|document|self|location|localStorage|jest|vi|expect)$/;

/** `isMethod` is false for what an object holds itself, where a library's function takes no receiver. */
function bind(run: JavaScriptRun, member: Value, receiver: Value, isMethod: boolean): Value {
  if (member.kind === "union") return union(member.options.map((option) => bind(run, option, receiver, isMethod)));
  if (member.kind === "function")
    return member.facts.receiver === "own" ? { kind: "bound", callee: member, self: receiver } : member;
  if (member.kind === "native")
    return isMethod && !member.slots ? { kind: "bound", callee: member, self: receiver } : member;
  if (member.kind !== "descriptor") return member;
  if (member.type === "static") return member.getter;
  const bound: Value = { kind: "bound", callee: member.getter, self: receiver };
  return member.type === "class" ? bound : run.call(bound);
}

function inherited(
  run: JavaScriptRun,
  ancestors: readonly Ancestor[],
  receiver: Value,
  name: string,
): Value | undefined {
  const isStatic = receiver.kind === "class";
  for (const ancestor of ancestors) {
    const member = knowledge.findMember(run, [ancestor], isStatic && ancestor.kind === "class" ? STATIC + name : name);
    if (member) return bind(run, member, receiver, ancestor.kind === "external");
  }
  return declaredMethod(run, ancestors, name) ?? knowledge.missingMember(run, ancestors, receiver, name);
}

/** Whether a property that we have not seen is certainly `undefined`. */
function isClosed(run: JavaScriptRun, object: Instance | ClassValue): boolean {
  const isPlain = ancestorsOf(object).every(
    (type) => type.kind === "class" || (type.kind === "external" && type.name === OBJECT),
  );
  // A shared object that starts empty exists to be filled, by code that this run has not seen.
  const isRegistry =
    object.kind === "instance" &&
    object.type.kind === "external" &&
    !run.store.owns(object.slots) &&
    object.slots.values.size === 0;
  return isPlain && !isRegistry && !run.read(object.slots, UNKNOWN_NAMES);
}

function instanceProperty(run: JavaScriptRun, instance: Instance, name: string): Value {
  const { type } = instance;
  if (isInstanceOf(instance, SUPER)) {
    const ancestors = ancestorsOf(fieldOf(run, instance, "home") ?? UNKNOWN).slice(1);
    return inherited(run, ancestors, fieldOf(run, instance, "receiver") ?? UNKNOWN, name) ?? UNKNOWN;
  }
  let holder: Value | undefined = instance;
  for (let depth = 0; holder?.kind === "instance" && depth < MAX_PROTOTYPES; depth++) {
    const own = run.read(holder.slots, name);
    if (own) return bind(run, own, instance, false);
    holder = run.read(holder.slots, PROTOTYPE);
  }
  if (holder) return run.attribute(holder, name);
  if (name === "constructor") return type;
  return (
    inherited(run, ancestorsOf(type), instance, name) ??
    (isClosed(run, instance) ? NONE : (unknownMember(name) ?? UNKNOWN))
  );
}

function classProperty(run: JavaScriptRun, type: ClassValue, name: string): Value {
  if (name === "prototype") return { kind: "instance", type, slots: type.slots };
  const value = inherited(run, type.mro, type, name) ?? (name === "name" ? constant(type.name) : undefined);
  return value ?? (isClosed(run, type) ? NONE : UNKNOWN);
}

function externalProperty(run: JavaScriptRun, owner: External, name: string): Value {
  if (name === "default" || name === "prototype") return owner;
  const joined = knowledge.join(owner.name, name);
  const known = run.read(knowledge.overrides, joined);
  if (known) return known;
  if (knowledge.knows(joined)) return knowledge.read(run, joined);
  if (owner.name === GLOBAL && !STANDARD_GLOBALS.test(name)) return NONE;
  const member = knowledge.classNamed(owner.name) ? inherited(run, ancestorsOf(owner), owner, name) : undefined;
  return member ?? (joined.length > MAX_EXTERNAL_NAME ? UNKNOWN : external(joined));
}

export function attribute(run: JavaScriptRun, object: Value, name: string): Value {
  switch (object.kind) {
    case "instance":
      return instanceProperty(run, object, name);
    case "class":
      return classProperty(run, object, name);
    case "external":
      return externalProperty(run, object, name);
    case "module":
      return name === "then" ? NONE : readExport(run, object, name);
    case "unknown":
      return unknownMember(name) ?? UNKNOWN;
    default: {
      const holder = object.kind === "bound" ? object.callee : object;
      if (holder.kind === "function" && name === "prototype" && !fieldOf(run, holder, name)) {
        run.write(holder.slots, name, run.newInstance(external(OBJECT)));
      }
      const own = fieldOf(run, holder, name);
      return own ? bind(run, own, holder, false) : (inherited(run, ancestorsOf(object), object, name) ?? UNKNOWN);
    }
  }
}

export function ownAttribute(run: JavaScriptRun, object: Value, name: string): Value | undefined {
  if (object.kind === "external") return run.read(knowledge.overrides, knowledge.join(object.name, name));
  if (object.kind === "module") return run.read(run.modules.namespaceOf(object.module), name);
  return fieldOf(run, object.kind === "bound" ? object.callee : object, object.kind === "class" ? STATIC + name : name);
}

export function setAttribute(run: JavaScriptRun, object: Value, name: string, given: Value | undefined): void {
  const value = (given === UNKNOWN && generatedExport(run.modules.workspace, run.frame.file, name)) || given;
  run.timeline.writeProperty(object, name, value);
  if (object.kind === "external") run.write(knowledge.overrides, knowledge.join(object.name, name), value);
  else if (object.kind === "module") run.write(run.modules.namespaceOf(object.module), name, value);
  else if (object.kind === "collection") changeContents(run, object, (old) => ({ ...old, exact: false }));
  const slots = slotsOf(object.kind === "bound" ? object.callee : object);
  if (slots) run.write(slots, object.kind === "class" && name !== UNKNOWN_NAMES ? STATIC + name : name, value);
}

function keyOf(key: Value): string | undefined {
  return key.kind === "constant" ? String(key.value ?? "undefined") : undefined;
}

export function index(run: JavaScriptRun, object: Value, key: Value): Value {
  const contents = run.contentsOf(object);
  const name = keyOf(key);
  if (contents && (name === undefined || /^\d+$/.test(name))) {
    return contents.exact && name !== undefined ? (contents.items[Number(name)] ?? NONE) : anyItem(contents);
  }
  return name === undefined ? UNKNOWN : attribute(run, object, name);
}

export function setIndex(run: JavaScriptRun, object: Value, key: Value, value: Value | undefined): void {
  const name = keyOf(key);
  if (object.kind === "collection")
    changeContents(run, object, (old) => ({ ...old, items: [...old.items, value ?? UNKNOWN], exact: false }));
  else setAttribute(run, object, name ?? UNKNOWN_NAMES, name === undefined ? UNKNOWN : value);
}
