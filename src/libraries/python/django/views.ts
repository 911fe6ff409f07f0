import { dictOf, itemsOf } from "../../../model/collections.js";
import { each, HARMLESS, reexported, RETURNS_FIRST, type Behaviour, type Library } from "../../../model/library.js";
import {
  attributeAt,
  callMethod,
  dropArguments,
  fieldOf,
  prependArguments,
  setField,
  type Call,
  type Machine,
} from "../../../model/machine.js";
import { external, isNone, isType, NONE, slotsOf, stringOf, TRUE, UNKNOWN, type Value } from "../../../model/values.js";
import { native, wrap } from "../../../model/wrappers.js";
import { isDecoratable, MAKES_TRANSPARENT_DECORATOR } from "../decorators.js";
import { newTemplateResponse, templateClasses, templateFunctions } from "./templates.js";
import { overrides } from "./validation/input.js";

const GENERIC = "django.views.generic";
const LOGIN_REQUIRED = "django.contrib.auth.mixins.LoginRequiredMixin";
export const VIEW = `${GENERIC}.View`;

/** Runs one of the view's own methods with the arguments that this one got. */
export function delegate(call: Call, name: string): Value {
  return call.machine.settle(call.machine.call(call.machine.attribute(call.first, name), dropArguments(call)));
}

/** `as_view()`. `prepare` sees each new instance before it handles the request. */
export function asView(definition: Call, prepare?: (machine: Machine, view: Value) => void): Value {
  const type = definition.first;
  return native("view", (call) => {
    const { machine, first: request } = call;
    // A mixin that we cannot see may refuse the request.
    if (!isType(type) || machine.hasUnknownAncestor(type)) return machine.unknownCall(call);
    const kwargs = dictOf(machine, call.keywords, false);
    const view = machine.newInstance(type, { ...Object.fromEntries(definition.keywords ?? []), request, kwargs });
    prepare?.(machine, view);
    machine.call(machine.attribute(view, "setup"), call);
    return machine.call(machine.attribute(view, "dispatch"), call);
  });
}

export function exemptFromCsrf(machine: Machine, view: Value): Value {
  const slots = machine.newSlots();
  for (const [name, value] of slotsOf(view)?.values ?? []) slots.values.set(name, value);
  slots.values.set("csrf_exempt", TRUE);
  return { ...wrap(machine, view, (call) => call.machine.call(view, call)), slots };
}

export function dispatch(call: Call): Value {
  const method = stringOf(call.machine.attribute(call.second, "method"));
  return method ? delegate(call, method.toLowerCase()) : call.machine.unknownCall(call);
}

/** Decorates a view so that it runs for these HTTP methods alone. */
export function allowMethods({ machine, first: view }: Call, methods: readonly (string | undefined)[]): Value {
  return wrap(machine, view, (call) => {
    const method = stringOf(call.machine.attribute(call.first, "method"));
    return method && methods.includes(method) ? call.machine.call(view, call) : call.machine.unknownCall(call);
  });
}

function isLoggedIn(machine: Machine, request: Value): boolean {
  const user = fieldOf(machine, request, "user");
  return !!user && machine.truth(machine.attribute(user, "is_authenticated")) === true;
}

/** The view is followed only for a user that a test has put on the request. */
function requireLogin({ machine, first: view }: Call): Value {
  if (!isDecoratable(view)) return native("login_required", requireLogin);
  return wrap(machine, view, (call) =>
    isLoggedIn(call.machine, call.first) ? call.machine.call(view, call) : call.machine.unknownCall(call),
  );
}

function dispatchIfLoggedIn(call: Call): Value {
  const { machine, first: view, second: request } = call;
  if (!isLoggedIn(machine, request)) return machine.unknownCall(call);
  const rest = machine.call(external("builtins.super"), { positional: [external(LOGIN_REQUIRED), view] });
  return machine.call(machine.attribute(rest, "dispatch"), dropArguments(call));
}

/** The decorators are applied anew for each call, to the bound method. A class is left as it is. */
function decorateMethod({ machine: outer, first: given }: Call): Value {
  const decorators = given.kind === "collection" ? itemsOf(outer, given) : [given];
  return native("method_decorator", ({ machine, first: method }) => {
    if (method.kind === "class") return method;
    return wrap(machine, method, (call) => {
      const bound = wrap(call.machine, method, (inner) =>
        inner.machine.call(method, prependArguments(inner, call.first)),
      );
      const view = decorators.reduceRight<Value>(
        (it, decorator) => call.machine.call(decorator, { positional: [it] }),
        bound,
      );
      return call.machine.call(view, dropArguments(call));
    });
  });
}

