/** tRPC's server-side callers, through which a test reaches a procedure and its middleware. */
import { itemsOf, listOf } from "../../model/collections.js";
import { each, RETURNS_FIRST, type Behaviour, type Library } from "../../model/library.js";
import { fieldOf, isA, setField, type Call, type Machine } from "../../model/machine.js";
import {
  constant,
  external,
  functionBehind,
  NONE,
  TRUE,
  UNKNOWN,
  UNKNOWN_NAMES,
  type Value,
} from "../../model/values.js";
import { native } from "../../model/wrappers.js";
import { copyProperties, OBJECT, plainObject } from "./standard-library/objects.js";
import { promiseOf } from "./standard-library/promises.js";

const PACKAGE = "@trpc/server";
const INITIALISER = `${PACKAGE}.TRPCBuilder`;
const ROOT = `${PACKAGE}.Root`;
/** A procedure that is being built, or a chain of middleware. */
const BUILDER = `${PACKAGE}.ProcedureBuilder`;
const PROCEDURE = `${PACKAGE}.Procedure`;
const ROUTER = `${PACKAGE}.Router`;
const [STEPS, RESOLVER, TYPE, ROUTES] = ["%steps", "%resolver", "%type", "%routes"];
const CALLER = `${PACKAGE}.Caller`;
/** Among the steps: the input is checked here. */
const PARSES = constant("%parses");

const stepsOf = (machine: Machine, value: Value): readonly Value[] =>
  isA(machine, value, BUILDER) ? itemsOf(machine, fieldOf(machine, value, STEPS)) : [value];

function builderOf(machine: Machine, steps: readonly Value[]): Value {
  return machine.newInstance(external(BUILDER), { [STEPS]: listOf(machine, steps) });
}

function adds(step: (call: Call) => Value): Behaviour {
  return {
    run: (call) =>
      builderOf(
        call.machine,
        [call.first, step(call)].flatMap((each) => stepsOf(call.machine, each)),
      ),
  };
}

function resolves(type: string): Behaviour {
  return {
    run: ({ machine, first, second }) =>
      machine.newInstance(external(PROCEDURE), {
        [STEPS]: listOf(machine, stepsOf(machine, first)),
        [RESOLVER]: second,
        [TYPE]: constant(type),
      }),
  };
}

function merged(machine: Machine, sources: readonly Value[]): Value {
  const object = plainObject(machine, {});
  for (const source of sources) copyProperties(machine, source, object);
  return object;
}

/** A schema may fill in defaults. */
function parsed(machine: Machine, input: Value): Value {
  machine.mayReject();
  if (!isA(machine, input, OBJECT)) return input === NONE ? UNKNOWN : input;
  const copy = merged(machine, [input]);
  setField(machine, copy, UNKNOWN_NAMES, UNKNOWN);
  return copy;
}

function callProcedure(machine: Machine, procedure: Value, path: string, context: Value, rawInput: Value): Value {
  const steps = itemsOf(machine, fieldOf(machine, procedure, STEPS));
  const shared = { path: constant(path), type: fieldOf(machine, procedure, TYPE) ?? UNKNOWN, [UNKNOWN_NAMES]: UNKNOWN };

  function runFrom(running: Machine, position: number, ctx: Value, input: Value): Value {
    const step = steps[position];
    if (step === PARSES) return runFrom(running, position + 1, ctx, parsed(running, rawInput));
    const next = native("next", ({ machine: inner, positional: [changes] }) => {
      const added = changes && (isA(inner, changes, OBJECT) ? fieldOf(inner, changes, "ctx") : UNKNOWN);
      const nextContext = added ? merged(inner, [ctx, added]) : ctx;
      return promiseOf(inner, runFrom(inner, position + 1, nextContext, fieldOf(inner, changes, "input") ?? input));
    });
    const options = plainObject(running, { ...shared, ctx, input, next });
    const callee = step ?? fieldOf(running, procedure, RESOLVER) ?? UNKNOWN;
    const result = running.settle(running.call(callee, { positional: [options] }));
    return step ? result : plainObject(running, { ok: TRUE, data: result, [UNKNOWN_NAMES]: UNKNOWN });
  }

  return promiseOf(machine, machine.attribute(runFrom(machine, 0, context, NONE), "data"));
}

function routesOf(machine: Machine, router: Value): Value {
  return fieldOf(machine, router, ROUTES) ?? router;
}

function callerOf(machine: Machine, router: Value, context: Value, path = ""): Value {
  const fields = { [ROUTES]: routesOf(machine, router), "%context": context, "%path": constant(path) };
  return machine.newInstance(external(CALLER), fields);
}

function memberOfCaller(machine: Machine, caller: Value, name: string): Value {
  if (name === "then") return NONE;
  const route = machine.attribute(routesOf(machine, caller), name);
  const given = fieldOf(machine, caller, "%context") ?? UNKNOWN;
  const path = (machine.format(fieldOf(machine, caller, "%path") ?? UNKNOWN) ?? "") + name;
  if (!isA(machine, route, PROCEDURE))
    return route.kind === "instance" ? callerOf(machine, route, given, `${path}.`) : UNKNOWN;
  return native(name, ({ machine: running, positional: [input = NONE] }) => {
    const context = functionBehind(given) ? running.settle(running.call(given)) : given;
    return callProcedure(running, route, path, context, input);
  });
}

function routerOf(machine: Machine, routes: Value): Value {
  return machine.newInstance(external(ROUTER), { [ROUTES]: routes });
}

/** Projects export these one by one, so none needs its receiver. */
function rootOf({ machine }: Call): Value {
  return machine.newInstance(external(ROOT), {
    procedure: builderOf(machine, []),
    middleware: native("middleware", (call) => builderOf(call.machine, [call.first])),
    router: native("router", (call) => routerOf(call.machine, call.first)),
    mergeRouters: native("mergeRouters", ({ machine: running, positional }) =>
      routerOf(
        running,
        merged(
          running,
          positional.map((router) => routesOf(running, router)),
        ),
      ),
    ),
    createCallerFactory: native("createCallerFactory", ({ first: router }) =>
      native("createCaller", (call) => callerOf(call.machine, router, call.first)),
    ),
  });
}

export const trpc: Library = {
  name: "tRPC",
  objects: { [`${PACKAGE}.initTRPC`]: INITIALISER },
  classes: {
    [INITIALISER]: { methods: { ...each("context meta", RETURNS_FIRST), create: { run: rootOf } } },
    [ROOT]: {},
    [BUILDER]: {
      methods: {
        ...each(
          "use concat unstable_concat unstable_pipe",
          adds(({ second }) => second),
        ),
        input: adds(() => PARSES),
        ...each("output meta", RETURNS_FIRST),
        query: resolves("query"),
        mutation: resolves("mutation"),
      },
    },
    [PROCEDURE]: {},
    [ROUTER]: { methods: { createCaller: { run: ({ machine, first, second }) => callerOf(machine, first, second) } } },
    [CALLER]: { missing: memberOfCaller },
  },
};
