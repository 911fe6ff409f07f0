/** Settings that decide whether a call reaches the database. Tests may run under any of the project's settings modules. */
import { itemsOf, lookUp } from "../../../model/collections.js";
import type { Machine } from "../../../model/machine.js";
import { agreed, constant, isSame, optionsOf, stringOf, UNKNOWN, type Value } from "../../../model/values.js";
import { SETTINGS } from "./utilities.js";

/** Undefined stands for Django's or the library's default. */
function variantsOf(machine: Machine, name: string): (Value | undefined)[] {
  const override = machine.ownAttribute(SETTINGS, name);
  const variants = override ? [override] : machine.environment.settingVariants(name);
  return variants.flatMap((variant): readonly (Value | undefined)[] => (variant ? optionsOf(variant) : [undefined]));
}

/** True if it holds under every settings module, and undefined if only under some. */
export function settingHolds(
  machine: Machine,
  name: string,
  test: (value: Value | undefined) => boolean,
): boolean | undefined {
  return agreed(variantsOf(machine, name).map(test));
}

/** True if it is unset or false under every settings module, and else undecided. */
export function isSwitchedOff(machine: Machine, name: string): true | undefined {
  return variantsOf(machine, name).every((value) => !value || machine.truth(value) === false) || undefined;
}

/** Unknown unless the settings modules agree on it, and undefined if none of them sets it. */
export function agreedSetting(machine: Machine, name: string): Value | undefined {
  const [first, ...others] = variantsOf(machine, name);
  return others.every((other) => (first && other ? isSame(first, other) : first === other)) ? first : UNKNOWN;
}

export function isInstalled(machine: Machine, app: string): boolean | undefined {
  const lists = (apps: Value | undefined) =>
    itemsOf(machine, apps).some((entry) => stringOf(entry)?.replace(/\.apps\.\w+$/, "") === app);
  if (!lists(machine.environment.setting("INSTALLED_APPS"))) return false;
  // Test settings often add to the list, which makes theirs unknown, and hardly ever take from it.
  return settingHolds(machine, "INSTALLED_APPS", (apps) => apps?.kind !== "collection" || lists(apps)) || undefined;
}

/** `setting[a][b]` for the keys `a` and `b`. Undefined if it is certainly absent. */
export function entryAt(machine: Machine, setting: Value | undefined, ...keys: string[]): Value | undefined {
  return keys.reduce<Value | undefined>((holder, key) => {
    const contents = holder && machine.contentsOf(holder);
    const entry = contents?.keys ? lookUp(contents, constant(key)) : holder && UNKNOWN;
    return entry === "absent" ? undefined : entry;
  }, setting);
}
