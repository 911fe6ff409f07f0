/** Django REST framework's views, routers and test classes. */
import { appendToField, dictOf, itemsOf, lookUp } from "../../../model/collections.js";
import { each, type Behaviour, type ClassModel, type Library } from "../../../model/library.js";
import {
  argument,
  asCall,
  attributeAt,
  callMethod,
  setField,
  type Call,
  type Machine,
} from "../../../model/machine.js";
import { constant, FALSE, stringOf, UNKNOWN, type Value } from "../../../model/values.js";
import { marking, native, wrap } from "../../../model/wrappers.js";
import { MAKES_TRANSPARENT_DECORATOR } from "../decorators.js";
import { newPattern } from "../django/routes.js";
import {
  DJANGO_TEST_CASE,
  SIMPLE_TEST_CASE,
  TEST_CLIENT,
  TEST_REQUEST_FACTORY,
  TRANSACTION_TEST_CASE,
} from "../django/test.js";
import { currentSetting } from "../django/utilities.js";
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

const API_VIEW = "rest_framework.views.APIView";
const GENERIC_VIEW = "rest_framework.generics.GenericAPIView";
const VIEW_SET = "rest_framework.viewsets.ViewSetMixin";
const LIST_ACTIONS = { get: "list", post: "create" };
const DETAIL_ACTIONS = { get: "retrieve", put: "update", patch: "partial_update", delete: "destroy" };

/** Whether every request gets past the permission checks. */
function admitsAnyone(machine: Machine, view: Value): boolean {
  let permissions = machine.attribute(view, "permission_classes");
  if (permissions.kind === "unknown") {
    const settings = machine.contentsOf(currentSetting(machine, "REST_FRAMEWORK"));
    const configured = settings ? lookUp(settings, constant("DEFAULT_PERMISSION_CLASSES")) : "absent";
    if (configured === "absent") return true;
    permissions = configured;
  }
  const contents = machine.contentsOf(permissions);
  const isOpen = (item: Value): boolean =>
    (item.kind === "external" ? item.name : stringOf(item))?.endsWith(".AllowAny") ?? false;
  return contents !== undefined && contents.items.every(isOpen);
}

function apiView({ machine, first }: Call): Value {
  const methods =
    first.kind === "collection" ? itemsOf(machine, first).map((method) => stringOf(method)?.toUpperCase()) : ["GET"];
  return native("api_view", (decoration) => {
    const view = allowMethods(decoration, methods);
    const checked = wrap(decoration.machine, view, (call) =>
      admitsAnyone(call.machine, view) ? call.machine.call(view, call) : call.machine.unknownCall(call),
    );
    return exemptFromCsrf(decoration.machine, checked);
  });
}

function viewSetView(call: Call): Value {
  const actions = call.machine.contentsOf(argument(call, 1, "actions") ?? UNKNOWN);
  const handler = asView(call, (machine, view) => {
    actions?.keys?.forEach((method, position) => {
      setField(machine, view, stringOf(method) ?? "", machine.attribute(view, stringOf(actions.items[position]) ?? ""));
    });
  });
  return exemptFromCsrf(call.machine, handler);
}

function register(call: Call): void {
  const { machine, first: router } = call;
  const prefix = stringOf(argument(call, 1, "prefix"));
  const viewSet = argument(call, 2, "viewset") ?? UNKNOWN;
  const model = attributeAt(machine, viewSet, "queryset", "model");
  const basename =
    stringOf(argument(call, 3, "basename")) ?? (model.kind === "class" ? model.name.toLowerCase() : undefined);
  const route = (suffix: string, name: string, actions: Record<string, string>): Value => {
    const mapping = dictOf(
      machine,
      new Map(Object.entries(actions).map(([method, action]) => [method, constant(action)])),
    );
    return newPattern(machine, {
      route: prefix === undefined ? UNKNOWN : constant(`${prefix && `${prefix}/`}${suffix}`),
      isRegex: FALSE,
      view: viewSet.kind === "class" ? viewSetView(asCall(machine, { positional: [viewSet, mapping] })) : UNKNOWN,
      name: basename === undefined ? UNKNOWN : constant(`${basename}-${name}`),
    });
  };
  const routes = [route("", "list", LIST_ACTIONS), route("<int:pk>/", "detail", DETAIL_ACTIONS)];
  appendToField(machine, router, "urls", routes);
}

const LOADS_OBJECT: Behaviour = { run: ({ machine, first }) => void callMethod(machine, first, "get_object") };

const MIXINS: Record<string, ClassModel> = {
  List: {
    methods: {
      list: { run: ({ machine, first }) => void machine.iterate(callMethod(machine, first, "get_queryset")) },
    },
  },
  Create: {},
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
    "rest_framework.decorators.action": MAKES_TRANSPARENT_DECORATOR,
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
          run: (call) => (admitsAnyone(call.machine, call.first) ? dispatch(call) : call.machine.unknownCall(call)),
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
    "rest_framework.test.APIClient": { extends: [TEST_CLIENT] },
    "rest_framework.test.APIRequestFactory": { extends: [TEST_REQUEST_FACTORY] },
    "rest_framework.test.APISimpleTestCase": { extends: [SIMPLE_TEST_CASE] },
    "rest_framework.test.APITransactionTestCase": { extends: [TRANSACTION_TEST_CASE] },
    "rest_framework.test.APITestCase": { extends: [DJANGO_TEST_CASE] },
    "rest_framework.test.APILiveServerTestCase": { extends: ["django.test.LiveServerTestCase"] },
  },
};
