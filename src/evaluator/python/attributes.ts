import { fieldOf } from "../../model/machine.js";
import {
  constant,
  external,
  functionBehind,
  isInstanceOf,
  isSame,
  isType,
  NONE,
  slotsOf,
  union,
  UNKNOWN,
  UNKNOWN_NAMES,
  type Ancestor,
  type ClassValue,
  type External,
  type Instance,
  type Slots,
  type Value,
} from "../../model/values.js";
import { SETTINGS } from "../../libraries/python/django/utilities.js";
import { spoil } from "../../libraries/python/fresh-state.js";
import { namespaceOf } from "../../libraries/python/standard-library/containers.js";
import { attributeOfMock, setOnMock } from "../../libraries/python/standard-library/mock-objects.js";
import { declaredMethod } from "../declared.js";
import { blankStateOf, isBlank, PART_OF_BLANK } from "./blank-state.js";
import { ancestorsOf, hasUnknownAncestor } from "./classes.js";
import { moduleAttribute } from "./imports.js";
import { knowledge, looksLikeClass } from "./knowledge.js";
import { useExports, useSubmodule } from "./lazy-imports.js";
import { logEvent, logPatch } from "./load-events.js";
import type { PythonRun } from "./run.js";
import { settingInTest } from "./test-settings.js";

export const SUPER = "builtins.super";
/** Attribute chains on something unknown stop growing here. */
const MAX_EXTERNAL_NAME = 200;
const MOCK_SETTINGS = new Set(["return_value", "side_effect"]);

function typeOf(receiver: Value): Value {
  return isType(receiver) ? receiver : (ancestorsOf(receiver)[0] ?? UNKNOWN);
}

/** The descriptor protocol: what a class's member becomes when it is read from `receiver`. */
export function bindMember(run: PythonRun, member: Value, receiver: Value): Value {
  const fromClass = isType(receiver);
  switch (member.kind) {
    case "function":
    case "native":
      return fromClass ? member : { kind: "bound", callee: member, self: receiver };
    case "union":
      return union(member.options.map((option) => bindMember(run, option, receiver)));
    case "descriptor": {
      const { type, getter } = member;
      if (type === "static") return getter;
      if (type === "class") return { kind: "bound", callee: getter, self: typeOf(receiver) };
      if (type === "property" && fromClass) return member;
      return run.call(getter, { positional: [type === "classProperty" ? typeOf(receiver) : receiver] });
    }
    case "instance": {
      const getter = knowledge.findMember(run, ancestorsOf(member), "__get__");
      if (getter) return run.call(getter, { positional: [member, fromClass ? NONE : receiver, typeOf(receiver)] });
      // It may be a descriptor of a kind that we do not know.
      return !fromClass && member.type.kind === "external" && hasUnknownAncestor(member) ? UNKNOWN : member;
    }
    default:
      return member;
  }
}

function inheritedAttribute(
  run: PythonRun,
  ancestors: readonly Ancestor[],
  receiver: Value,
  name: string,
): Value | undefined {
  const member = knowledge.findMember(run, ancestors, name);
  if (member) return bindMember(run, member, receiver);
  return declaredMethod(run, ancestors, name) ?? knowledge.missingMember(run, ancestors, receiver, name);
}

function superAttribute(run: PythonRun, proxy: Instance, name: string): Value {
  const receiver = fieldOf(run, proxy, "receiver") ?? UNKNOWN;
  const after = fieldOf(run, proxy, "after") ?? UNKNOWN;
  const ancestors = ancestorsOf(receiver);
  const position = ancestors.findIndex((ancestor) => isSame(ancestor, after));
  const rest = position >= 0 ? ancestors.slice(position + 1) : ancestorsOf(after).slice(1);
  const isLast = name === "__new__" && rest.every(({ kind }) => kind === "class");
  return inheritedAttribute(run, isLast ? [...rest, external("builtins.object")] : rest, receiver, name) ?? UNKNOWN;
}

function instanceAttribute(run: PythonRun, instance: Instance, name: string): Value {
  const { type, slots } = instance;
  if (isInstanceOf(instance, SUPER)) return superAttribute(run, instance, name);
  if (name === "__class__") return type;
  if (name === "__dict__") return namespaceOf(run, instance);
  const own = run.read(slots, name);
  if (own) return own;
  const ancestors = ancestorsOf(type);
  const value = inheritedAttribute(run, ancestors, instance, name);
  if (!value) {
    const fallback = knowledge.findMember(run, ancestors, "__getattr__");
    // An external base may define the name, and then the fallback never runs.
    const isClosed = ancestors.every(({ kind }) => kind === "class") && !run.read(slots, UNKNOWN_NAMES);
    return fallback && isClosed
      ? run.call(fallback, { positional: [instance, constant(name)] })
      : (blankStateOf(run, instance) ?? UNKNOWN);
  }
  // A class's flag is only a default if unseen code sets the instance's attributes.
  const isDefault = value.kind === "constant" && (run.read(slots, UNKNOWN_NAMES) ?? hasUnknownAncestor(type));
  return isDefault ? union([value, UNKNOWN]) : value;
}

