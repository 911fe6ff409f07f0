/** django-dynamic-preferences. Its cache is taken to be empty, as it is in a new process. */
import { each, QUERY, type Library } from "../../model/library.js";
import { DJANGO, MODEL, QUERYSET } from "./django/names.js";

const MANAGER = "dynamic_preferences.managers.PreferencesManager";

export const djangoDynamicPreferences: Library = {
  name: DJANGO,
  aliases: {
    "dynamic_preferences.global_preferences_registry": "dynamic_preferences.registries.global_preferences_registry",
  },
  internals: ["dynamic_preferences"],
  functions: each(
    "registries.global_preferences_registry.manager users.registries.user_preferences_registry.manager",
    { returns: MANAGER },
    "dynamic_preferences",
  ),
  classes: {
    [MANAGER]: {
      methods: each(
        `__getitem__ __setitem__ __contains__ __iter__ __len__ __repr__ get get_by_name by_name all load_from_db
         get_db_pref update_db_pref create_db_pref`,
        QUERY,
      ),
      properties: { queryset: { returns: QUERYSET } },
    },
    ...each("GlobalPreferenceModel PerInstancePreferenceModel", { extends: [MODEL] }, "dynamic_preferences.models"),
  },
};
