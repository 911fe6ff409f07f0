/** Middleware that may answer a request before its view runs. That of other libraries is taken to pass it on. */
import { itemsOf } from "../../../model/collections.js";
import { keeps, type ClassModel } from "../../../model/library.js";
import { fieldOf, setField, type Machine } from "../../../model/machine.js";
import { external, functionBehind, NONE, stringOf, UNKNOWN, type Value } from "../../../model/values.js";
import { resolveUrl } from "./routes.js";
import { newSession, saveIfModified } from "./sessions.js";
import { currentSetting } from "./utilities.js";

const MIXIN = "django.utils.deprecation.MiddlewareMixin";
const SAFE_METHODS = ["GET", "HEAD", "OPTIONS", "TRACE"];
/** On a request: the test client has not switched the CSRF checks off. */
export const CHECKS_CSRF = "%checksCsrf";
export const IS_SECURE = "%isSecure";

/** The field of a request that holds a header, given by its name in HTTP or in WSGI. */
export function headerField(name: string): string {
  return `%header ${name
    .toLowerCase()
    .replace(/^http_/, "")
    .replaceAll("_", "-")}`;
}

function isOn(machine: Machine, setting: string): boolean {
  return machine.truth(currentSetting(machine, setting)) === true;
}

function hostOf(machine: Machine, request: Value): string | undefined {
  const given = fieldOf(machine, request, headerField("host")) ?? fieldOf(machine, request, headerField("SERVER_NAME"));
  return given ? stringOf(given)?.replace(/:\d+$/, "").toLowerCase() : "testserver";
}

/** Tests add their own host to the project's list. */
function mayRefuseHost(machine: Machine, request: Value): boolean {
  const host = hostOf(machine, request);
  const allowed = [
    "testserver",
    ...itemsOf(machine, currentSetting(machine, "ALLOWED_HOSTS")).flatMap((it) => stringOf(it) ?? []),
  ];
  return !allowed.some(
    (pattern) => pattern === "*" || pattern === host || (pattern.startsWith(".") && `.${host ?? ""}`.endsWith(pattern)),
  );
}

function mayRefuseToken(machine: Machine, request: Value): boolean {
  const method = stringOf(fieldOf(machine, request, "method")) ?? "";
  if (!fieldOf(machine, request, CHECKS_CSRF) || SAFE_METHODS.includes(method)) return false;
  const view = resolveUrl(machine, stringOf(fieldOf(machine, request, "path")) ?? "")?.view;
  return !fieldOf(machine, view, "csrf_exempt");
}

function answers(mayAnswer: (machine: Machine, request: Value) => boolean): ClassModel {
  return {
    extends: [MIXIN],
    methods: { process_request: { run: ({ machine, second }) => (mayAnswer(machine, second) ? UNKNOWN : NONE) } },
  };
}

const mixin: ClassModel = {
  methods: {
    __init__: keeps("get_response"),
    __call__: {
      run({ machine, first: middleware, second: request }) {
        const hook = machine.attribute(middleware, "process_request");
        const isDefined = hook.kind === "bound" || functionBehind(hook);
        const answered = isDefined ? machine.truth(machine.call(hook, { positional: [request] })) : false;
        const passOn = (): Value =>
          machine.call(machine.attribute(middleware, "get_response"), { positional: [request] });
        if (answered === false && !functionBehind(machine.attribute(middleware, "process_view"))) passOn();
        else if (answered !== true) machine.maybe(passOn);
      },
    },
  },
};

const sessions: ClassModel = {
  extends: [MIXIN],
  methods: {
    process_request: {
      run: ({ machine, second }) => (setField(machine, second, "session", newSession(machine)), NONE),
    },
    __call__: {
      run({ machine, first: middleware, second: request }) {
        machine.call(machine.attribute(external(MIXIN), "__call__"), { positional: [middleware, request] });
        saveIfModified(machine, fieldOf(machine, request, "session"));
      },
    },
  },
};

export const middlewareClasses: Record<string, ClassModel> = {
  [MIXIN]: mixin,
  "django.middleware.security.SecurityMiddleware": answers(
    (machine, request) => isOn(machine, "SECURE_SSL_REDIRECT") && !fieldOf(machine, request, IS_SECURE),
  ),
  "django.middleware.common.CommonMiddleware": answers(
    (machine, request) =>
      mayRefuseHost(machine, request) ||
      (isOn(machine, "PREPEND_WWW") && !hostOf(machine, request)?.startsWith("www.")) ||
      (isOn(machine, "DISALLOWED_USER_AGENTS") && !!fieldOf(machine, request, headerField("user-agent"))),
  ),
  "django.contrib.sessions.middleware.SessionMiddleware": sessions,
  "django.middleware.csrf.CsrfViewMiddleware": answers(mayRefuseToken),
  "django.contrib.auth.middleware.LoginRequiredMiddleware": answers(() => true),
  "corsheaders.middleware.CorsMiddleware": answers(
    (machine, request) =>
      stringOf(fieldOf(machine, request, "method")) === "OPTIONS" &&
      !!fieldOf(machine, request, headerField("access-control-request-method")),
  ),
};
