/** Django's app registry: models by label. */
import { each, HARMLESS, type Behaviours, type ClassModel } from "../../model/library.js";
import { argument, isA, type Call, type Machine } from "../../model/machine.js";
import { ANYTHING, external, stringOf, UNKNOWN, type Value } from "../../model/values.js";
import { MODEL } from "./names.js";

export const APP_CONFIG = "django.apps.AppConfig";
export const APP_REGISTRY = "django.apps.Apps";
const CONTRIB_APPS = new Set(["auth", "contenttypes", "sites", "sessions", "admin", "flatpages", "redirects"]);

/** The model for `app.Model` or `Model`. One that cannot be found is still some model. */
export function modelLabelled(machine: Machine, label: string | undefined): Value {
  const [name = "", app] = (label ?? "").split(".").reverse();
  const named = machine.environment
    .declaredClasses()
    .filter(({ facts }) => facts.name.toLowerCase() === name.toLowerCase());
  const inModels = named.filter(({ file }) => /(^|\/)models(\/|\.py$)/.test(file));
  const inApp = inModels.filter(({ file }) => file.split("/").includes(app ?? ""));
  if (app && inApp.length === 0 && CONTRIB_APPS.has(app)) {
    return external(`django.contrib.${app}.models.${name.charAt(0).toUpperCase()}${name.slice(1)}`);
  }
  const [only, ...others] = inApp.length > 0 ? inApp : inModels;
  const model = others.length === 0 ? only?.resolve() : undefined;
  return model && isA(machine, model, MODEL) ? model : external(MODEL);
}

/** A model, given as a class or as a label. */
export function asModel(machine: Machine, value: Value | undefined): Value {
  const label = stringOf(value);
  if (label !== undefined) return modelLabelled(machine, label);
  return value?.kind === "external" && value.name.endsWith(".AUTH_USER_MODEL")
    ? userModel(machine)
    : (value ?? UNKNOWN);
}

export function userModel(machine: Machine): Value {
  const model = modelLabelled(machine, stringOf(machine.environment.setting("AUTH_USER_MODEL")) ?? "auth.User");
  return model.kind === "class" ? model : external("django.contrib.auth.models.User");
}

function getModel(call: Call): Value {
  const [app, name] = [argument(call, 1, "app_label"), argument(call, 2, "model_name")];
  if (app?.kind === "external" && !name) return asModel(call.machine, app);
  return modelLabelled(call.machine, name ? `${stringOf(app) ?? ""}.${stringOf(name) ?? ""}` : stringOf(app));
}

const LISTS_MODELS: Behaviours = {
  get_models: { run: ({ machine }) => machine.newCollection("list", { ...ANYTHING, items: [external(MODEL)] }) },
};

export const appClasses: Record<string, ClassModel> = {
  [APP_REGISTRY]: {
    methods: {
      ...LISTS_MODELS,
      get_model: { run: getModel },
      get_app_config: { returns: APP_CONFIG },
      is_installed: HARMLESS,
    },
  },
  [APP_CONFIG]: {
    methods: {
      ...LISTS_MODELS,
      ...each("__init__ ready", HARMLESS),
      get_model: { run: ({ machine, positional }) => modelLabelled(machine, stringOf(positional[1])) },
    },
  },
};
