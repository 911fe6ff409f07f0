/** Models that live outside the project: `django.contrib`, and third-party apps. */
import { each, QUERY, type Behaviour, type Behaviours, type ClassModel } from "../../../model/library.js";
import { attributeAt, callMethod, fieldOf, setField, type Call, type Machine } from "../../../model/machine.js";
import { external, sharedInstance, TRUE, UNKNOWN, type Value } from "../../../model/values.js";
import { implicitManager } from "./models.js";
import { FIELD, MANAGER, MODEL, MODELS, QUERYSET } from "./names.js";
import { MANY_RELATED_MANAGER, newRow, queryUnless } from "./querysets.js";
import { prefetchedRows } from "./row-caches.js";
import { isInstalled } from "./settings.js";

const CONTENT_TYPES = "django.contrib.contenttypes.models";
const SITES = "django.contrib.sites.models";

/** Apps whose models, managers and querysets build on Django's own. */
const MODEL_LIBRARIES =
  /^(django\.contrib|rest_framework\.authtoken|allauth|django_celery_beat|django_celery_results|django_cte|django_extensions\.db|guardian|model_utils|modelcluster|mptt|oauth2_provider|ordered_model|parler|polymorphic|reversion|safedelete|social_django|solo|taggit|tree_queries|treebeard|waffle)\./;

export function modelWith(manager: string, more: ClassModel = {}): ClassModel {
  return {
    extends: [MODEL],
    missing: (machine, receiver, name) => implicitManager(machine, receiver, name, manager),
    ...more,
  };
}

export const CREATES_ROW = {
  ...QUERY,
  run: ({ machine, first }: Call) => newRow(machine, fieldOf(machine, first, "model")),
};

export function manyToMany(accessor: string): Behaviour {
  return {
    run: ({ machine, first }) => (prefetchedRows(machine, first, accessor) ? UNKNOWN : undefined),
    returns: MANY_RELATED_MANAGER,
  };
}

export const SITE_CACHE = `${SITES}.SITE_CACHE`;
/** Has a field for each models module in whose manager's cache code has put rows. */
const CACHES = sharedInstance("django.contrib.Caches");

function marksCache(module: string, isFilled: Value | undefined): Behaviour {
  return {
    run({ machine }) {
      setField(machine, CACHES, module, isFilled);
    },
  };
}

function mayBeCached(machine: Machine, module: string): false | undefined {
  return fieldOf(machine, CACHES, module) ? undefined : false;
}

function cachedIn(module: string): Behaviour {
  return { run: (call) => (queryUnless(call.machine, mayBeCached(call.machine, module)), CREATES_ROW.run(call)) };
}

/** What a library does that needs a model's content type. */
export function loadContentType(machine: Machine): void {
  queryUnless(machine, mayBeCached(machine, CONTENT_TYPES));
}

export const contribFunctions: Behaviours = {
  // Without the app it makes a site of the request's host.
  "django.contrib.sites.shortcuts.get_current_site": {
    run({ machine }: Call) {
      machine.when(isInstalled(machine, "django.contrib.sites"), () =>
        callMethod(machine, attributeAt(machine, external(`${SITES}.Site`), "objects"), "get_current"),
      );
    },
  },
  "django.contrib.admin.options.get_content_type_for_model": cachedIn(CONTENT_TYPES),
};

export const contribClasses: Record<string, ClassModel> = {
  [`${CONTENT_TYPES}.ContentType`]: modelWith(`${CONTENT_TYPES}.ContentTypeManager`, {
    methods: { get_object_for_this_type: QUERY, get_all_objects_for_this_type: { returns: QUERYSET } },
  }),
  [`${CONTENT_TYPES}.ContentTypeManager`]: {
    extends: [MANAGER],
    methods: {
      ...each("get_for_model get_for_id get_by_natural_key", cachedIn(CONTENT_TYPES)),
      get_for_models: {
        run({ machine, positional, open }) {
          if (positional.length > 1 || open) loadContentType(machine);
        },
      },
      _add_to_cache: marksCache(CONTENT_TYPES, TRUE),
      clear_cache: marksCache(CONTENT_TYPES, undefined),
    },
    properties: { _cache: marksCache(CONTENT_TYPES, TRUE) },
  },
  [`${SITES}.Site`]: modelWith(`${SITES}.SiteManager`),
  [`${SITES}.SiteManager`]: {
    extends: [MANAGER],
    methods: {
      get_current: cachedIn(SITES),
      get_by_natural_key: CREATES_ROW,
      clear_cache: marksCache(SITES, undefined),
    },
  },
  "django.contrib.admin.models.LogEntry": modelWith("django.contrib.admin.models.LogEntryManager"),
  "django.contrib.admin.models.LogEntryManager": { extends: [MANAGER], methods: each("log_action log_actions", QUERY) },
  [SITE_CACHE]: {
    methods: { ...each("__setitem__ update setdefault", marksCache(SITES, TRUE)), clear: marksCache(SITES, undefined) },
  },
};

export function recogniseClass(name: string): ClassModel | undefined {
  if (/^django\.(db\.models|contrib\.postgres\.fields)\.[A-Z]\w*Field$/.test(name)) return { extends: [FIELD] };
  if (!MODEL_LIBRARIES.test(name)) return undefined;
  if (/(ForeignKey|\.ParentalKey)$/.test(name) && !name.includes("Generic"))
    return { extends: [`${MODELS}.ForeignKey`] };
  if (/\.[A-Z]\w*Manager$/.test(name)) return { extends: [MANAGER] };
  if (/\.(?!Fake)[A-Z]\w*QuerySet$/.test(name)) return { extends: [QUERYSET] };
  return /(?<!gis\.db)\.(models|(mp|ns|al)_tree)\.[A-Z]\w*[a-z]\w*(?<!Base)$/.test(name)
    ? { extends: [MODEL] }
    : undefined;
}

/** Other mappers have `objects` too. */
const OTHER_STORE = /mongo|Document|ldap|cassandra|cql|redis|elastic|salesforce|ormar|\borm\b|boto|enum|typing/i;

/** Any other class is taken for a model only when code asks for its manager: in a `models` module, or in a Django site. */
export function foreignMember(machine: Machine, className: string, name: string, receiver: Value): Value | undefined {
  const isInSite = () =>
    name === "objects" &&
    !OTHER_STORE.test(className) &&
    machine.environment.setting("INSTALLED_APPS").kind !== "unknown";
  return /(^|\.)models\./.test(className) || isInSite() ? implicitManager(machine, receiver, name) : undefined;
}
