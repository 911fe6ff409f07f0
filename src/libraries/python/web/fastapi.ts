/** FastAPI's routers and start-up, and the clients with which tests call an application in place. */
import { dictOf, itemsOf } from "../../../model/collections.js";
import { byName, RETURNS_FIRST, type Behaviours, type Library } from "../../../model/library.js";
import { argument, dropArguments, fieldOf, isA, setField, type Call, type Machine } from "../../../model/machine.js";
import { external, functionBehind, stringOf, UNKNOWN, type Value } from "../../../model/values.js";
import { native, whenAwaited } from "../../../model/wrappers.js";
import { HTTP_METHODS } from "../../http.js";
import { register, registered } from "../registrations.js";
import { BACKGROUND_TASKS, DEPENDS, Injector } from "./dependencies.js";
import {
  addEntry,
  labelOf,
  matchesFor,
  methodsOf,
  pastDecorators,
  pathText,
  routeDecorators,
  send,
} from "./routing.js";

const APPLICATION = "fastapi.FastAPI";
const TEST_CLIENT = "fastapi.testclient.TestClient";
const ASYNC_CLIENT = "httpx.AsyncClientOfApplication";
const HTTP_MIDDLEWARE = "starlette.middleware.base.BaseHTTPMiddleware";

const dependenciesOf = ({ keywords }: Call): Value => keywords?.get("dependencies") ?? UNKNOWN;

function initialise({ machine, first, keywords }: Call): void {
  for (const name of ["prefix", "dependencies", "lifespan"]) setField(machine, first, `%${name}`, keywords?.get(name));
}

/** Made by whoever asks first, since an empty dict of another module's is taken to be filled somewhere. */
function keepOverrides({ machine, first: app }: Call): Value {
  const overrides = dictOf(machine);
  setField(machine, app, "dependency_overrides", overrides);
  return overrides;
}

function underPrefix({ machine, first: router }: Call, given: Value | undefined): string | undefined {
  const [prefix, path] = [fieldOf(machine, router, "%prefix"), given].map(pathText);
  return prefix === undefined || path === undefined ? undefined : prefix + path;
}

function addRoute(call: Call, handler: Value, method?: string): void {
  const fields = { handler, methods: methodsOf(call, method), "%dependencies": dependenciesOf(call) };
  addEntry(call.machine, call.first, underPrefix(call, argument(call, 1, "path")), fields);
}

function addRouter(call: Call): void {
  const fields = { router: argument(call, 1, "router") ?? UNKNOWN, "%dependencies": dependenciesOf(call) };
  addEntry(call.machine, call.first, underPrefix(call, call.keywords?.get("prefix")), fields);
}

function addMiddleware(call: Call): void {
  const { machine, first: app, second: type } = call;
  if (type.kind !== "class" || !isA(machine, type, HTTP_MIDDLEWARE)) return;
  const dispatch = native("dispatch", (later) => {
    const middleware = later.machine.call(type, { ...dropArguments(call, 2), positional: [UNKNOWN] });
    return later.machine.call(later.machine.attribute(middleware, "dispatch"), later);
  });
  register(machine, app, "middleware", type.qualifiedName, dispatch);
}

/** Middleware runs for what it does itself: the response shows that it has passed the request on. */
function dispatch(machine: Machine, app: Value, method: string, path: string): void {
  const redirected = path.endsWith("/") ? path.slice(0, -1) : `${path}/`;
  const match = matchesFor(machine, app, method, path)[0] ?? matchesFor(machine, app, method, redirected)[0];
  if (!match) return;
  for (const middleware of registered(machine, app, "middleware"))
    machine.settle(machine.call(middleware, { positional: [UNKNOWN, UNKNOWN] }));
  const injector = new Injector(machine, app);
  for (const owner of match.owners)
    for (const marker of itemsOf(machine, fieldOf(machine, owner, "%dependencies"))) injector.solve(marker);
  injector.call(pastDecorators(match.handler));
}

