/** The operations that facts call by name: see `INTRINSIC`. */
import { listOf } from "../../model/collections.js";
import { INTRINSIC, WHOLE_MODULE } from "../../model/javascript/facts.js";
import { dropArguments, fieldOf, setField, type Call } from "../../model/machine.js";
import {
  constant,
  external,
  isNone,
  optionsOf,
  stringOf,
  union,
  UNKNOWN,
  UNKNOWN_NAMES,
  type Value,
} from "../../model/values.js";
import { native } from "../../model/wrappers.js";
import {
  copyProperties,
  OBJECT,
  PARAMETER_TYPES,
  REGEXP,
} from "../../libraries/javascript/standard-library/objects.js";
import { promiseOf } from "../../libraries/javascript/standard-library/promises.js";
import { homeClass } from "../definitions.js";
import { ancestorsOf, initialise } from "./classes.js";
import { knowledge } from "./knowledge.js";
import { moduleFor, readExport } from "./modules.js";
import { SUPER } from "./properties.js";
import { javascriptRunOf, type JavaScriptRun } from "./run.js";

function objectLiteral(run: JavaScriptRun, { positional }: Call): Value {
  const object = run.newInstance(external(OBJECT));
  for (let position = 0; position < positional.length; position += 2) {
    const [key = UNKNOWN, value = UNKNOWN] = [positional[position], positional[position + 1]];
    const name = run.format(key);
    if (isNone(key)) copyProperties(run, value, object);
    else if (value.kind !== "descriptor" || value.getter !== UNKNOWN)
      object.slots.values.set(name ?? UNKNOWN_NAMES, name === undefined ? UNKNOWN : value);
  }
  return object;
}

function typeOf(value: Value): Value {
  if (!knowledge.isKnown(value) || value.kind === "external") return UNKNOWN;
  if (value.kind === "constant") return constant(value.value === null ? "undefined" : typeof value.value);
  if (["function", "native", "bound", "class"].includes(value.kind)) return constant("function");
  // A library's object may well be callable.
  return value.kind === "instance" && value.type.kind === "external" && value.type.name !== OBJECT
    ? UNKNOWN
    : constant("object");
}

function dynamicImport(run: JavaScriptRun, call: Call): Value {
  const specifier = stringOf(call.first);
  if (specifier === undefined) return run.unknownCall(call);
  return promiseOf(run, readExport(run, moduleFor(run, run.frame.file, specifier, "dynamic"), WHOLE_MODULE));
}

function emitMetadata(run: JavaScriptRun, { first: type, positional: [, key, ...thunks] }: Call): Value {
  const member = stringOf(key) ?? "";
  if (member === "constructor") setField(run, type, PARAMETER_TYPES, listOf(run, thunks));
  // A framework fills in a decorated property.
  else if (!fieldOf(run, type, member)) setField(run, type, member, UNKNOWN);
  if (run.options.logsImports && run.modules.layout.compilerOptionsOf(run.frame.file).emitDecoratorMetadata) {
    run.timeline.readTypes(thunks);
  }
  return UNKNOWN;
}

const IMPLEMENTATIONS: Record<string, (run: JavaScriptRun, call: Call) => Value> = {
  [INTRINSIC.object]: objectLiteral,
  [INTRINSIC.getter]: (_, { first }) => ({ kind: "descriptor", type: "property", getter: first }),
  [INTRINSIC.setter]: () => ({ kind: "descriptor", type: "property", getter: UNKNOWN }),
  [INTRINSIC.regExp]: (run, { first, positional }) =>
    run.newInstance(external(REGEXP), { source: first, flags: positional[1] ?? UNKNOWN }),
  [INTRINSIC.typeOf]: (_, { first }) => union(optionsOf(first).map(typeOf)),
  [INTRINSIC.last]: (_, { positional }) => positional.at(-1) ?? UNKNOWN,
  [INTRINSIC.dynamicImport]: dynamicImport,
  [INTRINSIC.promise]: (run, { first }) => promiseOf(run, first),
  [INTRINSIC.superObject]: (run, { first }) =>
    run.newInstance(external(SUPER), { home: homeClass(run), receiver: first }),
  [INTRINSIC.superCall]: (run, call) =>
    initialise(run, call.first, ancestorsOf(homeClass(run)).slice(1), dropArguments(call)),
  [INTRINSIC.metadata]: emitMetadata,
};

const INTRINSICS = new Map(
  Object.entries(IMPLEMENTATIONS).map(([name, implementation]) => [
    name,
    native(name, (call) => implementation(javascriptRunOf(call.machine), call)),
  ]),
);

export function intrinsicNamed(name: string): Value | undefined {
  return name.startsWith("%") ? INTRINSICS.get(name) : undefined;
}
