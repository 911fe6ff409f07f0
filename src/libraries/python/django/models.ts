import { isEmpty } from "../../../model/collections.js";
import { each, HARMLESS, type Behaviour, type ClassModel } from "../../../model/library.js";
import {
  argument,
  attributeAt,
  fieldOf,
  isA,
  setField,
  setFields,
  type Call,
  type Machine,
} from "../../../model/machine.js";
import {
  constant,
  external,
  functionBehind,
  isNone,
  isType,
  negated,
  NONE,
  stringOf,
  TRUE,
  UNKNOWN,
  type ClassValue,
  type Value,
} from "../../../model/values.js";
import { native } from "../../../model/wrappers.js";
import { relatedModel } from "./apps.js";
import { awaitableForms } from "./awaitables.js";
import { keepOptions, optionOf } from "./fields.js";
import { listChoices } from "./form-fields.js";
import { DJANGO, FIELD, FOREIGN_KEY, MANAGER, MANY_TO_MANY, MODEL, MODELS, RELATED_MANAGER } from "./names.js";
import { optionsOfModel, RELATION_PROPERTIES } from "./options.js";
import { MANY_RELATED_MANAGER, newManager, newRow, PREFETCHED } from "./querysets.js";
import { reverseRelation } from "./relations.js";
import { send } from "./routing.js";
import { BUILT, cachedRow, CACHES_ROW, MODEL_STATE, prefetchedRows, stateOf } from "./row-caches.js";
import { ROW_VALIDATION } from "./validation/rows.js";

const MANAGER_NAMES = new Set(["objects", "_default_manager", "_base_manager"]);

function membersOf(machine: Machine, model: Value, className: string): [string, Value][] {
  const members = machine
    .ancestorsOf(model)
    .flatMap((ancestor) => (ancestor.kind === "class" ? [...ancestor.slots.values] : []));
  return members.filter(([, member]) => member.kind === "instance" && isA(machine, member, className));
}

function defaultValue(machine: Machine, given: Value): Value {
  if (functionBehind(given)) return machine.call(given);
  return given.kind === "constant" ? given : UNKNOWN;
}

function initialiseRow({ machine, first: row, positional, keywords, open }: Call): void {
  for (const [name, value] of keywords ?? []) machine.setAttribute(row, name, value);
  if (open === true || positional.length > 1) return;
  const fields = membersOf(machine, row, FIELD);
  for (const [name, field] of fields) {
    const fallback =
      keywords?.has(name) || keywords?.has(`${name}_id`) ? undefined : fieldOf(machine, field, "default");
    if (fallback) setField(machine, row, name, defaultValue(machine, fallback));
  }
  const hasOwnKey =
    fields.some(([, field]) => fieldOf(machine, field, "primary_key")) || machine.hasUnknownAncestor(row);
  const key = keywords?.get("pk") ?? keywords?.get("id") ?? (hasOwnKey ? UNKNOWN : NONE);
  for (const name of hasOwnKey ? ["pk"] : ["pk", "id"]) setField(machine, row, name, key);
  setField(machine, row, BUILT, TRUE);
}

/** Django refuses to follow a relation from a row that has no key yet. */
function relatedManager(machine: Machine, row: Value, accessor: string, model: Value, type: string): Value {
  if (isNone(fieldOf(machine, row, "pk"))) machine.raise();
  const prefetched = prefetchedRows(machine, row, accessor);
  if (prefetched?.kind === "unknown") return UNKNOWN;
  const own = machine.attribute(model, "_default_manager");
  const querysetClass = machine.attribute(own, "_queryset_class");
  const manager = newManager(machine, model, type);
  if (isType(querysetClass)) setField(machine, manager, "_queryset_class", querysetClass);
  if (prefetched) setField(machine, manager, PREFETCHED, prefetched);
  return manager;
}

/** With no alias, a row goes to the database that it or its relations came from, which is not known. */
function sendUnless(call: Call, position: number | undefined, isNeedless: boolean | undefined): void {
  const chosen = argument(call, position, "using");
  call.machine.when(negated(isNeedless), () => {
    send(call.machine, { chosen: isNone(chosen) ? undefined : chosen });
  });
}

function saveRow(call: Call): void {
  const { machine, first: row } = call;
  sendUnless(call, undefined, isEmpty(machine, argument(call, undefined, "update_fields")));
  for (const name of ["pk", "id"]) setField(machine, row, name, UNKNOWN);
  setField(machine, stateOf(machine, row), "adding", UNKNOWN);
}

/** A model's manager when none is declared. It is kept, so that a patch on it lasts. */
export function implicitManager(machine: Machine, model: Value, name: string, type = MANAGER): Value | undefined {
  if (!MANAGER_NAMES.has(name) || model.kind === "instance") return undefined;
  const declared = name === "_default_manager" ? membersOf(machine, model, MANAGER)[0]?.[0] : undefined;
  if (name !== "objects") return machine.attribute(model, declared ?? "objects");
  const manager = newManager(machine, model, type);
  machine.setAttribute(model, name, manager);
  return manager;
}

/** `get_next_by_date()` and its like. */
function findsNeighbour(row: Value): Value {
  return native("get_next_by", ({ machine }) => {
    if (isNone(fieldOf(machine, row, "pk"))) machine.raise();
    machine.useDatabase("query", DJANGO);
    return newRow(machine, row.kind === "instance" ? row.type : undefined);
  });
}