/** A lifespan replaces the handlers of the `startup` event. */
function startUp({ machine, first: client }: Call): Value {
  const app = fieldOf(machine, client, "app") ?? UNKNOWN;
  const lifespan = fieldOf(machine, app, "%lifespan");
  // Tests switch it off through the router.
  if (fieldOf(machine, app, "%isRouterOpen")) return client;
  if (!lifespan) for (const handler of registered(machine, app, "startup")) machine.settle(machine.call(handler));
  else if (functionBehind(lifespan)) machine.advance(machine.call(lifespan, { positional: [app] }));
  return client;
}

function registers(kind: string, argumentText: string): Behaviours[string] {
  return {
    run: ({ first: app, second }) =>
      native(kind, ({ machine, first: handler }) => {
        if (stringOf(second) === argumentText) register(machine, app, kind, labelOf(handler), handler);
        return handler;
      }),
  };
}

/** A `base_url` with a path would come before each request's. */
function hasPlainBase({ keywords }: Call): boolean {
  return /^(\w+:\/\/[^/]*\/?)?$/.test(pathText(keywords?.get("base_url")) ?? "?");
}

function asyncClient(call: Call): Value {
  const { machine, keywords } = call;
  const app = keywords?.get("app") ?? fieldOf(machine, keywords?.get("transport"), "app");
  return app && isA(machine, app, APPLICATION) && hasPlainBase(call)
    ? machine.newInstance(external(ASYNC_CLIENT), { app })
    : machine.unknownCall(call, "httpx.AsyncClient");
}

function keepApplication(call: Call): void {
  const app = argument(call, 1, "app");
  if (isA(call.machine, app, APPLICATION) && hasPlainBase(call)) setField(call.machine, call.first, "app", app);
}

const ROUTING: Behaviours = {
  __init__: { run: initialise },
  ...routeDecorators("api_route", addRoute),
  add_api_route: {
    run(call) {
      addRoute(call, argument(call, 2, "endpoint") ?? UNKNOWN);
    },
  },
  include_router: { run: addRouter },
};

export const fastapi: Library = {
  name: "FastAPI",
  aliases: {
    "fastapi.routing": "fastapi",
    "fastapi.params": "fastapi",
    "fastapi.Security": DEPENDS,
    "starlette.testclient": "fastapi.testclient",
  },
  functions: { "httpx.AsyncClient": { run: asyncClient } },
  classes: {
    "fastapi.APIRouter": { hasUnseenState: true, methods: ROUTING },
    [APPLICATION]: {
      hasUnseenState: true,
      methods: {
        ...ROUTING,
        add_middleware: { run: addMiddleware },
        middleware: registers("middleware", "http"),
        on_event: registers("startup", "startup"),
      },
      properties: {
        dependency_overrides: { run: keepOverrides },
        router: {
          run({ machine, first }) {
            setField(machine, first, "%isRouterOpen", UNKNOWN);
          },
        },
      },
    },
    [DEPENDS]: {
      methods: {
        __init__: {
          run(call) {
            setField(call.machine, call.first, "dependency", argument(call, 1, "dependency"));
          },
        },
      },
    },
    // The test client waits for them.
    [BACKGROUND_TASKS]: {
      methods: {
        add_task: {
          run(call) {
            const { machine, first, second: task } = call;
            if (fieldOf(machine, first, "%runs")) machine.settle(machine.call(task, dropArguments(call, 2)));
          },
        },
      },
    },
    "httpx.ASGITransport": { methods: { __init__: { run: keepApplication } } },
    [TEST_CLIENT]: {
      methods: {
        __init__: { run: keepApplication },
        __enter__: { run: startUp },
        ...byName(HTTP_METHODS, (method) => ({ run: (call: Call) => send(call, method, dispatch) })),
      },
    },
    [ASYNC_CLIENT]: {
      methods: {
        __aenter__: RETURNS_FIRST,
        ...byName(HTTP_METHODS, (method) => ({
          run: (call: Call) => whenAwaited((machine) => send({ ...call, machine }, method, dispatch)),
        })),
      },
    },
  },
};
