/** Django REST framework's views, routers and test classes. */
import { appendToField, dictOf, itemsOf } from "../../../model/collections.js";
import { each, type Behaviour, type ClassModel, type Library } from "../../../model/library.js";
import {
  argument,
  asCall,
  attributeAt,
  callMethod,
  fieldOf,
  setField,
  type Call,
  type Machine,
} from "../../../model/machine.js";
import { constant, external, FALSE, isNone, stringOf, UNKNOWN, type Value } from "../../../model/values.js";
import { marking, native, wrap } from "../../../model/wrappers.js";
import { FORCED_USER } from "../django/client.js";
import { newPattern } from "../django/routes.js";
import {
  DJANGO_TEST_CASE,
  SIMPLE_TEST_CASE,
  TEST_CLIENT,
  TEST_REQUEST_FACTORY,
  TRANSACTION_TEST_CASE,
} from "../django/test.js";
import { overrides } from "../django/validation/input.js";
import {
  allowMethods,
  asView,
  delegate,
  dispatch,
  exemptFromCsrf,
  GET_OBJECT,
  GET_QUERYSET,
  VIEW,
} from "../django/views.js";
import { admits } from "./permissions.js";

const API_VIEW = "rest_framework.views.APIView";
const GENERIC_VIEW = "rest_framework.generics.GenericAPIView";
const VIEW_SET = "rest_framework.viewsets.ViewSetMixin";
const LIST_ACTIONS = { get: "list", post: "create" };
const DETAIL_ACTIONS = { get: "retrieve", put: "update", patch: "partial_update", delete: "destroy" };

const ACTION_OPTIONS = "%action";

function whenAdmitted(call: Call, view: Value, request: Value, handle: () => Value): Value {
  const user = fieldOf(call.machine, request, FORCED_USER);
  if (user) setField(call.machine, request, "user", user);
  return admits(call.machine, view, request) ? handle() : call.machine.unknownCall(call);
}

/** `force_authenticate`, on a request or on a client. */
function forceUser(call: Call): void {
  const user = argument(call, 1, "user");
  setField(call.machine, call.first, FORCED_USER, isNone(user) ? undefined : user);
}

function apiView({ machine, first }: Call): Value {
  const methods =
    first.kind === "collection" ? itemsOf(machine, first).map((method) => stringOf(method)?.toUpperCase()) : ["GET"];
  return native("api_view", (decoration) => {
    const view = allowMethods(decoration, methods);
    const checked = wrap(decoration.machine, view, (call) =>
      whenAdmitted(call, view, call.first, () => call.machine.call(view, call)),
    );
    return exemptFromCsrf(decoration.machine, checked);
  });
}

function viewSetView(call: Call): Value {
  const actions = call.machine.contentsOf(argument(call, 1, "actions") ?? UNKNOWN);
  const handler = asView(call, (machine, view) => {
    actions?.keys?.forEach((method, position) => {
      const action = actions.items[position];
      setField(machine, view, stringOf(method) ?? "", machine.attribute(view, stringOf(action) ?? ""));
      if (stringOf(method)?.toUpperCase() === stringOf(attributeAt(machine, view, "request", "method")))
        setField(machine, view, "action", action);
    });
  });
  return exemptFromCsrf(call.machine, handler);
}

interface ExtraAction {
  name: string;
  methods: string[];
  /** The view gets them as attributes. */
  options: Map<string, Value>;
}

function markAction(call: Call): Value {
  const options = new Map(call.keywords);
  for (const [position, name] of ["methods", "detail"].entries()) {
    const value = argument(call, position, name);
    if (value) options.set(name, value);
  }
  return marking("decorator", ACTION_OPTIONS, dictOf(call.machine, options));
}

function extraActions(machine: Machine, viewSet: Value): ExtraAction[] {
  const members = machine.ancestorsOf(viewSet).flatMap((type) => (type.kind === "class" ? [...type.slots.values] : []));
  return members.flatMap(([name, member]) => {
    const { keys, items = [] } = machine.contentsOf(fieldOf(machine, member, ACTION_OPTIONS) ?? UNKNOWN) ?? {};
    if (!keys) return [];
    const options = new Map(keys.map((key, position) => [stringOf(key) ?? "", items[position] ?? UNKNOWN]));
    const listed = options.has("methods") ? itemsOf(machine, options.get("methods")) : [constant("get")];
    return { name, options, methods: listed.flatMap((method) => stringOf(method)?.toLowerCase() ?? []) };
  });
}

/** What follows validation depends on whether the data is valid. */
function createFromRequest(call: Call): Value {
  const { machine, first: view, second: request } = call;
  if (overrides(machine, view, "get_serializer")) return machine.unknownCall(call);
  const type = overrides(machine, view, "get_serializer_class")
    ? callMethod(machine, view, "get_serializer_class")
    : machine.attribute(view, "serializer_class");
  const keywords = new Map([
    ["data", machine.attribute(request, "data")],
    ["context", UNKNOWN],
  ]);
  const serializer = machine.call(type, { positional: [], keywords });
  machine.when(machine.truth(callMethod(machine, serializer, "is_valid")), () =>
    callMethod(machine, view, "perform_create", serializer),
  );
  return machine.unknownCall(call);
}