const model: ClassModel = {
  methods: {
    __init__: { run: initialiseRow },
    ...each("clean __str__", HARMLESS),
    ...each("save save_base", { run: saveRow }),
    refresh_from_db: {
      run(call) {
        sendUnless(call, 1, isEmpty(call.machine, argument(call, 2, "fields")));
      },
    },
    delete: {
      run(call) {
        if (isNone(fieldOf(call.machine, call.first, "pk"))) call.machine.raise();
        sendUnless(call, 1, false);
      },
    },
    ...ROW_VALIDATION,
    ...awaitableForms(["save", "delete", "refresh_from_db"]),
  },
  properties: { _meta: { run: optionsOfModel }, _state: { run: ({ machine, first }) => stateOf(machine, first) } },
  missing(machine, receiver, name) {
    if (receiver.kind !== "instance") return implicitManager(machine, receiver, name);
    if (/^get_(next|previous)_by_/.test(name)) return findsNeighbour(receiver);
    const relation = name.startsWith("_") ? undefined : reverseRelation(machine, receiver, name);
    if (!relation) return undefined;
    const source = relation.source.resolve();
    if (relation.kind === "OneToOneField") return cachedRow(machine, receiver, name) ?? newRow(machine, source);
    const type = relation.kind === "ManyToManyField" ? MANY_RELATED_MANAGER : RELATED_MANAGER;
    return relatedManager(machine, receiver, name, source, type);
  },
};

function initialiseField(call: Call): void {
  const { machine, first: field, keywords } = call;
  for (const name of ["default", "primary_key"]) setField(machine, field, name, keywords?.get(name));
  setField(machine, field, "to", argument(call, 1, "to"));
  keepOptions(call);
  const choices = keywords?.get("choices");
  // Before 5.0 a model field kept a queryset as it was, and listed only iterators.
  const [major = Infinity] = machine.environment.versionOf("django") ?? [];
  if (choices && (major >= 5 || choices.kind === "deferred")) listChoices(machine, choices);
}

function readsField(read: (machine: Machine, field: Value, row: Value) => Value): Behaviour {
  return {
    run: ({ machine, first: field, positional: [, row] }) =>
      row && !isNone(row)
        ? read(machine, field, row)
        : machine.newInstance(external(`${MODELS}.Descriptor`), { field }),
  };
}

function nameOfField(machine: Machine, field: Value): string {
  return stringOf(fieldOf(machine, field, "name")) ?? "";
}

function followForeignKey(machine: Machine, field: Value, row: Value): Value {
  const cached = cachedRow(machine, row, nameOfField(machine, field));
  if (cached) return cached;
  if (fieldOf(machine, row, BUILT)) {
    const key = fieldOf(machine, row, `${nameOfField(machine, field)}_id`);
    if (key?.kind !== "constant" || isNone(key)) return UNKNOWN;
    machine.useDatabase("query", DJANGO);
  }
  return newRow(machine, relatedModel(machine, field, row));
}

const LISTS_RELATED_ROWS: Behaviour = {
  run({ machine, first: field }) {
    if (!optionOf(machine, field, "choices")) machine.useDatabase("query", DJANGO);
  },
};

export const modelClasses: Record<string, ClassModel> = {
  [MODEL]: model,
  [MODEL_STATE]: {},
  [`${MODELS}.Descriptor`]: {
    properties: { rel: { run: ({ machine, first }) => attributeAt(machine, first, "field", "remote_field") } },
  },
  [FIELD]: { methods: { __init__: { run: initialiseField }, __get__: HARMLESS } },
  [FOREIGN_KEY]: {
    extends: [FIELD],
    methods: { __get__: readsField(followForeignKey), set_cached_value: CACHES_ROW, get_choices: LISTS_RELATED_ROWS },
    properties: RELATION_PROPERTIES,
  },
  [`${MODELS}.OneToOneField`]: { extends: [FOREIGN_KEY] },
  [MANY_TO_MANY]: {
    extends: [FIELD],
    properties: RELATION_PROPERTIES,
    methods: {
      get_choices: LISTS_RELATED_ROWS,
      __get__: readsField((machine, field, row) =>
        relatedManager(
          machine,
          row,
          nameOfField(machine, field),
          relatedModel(machine, field, row),
          MANY_RELATED_MANAGER,
        ),
      ),
    },
  },
};

/** What Django's metaclass does, and what a class's own body shows about a base that we cannot see. */
export function onClassDefined(machine: Machine, type: ClassValue): void {
  const own = [...type.slots.values];
  const fields = own.filter(([, member]) => member.kind === "instance" && isA(machine, member, FIELD));
  if (machine.hasUnknownAncestor(type)) {
    const extendsManager = type.bases.some((base) => base.kind === "external" && base.name.endsWith("Manager"));
    if (fields.length > 0 && !isA(machine, type, MODEL)) type.mro.push(external(MODEL));
    else if (extendsManager && type.slots.values.has("get_queryset") && !isA(machine, type, MANAGER))
      type.mro.push(external(MANAGER));
  }
  if (!isA(machine, type, MODEL)) return;
  for (const [name, field] of fields) setFields(machine, field, { name: constant(name), "%model": type });
  // Whatever library made it, a model's `objects` is a manager.
  const objects = fieldOf(machine, type, "objects");
  if (
    objects &&
    (objects.kind === "unknown" ||
      (objects.kind === "instance" && objects.type.kind === "external" && machine.hasUnknownAncestor(objects)))
  ) {
    setField(machine, type, "objects", newManager(machine, type));
  }
}
