/** django-taggit, whose field is a manager of a row's tags, or on the model of all its rows' tags. */
import { each, QUERY, type Library } from "../../model/library.js";
import { fieldOf, type Call } from "../../model/machine.js";
import { external, isNone, UNKNOWN, type Value } from "../../model/values.js";
import { DJANGO, RELATED_MANAGER } from "./django/names.js";
import { newManager, newValues } from "./django/querysets.js";

const TAGS = "taggit.managers._TaggableManager";
const TAG = external("taggit.models.Tag");

function tagsOf({ machine, positional: [, row] }: Call): Value {
  if (isNone(fieldOf(machine, row, "pk"))) machine.raise();
  return fieldOf(machine, row, "_prefetched_objects_cache") ? UNKNOWN : newManager(machine, TAG, TAGS);
}

export const djangoTaggit: Library = {
  name: DJANGO,
  classes: {
    "taggit.managers.TaggableManager": { methods: { __init__: {}, __get__: { run: tagsOf } } },
    [TAGS]: {
      extends: [RELATED_MANAGER],
      methods: {
        ...each("add similar_objects", QUERY),
        ...each("names slugs most_common", { run: ({ machine }: Call) => newValues(machine) }),
      },
    },
  },
};
