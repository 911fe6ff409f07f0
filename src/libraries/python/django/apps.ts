/** Django's app registry: models by label. */
import { itemsOf } from "../../../model/collections.js";
import { each, HARMLESS, type Behaviour, type Behaviours, type ClassModel } from "../../../model/library.js";
import { argument, fieldOf, isA, type Call, type DeclaredClass, type Machine } from "../../../model/machine.js";
import { ANYTHING, external, isSame, stringOf, UNKNOWN, type Value } from "../../../model/values.js";
import { dottedName } from "../../../model/walk.js";
import { MODEL } from "./names.js";
import { classKeys } from "../../../model/class-keys.js";

export const APP_CONFIG = "django.apps.AppConfig";
export const APP_REGISTRY = "django.apps.Apps";
/** Not `Model` itself, since to give that a manager would count as replacing a part of Django. */
export const SOME_MODEL = "django.apps.SomeModel";
/** Telling more classes of one name apart is not worth loading them all. */
const MAX_NAMESAKES = 3;
const CONTRIB_APPS = new Set(["auth", "contenttypes", "sites", "sessions", "admin", "flatpages", "redirects"]);

const foldedName = classKeys("apps: folded name", ({ name }) => [name.toLowerCase()]);

/** The model for `app.Model` or `Model`. One that cannot be found is still some model. */
function modelLabelled(machine: Machine, label: string | undefined): Value {
  const [name = "", app] = (label ?? "").split(".").reverse();
  const named = machine.environment.declaredClasses(foldedName, name.toLowerCase());
  const inModels = named.filter(({ file }) => /(^|\/)models(\/|\.py$)/.test(file));
  const inApp = inModels.filter(({ file }) => file.split("/").includes(app ?? ""));
  if (app && inApp.length === 0 && CONTRIB_APPS.has(app)) {
    return external(`django.contrib.${app}.models.${name.charAt(0).toUpperCase()}${name.slice(1)}`);
  }
  const candidates = inApp.length > 0 ? inApp : inModels;
  const model = candidates.length <= MAX_NAMESAKES ? nearestCommonClass(machine, candidates) : undefined;
  return model && isA(machine, model, MODEL) ? model : external(SOME_MODEL);
}

/** An app and its fork each declare the model, on one abstract base. */
function nearestCommonClass(machine: Machine, classes: readonly DeclaredClass[]): Value | undefined {
  const [first, ...others] = classes.map((declared) => machine.ancestorsOf(declared.resolve()));
  return first?.find((ancestor) => others.every((line) => line.some((other) => isSame(other, ancestor))));
}

function labelOf(machine: Machine, config: Value): string | undefined {
  const name = stringOf(machine.attribute(config, "name"));
  return stringOf(machine.attribute(config, "label")) ?? name?.split(".").at(-1);
}

const hasOwnLabel = classKeys("apps: has own label", ({ body }) =>
  body.some((it) => it.kind === "assign" && it.targets.some((target) => dottedName(target) === "label"))
    ? ["label"]
    : [],
);

/** The name of the package around a model's `models` module, unless something there chooses another label. */
export function appLabelOf(machine: Machine, model: Value): string | undefined {
  if (model.kind === "external") return /^django\.contrib\.(\w+)\.models\./.exec(model.name)?.[1];
  const [, folder, label] =
    /^((?:.*\/)?(\w+))\/models(\.py$|\/)/.exec((model.kind === "class" && model.source?.file) || "") ?? [];
  const configs = machine.environment.declaredClasses(hasOwnLabel, "label");
  return configs.some(({ file }) => file === `${folder ?? ""}/apps.py` || file === `${folder ?? ""}/__init__.py`)
    ? undefined
    : label;
}

/** Only a config that `INSTALLED_APPS` names by its class is found. Its module is not imported: it has loaded already. */
function getAppConfig(call: Call): Value | undefined {
  const { machine } = call;
  const label = stringOf(argument(call, 1, "app_label"));
  if (label === undefined) return undefined;
  const entries = new Set(itemsOf(machine, machine.environment.setting("INSTALLED_APPS")).map(stringOf));
  const names = new Set([...entries].flatMap((entry) => entry?.split(".").at(-1) ?? []));
  const [only, ...others] = [...names]
    .flatMap((name) =>
      machine.environment.declaredClasses(foldedName, name.toLowerCase()).filter(({ facts }) => facts.name === name),
    )
    .map((declared) => declared.resolve())
    .filter((type) => type.kind === "class" && entries.has(type.qualifiedName) && labelOf(machine, type) === label);
  return only?.kind === "class" && others.length === 0 ? machine.newInstance(only) : undefined;
}

/** A model, given as a class or as a label. */
export function asModel(machine: Machine, value: Value | undefined): Value {
  const label = stringOf(value);
  if (label !== undefined) return modelLabelled(machine, label);
  return isUserSetting(value) ? userModel(machine) : (value ?? UNKNOWN);
}

/** The model that a relation points to, from the model or the row that has the field. */
export function relatedModel(machine: Machine, field: Value, owner: Value): Value {
  const target = fieldOf(machine, field, "to");
  return stringOf(target) === "self" ? (owner.kind === "instance" ? owner.type : owner) : asModel(machine, target);
}

function isUserSetting(value: Value | undefined): boolean {
  return value?.kind === "external" && value.name.endsWith(".AUTH_USER_MODEL");
}

export function userModel(machine: Machine): Value {
  const model = modelLabelled(machine, stringOf(machine.environment.setting("AUTH_USER_MODEL")) ?? "auth.User");
  return model.kind === "class" ? model : external("django.contrib.auth.models.User");
}

function getModel(call: Call): Value {
  const [app, name] = [argument(call, 1, "app_label"), argument(call, 2, "model_name")];
  if (isUserSetting(app) && !name) return userModel(call.machine);
  const label = app && stringOf(call.machine.likely(app));
  return modelLabelled(call.machine, name ? `${label ?? ""}.${stringOf(name) ?? ""}` : label);
}

/** `swapper.load_model`: the model that a setting names, or else the default one. */
export function swappableModel({ machine, positional }: Call): Value {
  const [app = "", name = ""] = positional.map(stringOf);
  const swapped = stringOf(machine.environment.setting(`${app}_${name}_MODEL`.toUpperCase()));
  return modelLabelled(machine, swapped ?? `${app}.${name}`);
}

/** Raises `AppRegistryNotReady`. */
function demands(flag: string): Behaviour {
  return {
    run({ machine, first }) {
      if (machine.truth(machine.attribute(first, flag)) === false) machine.raise();
    },
  };
}

const LISTS_MODELS: Behaviours = {
  get_models: { run: ({ machine }) => machine.newCollection("list", { ...ANYTHING, items: [external(SOME_MODEL)] }) },
};

export const appClasses: Record<string, ClassModel> = {
  [SOME_MODEL]: { extends: [MODEL] },
  [APP_REGISTRY]: {
    methods: {
      ...LISTS_MODELS,
      ...each("get_model get_registered_model", { run: getModel }),
      get_app_config: { run: getAppConfig, returns: APP_CONFIG },
      ...each("is_installed get_app_configs", HARMLESS),
      check_apps_ready: demands("apps_ready"),
      check_models_ready: demands("models_ready"),
    },
  },
  [APP_CONFIG]: {
    methods: {
      ...LISTS_MODELS,
      ...each("__init__ ready", HARMLESS),
      get_model: { run: ({ machine, positional }) => modelLabelled(machine, stringOf(positional[1])) },
    },
    properties: { apps: { returns: APP_REGISTRY } },
  },
};
