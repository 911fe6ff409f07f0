/** Fastify. `inject()` runs the hooks around the route that matches best, and then its handler. */
import { appendToField, itemsOf, listOf } from "../../model/collections.js";
import { byName, each, RETURNS_FIRST, type Behaviour, type Library } from "../../model/library.js";
import { fieldOf, isA, setField, type Call, type Machine } from "../../model/machine.js";
import {
  constant,
  external,
  functionBehind,
  isNone,
  negated,
  NONE,
  stringOf,
  TRUE,
  FALSE,
  UNKNOWN,
  type Value,
} from "../../model/values.js";
import { native } from "../../model/wrappers.js";
import { HTTP_METHODS } from "../http.js";
import { isPassed, match } from "./routes.js";
import { OBJECT, plainObject } from "./standard-library/objects.js";
import { promiseOf } from "./standard-library/promises.js";

const APP = "fastify.Instance";
const REPLY = "fastify.Reply";
const [PARENT, PREFIX, ROUTES, PENDING, SHARES_SCOPE] = ["%parent", "%prefix", "%routes", "%pending", "%sharesScope"];
const STAGES = ["onRequest", "preParsing", "preValidation", "preHandler"];
/** Their hooks let every ordinary request through. */
const LETS_THROUGH = /^@fastify\/(cors|helmet|cookie|sensible|formbody|multipart|compress|jwt|swagger(-ui)?)(\.|$)/;
/** A hook that declares this many parameters says when it is done. */
const WITH_CALLBACK = 3;
const MAX_DEPTH = 8;

/** The root first. */
function scopesOf(machine: Machine, app: Value): Value[] {
  const parent = fieldOf(machine, app, PARENT);
  return parent ? [...scopesOf(machine, parent), app] : [app];
}

function addHook(machine: Machine, app: Value, stage: string, hook: Value): void {
  const hooks = [...listed(machine, fieldOf(machine, app, `%${stage}`)), hook];
  setField(machine, app, `%${stage}`, listOf(machine, hooks, "tuple"));
}

function listed(machine: Machine, given: Value | undefined): readonly Value[] {
  if (!given || isNone(given)) return [];
  return machine.contentsOf(given)?.exact ? itemsOf(machine, given) : [given];
}

const rootOf = (machine: Machine, app: Value): Value => scopesOf(machine, app)[0] ?? app;

function register({ machine, first: app, second: plugin, positional: [, , options = NONE] }: Call): Value {
  appendToField(machine, rootOf(machine, app), PENDING, [listOf(machine, [app, plugin, options], "tuple")]);
  return app;
}

/** Plugins do not run as they are registered. Those of a plugin come before the next one. */
function boot(machine: Machine, app: Value, depth = 0): void {
  const pending = itemsOf(machine, fieldOf(machine, app, PENDING));
  setField(machine, app, PENDING, undefined);
  for (const entry of depth < MAX_DEPTH ? pending : []) {
    const [scope = app, plugin = UNKNOWN, options = NONE] = itemsOf(machine, entry);
    runPlugin(machine, scope, machine.settle(plugin), options);
    boot(machine, app, depth + 1);
  }
}

function runPlugin(machine: Machine, app: Value, plugin: Value, options: Value): void {
  if (!functionBehind(plugin)) {
    if (plugin.kind !== "external" || !LETS_THROUGH.test(plugin.name)) addHook(machine, app, "onRequest", UNKNOWN);
    return;
  }
  const prefix = isNone(options) ? NONE : machine.attribute(options, "prefix");
  const scope = fieldOf(machine, plugin, SHARES_SCOPE)
    ? app
    : machine.newInstance(external(APP), { [PARENT]: app, [PREFIX]: prefix });
  machine.settle(
    machine.call(plugin, { positional: [scope, isNone(options) ? plainObject(machine, {}) : options, UNKNOWN] }),
  );
}

function addRoute(machine: Machine, app: Value, method: Value, path: Value, options: Value, handler: Value): Value {
  const scopes = scopesOf(machine, app);
  const prefixes = scopes.map((scope) => fieldOf(machine, scope, PREFIX) ?? NONE).filter((each) => !isNone(each));
  const parts = [...prefixes, path].map(stringOf);
  const url = parts.includes(undefined) ? UNKNOWN : constant(`/${parts.join("/")}`.replace(/\/+/g, "/"));
  appendToField(machine, rootOf(machine, app), ROUTES, [
    listOf(machine, [method, url, app, options, handler], "tuple"),
  ]);
  return app;
}

