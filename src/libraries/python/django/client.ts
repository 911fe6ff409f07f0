/** Django's test client: a request goes through the project's middleware and URLconf to a view. */
import { copyOf, dictOf, itemsOf } from "../../../model/collections.js";
import { byName, each, type Behaviours, type ClassModel } from "../../../model/library.js";
import {
  argument,
  argumentOr,
  callMethod,
  fieldOf,
  isA,
  setField,
  setFields,
  type Call,
  type Machine,
} from "../../../model/machine.js";
import {
  constant,
  external,
  FALSE,
  fromText,
  functionBehind,
  nameOf,
  numberOf,
  optionsOf,
  stringOf,
  TRUE,
  union,
  UNKNOWN,
  type Value,
} from "../../../model/values.js";
import { native } from "../../../model/wrappers.js";
import { HTTP_METHODS } from "../../http.js";
import { importObject } from "../standard-library/importlib.js";
import { awaitableForms } from "./awaitables.js";
import { CHECKS_CSRF, headerField, IS_SECURE, middlewareClasses } from "./middleware.js";
import { resolveUrl } from "./routes.js";
import { newSession } from "./sessions.js";
import { TEMPLATE_RESPONSE } from "./templates.js";
import { currentSetting } from "./utilities.js";
import { newRequest } from "./views.js";

const DEFAULTS = "defaults";
/** On a client or a request: the user whom REST framework takes it to come from. */
export const FORCED_USER = "_force_auth_user";

const callView = native("view", (call) => {
  const { machine, first: request } = call;
  const path = stringOf(fieldOf(machine, request, "path"));
  const match = path === undefined ? undefined : resolveUrl(machine, path);
  if (!match) return machine.unknownCall(call);
  const keywords = new Map(match.parameters.map((name) => [name, UNKNOWN]));
  const response = machine.settle(machine.call(match.view, { positional: [request], keywords, open: true }));
  return isA(machine, response, TEMPLATE_RESPONSE) ? callMethod(machine, response, "render") : response;
});

function requestHandler(machine: Machine): Value {
  const setting = currentSetting(machine, "MIDDLEWARE");
  const paths = optionsOf(setting).flatMap((list) => itemsOf(machine, list));
  const handler = [...new Set(paths)].reduceRight<Value>((inner, path) => {
    const factory = importObject(machine, path);
    const isKnown = factory.kind === "external" ? factory.name in middlewareClasses : factory.kind === "class";
    return isKnown || functionBehind(factory) ? machine.call(factory, { positional: [inner] }) : inner;
  }, callView);
  // Where the environment changes the list, any one entry may be absent.
  return machine.contentsOf(setting)?.exact ? handler : union([callView, handler]);
}

/** Keywords such as `HTTP_HOST`, and the entries of `headers`. */
function setHeaders(machine: Machine, request: Value, given: Value): void {
  const { keys = [], items = [] } = machine.contentsOf(given) ?? {};
  keys.forEach((key, position) => {
    const [name = "", value = UNKNOWN] = [stringOf(key), items[position]];
    if (name === "headers") setHeaders(machine, request, value);
    else setField(machine, request, headerField(name), value);
  });
}

/** `request.POST` or `request.GET`, where it is no different from the dict that the test gave: a plain form, whose values are all text. */
function postedForm(call: Call): Value | undefined {
  const { machine, keywords } = call;
  const contents = machine.contentsOf(argument(call, 2, "data") ?? UNKNOWN);
  const isForm =
    call.positional.length <= 3 && !call.open && !keywords?.has("content_type") && !keywords?.has("format");
  // REST framework's client may be set to send JSON.
  const isDjangos = !machine.ancestorsOf(call.first).some((type) => nameOf(type)?.startsWith("django.test.") !== true);
  const texts = contents?.items.map((item) => stringOf(item) ?? numberOf(item)?.toString()) ?? [];
  if (!isForm || !isDjangos || !contents?.exact || !contents.keys || texts.includes(undefined)) return undefined;
  return machine.newCollection("dict", { ...contents, items: texts.map(fromText) });
}

/** `request.GET`, unless the query is in the URL or in an option. */
function queryOf(call: Call, url: string | undefined): Value | undefined {
  const { machine, keywords } = call;
  const defaults = machine.contentsOf(fieldOf(machine, call.first, DEFAULTS) ?? UNKNOWN)?.keys ?? [];
  const options = [...(keywords?.keys() ?? []), ...defaults.map(stringOf)];
  if (url === undefined || url.includes("?") || call.open || options.some((name) => /^query_/i.test(name ?? "")))
    return undefined;
  return argument(call, 2, "data") ? postedForm(call) : dictOf(machine);
}

function requestFor(call: Call, method: string): Value {
  const { machine, first: client, keywords } = call;
  const url = machine.format(argument(call, 1, "path") ?? UNKNOWN);
  const request = newRequest(machine, constant(method.toUpperCase()), fromText(url?.replace(/\?.*/s, "")));
  for (const given of [fieldOf(machine, client, DEFAULTS) ?? UNKNOWN, dictOf(machine, keywords)])
    setHeaders(machine, request, given);
  if (method === "get") setField(machine, request, "GET", queryOf(call, url));
  if (method === "post") setField(machine, request, "POST", postedForm(call));
  const data = argument(call, 2, "data");
  if (stringOf(keywords?.get("format")) === "json" && data?.kind === "collection")
    setField(machine, request, "data", copyOf(machine, data));
  setField(machine, request, FORCED_USER, fieldOf(machine, client, FORCED_USER));
  if (machine.truth(keywords?.get("secure") ?? FALSE)) setField(machine, request, IS_SECURE, TRUE);
  const checksCsrf = fieldOf(machine, fieldOf(machine, client, "handler"), "enforce_csrf_checks") ?? FALSE;
  if (machine.truth(checksCsrf) !== false) setField(machine, request, CHECKS_CSRF, TRUE);
  return request;
}

function initialiseClient(call: Call): void {
  const { machine, first: client, keywords } = call;
  const fields = { enforce_csrf_checks: argumentOr(call, 1, "enforce_csrf_checks", FALSE) };
  setFields(machine, client, {
    handler: machine.newInstance(external("django.test.ClientHandler"), fields),
    [DEFAULTS]: dictOf(machine, keywords),
  });
}

function forEachMethod(respond: (machine: Machine, request: Value) => Value): Behaviours {
  return byName(HTTP_METHODS, (method) => ({ run: (call: Call) => respond(call.machine, requestFor(call, method)) }));
}

export const REQUEST_FACTORY: ClassModel = { methods: forEachMethod((_, request) => request) };

export const CLIENT: ClassModel = {
  // With no cookie yet, it makes a session and saves it.
  properties: { session: { run: ({ machine }) => void callMethod(machine, newSession(machine), "save") } },
  methods: {
    __init__: { run: initialiseClient },
    ...forEachMethod((machine, request) => {
      machine.call(requestHandler(machine), { positional: [request] });
      return UNKNOWN;
    }),
    logout: { run: ({ machine, first }) => void machine.attribute(first, "session") },
    ...awaitableForms(["login", "force_login"]),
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
