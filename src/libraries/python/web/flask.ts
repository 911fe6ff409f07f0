/** Flask's blueprints, routes and test client. */
import { byName, RETURNS_FIRST, type Behaviours, type ClassModel } from "../../../model/library.js";
import { argument, fieldOf, setField, type Call, type Machine } from "../../../model/machine.js";
import { external, isNone, UNKNOWN, type Value } from "../../../model/values.js";
import { HTTP_METHODS } from "../../http.js";
import { register, registered } from "../registrations.js";
import {
  addEntry,
  labelOf,
  matchesFor,
  methodsOf,
  parametersIn,
  pastDecorators,
  pathText,
  routeDecorators,
  send,
} from "./routing.js";

const CLIENT = "flask.testing.FlaskClient";

function addRoute(call: Call, handler: Value, method?: string): void {
  const path = pathText(argument(call, 1, "rule"));
  addEntry(call.machine, call.first, path, { handler, methods: methodsOf(call, method) });
}

function addBlueprint(call: Call): void {
  const { machine, first, second: router, keywords } = call;
  const prefixes = [keywords?.get("url_prefix"), fieldOf(machine, router, "url_prefix")];
  addEntry(machine, first, pathText(prefixes.find((it) => it && !isNone(it))), { router });
}

/** Of several rules that fit, the most literal wins. */
function dispatch(machine: Machine, app: Value, method: string, path: string): void {
  const [match] = matchesFor(machine, app, method, path).sort(
    (a, b) => parametersIn(a.pattern) - parametersIn(b.pattern),
  );
  if (!match) return;
  for (const hook of match.owners.flatMap((owner) => registered(machine, owner, "hook")))
    machine.settle(machine.call(hook));
  machine.settle(machine.call(pastDecorators(match.handler), { positional: [], open: true }));
}

const ROUTING: Behaviours = {
  ...routeDecorators("route", addRoute),
  add_url_rule: {
    run(call) {
      addRoute(call, argument(call, 3, "view_func") ?? UNKNOWN);
    },
  },
  register_blueprint: { run: addBlueprint },
  before_request: {
    run: ({ machine, first, second: hook }) => (register(machine, first, "hook", labelOf(hook), hook), hook),
  },
};

export const APPLICATION_METHODS: Behaviours = {
  ...ROUTING,
  test_client: { run: ({ machine, first: app }) => machine.newInstance(external(CLIENT), { app }) },
};

export const routingClasses: Record<string, ClassModel> = {
  "flask.Blueprint": {
    hasUnseenState: true,
    methods: {
      ...ROUTING,
      __init__: {
        run(call) {
          setField(call.machine, call.first, "url_prefix", argument(call, 6, "url_prefix"));
        },
      },
    },
  },
  [CLIENT]: {
    methods: {
      __enter__: RETURNS_FIRST,
      ...byName(HTTP_METHODS, (method) => ({ run: (call: Call) => send(call, method, dispatch) })),
    },
  },
};
