/** Whether a request gets past a view's permission classes. */
import { lookUp } from "../../../model/collections.js";
import { callMethod, fieldOf, type Machine } from "../../../model/machine.js";
import { constant, isType, stringOf, UNKNOWN, type Value } from "../../../model/values.js";
import { FORCED_USER } from "../django/client.js";
import { currentSetting } from "../django/utilities.js";
import { overrides } from "../django/validation/input.js";
import { importObject } from "../standard-library/importlib.js";

function permissionsOf(machine: Machine, view: Value): readonly Value[] | undefined {
  const own = machine.attribute(view, "permission_classes");
  if (own.kind !== "unknown") return machine.contentsOf(own)?.items;
  const settings = machine.contentsOf(currentSetting(machine, "REST_FRAMEWORK"));
  const configured = settings ? lookUp(settings, constant("DEFAULT_PERMISSION_CLASSES")) : "absent";
  return configured === "absent" ? [] : machine.contentsOf(configured)?.items;
}

const nameOfPermission = (permission: Value): string | undefined =>
  (permission.kind === "external" ? permission.name : stringOf(permission))?.replace(
    /^rest_framework\.permissions\./,
    "",
  );

function allows(machine: Machine, permission: Value, view: Value, request: Value): boolean {
  const user = fieldOf(machine, request, FORCED_USER);
  const userHas = (flag: string) => !!user && machine.truth(machine.attribute(user, flag)) === true;
  switch (nameOfPermission(permission)) {
    case "AllowAny":
      return true;
    case "IsAuthenticated":
      return userHas("is_authenticated");
    case "IsAdminUser":
      return userHas("is_staff");
    case "IsAuthenticatedOrReadOnly":
      return stringOf(fieldOf(machine, request, "method")) === "GET" || userHas("is_authenticated");
    default: {
      const type = isType(permission) ? permission : importObject(machine, permission);
      if (type.kind !== "class") return false;
      return machine.truth(callMethod(machine, machine.call(type), "has_permission", request, view)) === true;
    }
  }
}

/** Runs the project's own permissions, for as long as it is sure that those before have let the request pass. */
export function admits(machine: Machine, view: Value, request: Value = UNKNOWN): boolean {
  const permissions = permissionsOf(machine, view);
  if (overrides(machine, view, "get_permissions", "check_permissions", "initial"))
    return permissions?.every((it) => nameOfPermission(it) === "AllowAny") ?? false;
  return permissions?.every((permission) => allows(machine, permission, view, request)) ?? false;
}
