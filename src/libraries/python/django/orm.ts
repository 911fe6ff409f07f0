import { each, keeps, reexported, type Behaviour, type Library } from "../../../model/library.js";
import { callMethod, dropArguments, fieldOf, isA, type Call } from "../../../model/machine.js";
import { isNone, UNKNOWN, type Value } from "../../../model/values.js";
import { APP_REGISTRY, appClasses, swappableModel, userModel } from "./apps.js";
import { callCommand } from "./commands.js";
import { CONNECTION, connectionClasses, connectionFunctions, CONNECTIONS } from "./connections.js";
import { contribClasses, foreignMember, recogniseClass, SITE_CACHE } from "./contrib.js";
import { formClasses, FORMS } from "./forms.js";
import { modelClasses, onClassDefined } from "./models.js";
import { DJANGO, MODELS, QUERYSET } from "./names.js";
import { querysetClasses } from "./querysets.js";

/** The shortcuts take a model, a manager or a queryset. */
function callOnRows(call: Call, method: string): Value {
  const { machine, first } = call;
  const source = first.kind === "instance" ? first : machine.attribute(first, "_default_manager");
  return machine.call(machine.attribute(callMethod(machine, source, "all"), method), dropArguments(call));
}

const COUNTS_ROWS: Behaviour = {
  run({ machine, first: paginator }) {
    const rows = fieldOf(machine, paginator, "object_list") ?? UNKNOWN;
    if (isA(machine, rows, QUERYSET)) callMethod(machine, rows, "count");
  },
};

export const django: Library = {
  name: DJANGO,
  aliases: {
    ...reexported(MODELS, "base query query_utils manager fields related files json"),
    ...reexported(FORMS, "forms fields widgets models"),
    ...reexported("django.apps", "registry config"),
    "django.contrib.gis.db.models": MODELS,
    "django.contrib.auth.base_user": "django.contrib.auth.models",
    [`${MODELS}.BaseManager`]: `${MODELS}.Manager`,
  },
  landmarks: { django: "django.db.models.query" },
  internals: ["django.db"],
  objects: {
    "django.db.connection": CONNECTION,
    "django.db.connections": CONNECTIONS,
    "django.apps.apps": APP_REGISTRY,
    [SITE_CACHE]: SITE_CACHE,
  },
  functions: {
    ...connectionFunctions,
    "django.contrib.auth.get_user_model": { run: ({ machine }) => userModel(machine) },
    "swapper.load_model": { run: swappableModel },
    "django.shortcuts.get_object_or_404": { run: (call) => callOnRows(call, "get") },
    "django.shortcuts.get_list_or_404": { run: (call) => void call.machine.iterate(callOnRows(call, "filter")) },
    "django.core.management.call_command": { run: callCommand },
    "django.core.serializers.serialize": { consumes: [[1, "queryset"]] },
    "django.db.migrations.executor.MigrationExecutor": {
      run({ machine, first: connection }) {
        if (!isNone(connection)) machine.useDatabase("query", DJANGO);
      },
    },
  },
  classes: {
    ...modelClasses,
    ...querysetClasses,
    ...connectionClasses,
    ...contribClasses,
    ...formClasses,
    ...appClasses,
    "django.core.paginator.Paginator": {
      methods: {
        __init__: keeps("object_list"),
        ...each("page get_page", COUNTS_ROWS),
      },
      properties: each("count num_pages page_range", COUNTS_ROWS),
    },
  },
  recogniseClass,
  foreignMember,
  onClassDefined,
};