function classAttribute(run: PythonRun, type: ClassValue, name: string): Value {
  if (name === "__name__") return constant(type.name);
  const value = inheritedAttribute(run, type.mro, type, name);
  if (value) return value;
  const member = type.metaclass?.kind === "class" ? knowledge.findMember(run, type.metaclass.mro, name) : undefined;
  if (member?.kind === "function") return { kind: "bound", callee: member, self: type };
  return member?.kind === "descriptor" && member.type === "property"
    ? run.call(member.getter, { positional: [type] })
    : UNKNOWN;
}

function externalAttribute(run: PythonRun, owner: External, name: string): Value {
  const isClass = knowledge.classNamed(owner.name) ?? looksLikeClass(owner.name);
  const member = isClass ? inheritedAttribute(run, ancestorsOf(owner), owner, name) : undefined;
  if (member) return member;
  if (owner.name.length > MAX_EXTERNAL_NAME) return UNKNOWN;
  const value = run.modules.inSituation(run, knowledge.read(run, knowledge.join(owner.name, name)));
  return (owner.name === SETTINGS.name && value.kind === "external" && settingInTest(run, name)) || value;
}

/** `@value.setter` and its siblings. */
function propertyMethod(property: Value, name: string): Value {
  if (property.kind !== "descriptor") return UNKNOWN;
  if (name === "fget" || name === "__func__" || name === "func") return property.getter;
  if (name === "deleter") return { kind: "native", name, invoke: () => property };
  if (name !== "setter" && name !== "getter") return UNKNOWN;
  return { kind: "native", name, invoke: ({ first }) => ({ ...property, [name]: first }) };
}

export function attribute(run: PythonRun, object: Value, name: string): Value {
  if (isBlank(object)) return PART_OF_BLANK;
  switch (object.kind) {
    case "module":
      useSubmodule(run, object.module, name);
      logEvent(run, { kind: "read", module: object.module, name, as: "attribute" });
      useExports(run, object.module, [name]);
      return moduleAttribute(run, object.module, name);
    case "instance":
      return instanceAttribute(run, object, name);
    case "class":
      return classAttribute(run, object, name);
    case "external":
      return externalAttribute(run, object, name);
    case "constant":
    case "collection":
      return inheritedAttribute(run, ancestorsOf(object), object, name) ?? UNKNOWN;
    case "function":
    case "native": {
      const behind = functionBehind(object);
      return fieldOf(run, object, name) ?? (name === "__name__" && behind ? constant(behind.facts.name) : UNKNOWN);
    }
    case "bound":
      return name === "__func__" ? object.callee : attribute(run, object.callee, name);
    case "unknown":
      return object.mock ? attributeOfMock(run, object.mock, name) : UNKNOWN;
    default:
      return propertyMethod(object, name);
  }
}

function storageOf(run: PythonRun, object: Value): Slots | undefined {
  if (object.kind !== "module") return slotsOf(object);
  run.onModule?.(object.module);
  return run.modules.load(object.module).scope.slots;
}

export function ownAttribute(run: PythonRun, object: Value, name: string): Value | undefined {
  if (object.kind === "external") return run.read(knowledge.overrides, knowledge.join(object.name, name));
  const slots = storageOf(run, object);
  return slots && run.read(slots, name);
}

export function setAttribute(run: PythonRun, object: Value, name: string, value: Value | undefined): void {
  if (object.kind === "external") {
    if (knowledge.isInternal(object.name, name)) run.doubtTheRest();
    run.write(knowledge.overrides, knowledge.join(object.name, name), value);
    return;
  }
  if (object.kind === "unknown" && object.mock) setOnMock(run, object.mock, name, value);
  // It may be a mock that was lost sight of.
  else if (object.kind === "unknown" && (run.frame.file === run.options.trustedFile || MOCK_SETTINGS.has(name)))
    spoil(run, "attributes");
  const member = object.kind === "instance" ? knowledge.findMember(run, ancestorsOf(object), name) : undefined;
  if (member?.kind === "descriptor" && member.setter && value) {
    run.call(member.setter, { positional: [object, value] });
    return;
  }
  if (object.kind === "instance" && value && !member)
    knowledge.announceAssignment(run, ancestorsOf(object), object, name, value);
  if (object.kind === "module" && value) logPatch(run, object.module, name);
  const slots = storageOf(run, object);
  if (slots) run.write(slots, name, value);
}
