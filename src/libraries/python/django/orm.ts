import { each, reexported, type Library } from "../../../model/library.js";
import { APP_REGISTRY, appClasses, swappableModel } from "./apps.js";
import { authClasses, authFunctions } from "./auth.js";
import { CACHE_HANDLER, cacheClasses, cacheFunctions } from "./cache.js";
import { callCommand } from "./commands.js";
import { CONNECTION, connectionClasses, connectionFunctions, CONNECTIONS } from "./connections.js";
import { contribClasses, contribFunctions, foreignMember, recogniseClass, SITE_CACHE } from "./contrib.js";
import { formFieldClasses, recogniseFormField } from "./form-fields.js";
import { formClasses, formFunctions } from "./forms.js";
import { migrationClasses, MIGRATIONS_MODULE } from "./migrations.js";
import { modelClasses, onClassDefined } from "./models.js";
import { DJANGO, FORMS, MODELS } from "./names.js";
import { optionsClasses } from "./options.js";
import { querysetClasses } from "./querysets.js";
import { DEFAULT_ALIAS } from "./routing.js";
import { sessionClasses } from "./sessions.js";
import { paginatorClasses, shortcutFunctions } from "./shortcuts.js";
import { constraintClasses } from "./validation/rows.js";

export const django: Library = {
  name: DJANGO,
  aliases: {
    ...reexported(MODELS, "base query query_utils manager fields related files json constraints enums"),
    ...reexported(FORMS, "forms fields widgets models"),
    ...reexported(MIGRATIONS_MODULE, "operations special fields"),
    ...reexported("django.apps", "registry config"),
    "django.contrib.gis.db.models": MODELS,
    "django.contrib.auth.base_user": "django.contrib.auth.models",
    [`${MODELS}.BaseManager`]: `${MODELS}.Manager`,
  },
  landmarks: { django: "django.db.models.query" },
  internals: ["django.db"],
  constants: each("django.db.DEFAULT_DB_ALIAS django.db.utils.DEFAULT_DB_ALIAS", DEFAULT_ALIAS),
  objects: {
    "django.core.cache.caches": CACHE_HANDLER,
    "django.db.connection": CONNECTION,
    "django.db.connections": CONNECTIONS,
    "django.apps.apps": APP_REGISTRY,
    [SITE_CACHE]: SITE_CACHE,
  },
  functions: {
    ...connectionFunctions,
    ...authFunctions,
    ...contribFunctions,
    ...cacheFunctions,
    ...formFunctions,
    ...shortcutFunctions,
    "oscar.core.loading.get_model": { run: swappableModel },
    "swapper.load_model": { run: swappableModel },
    "django.core.management.call_command": { run: callCommand },
    "django.core.serializers.serialize": { consumes: [[1, "queryset"]] },
    ...each("Choices TextChoices IntegerChoices", { consumes: [[1, "names"]] }, MODELS),
  },
  classes: {
    ...modelClasses,
    ...querysetClasses,
    ...connectionClasses,
    ...contribClasses,
    ...formClasses,
    ...appClasses,
    ...migrationClasses,
    ...authClasses,
    ...sessionClasses,
    ...cacheClasses,
    ...formFieldClasses,
    ...optionsClasses,
    ...constraintClasses,
    ...paginatorClasses,
  },
  recogniseClass: (name) => recogniseClass(name) ?? recogniseFormField(name),
  foreignMember,
  onClassDefined,
};
