/** InversifyJS's container: what a token is bound to, and the object that `get` makes of it. */
import { itemsOf } from "../../model/collections.js";
import { each, HARMLESS, RETURNS_FIRST, type Library } from "../../model/library.js";
import { fieldOf, setField, type Call, type Machine } from "../../model/machine.js";
import { external, NONE, stringOf, TRUE, UNKNOWN, type Value } from "../../model/values.js";
import { native } from "../../model/wrappers.js";
import { injects } from "./nest/index.js";
import { INJECTED } from "./nest/injector.js";
import { PARAMETER_TYPES, SYMBOL_KEY } from "./standard-library/objects.js";

const CONTAINER = "inversify.Container";
const BINDING = "inversify.Binding";
/** Fields of a container. */
const BOUND = "%inversify.bound.";
const IS_OBSCURE = "%inversify.obscure";
/** Fields of a binding. */
const TOKEN = "%inversify.token";
const CLASS = "%inversify.class";
const VALUE = "%inversify.value";
const IS_SINGLETON = "%inversify.singleton";
const MAX_DEPTH = 10;

/** Symbols are told apart by their descriptions. */
function fieldFor(machine: Machine, token: Value): string | undefined {
  const source = token.kind === "class" ? token.source : undefined;
  const name = source ? `${source.file}:${source.facts.start}` : stringOf(fieldOf(machine, token, SYMBOL_KEY) ?? token);
  return name === undefined ? undefined : BOUND + name;
}

/** Anything may be bound from here on. */
function obscure({ machine, first: container }: Call): Value {
  setField(machine, container, IS_OBSCURE, TRUE);
  return UNKNOWN;
}

function rebind(call: Call): Value {
  const { machine, first: container, second: token } = call;
  const field = fieldFor(machine, token);
  if (field === undefined) return obscure(call);
  const binding = machine.newInstance(external(BINDING), { [TOKEN]: token });
  setField(machine, container, field, binding);
  return binding;
}

/** Of several bindings for one token, names and tags choose. */
function bind(call: Call): Value {
  const field = fieldFor(call.machine, call.second);
  return field !== undefined && fieldOf(call.machine, call.first, field) ? obscure(call) : rebind(call);
}

function make(machine: Machine, container: Value, token: Value, depth: number): Value {
  const field = fieldFor(machine, token);
  const binding = field === undefined ? undefined : fieldOf(machine, container, field);
  if (binding?.kind !== "instance" || fieldOf(machine, container, IS_OBSCURE) || depth > MAX_DEPTH) return UNKNOWN;
  const [value, type] = [VALUE, CLASS].map((name) => fieldOf(machine, binding, name));
  if (value || type?.kind !== "class") return value ?? UNKNOWN;
  const positional = itemsOf(machine, fieldOf(machine, type, PARAMETER_TYPES)).map((thunk, position) =>
    make(machine, container, fieldOf(machine, type, `${INJECTED}${position}`) ?? machine.call(thunk), depth + 1),
  );
  const made = machine.construct(type, { positional, open: true });
  if (fieldOf(machine, binding, IS_SINGLETON)) setField(machine, binding, VALUE, made);
  return made;
}

const sets = (field: string, valueOf: (call: Call) => Value | undefined) => ({
  run: (call: Call) => (setField(call.machine, call.first, field, valueOf(call) ?? UNKNOWN), call.first),
});

/** Options may change the default scope, or name a parent. */
function construct(call: Call): void {
  if (call.positional.length > 1) obscure(call);
}

export const inversify: Library = {
  name: "inversify",
  functions: {
    "inversify.injectable": { run: () => native("injectable", () => NONE) },
    "inversify.inject": { run: ({ first }) => injects(first) },
  },
  classes: {
    [CONTAINER]: {
      methods: {
        constructor: { run: construct },
        bind: { run: bind },
        ...each("rebind rebindSync", { run: rebind }),
        ...each("get getAsync", { run: ({ machine, first, second }: Call) => make(machine, first, second, 0) }),
        ...each("isBound snapshot", HARMLESS),
        ...each(
          "load loadSync loadAsync unload unbind unbindSync unbindAsync unbindAll restore applyMiddleware onActivation",
          { run: obscure },
        ),
      },
    },
    [BINDING]: {
      methods: {
        to: sets(CLASS, ({ second }) => second),
        toSelf: sets(CLASS, ({ machine, first }) => fieldOf(machine, first, TOKEN)),
        toConstantValue: sets(VALUE, ({ second }) => second),
        inSingletonScope: sets(IS_SINGLETON, () => TRUE),
        onActivation: sets(VALUE, () => UNKNOWN),
        ...each("inTransientScope inRequestScope", RETURNS_FIRST),
      },
    },
  },
};
