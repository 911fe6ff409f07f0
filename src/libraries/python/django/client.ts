/** Django's test client: a request goes through the project's middleware and URLconf to a view. */
import { itemsOf } from "../../../model/collections.js";
import { byName, each, keeps, type Behaviours, type ClassModel } from "../../../model/library.js";
import { argument, fieldOf, type Call, type Machine } from "../../../model/machine.js";
import {
  constant,
  fromText,
  functionBehind,
  optionsOf,
  stringOf,
  union,
  UNKNOWN,
  type Value,
} from "../../../model/values.js";
import { native } from "../../../model/wrappers.js";
import { HTTP_METHODS } from "../../http.js";
import { importObject } from "../standard-library/importlib.js";
import { resolveUrl } from "./routes.js";
import { currentSetting } from "./utilities.js";
import { newRequest } from "./views.js";

const REFUSES_ANONYMOUS_USERS = "django.contrib.auth.middleware.LoginRequiredMiddleware";

const callView = native("view", (call) => {
  const { machine, first: request } = call;
  const path = stringOf(fieldOf(machine, request, "path"));
  const match = path === undefined ? undefined : resolveUrl(machine, path);
  if (!match) return machine.unknownCall(call);
  const keywords = new Map(match.parameters.map((name) => [name, UNKNOWN]));
  return machine.settle(machine.call(match.view, { positional: [request], keywords, open: true }));
});

/** The project's own middleware runs. That of libraries is taken to pass the request on. */
function requestHandler(machine: Machine): Value {
  const setting = currentSetting(machine, "MIDDLEWARE");
  const paths = optionsOf(setting).flatMap((list) => itemsOf(machine, list));
  if (paths.some((path) => stringOf(path) === REFUSES_ANONYMOUS_USERS)) return UNKNOWN;
  const handler = [...new Set(paths)].reduceRight<Value>((inner, path) => {
    const factory = importObject(machine, path);
    return factory.kind === "class" || functionBehind(factory) ? machine.call(factory, { positional: [inner] }) : inner;
  }, callView);
  // Where the environment changes the list, any one entry may be absent.
  return machine.contentsOf(setting)?.exact ? handler : union([callView, handler]);
}

function requestFor(call: Call, method: string): Value {
  const url = call.machine.format(argument(call, 1, "path") ?? UNKNOWN);
  return newRequest(call.machine, constant(method.toUpperCase()), fromText(url?.replace(/\?.*/s, "")));
}

function forEachMethod(respond: (machine: Machine, request: Value) => Value): Behaviours {
  return byName(HTTP_METHODS, (method) => ({ run: (call: Call) => respond(call.machine, requestFor(call, method)) }));
}

export const REQUEST_FACTORY: ClassModel = { methods: forEachMethod((_, request) => request) };

export const CLIENT: ClassModel = {
  methods: {
    ...forEachMethod((machine, request) => {
      machine.call(requestHandler(machine), { positional: [request] });
      return UNKNOWN;
    }),
    ...each("login force_login", {
      run(call: Call) {
        // The default backend and session store are in the database. Others may not be.
        const isDefault = ["AUTHENTICATION_BACKENDS", "SESSION_ENGINE"].some(
          (name) => currentSetting(call.machine, name).kind === "unknown",
        );
        if (isDefault) call.machine.useDatabase("query", "django");
        else call.machine.unknownCall(call);
      },
    }),
  },
};

export const MIDDLEWARE_MIXIN: ClassModel = {
  methods: {
    __init__: keeps("get_response"),
    __call__: {
      run({ machine, first: middleware, second: request }) {
        const hook = machine.attribute(middleware, "process_request");
        const answered = functionBehind(hook) ? machine.truth(machine.call(hook, { positional: [request] })) : false;
        const passOn = (): Value =>
          machine.call(machine.attribute(middleware, "get_response"), { positional: [request] });
        if (answered === false && !functionBehind(machine.attribute(middleware, "process_view"))) passOn();
        else if (answered !== true) machine.maybe(passOn);
      },
    },
  },
};
