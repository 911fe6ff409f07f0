/** Hono. `app.request()` runs the handlers that match in order, and ends at the first that cannot be followed. */
import { appendToField, itemsOf, listOf } from "../../model/collections.js";
import { byName, each, RETURNS_FIRST, type Behaviour, type Library } from "../../model/library.js";
import { callMethod, fieldOf, isA, setField, type Call, type Machine } from "../../model/machine.js";
import { constant, external, NONE, stringOf, UNKNOWN, UNKNOWN_NAMES, type Value } from "../../model/values.js";
import { native } from "../../model/wrappers.js";
import { HTTP_METHODS } from "../http.js";
import { isPassed, match } from "./routes.js";
import { plainObject } from "./standard-library/objects.js";
import { promiseOf } from "./standard-library/promises.js";
import { REQUEST } from "./standard-library/requests.js";

const APP = "hono.Hono";
const CONTEXT = "hono.Context";
const HONO_REQUEST = "hono.HonoRequest";
const [ROUTES, BASE, TABLE, PARAMS] = ["%routes", "%base", "%table", "%params"];
const ORIGIN = "http://localhost";
const MAX_ROUTES = 300;

/** `basePath` makes another application that adds to the same table. */
const tableOf = (machine: Machine, app: Value): Value => fieldOf(machine, app, TABLE) ?? app;
const routesOf = (machine: Machine, app: Value) => itemsOf(machine, fieldOf(machine, tableOf(machine, app), ROUTES));

function joined(...parts: (Value | undefined)[]): Value {
  const texts = parts.map((part) => (part ? stringOf(part) : ""));
  return texts.includes(undefined) ? UNKNOWN : constant(`/${texts.join("/")}`.replace(/\/+/g, "/"));
}

function addRoute(machine: Machine, app: Value, [method, path, ...rest]: readonly Value[]): void {
  const route = listOf(machine, [method ?? UNKNOWN, joined(fieldOf(machine, app, BASE), path), ...rest], "tuple");
  const table = tableOf(machine, app);
  // A route that is added on some paths only leaves the order unknown.
  const isKnown = fieldOf(machine, table, ROUTES)?.kind === "collection" && routesOf(machine, app).length < MAX_ROUTES;
  if (isKnown) appendToField(machine, table, ROUTES, [route]);
  else setField(machine, table, ROUTES, UNKNOWN);
}

function adds(method: string): Behaviour {
  return {
    run({ machine, first: app, positional: [, ...args], open }) {
      const hasPath = method !== "use" || args[0]?.kind === "constant";
      const [path = UNKNOWN, ...given] = hasPath ? args : [constant("*"), ...args];
      const handlers = open || given.length === 0 ? [...given, UNKNOWN] : given;
      for (const [position, handler] of handlers.entries())
        addRoute(machine, app, [constant(method), path, handler, constant(position < handlers.length - 1)]);
      return app;
    },
  };
}

/** The other application's routes are copied, as they are at that moment. */
function mount({ machine, first: app, second: prefix, positional: [, , other = UNKNOWN] }: Call): Value {
  const isKnown = fieldOf(machine, tableOf(machine, other), ROUTES)?.kind === "collection";
  if (!isKnown) addRoute(machine, app, [constant("all"), joined(prefix, constant("*")), UNKNOWN]);
  for (const route of routesOf(machine, other)) {
    const [method = UNKNOWN, path, ...rest] = itemsOf(machine, route);
    addRoute(machine, app, [method, joined(prefix, path), ...rest]);
  }
  return app;
}

