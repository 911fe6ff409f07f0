/** django-guardian's shortcuts. Even those that give a lazy queryset look a content type up first. */
import { each, QUERY, type Library } from "../../model/library.js";
import type { Call } from "../../model/machine.js";
import { loadContentType } from "./django/contrib.js";
import { DJANGO } from "./django/names.js";
import { newQueryset } from "./django/querysets.js";

export const djangoGuardian: Library = {
  name: DJANGO,
  internals: ["guardian"],
  functions: {
    ...each("shortcuts.assign_perm shortcuts.assign shortcuts.remove_perm utils.get_anonymous_user", QUERY, "guardian"),
    ...each(
      `get_perms_for_model get_objects_for_user get_objects_for_group get_users_with_perms get_groups_with_perms
       get_user_perms get_group_perms`,
      { run: ({ machine }: Call) => (loadContentType(machine), newQueryset(machine, undefined)) },
      "guardian.shortcuts",
    ),
  },
};
