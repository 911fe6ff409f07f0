/** django-treebeard. What a node's place in its tree decides, such as whether `get_children` queries, is left unknown. */
import { each, QUERY, type Behaviour, type Library } from "../../model/library.js";
import { fieldOf, type Call } from "../../model/machine.js";
import type { Value } from "../../model/values.js";
import { DJANGO, MANAGER, MODEL } from "./django/names.js";
import { newQueryset, newRow } from "./django/querysets.js";

const NODE = "treebeard.models.Node";
const NODE_MANAGER = "treebeard.models.NodeManager";

/** The receiver is a model, one of its rows or its manager. */
function modelOf({ machine, first }: Call): Value {
  return first.kind === "instance" ? (fieldOf(machine, first, "model") ?? first.type) : first;
}

const GIVES_NODE: Behaviour = { ...QUERY, run: (call) => newRow(call.machine, modelOf(call)) };
const GIVES_QUERYSET: Behaviour = { run: (call) => newQueryset(call.machine, modelOf(call)) };
const ROOT_QUERIES = "add_root get_first_root_node get_last_root_node";

export const djangoTreebeard: Library = {
  // Its queries go through Django, whose test cases allow or refuse them.
  name: DJANGO,
  classes: {
    [NODE]: {
      extends: [MODEL],
      methods: {
        ...each(ROOT_QUERIES, { ...GIVES_NODE, binding: "class" }),
        ...each("dump_bulk get_annotated_list", { ...QUERY, binding: "class" }),
        get_root_nodes: { ...GIVES_QUERYSET, binding: "class" },
        ...each("add_child add_sibling", GIVES_NODE),
      },
    },
    [NODE_MANAGER]: {
      extends: [MANAGER],
      methods: { ...each(`${ROOT_QUERIES} add_child add_sibling`, GIVES_NODE), get_root_nodes: GIVES_QUERYSET },
    },
    ...each("mp_tree.MP_Node ns_tree.NS_Node al_tree.AL_Node", { extends: [NODE] }, "treebeard"),
    ...each(
      "mp_tree.MP_NodeManager ns_tree.NS_NodeManager al_tree.AL_NodeManager",
      { extends: [NODE_MANAGER] },
      "treebeard",
    ),
  },
};