export const GET_QUERYSET: Behaviour = {
  run({ machine, first: view }) {
    const queryset = machine.attribute(view, "queryset");
    const source = queryset.kind === "instance" ? queryset : attributeAt(machine, view, "model", "_default_manager");
    return callMethod(machine, source, "all");
  },
};

export const GET_OBJECT: Behaviour = {
  run({ machine, first: view, positional: [, queryset] }) {
    const rows = queryset && !isNone(queryset) ? queryset : callMethod(machine, view, "get_queryset");
    // Without a key from the URL it raises instead.
    if (itemsOf(machine, machine.attribute(view, "kwargs")).length === 0) machine.mayReject();
    return callMethod(machine, rows, "get");
  },
};

/** `shop/product_list.html` for the suffix `list`, unless the view names another. */
function templateOf(machine: Machine, view: Value, suffix: string | undefined): Value {
  const hooks = [
    "get_template_names",
    "render_to_response",
    "response_class",
    "template_engine",
    "template_name_suffix",
  ];
  if (overrides(machine, view, ...hooks)) return UNKNOWN;
  if (overrides(machine, view, "template_name") || suffix === undefined)
    return machine.attribute(view, "template_name");
  const options = attributeAt(machine, view, "object_list", "model", "_meta");
  const [app, model] = ["app_label", "model_name"].map((name) => stringOf(machine.attribute(options, name)));
  return machine.joinTexts([app, "/", model, `_${suffix}.html`]);
}

function renders(load?: (machine: Machine, view: Value) => void, suffix?: string): Behaviour {
  return {
    run({ machine, first: view }) {
      load?.(machine, view);
      const context = callMethod(machine, view, "get_context_data");
      // The template may do anything with the context.
      machine.unknownCall({ positional: [] });
      return newTemplateResponse(
        machine,
        machine.attribute(view, "request"),
        templateOf(machine, view, suffix),
        context,
      );
    },
  };
}

function contextOf({ machine, first: view, keywords }: Call, own: [string | undefined, Value][] = []): Value {
  const { keys = [], items = [] } = machine.contentsOf(machine.attribute(view, "extra_context")) ?? {};
  const extra = keys.map((key, position) => [stringOf(key), items[position] ?? UNKNOWN] as const);
  const entries = [...own, ...(keywords ?? []), ...extra];
  return dictOf(
    machine,
    new Map(entries.flatMap(([name, value]) => (name === undefined ? [] : [[name, value]]))),
    false,
  );
}

/** Unknown if the view makes its form in a way of its own. */
function formOf({ machine, first: view }: Call): Value {
  if (overrides(machine, view, "get_form", "get_form_class", "get_form_kwargs", "get_prefix", "prefix")) return UNKNOWN;
  const [model, fields] = [machine.attribute(view, "model"), machine.attribute(view, "fields")];
  const type = overrides(machine, view, "fields")
    ? machine.call(external("django.forms.modelform_factory"), {
        positional: [model],
        keywords: new Map([["fields", fields]]),
      })
    : machine.attribute(view, "form_class");
  const isPosted = stringOf(attributeAt(machine, view, "request", "method")) !== "GET";
  const keywords = new Map([
    ["initial", UNKNOWN],
    ["data", isPosted ? attributeAt(machine, view, "request", "POST") : NONE],
  ]);
  return machine.call(type, { positional: [], keywords });
}

function listContext(call: Call): Value {
  const { machine, first: view } = call;
  const rows = call.keywords?.get("object_list") ?? machine.attribute(view, "object_list");
  const model = stringOf(attributeAt(machine, rows, "model", "_meta", "model_name"));
  const isNamed = overrides(machine, view, "context_object_name", "get_context_object_name");
  const name = isNamed ? stringOf(machine.attribute(view, "context_object_name")) : model && `${model}_list`;
  return contextOf(call, [
    ["object_list", rows],
    [name, rows],
  ]);
}

const SHOWS_OBJECT = renders((machine, view) => {
  setField(machine, view, "object", callMethod(machine, view, "get_object"));
});

