/** `django.contrib.auth`: users, and the backends that find them and their permissions. */
import { listOf } from "../../../model/collections.js";
import { byName, each, HARMLESS, type Behaviour, type Behaviours, type ClassModel } from "../../../model/library.js";
import {
  argument,
  argumentOr,
  attributeAt,
  callMethod,
  dropArguments,
  fieldOf,
  isA,
  type Arguments,
  type Call,
  type Machine,
} from "../../../model/machine.js";
import {
  allHold,
  anyHolds,
  constant,
  external,
  FALSE,
  functionBehind,
  isNone,
  negated,
  NONE,
  stringOf,
  TRUE,
  UNKNOWN,
  type Value,
} from "../../../model/values.js";
import { importObject } from "../standard-library/importlib.js";
import { userModel } from "./apps.js";
import { awaitableForms, awaitableFunctions } from "./awaitables.js";
import { CREATES_ROW, manyToMany, modelWith } from "./contrib.js";
import { LIBRARY_FIELDS } from "./form-fields.js";
import { AUTH, MANAGER, MODEL } from "./names.js";
import { queryUnless } from "./querysets.js";
import { BUILT } from "./row-caches.js";
import { agreedSetting } from "./settings.js";
import { inputFor, overrides } from "./validation/input.js";

const MODEL_BACKEND = "django.contrib.auth.backends.ModelBackend";
const PERMISSION_LISTS = "get_all_permissions get_user_permissions get_group_permissions";

/** Asks each backend in turn, for as long as it is sure that the one before had no answer. */
function askBackends(machine: Machine, method: string, args: Arguments): Value {
  const setting = agreedSetting(machine, "AUTHENTICATION_BACKENDS") ?? listOf(machine, [constant(MODEL_BACKEND)]);
  const paths = machine.contentsOf(setting);
  for (const path of paths?.exact ? paths.items : []) {
    const backend = machine.call(importObject(machine, path));
    const callee = machine.attribute(backend, method);
    // Django passes over a backend that does not take these credentials.
    const parameters = functionBehind(callee)?.facts.parameters;
    const takes = (keyword: string) =>
      parameters?.some(({ name, role }) => name === keyword || role === "restKeywords");
    const isGiven = ({ name, role, default: fallback }: NonNullable<typeof parameters>[number], at: number) =>
      at <= args.positional.length || role.startsWith("rest") || fallback !== undefined || args.keywords?.has(name);
    if (parameters && !([...(args.keywords?.keys() ?? [])].every(takes) && parameters.every(isGiven))) continue;
    if (machine.truth(machine.call(callee, args)) !== false) break;
  }
  return machine.unknownCall(args);
}

/** A flag of a user that code built has its default, unless it was given. */
function flagOfUser(machine: Machine, user: Value, name: string, fallback: Value): boolean | undefined {
  const isDeclared = machine.ancestorsOf(user).some((type) => fieldOf(machine, type, name));
  const unset = fieldOf(machine, user, BUILT) && !isDeclared ? fallback : UNKNOWN;
  return machine.truth(fieldOf(machine, user, name) ?? unset);
}

/** The permissions of an inactive user, or for one object, are empty. Those of an unsaved user cannot be asked for. */
function loadsPermissions(objectPosition: number | undefined): Behaviour {
  return {
    run(call) {
      const { machine, second: user } = call;
      if (!isA(machine, user, `${AUTH}.PermissionsMixin`)) return;
      const caches = ["_perm_cache", "_user_perm_cache", "_group_perm_cache", "_prefetched_objects_cache"];
      const isSaved = ["pk", "id"].map((name) => machine.truth(fieldOf(machine, user, name) ?? UNKNOWN));
      const isLoaded = allHold([
        isNone(argumentOr(call, objectPosition, "obj", NONE)),
        !caches.some((name) => fieldOf(machine, user, name)),
        flagOfUser(machine, user, "is_active", TRUE),
        anyHolds([...isSaved, flagOfUser(machine, user, "is_superuser", FALSE)]),
      ]);
      queryUnless(machine, negated(isLoaded));
    },
  };
}

