import { listOf } from "../../../model/collections.js";
import { each, HARMLESS, RETURNS_FIRST, type Library } from "../../../model/library.js";
import type { Call, Machine } from "../../../model/machine.js";
import { constant, external, stringOf, UNKNOWN, type Value } from "../../../model/values.js";
import { CLASS_PROPERTY, PROPERTY } from "../standard-library/builtins.js";
import { importObject } from "../standard-library/importlib.js";
import { signalClasses, signalFunctions } from "./signals.js";

export const SETTINGS = external("django.conf.settings");

/** A setting as the running code has overridden it, or else as the project sets it. */
export function currentSetting(machine: Machine, name: string): Value {
  return machine.ownAttribute(SETTINGS, name) ?? machine.environment.setting(name);
}

function splitUserLabel({ machine }: Call): Value {
  const label = stringOf(currentSetting(machine, "AUTH_USER_MODEL"));
  return label === undefined ? UNKNOWN : listOf(machine, label.split(".").map(constant));
}

export const djangoUtilities: Library = {
  name: "django utilities",
  aliases: { "django.dispatch.dispatcher": "django.dispatch" },
  likelyValue(machine, name) {
    const setting = /^django\.conf\.settings\.(\w+)$/.exec(name)?.[1];
    const value = setting === undefined ? undefined : machine.environment.setting(setting);
    // Another environment's list may well have items where this one has none.
    return value && machine.contentsOf(value)?.items.length === 0 ? undefined : value;
  },
  classes: signalClasses,
  functions: {
    // The label is split to find the model, and is the same in every environment.
    ...each("split rsplit", { run: splitUserLabel }, "django.conf.settings.AUTH_USER_MODEL"),
    "django.utils.functional.cached_property": PROPERTY,
    ...each("django.utils.functional.classproperty django.utils.decorators.classproperty", CLASS_PROPERTY),
    ...each("SimpleLazyObject lazy", { run: () => UNKNOWN }, "django.utils.functional"),
    "django.utils.module_loading.import_string": { run: ({ machine, first }) => importObject(machine, first) },
    ...signalFunctions,
    ...each("django.utils.encoding.force_str django.utils.encoding.smart_str", {
      run: ({ machine, first }) => void machine.format(first),
    }),
    ...each(
      "gettext gettext_lazy gettext_noop ngettext ngettext_lazy pgettext pgettext_lazy",
      HARMLESS,
      "django.utils.translation",
    ),
    "django.utils.safestring.mark_safe": RETURNS_FIRST,
  },
};