const SHOWS_LIST = renders((machine, view) => {
  const rows = callMethod(machine, view, "get_queryset");
  setField(machine, view, "object_list", rows);
  if (machine.truth(machine.attribute(view, "paginate_by"))) callMethod(machine, rows, "count");
}, "list");

export const djangoViews: Library = {
  name: "django views",
  aliases: {
    ...reexported(GENERIC, "base list detail edit"),
    "django.views.View": VIEW,
    ...reexported("django.template", "base context library"),
  },
  functions: {
    ...templateFunctions,
    "django.views.decorators.csrf.csrf_exempt": { run: ({ machine, first }) => exemptFromCsrf(machine, first) },
    "django.contrib.auth.decorators.login_required": { run: requireLogin },
    "django.utils.decorators.method_decorator": { run: decorateMethod },
    ...each(
      `cache.never_cache csrf.ensure_csrf_cookie vary.vary_on_cookie gzip.gzip_page clickjacking.xframe_options_exempt
       clickjacking.xframe_options_sameorigin clickjacking.xframe_options_deny`,
      RETURNS_FIRST,
      "django.views.decorators",
    ),
    ...each(
      "cache.cache_control cache.cache_page vary.vary_on_headers debug.sensitive_variables debug.sensitive_post_parameters",
      MAKES_TRANSPARENT_DECORATOR,
      "django.views.decorators",
    ),
    "django.views.decorators.http.require_GET": { run: (call) => allowMethods(call, ["GET"]) },
    "django.views.decorators.http.require_POST": { run: (call) => allowMethods(call, ["POST"]) },
    "django.views.decorators.http.require_safe": { run: (call) => allowMethods(call, ["GET", "HEAD"]) },
    "django.views.decorators.http.require_http_methods": {
      run({ machine, first }) {
        const methods = itemsOf(machine, first).map(stringOf);
        return native("require_http_methods", (call) => allowMethods(call, methods));
      },
    },
    ...each(
      "HttpResponse JsonResponse HttpResponseRedirect",
      { returns: "django.http.HttpResponseBase" },
      "django.http",
    ),
  },
  classes: {
    ...templateClasses,
    "django.http.HttpResponseBase": {},
    "django.http.HttpRequest": {},
    [LOGIN_REQUIRED]: { methods: { dispatch: { run: dispatchIfLoggedIn } } },
    [VIEW]: {
      methods: {
        as_view: { binding: "class", run: (call) => asView(call) },
        setup: HARMLESS,
        dispatch: { run: dispatch },
      },
    },
    [`${GENERIC}.ContextMixin`]: {
      methods: {
        get_context_data: { run: (call) => contextOf(call) },
      },
    },
    [`${GENERIC}.SingleObjectMixin`]: {
      extends: [`${GENERIC}.ContextMixin`],
      methods: { get_queryset: GET_QUERYSET, get_object: GET_OBJECT },
    },
    [`${GENERIC}.MultipleObjectMixin`]: {
      extends: [`${GENERIC}.ContextMixin`],
      methods: { get_queryset: GET_QUERYSET, get_context_data: { run: listContext } },
    },
    [`${GENERIC}.TemplateView`]: { extends: [`${GENERIC}.ContextMixin`, VIEW], methods: { get: renders() } },
    ...each(
      "FormView CreateView",
      {
        extends: [`${GENERIC}.ContextMixin`, VIEW],
        methods: {
          get: renders(),
          // What follows depends on whether the form is valid.
          post: {
            run: (call: Call) => (callMethod(call.machine, formOf(call), "is_valid"), call.machine.unknownCall(call)),
          },
          get_context_data: {
            run: (call: Call) => contextOf(call, call.keywords?.has("form") ? [] : [["form", formOf(call)]]),
          },
        },
      },
      GENERIC,
    ),
    [`${GENERIC}.DetailView`]: { extends: [`${GENERIC}.SingleObjectMixin`, VIEW], methods: { get: SHOWS_OBJECT } },
    ...each(
      "UpdateView DeleteView",
      { extends: [`${GENERIC}.SingleObjectMixin`, VIEW], methods: each("get post", SHOWS_OBJECT) },
      GENERIC,
    ),
    [`${GENERIC}.ListView`]: { extends: [`${GENERIC}.MultipleObjectMixin`, VIEW], methods: { get: SHOWS_LIST } },
  },
};

export function newRequest(machine: Machine, method: Value, path: Value): Value {
  return machine.newInstance(external("django.http.HttpRequest"), { method, path, path_info: path });
}
