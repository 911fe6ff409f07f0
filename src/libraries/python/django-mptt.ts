/** django-mptt. What a node's place in its tree decides, such as whether `get_children` queries, is left unknown. */
import { each, QUERY, type Behaviour, type Library } from "../../model/library.js";
import { argument, callMethod, type Call } from "../../model/machine.js";
import { external, UNKNOWN } from "../../model/values.js";
import { modelWith } from "./django/contrib.js";
import { DJANGO, MANAGER, QUERYSET } from "./django/names.js";

const TREE_MANAGER = "mptt.managers.TreeManager";
const TREE_QUERYSET = "mptt.querysets.TreeQuerySet";

/** It reads the nodes at once, to build a filter from their places. */
function relativesOf(position: number): Behaviour {
  return {
    run(call) {
      const nodes = callMethod(call.machine, argument(call, position, "queryset") ?? UNKNOWN, "all");
      call.machine.iterate(nodes);
      return nodes;
    },
  };
}

export const djangoMptt: Library = {
  name: DJANGO,
  functions: each("mptt.utils.get_cached_trees mptt.templatetags.mptt_tags.cache_tree_children", {
    consumes: [[0, "queryset"]],
  }),
  classes: {
    "mptt.models.MPTTModel": modelWith(TREE_MANAGER, { methods: { move_to: QUERY } }),
    [TREE_MANAGER]: {
      extends: [MANAGER],
      methods: {
        ...each("rebuild partial_rebuild move_node", QUERY),
        root_node: { run: ({ machine, first }) => callMethod(machine, first, "get") },
        root_nodes: { run: ({ machine, first }) => callMethod(machine, first, "filter") },
        ...each("get_queryset_descendants get_queryset_ancestors", relativesOf(1)),
        add_related_count: { run: (call: Call) => argument(call, 1, "queryset") },
      },
      properties: { _queryset_class: { run: () => external(TREE_QUERYSET) } },
    },
    [TREE_QUERYSET]: {
      extends: [QUERYSET],
      methods: { ...each("get_descendants get_ancestors", relativesOf(0)), get_cached_trees: { consumes: [[0]] } },
    },
  },
};