function dispatch(machine: Machine, app: Value, raw: Value, env: Value): Value {
  const [url, method] = ["url", "method"].map((name) => stringOf(fieldOf(machine, raw, name)));
  if (url === undefined || method === undefined) return promiseOf(machine, UNKNOWN);
  const { pathname } = new URL(url);
  const req = machine.newInstance(external(HONO_REQUEST), { raw, method: constant(method), path: constant(pathname) });
  const context = machine.newInstance(external(CONTEXT), {
    req,
    env,
    var: plainObject(machine, { [UNKNOWN_NAMES]: UNKNOWN }),
  });
  const routes = routesOf(machine, app);
  const from = (start: number): Value => {
    for (let position = start; position < routes.length; position++) {
      const [kind, path, handler = UNKNOWN, isMiddleware = UNKNOWN] = itemsOf(machine, routes[position]);
      if (![method.toLowerCase(), "use", "all"].includes(stringOf(kind) ?? "")) continue;
      const pattern = stringOf(path);
      const found = match(pattern?.replace(/\/\*$/, ""), pathname, pattern?.endsWith("/*") === true);
      if (found === false || (found && machine.truth(isMiddleware) && isPassed(machine, handler))) continue;
      if (!found) break;
      setField(machine, req, PARAMS, plainObject(machine, found.params));
      machine.settle(machine.call(handler, { positional: [context, native("next", () => from(position + 1))] }));
      break;
    }
    return promiseOf(machine, UNKNOWN);
  };
  return pathname.length > 1 && pathname.endsWith("/") ? promiseOf(machine, UNKNOWN) : from(0);
}

function request({ machine, first: app, second: input, positional: [, , options = NONE, env = UNKNOWN] }: Call): Value {
  if (isA(machine, input, REQUEST)) return dispatch(machine, app, input, env);
  const path = stringOf(input);
  const url = path?.startsWith("/") ? constant(ORIGIN + path) : input;
  return dispatch(machine, app, machine.construct(external(REQUEST), { positional: [url, options] }), env);
}

function parameter({ machine, first, positional: [, name] }: Call): Value {
  const params = fieldOf(machine, first, PARAMS) ?? UNKNOWN;
  return name ? (fieldOf(machine, params, stringOf(name) ?? "") ?? UNKNOWN) : params;
}

const PASSES_ON: Behaviour = { run: () => native("middleware", ({ machine, second: next }) => machine.call(next)) };

export const hono: Library = {
  name: "Hono",
  functions: {
    ...each(
      `hono/cors.cors hono/logger.logger hono/secure-headers.secureHeaders hono/pretty-json.prettyJSON
       hono/request-id.requestId hono/timing.timing hono/compress.compress`,
      PASSES_ON,
    ),
    "hono/factory.createMiddleware": RETURNS_FIRST,
  },
  classes: {
    [APP]: {
      methods: {
        constructor: {
          run({ machine, first }: Call) {
            setField(machine, first, ROUTES, listOf(machine, [], "tuple"));
          },
        },
        ...byName(`${HTTP_METHODS} all use`, adds),
        ...each("on mount", {
          run: ({ machine, first }: Call) => (addRoute(machine, first, [constant("all"), UNKNOWN, UNKNOWN]), first),
        }),
        ...each("onError notFound", RETURNS_FIRST),
        route: { run: mount },
        basePath: {
          run: ({ machine, first, second }) =>
            machine.newInstance(external(APP), {
              [TABLE]: tableOf(machine, first),
              [BASE]: joined(fieldOf(machine, first, BASE), second),
            }),
        },
        request: { run: request },
        fetch: {
          run: ({ machine, first, second, positional }) => dispatch(machine, first, second, positional[2] ?? UNKNOWN),
        },
      },
    },
    [CONTEXT]: {
      methods: {
        set: {
          run({ machine, first, second: name, positional: [, , value] }) {
            setField(machine, fieldOf(machine, first, "var"), stringOf(name) ?? UNKNOWN_NAMES, value);
          },
        },
        get: {
          run: ({ machine, first, second }) => fieldOf(machine, fieldOf(machine, first, "var"), stringOf(second) ?? ""),
        },
      },
    },
    [HONO_REQUEST]: {
      methods: {
        param: { run: parameter },
        json: { run: ({ machine, first }) => callMethod(machine, fieldOf(machine, first, "raw") ?? UNKNOWN, "json") },
      },
    },
  },
};