function adds(method: string): Behaviour {
  return {
    run({ machine, first, second: path, positional: [, , third = UNKNOWN, fourth] }) {
      const options = fourth || isA(machine, third, OBJECT) ? third : plainObject(machine, {});
      const handler = fourth ?? (options === third ? machine.attribute(options, "handler") : third);
      return addRoute(machine, first, constant(method), path, options, handler);
    },
  };
}

function addsFromOptions({ machine, first, second: options }: Call): Value {
  const [method = UNKNOWN, url = UNKNOWN, handler = UNKNOWN] = ["method", "url", "handler"].map((name) =>
    machine.attribute(options, name),
  );
  return addRoute(machine, first, method, url, options, handler);
}

/** A fixed part of a path beats a parameter. */
function bestRoute(machine: Machine, app: Value, method: string, path: string) {
  const candidates = itemsOf(machine, fieldOf(machine, app, ROUTES)).flatMap((route) => {
    const [kind, url, scope = UNKNOWN, options = UNKNOWN, handler = UNKNOWN] = itemsOf(machine, route);
    const found = stringOf(kind)?.toLowerCase() === method.toLowerCase() && match(stringOf(url), path, false);
    return found ? { params: found.params, scope, options, handler } : [];
  });
  return candidates.sort((a, b) => Object.keys(a.params).length - Object.keys(b.params).length)[0];
}

function inject({ machine, first: app, second: given }: Call): Value {
  boot(machine, app);
  const option = (name: string): Value => (given.kind === "constant" ? NONE : machine.attribute(given, name));
  const url = stringOf(given) ?? stringOf(option("url"));
  const method = isNone(option("method")) ? "GET" : stringOf(option("method"));
  const route =
    url === undefined || method === undefined ? undefined : bestRoute(machine, app, method, url.replace(/\?.*/s, ""));
  if (!route) return promiseOf(machine, UNKNOWN);
  const { params, scope, options, handler } = route;
  const body =
    isA(machine, option("payload"), OBJECT) && isNone(machine.attribute(options, "schema"))
      ? option("payload")
      : UNKNOWN;
  const request = machine.newInstance(external("fastify.Request"), {
    params: plainObject(machine, params),
    body,
    server: scope,
  });
  const reply = machine.newInstance(external(REPLY), { sent: FALSE });
  const hooks = STAGES.flatMap((stage) => [
    ...scopesOf(machine, scope).flatMap((each) => listed(machine, fieldOf(machine, each, `%${stage}`))),
    ...listed(machine, machine.attribute(options, stage)),
  ]).filter((hook) => !isPassed(machine, hook));
  const from = (position: number): Value => {
    const hook = hooks[position];
    const next = () => from(position + 1);
    const parameters = functionBehind(hook)?.facts.parameters.length;
    machine.when(negated(machine.truth(fieldOf(machine, reply, "sent") ?? UNKNOWN)), () => {
      // The route's schema may refuse the request.
      if (!hook) machine.mayReject();
      const done = native("done", ({ positional: [error = NONE] }) => (isNone(error) ? next() : NONE));
      machine.settle(machine.call(hook ?? handler, { positional: [request, reply, done], receiver: scope }));
      if (parameters !== undefined && parameters < WITH_CALLBACK) next();
    });
    return NONE;
  };
  from(0);
  return promiseOf(machine, UNKNOWN);
}

export const fastify: Library = {
  name: "Fastify",
  functions: {
    ...each("fastify fastify.fastify", { returns: APP }),
    "fastify-plugin": { run: ({ machine, first }) => (setField(machine, first, SHARES_SCOPE, TRUE), first) },
  },
  classes: {
    [APP]: {
      methods: {
        ...byName(HTTP_METHODS, adds),
        route: { run: addsFromOptions },
        register: { run: register },
        inject: { run: inject },
        addHook: {
          run: ({ machine, first, second: stage, positional: [, , hook = UNKNOWN] }) => (
            addHook(machine, first, stringOf(stage) ?? "onRequest", hook),
            first
          ),
        },
        decorate: {
          run: ({ machine, first, second: name, positional: [, , value] }) => (
            setField(machine, first, stringOf(name) ?? "", value),
            first
          ),
        },
        ...each("withTypeProvider setErrorHandler setNotFoundHandler", RETURNS_FIRST),
      },
      missing: (machine, app, name) =>
        name === "then"
          ? NONE
          : scopesOf(machine, app)
              .map((scope) => fieldOf(machine, scope, name))
              .findLast(Boolean),
    },
    [REPLY]: {
      methods: {
        ...each("code status header headers type", RETURNS_FIRST),
        ...each("send redirect unauthorized forbidden badRequest notFound hijack", {
          run: ({ machine, first }: Call) => (setField(machine, first, "sent", TRUE), UNKNOWN),
        }),
      },
    },
  },
};
