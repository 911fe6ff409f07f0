/** Helpers that evaluate a queryset for their caller: the shortcuts and the paginators. */
import { each, keeps, type Behaviour, type Behaviours, type ClassModel } from "../../../model/library.js";
import { callMethod, dropArguments, fieldOf, isA, type Call } from "../../../model/machine.js";
import { UNKNOWN, type Value } from "../../../model/values.js";
import { lazily, whenAwaited } from "../../../model/wrappers.js";
import { awaitableFunctions } from "./awaitables.js";
import { QUERYSET } from "./names.js";

/** The shortcuts take a model, a manager or a queryset. */
function callOnRows(call: Call, method: string): Value {
  const { machine, first } = call;
  const source = first.kind === "instance" ? first : machine.attribute(first, "_default_manager");
  return machine.call(machine.attribute(callMethod(machine, source, "all"), method), dropArguments(call));
}

function countRows({ machine, first: paginator }: Call): Value {
  const rows = fieldOf(machine, paginator, "object_list") ?? UNKNOWN;
  if (isA(machine, rows, QUERYSET) && !fieldOf(machine, paginator, "count")) callMethod(machine, rows, "count");
  return UNKNOWN;
}

const COUNTS_ROWS: Behaviour = { run: countRows };

export const shortcutFunctions: Behaviours = awaitableFunctions("django.shortcuts", {
  get_object_or_404: { run: (call) => callOnRows(call, "get") },
  get_list_or_404: { run: (call) => void call.machine.iterate(callOnRows(call, "filter")) },
});

export const paginatorClasses: Record<string, ClassModel> = {
  "django.core.paginator.Paginator": {
    methods: {
      __init__: keeps("object_list"),
      ...each("page get_page validate_number __len__ __iter__", COUNTS_ROWS),
      get_elided_page_range: { run: (call) => lazily((machine) => machine.iterate(countRows({ ...call, machine }))) },
    },
    properties: each("count num_pages page_range", COUNTS_ROWS),
  },
  "django.core.paginator.AsyncPaginator": {
    methods: {
      __init__: keeps("object_list"),
      ...each("acount anum_pages apage_range apage aget_page avalidate_number", {
        run: (call: Call) => whenAwaited((machine) => countRows({ ...call, machine })),
      }),
      aget_elided_page_range: { run: (call) => lazily((machine) => machine.iterate(countRows({ ...call, machine }))) },
    },
  },
};