function findByCredentials(call: Call): Value {
  const { machine } = call;
  const model = userModel(machine);
  const nameField = stringOf(machine.attribute(model, "USERNAME_FIELD")) ?? "username";
  const [name, password] = [
    argument(call, 2, "username") ?? argument(call, undefined, nameField),
    argument(call, 3, "password"),
  ];
  const isGiven = (value: Value | undefined) =>
    value ? (value.kind === "constant" ? !isNone(value) : undefined) : call.open ? undefined : false;
  const areGiven = allHold([isGiven(name), isGiven(password)]);
  machine.when(areGiven, () =>
    callMethod(machine, machine.attribute(model, "_default_manager"), "get_by_natural_key", name ?? UNKNOWN),
  );
  return areGiven === false ? NONE : UNKNOWN;
}

/** An active superuser has every permission, and no backend is asked. */
function checksPermission(method: string): Behaviour {
  return {
    run(call) {
      const { machine, first: user } = call;
      const isAllowed = allHold([
        flagOfUser(machine, user, "is_active", TRUE),
        flagOfUser(machine, user, "is_superuser", FALSE),
      ]);
      const object = method === "has_perm" ? [argumentOr(call, 2, "obj", NONE)] : [];
      machine.when(negated(isAllowed), () =>
        askBackends(machine, method, { positional: [user, call.second, ...object] }),
      );
    },
  };
}

const PERMISSION_CHECKS: Behaviours = {
  ...byName("has_perm has_module_perms", checksPermission),
  ...byName(PERMISSION_LISTS, (method) => ({
    run: (call: Call) =>
      askBackends(call.machine, method, { positional: [call.first, argumentOr(call, 1, "obj", NONE)] }),
  })),
  has_perms: {
    run(call) {
      const { items, exact } = call.machine.iterate(argument(call, 1, "perm_list") ?? UNKNOWN);
      call.machine.when(items.length > 0 || (exact ? false : undefined), () =>
        callMethod(call.machine, call.first, "has_perm", items[0] ?? UNKNOWN, argumentOr(call, 2, "obj", NONE)),
      );
    },
  },
};

const BACKEND_METHODS: Behaviours = {
  authenticate: { run: findByCredentials },
  get_user: {
    run: ({ machine }) => callMethod(machine, attributeAt(machine, userModel(machine), "_default_manager"), "get"),
  },
  has_perm: loadsPermissions(3),
  has_module_perms: loadsPermissions(undefined),
  ...each(PERMISSION_LISTS, loadsPermissions(2)),
};

function authenticate(call: Call): Value {
  const credentials = new Map(call.keywords);
  credentials.delete("request");
  const positional = [argumentOr(call, 0, "request", NONE)];
  return askBackends(call.machine, "authenticate", { positional, keywords: credentials, open: call.open });
}

/** It gives the session a new key, and a receiver saves the time of the login. */
function logIn(call: Call): Value {
  const { machine } = call;
  const [request = UNKNOWN, user = UNKNOWN] = [argument(call, 0, "request"), argument(call, 1, "user")];
  callMethod(machine, machine.attribute(request, "session"), "cycle_key");
  if (isA(machine, user, `${AUTH}.AbstractBaseUser`)) machine.maybe(() => callMethod(machine, user, "save"));
  return machine.unknownCall(dropArguments(call, 2));
}

function checkCredentials({ machine, first: form }: Call): Value {
  const names = ["username", "password"];
  const credentials = names.map(
    (name) => [name, inputFor(machine, machine.attribute(form, "data"), name) ?? NONE] as const,
  );
  const hooks = names.flatMap((name) => [name, `clean_${name}`]);
  const isPlain = !overrides(machine, form, ...hooks) && isNone(machine.attribute(form, "prefix"));
  if (isPlain && credentials.every(([, value]) => /^\S{1,150}$/.test(stringOf(value) ?? "")))
    machine.call(external("django.contrib.auth.authenticate"), { positional: [], keywords: new Map(credentials) });
  return machine.unknownCall({ positional: [] });
}