function register(call: Call): void {
  const { machine, first: router } = call;
  const prefix = stringOf(argument(call, 1, "prefix"));
  const viewSet = argument(call, 2, "viewset") ?? UNKNOWN;
  const model = attributeAt(machine, viewSet, "queryset", "model");
  const basename =
    stringOf(argument(call, 3, "basename")) ?? (model.kind === "class" ? model.name.toLowerCase() : undefined);
  const route = (
    suffix: string,
    name: string,
    actions: Record<string, string>,
    keywords?: Map<string, Value>,
  ): Value => {
    const mapping = dictOf(
      machine,
      new Map(Object.entries(actions).map(([method, action]) => [method, constant(action)])),
    );
    return newPattern(machine, {
      route: prefix === undefined ? UNKNOWN : constant(`${prefix && `${prefix}/`}${suffix}`),
      isRegex: FALSE,
      view:
        viewSet.kind === "class" ? viewSetView(asCall(machine, { positional: [viewSet, mapping], keywords })) : UNKNOWN,
      name: basename === undefined ? UNKNOWN : constant(`${basename}-${name}`),
    });
  };
  const extra = extraActions(machine, viewSet).map(({ name, methods, options }) => {
    const detail = machine.truth(options.get("detail") ?? FALSE) ? "<int:pk>/" : "";
    const path = stringOf(options.get("url_path") ?? constant(name)) ?? "?";
    const urlName = stringOf(options.get("url_name")) ?? name.replaceAll("_", "-");
    return route(`${detail}${path}/`, urlName, Object.fromEntries(methods.map((method) => [method, name])), options);
  });
  const routes = [route("", "list", LIST_ACTIONS), route("<int:pk>/", "detail", DETAIL_ACTIONS), ...extra];
  appendToField(machine, router, "urls", routes);
}

const LOADS_OBJECT: Behaviour = { run: ({ machine, first }) => void callMethod(machine, first, "get_object") };

const MIXINS: Record<string, ClassModel> = {
  List: {
    methods: {
      list: { run: ({ machine, first }) => void machine.iterate(callMethod(machine, first, "get_queryset")) },
    },
  },
  Create: {
    methods: {
      create: { run: createFromRequest },
      perform_create: { run: ({ machine, second }) => void callMethod(machine, second, "save") },
    },
  },
  Retrieve: { methods: { retrieve: LOADS_OBJECT } },
  Update: { methods: each("update partial_update", LOADS_OBJECT) },
  Destroy: { methods: { destroy: LOADS_OBJECT } },
};

const mixinName = (action: string): string => `rest_framework.mixins.${action}ModelMixin`;

/** `ListCreateAPIView` and its kin say in their names which mixins they have. */
function concreteView(name: string): ClassModel | undefined {
  const mixins = /^rest_framework\.generics\.(\w+)APIView$/.exec(name)?.[1]?.match(/[A-Z][a-z]+/g);
  if (!mixins?.every((mixin) => mixin in MIXINS)) return undefined;
  const actions = Object.entries(mixins.includes("List") || mixins.includes("Create") ? LIST_ACTIONS : DETAIL_ACTIONS);
  return {
    extends: [...mixins.map(mixinName), GENERIC_VIEW],
    methods: Object.fromEntries(
      actions.map(([method, action]) => [method, { run: (call: Call) => delegate(call, action) }]),
    ),
  };
}

export const djangoRestFrameworkViews: Library = {
  name: "django rest framework views",
  recogniseClass: concreteView,
  functions: {
    "rest_framework.decorators.api_view": { run: apiView },
    "rest_framework.decorators.action": { run: markAction },
    "rest_framework.test.force_authenticate": { run: forceUser },
    "rest_framework.decorators.permission_classes": {
      run: ({ first }) => marking("permission_classes", "permission_classes", first),
    },
    "rest_framework.response.Response": { returns: "django.http.HttpResponseBase" },
  },
  classes: {
    ...Object.fromEntries(Object.entries(MIXINS).map(([action, model]) => [mixinName(action), model])),
    [API_VIEW]: {
      extends: [VIEW],
      methods: {
        as_view: { binding: "class", run: (call) => exemptFromCsrf(call.machine, asView(call)) },
        dispatch: {
          run: (call) => whenAdmitted(call, call.first, call.second, () => dispatch(call)),
        },
      },
    },
    [GENERIC_VIEW]: { extends: [API_VIEW], methods: { get_queryset: GET_QUERYSET, get_object: GET_OBJECT } },
    [VIEW_SET]: { methods: { as_view: { binding: "class", run: viewSetView } } },
    "rest_framework.viewsets.ViewSet": { extends: [VIEW_SET, API_VIEW] },
    "rest_framework.viewsets.GenericViewSet": { extends: [VIEW_SET, GENERIC_VIEW] },
    "rest_framework.viewsets.ReadOnlyModelViewSet": {
      extends: [...["Retrieve", "List"].map(mixinName), "rest_framework.viewsets.GenericViewSet"],
    },
    "rest_framework.viewsets.ModelViewSet": {
      extends: [...Object.keys(MIXINS).map(mixinName), "rest_framework.viewsets.GenericViewSet"],
    },
    ...each("SimpleRouter DefaultRouter", { methods: { register: { run: register } } }, "rest_framework.routers"),
    "rest_framework.test.APIClient": { extends: [TEST_CLIENT], methods: { force_authenticate: { run: forceUser } } },
    "rest_framework.test.APIRequestFactory": { extends: [TEST_REQUEST_FACTORY] },
    "rest_framework.test.APISimpleTestCase": {
      extends: [SIMPLE_TEST_CASE],
      properties: { client_class: { run: () => external("rest_framework.test.APIClient") } },
    },
    "rest_framework.test.APITransactionTestCase": { extends: [TRANSACTION_TEST_CASE] },
    "rest_framework.test.APITestCase": { extends: [DJANGO_TEST_CASE] },
    "rest_framework.test.APILiveServerTestCase": { extends: ["django.test.LiveServerTestCase"] },
  },
};
