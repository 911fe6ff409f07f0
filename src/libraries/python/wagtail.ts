/** Wagtail's pages, sites and settings. Some of a page queryset's filters query as they are built. */
import { each, QUERY, reexported, type Behaviour, type Library } from "../../model/library.js";
import { argument, callMethod, type Call, type Machine } from "../../model/machine.js";
import { external, isNone, UNKNOWN } from "../../model/values.js";
import { asModel } from "./django/apps.js";
import { loadContentType, modelWith } from "./django/contrib.js";
import { DJANGO, MANAGER, MODEL, QUERYSET } from "./django/names.js";
import { newRow } from "./django/querysets.js";
import { agreedSetting } from "./django/settings.js";

const MODELS = "wagtail.models";
const PAGE_MANAGER = `${MODELS}.PageManager`;
const PAGE_QUERYSET = "wagtail.query.PageQuerySet";
const SETTINGS = "wagtail.contrib.settings.models";

const NARROWS: Behaviour = { run: ({ machine, first }) => callMethod(machine, first, "all") };
const GIVES_ROW: Behaviour = { ...QUERY, binding: "class", run: ({ machine, first }) => newRow(machine, first) };

/** A new row looks something up, unless it is given one of these. */
function looksUp(lookUp: (machine: Machine) => void, ...spares: string[]): Behaviour {
  return {
    run(call) {
      const { machine, positional, keywords, open } = call;
      machine.call(machine.attribute(external(MODEL), "__init__"), call);
      const isSpared = spares.some((name) => keywords?.has(name) && !isNone(keywords.get(name)));
      if (!open && positional.length === 1 && !isSpared) lookUp(machine);
    },
  };
}

const JOINS_ROOT_COLLECTION = looksUp(
  (machine) => {
    machine.useDatabase("query", DJANGO);
  },
  "collection",
  "collection_id",
);

function swappable(setting: string, fallback: string): Behaviour {
  return { run: ({ machine }) => asModel(machine, agreedSetting(machine, setting) ?? external(fallback)) };
}

export const wagtail: Library = {
  name: DJANGO,
  aliases: {
    "wagtail.core": "wagtail",
    "wagtail.wagtailcore": "wagtail",
    ...reexported(MODELS, "pages sites i18n"),
  },
  functions: {
    "wagtail.images.get_image_model": swappable("WAGTAILIMAGES_IMAGE_MODEL", "wagtail.images.models.Image"),
    "wagtail.documents.get_document_model": swappable(
      "WAGTAILDOCS_DOCUMENT_MODEL",
      "wagtail.documents.models.Document",
    ),
  },
  classes: {
    [`${MODELS}.Page`]: modelWith(PAGE_MANAGER, {
      extends: ["treebeard.mp_tree.MP_Node"],
      methods: { __init__: looksUp(loadContentType, "id", "pk", "content_type", "content_type_id") },
    }),
    ...each(
      "images.models.AbstractImage images.models.Image documents.models.AbstractDocument documents.models.Document",
      { extends: [MODEL], methods: { __init__: JOINS_ROOT_COLLECTION } },
      "wagtail",
    ),
    ...each(
      "BasePageManager PageManager",
      {
        extends: [MANAGER],
        properties: { _queryset_class: { run: () => external(PAGE_QUERYSET) } },
      },
      MODELS,
    ),
    [PAGE_QUERYSET]: {
      extends: [QUERYSET],
      methods: {
        ...each(
          `live not_live in_menu not_in_menu page not_page specific defer_streamfields in_site translation_of
           not_translation_of descendant_of not_descendant_of child_of not_child_of ancestor_of not_ancestor_of parent_of
           not_parent_of sibling_of not_sibling_of`,
          NARROWS,
        ),
        ...each("public not_public private", { ...QUERY, ...NARROWS }),
        ...each("type not_type exact_type not_exact_type", {
          run: (call: Call) => (loadContentType(call.machine), callMethod(call.machine, call.first, "all")),
        }),
        ...each("first_common_ancestor unpublish", { consumes: [[0]] }),
      },
    },
    [`${MODELS}.Site`]: {
      extends: [MODEL],
      methods: {
        get_site_root_paths: { ...QUERY, binding: "static" },
        find_for_request: {
          binding: "static",
          run(call) {
            const request = argument(call, 0, "request") ?? UNKNOWN;
            // It keeps the answer on the request, where tests put one too.
            const isKnown = request.kind === "instance";
            if (isNone(request) || call.machine.ownAttribute(request, "_wagtail_site")) return;
            call.machine.when(isKnown || undefined, () => {
              call.machine.useDatabase("query", DJANGO);
            });
          },
        },
      },
    },
    [`${MODELS}.Locale`]: { extends: [MODEL], methods: each("get_default get_active", GIVES_ROW) },
    [`${MODELS}.Collection`]: { extends: ["treebeard.mp_tree.MP_Node"] },
    ...each("BaseSiteSetting BaseSetting", { extends: [MODEL], methods: { for_site: GIVES_ROW } }, SETTINGS),
    [`${SETTINGS}.BaseGenericSetting`]: { extends: [MODEL], methods: { load: GIVES_ROW } },
  },
};