export const authFunctions: Behaviours = {
  "django.contrib.auth.get_user_model": { run: ({ machine }) => userModel(machine) },
  ...awaitableFunctions("django.contrib.auth", { authenticate: { run: authenticate }, login: { run: logIn } }),
};

export const authClasses: Record<string, ClassModel> = {
  [MODEL_BACKEND]: { methods: { ...BACKEND_METHODS, ...awaitableForms(Object.keys(BACKEND_METHODS)) } },
  "django.contrib.auth.backends.AllowAllUsersModelBackend": { extends: [MODEL_BACKEND] },
  [`${AUTH}.AnonymousUser`]: {},
  [`${AUTH}.BaseUserManager`]: {
    extends: [MANAGER],
    methods: {
      get_by_natural_key: CREATES_ROW,
      normalize_email: { binding: "class" },
      ...awaitableForms(["get_by_natural_key"]),
    },
  },
  [`${AUTH}.UserManager`]: {
    extends: [`${AUTH}.BaseUserManager`],
    methods: {
      ...each("create_user create_superuser _create_user", CREATES_ROW),
      ...awaitableForms(["create_user", "create_superuser"]),
      with_perm: {
        run: ({ machine, first, keywords }) => (keywords?.has("obj") ? UNKNOWN : callMethod(machine, first, "all")),
      },
    },
  },
  [`${AUTH}.AbstractBaseUser`]: {
    extends: [MODEL],
    methods: each("set_password set_unusable_password get_username", HARMLESS),
    properties: { is_authenticated: { run: () => TRUE }, is_anonymous: { run: () => FALSE } },
  },
  [`${AUTH}.PermissionsMixin`]: {
    extends: [MODEL],
    methods: { ...PERMISSION_CHECKS, ...awaitableForms(Object.keys(PERMISSION_CHECKS)) },
    properties: byName("groups user_permissions", manyToMany),
  },
  [`${AUTH}.AbstractUser`]: modelWith(`${AUTH}.UserManager`, {
    extends: [`${AUTH}.AbstractBaseUser`, `${AUTH}.PermissionsMixin`],
  }),
  [`${AUTH}.User`]: { extends: [`${AUTH}.AbstractUser`] },
  [`${AUTH}.Group`]: modelWith(`${AUTH}.GroupManager`, { properties: byName("permissions user_set", manyToMany) }),
  [`${AUTH}.Permission`]: modelWith(`${AUTH}.PermissionManager`),
  ...each(
    "GroupManager PermissionManager",
    { extends: [MANAGER], methods: { get_by_natural_key: CREATES_ROW, ...awaitableForms(["get_by_natural_key"]) } },
    AUTH,
  ),
  "django.contrib.auth.forms.AuthenticationForm": {
    extends: ["django.forms.Form"],
    methods: {
      // Its first argument is the request.
      __init__: {
        run({ machine, first: form, positional, keywords, open }) {
          const initialise = machine.attribute(external("django.forms.Form"), "__init__");
          machine.call(initialise, { positional: [form, ...positional.slice(2)], keywords, open });
        },
      },
      clean: { run: checkCredentials },
    },
    properties: {
      [LIBRARY_FIELDS]: { run: ({ machine }) => listOf(machine, [constant("username"), constant("password")]) },
    },
  },
  "django.contrib.auth.forms.UserCreationForm": {
    extends: ["django.forms.ModelForm"],
    properties: {
      Meta: {
        run: ({ machine }) =>
          machine.newInstance(external("builtins.object"), {
            model: external(`${AUTH}.User`),
            fields: listOf(machine, [constant("username")], "tuple"),
          }),
      },
      [LIBRARY_FIELDS]: { run: ({ machine }) => listOf(machine, [constant("password1"), constant("password2")]) },
    },
  },
};
