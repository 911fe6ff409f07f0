/** Express's routers. A request goes from handler to handler, and ends at the first that cannot be followed. */
import { changeContents, concatenate, exactly, itemsOf, listOf } from "../../model/collections.js";
import { byName, each, RETURNS_FIRST, type Behaviour, type Library } from "../../model/library.js";
import { fieldOf, isA, setField, type Call, type Machine } from "../../model/machine.js";
import { constant, external, functionBehind, isNone, NONE, stringOf, UNKNOWN, type Value } from "../../model/values.js";
import { native } from "../../model/wrappers.js";
import { HTTP_METHODS } from "../http.js";
import { isPassed, match } from "./routes.js";
import { plainObject } from "./standard-library/objects.js";

const ROUTER = "express.Routing";
const ROUTE = "express.Route";
const RESPONSE = "express.Response";
const LAYERS = "%layers";
const ERROR_HANDLER_PARAMETERS = 4;
const MAX_LAYERS_PASSED = 60;

function addLayers(machine: Machine, router: Value, method: string, path: Value, handlers: readonly Value[]): void {
  const layers = handlers
    .flatMap((given) => (machine.contentsOf(given)?.exact ? itemsOf(machine, given) : given))
    .map((handler, at, all) =>
      listOf(machine, [constant(method), path, handler, constant(at < all.length - 1)], "tuple"),
    );
  changeContents(machine, fieldOf(machine, router, LAYERS), (old) => concatenate(old, exactly(layers)));
}

/** Hands a request to a router. `done` runs if every handler on its way passes it on. */
function route(machine: Machine, router: Value, request: Request, path: string, done: () => void): void {
  const layers = machine.contentsOf(fieldOf(machine, router, LAYERS) ?? UNKNOWN);
  if (!layers?.exact) return;
  const from = (start: number): void => {
    for (let position = start; position < layers.items.length; position++) {
      const [kind, pattern, handler = UNKNOWN, isMiddleware = UNKNOWN] = itemsOf(machine, layers.items[position]);
      const method = stringOf(kind) ?? "";
      if (![request.method, "use", "all"].includes(method)) continue;
      if (functionBehind(handler)?.facts.parameters.length === ERROR_HANDLER_PARAMETERS) continue;
      const found = match(stringOf(pattern), path, method === "use");
      if (found === false) continue;
      if (!found || request.passed++ > MAX_LAYERS_PASSED) return;
      if (machine.truth(isMiddleware) && isPassed(machine, handler)) continue;
      if (isA(machine, handler, ROUTER)) {
        route(machine, handler, request, found.rest, () => {
          from(position + 1);
        });
        return;
      }
      const next = native("next", ({ positional: [error = NONE] }) => (isNone(error) && from(position + 1), NONE));
      setField(machine, request.object, "params", machine.newInstance(external("express.Parameters"), found.params));
      machine.settle(machine.call(handler, { positional: [request.object, request.response, next] }));
      return;
    }
    done();
  };
  from(0);
}

interface Request {
  method: string;
  object: Value;
  response: Value;
  /** Routers may be mounted in each other. */
  passed: number;
}

export function sendRequest(machine: Machine, app: Value, method: string, url: string, body: Value): void {
  const path = url.replace(/[?#].*/s, "");
  const object = machine.newInstance(external("express.Request"), {
    method: constant(method.toUpperCase()),
    originalUrl: constant(url),
    body,
  });
  const response = machine.newInstance(external(RESPONSE), { locals: plainObject(machine, {}) });
  route(machine, app, { method, object, response, passed: 0 }, path, () => undefined);
}

function adds(method: string): Behaviour {
  return {
    run({ machine, first: router, positional: [, ...args], open }) {
      // With one argument, `get` reads a setting.
      if (method === "get" && args.length === 1 && !open) return UNKNOWN;
      const [path = UNKNOWN, ...rest] = method === "use" && !hasPath(args) ? [constant("/"), ...args] : args;
      addLayers(machine, router, method, path, open ? [...rest, UNKNOWN] : rest);
      return router;
    },
  };
}

function hasPath([first]: readonly Value[]): boolean {
  return first?.kind === "constant";
}

function addsToRoute(method: string): Behaviour {
  return {
    run({ machine, first, positional: [, ...handlers], open }) {
      const [router = UNKNOWN, path = UNKNOWN] = ["%router", "%path"].map((key) => fieldOf(machine, first, key));
      addLayers(machine, router, method, path, open ? [...handlers, UNKNOWN] : handlers);
      return first;
    },
  };
}

const MAKES_ROUTER: Behaviour = {
  run: ({ machine }) => machine.newInstance(external(ROUTER), { [LAYERS]: listOf(machine, [], "tuple") }),
};
const PASSES_ON: Behaviour = {
  run: () => native("middleware", ({ machine, positional: [, , next = UNKNOWN] }) => machine.call(next)),
};
const MAY_REFUSE: Behaviour = {
  run: () =>
    native("middleware", ({ machine, positional: [, , next = UNKNOWN] }) => {
      machine.when(isPassed(machine, UNKNOWN) || undefined, () => machine.call(next));
      return NONE;
    }),
};

/** No file is taken to stand under `/api`. */
function servesFiles({ machine, first: request, positional: [, , next = UNKNOWN] }: Call): Value {
  const isForRoutes = /^\/api\/[^.]*$/.test(stringOf(fieldOf(machine, request, "originalUrl")) ?? "");
  machine.when(isForRoutes || undefined, () => machine.call(next));
  return NONE;
}

const PARSERS = "json urlencoded text raw";

export const express: Library = {
  name: "Express",
  functions: {
    ...each("express express.Router express-promise-router", MAKES_ROUTER),
    ...each(PARSERS, PASSES_ON, "express"),
    ...each(PARSERS, PASSES_ON, "body-parser"),
    ...each(
      `cors helmet morgan cookie-parser compression hpp xss-clean express-mongo-sanitize pino-http pino-http.pinoHttp
       response-time connect-flash passport.initialize`,
      PASSES_ON,
    ),
    ...each("express-rate-limit express-rate-limit.rateLimit express-session passport.session", MAY_REFUSE),
    "express.static": { run: () => native("static", servesFiles) },
    "express-async-handler": RETURNS_FIRST,
  },
  classes: {
    [ROUTER]: {
      methods: {
        ...byName(`${HTTP_METHODS} all use`, adds),
        route: {
          run: ({ machine, first, positional: [, path = UNKNOWN] }) =>
            machine.newInstance(external(ROUTE), { "%router": first, "%path": path }),
        },
        // Its callbacks run before any route with that parameter, and may end the request.
        param: {
          run({ machine, first }) {
            setField(machine, first, LAYERS, UNKNOWN);
          },
        },
      },
    },
    [ROUTE]: { methods: byName(`${HTTP_METHODS} all`, addsToRoute) },
    [RESPONSE]: { methods: each("status json send end set type sendStatus", RETURNS_FIRST) },
  },
};
