/** `is_valid()`: a related field fetches its row, and a unique validator looks for another. */
import { dictOf, itemsOf, listOf } from "../../../model/collections.js";
import { each, type ClassModel } from "../../../model/library.js";
import {
  argument,
  attributeAt,
  callMethod,
  fieldOf,
  isA,
  setField,
  type Call,
  type Machine,
} from "../../../model/machine.js";
import {
  allHold,
  anyHolds,
  external,
  FALSE,
  fromTruth,
  isNone,
  negated,
  stringOf,
  TRUE,
  UNKNOWN,
  type Value,
} from "../../../model/values.js";
import { relatedModel } from "../django/apps.js";
import {
  accepts,
  flagOf,
  hasFormat,
  holdsText,
  includesField,
  isBlankValue,
  isRelation,
  keepOptions,
  kindOf,
  lists,
  metaOption,
  optionOf,
} from "../django/fields.js";
import { MANY_TO_MANY } from "../django/names.js";
import {
  declaredFields,
  fetchChosenRow,
  fieldsOf,
  hasOnlyPlainFields,
  hookOf,
  inputFor,
  overrides,
} from "../django/validation/input.js";
import { isUnique, modelFields, uniqueSetsOf } from "../django/validation/rows.js";

export const SERIALIZERS = "rest_framework.serializers";
export const SERIALIZER_FIELD = `${SERIALIZERS}.Field`;
const KEY_FIELD = `${SERIALIZERS}.PrimaryKeyRelatedField`;
const SLUG_FIELD = `${SERIALIZERS}.SlugRelatedField`;
const UNIQUE = "rest_framework.validators.UniqueValidator";
const UNIQUE_TOGETHER = "rest_framework.validators.UniqueTogetherValidator";

function generatedField(machine: Machine, serializer: Value, model: Value, name: string, field: Value): Value {
  const flag = (option: string) => flagOf(machine, field, option);
  const kind = kindOf(field);
  const isReadOnly = anyHolds([
    kind?.endsWith("Auto") ?? false,
    negated(flagOf(machine, field, "editable", true)),
    flag("auto_now"),
    flag("auto_now_add"),
    lists(machine, metaOption(machine, serializer, "read_only_fields"), name),
  ]);
  const isOptional = anyHolds([flag("blank"), flag("null"), fieldOf(machine, field, "default") !== undefined]);
  const options: Record<string, Value> = { read_only: fromTruth(isReadOnly), required: fromTruth(negated(isOptional)) };
  for (const option of ["max_length", "choices"]) {
    const value = optionOf(machine, field, option);
    if (value) options[option] = value;
  }
  const rows = machine.attribute(model, "_default_manager");
  const unique = isUnique(machine, field) ? [machine.newInstance(external(UNIQUE), { queryset: rows })] : [];
  options.validators = listOf(machine, optionOf(machine, field, "validators") ? [...unique, UNKNOWN] : unique);
  let type = `${SERIALIZERS}.${kind?.replace(/^Text$/, "Char") ?? ""}Field`;
  if (isRelation(machine, field)) {
    const isNested = metaOption(machine, serializer, "depth") ?? optionOf(machine, field, "through");
    if (isNested || isA(machine, serializer, `${SERIALIZERS}.HyperlinkedModelSerializer`)) return UNKNOWN;
    type = KEY_FIELD;
    options.queryset = attributeAt(machine, relatedModel(machine, field, model), "_default_manager");
    if (isA(machine, field, MANY_TO_MANY)) options.many = TRUE;
  }
  const table = metaOption(machine, serializer, "extra_kwargs");
  const extra = (table && inputFor(machine, table, name)) ?? dictOf(machine);
  const { exact, keys = [], items = [] } = machine.contentsOf(extra) ?? {};
  if (!exact) return UNKNOWN;
  for (const [at, key] of keys.entries()) options[stringOf(key) ?? ""] = items[at] ?? UNKNOWN;
  return machine.newInstance(external(type), options);
}

/** Undefined if it is not known which fields the serializer has. */
export function serializerFields(machine: Machine, serializer: Value): Map<string, Value> | undefined {
  const builds = ["get_fields", "get_field_names", "get_extra_kwargs", "build_field", "build_standard_field"];
  const isCustom = overrides(machine, serializer, ...builds, "build_relational_field", "serializer_related_field");
  if (isCustom || machine.hasUnknownAncestor(serializer)) return undefined;
  const declared = declaredFields(machine, serializer, SERIALIZER_FIELD, `${SERIALIZERS}.Serializer`);
  if (!isA(machine, serializer, `${SERIALIZERS}.ModelSerializer`)) return declared;
  const model = attributeAt(machine, serializer, "Meta", "model");
  const listed = itemsOf(machine, metaOption(machine, serializer, "fields")).flatMap((name) => stringOf(name) ?? []);
  if (listed.length === 0 && !hasOnlyPlainFields(machine, model)) return undefined;
  const columns = modelFields(machine, model);
  const fields = new Map<string, Value>();
  for (const name of new Set([...listed, ...declared.keys(), ...columns.keys()])) {
    const isTaken = includesField(machine, serializer, name);
    if (isTaken === undefined) return undefined;
    const column = columns.get(name);
    const make = () => (column ? generatedField(machine, serializer, model, name, column) : UNKNOWN);
    if (isTaken) fields.set(name, declared.get(name) ?? make());
  }
  return fields;
}

function searchRows(machine: Machine, validator: Value): void {
  callMethod(machine, callMethod(machine, fieldOf(machine, validator, "queryset") ?? UNKNOWN, "all"), "exists");
}

/** Whether the field accepts its input, which is not blank. */
function validateField(machine: Machine, name: string, field: Value, input: Value): boolean | undefined {
  if (overrides(machine, field, "to_internal_value", "run_validation", "get_queryset", "get_value")) return undefined;
  if (isA(machine, field, KEY_FIELD) || isA(machine, field, SLUG_FIELD)) {
    const chosen = flagOf(machine, field, "many") ? itemsOf(machine, input)[0] : input;
    const rows = fieldOf(machine, field, "queryset") ?? UNKNOWN;
    if (chosen) {
      machine.attempt("followed", () => {
        fetchChosenRow(
          machine,
          rows,
          chosen,
          isA(machine, field, SLUG_FIELD) ? (optionOf(machine, field, "slug_field") ?? UNKNOWN) : undefined,
        );
      });
    }
    return undefined;
  }
  // Every validator runs once the input has been converted, whatever the others say.
  const isConverted = holdsText(field) ? !!stringOf(input)?.trim() || undefined : hasFormat(field, input);
  const validators = itemsOf(machine, optionOf(machine, field, "validators"));
  const isChosen = optionOf(machine, field, "choices") ? undefined : true;
  for (const validator of validators.filter((it) => isA(machine, it, UNIQUE))) {
    // A value that the column cannot hold is turned down before the query.
    const column = modelFields(machine, attributeAt(machine, validator, "queryset", "model")).get(name);
    const fits = !column || holdsText(column) || hasFormat(column, input);
    machine.when(allHold([isConverted, isChosen, fits]), () => {
      searchRows(machine, validator);
    });
  }
  return accepts(machine, field, input);
}

/** For a new row, a set of fields is looked up if all of them have values. */
function validateTogether(machine: Machine, serializer: Value, values: ReadonlyMap<string, Value>): void {
  if (!isNone(machine.attribute(serializer, "instance"))) return;
  if (overrides(machine, serializer, "validators", "get_validators", "get_unique_together_validators")) return;
  const areGiven = (names: readonly Value[]) => names.length > 0 && names.every((it) => values.has(stringOf(it) ?? ""));
  const stated = metaOption(machine, serializer, "validators");
  for (const validator of itemsOf(machine, stated)) {
    if (isA(machine, validator, UNIQUE_TOGETHER) && areGiven(itemsOf(machine, fieldOf(machine, validator, "fields"))))
      searchRows(machine, validator);
  }
  if (stated || !isA(machine, serializer, `${SERIALIZERS}.ModelSerializer`)) return;
  const model = attributeAt(machine, serializer, "Meta", "model");
  if (uniqueSetsOf(machine, model).some(areGiven))
    callMethod(machine, machine.attribute(model, "_default_manager"), "exists");
}

export function validateSerializer(call: Call): Value {
  const { machine, first: serializer } = call;
  const data = fieldOf(machine, serializer, "initial_data") ?? UNKNOWN;
  const isPlain = !overrides(machine, serializer, "to_internal_value", "run_validation", "_writable_fields");
  const isSingle = flagOf(machine, serializer, "many") === false && machine.contentsOf(data)?.keys;
  const fields = isPlain && isSingle ? fieldsOf(machine, serializer) : undefined;
  const isPartial = machine.truth(fieldOf(machine, serializer, "partial") ?? FALSE);
  const values = new Map<string, Value>();
  const verdicts = [...(fields ?? [])].map(([name, field]): boolean | undefined => {
    const isReadOnly = field.kind === "instance" ? flagOf(machine, field, "read_only") : undefined;
    if (isReadOnly !== false) return isReadOnly;
    const input = inputFor(machine, data, name);
    if (!input) return anyHolds([isPartial, negated(flagOf(machine, field, "required", true)), undefined]);
    if (isBlankValue(input)) return undefined;
    const isAccepted = validateField(machine, name, field, input);
    const hook = hookOf(machine, serializer, `validate_${name}`);
    let isKept: boolean | undefined = true;
    const value = holdsText(field) && !hook ? input : UNKNOWN;
    values.set(stringOf(optionOf(machine, field, "source")) ?? name, value);
    if (!hook) return isAccepted;
    machine.when(isAccepted, () => {
      isKept = machine.attempt("any", () => machine.call(hook, { positional: [holdsText(field) ? input : UNKNOWN] }));
    });
    return allHold([isAccepted, isKept]);
  });
  machine.when(fields ? allHold(verdicts) : false, () => {
    validateTogether(machine, serializer, values);
    const hook = hookOf(machine, serializer, "validate");
    // A field's default adds to the values.
    if (hook) machine.attempt("any", () => machine.call(hook, { positional: [dictOf(machine, values, false)] }));
  });
  return machine.unknownCall(call);
}

function keepsQueryset(call: Call): void {
  keepOptions(call);
  setField(call.machine, call.first, "queryset", argument(call, undefined, "queryset"));
}

export function recogniseSerializerField(name: string): ClassModel | undefined {
  if (!/^rest_framework\.serializers\.[A-Z]\w*Field$/.test(name)) return undefined;
  const isReadOnly = /\.(SerializerMethod|ReadOnly|StringRelated|HyperlinkedIdentity)Field$/.test(name);
  const initialise = (call: Call) => {
    keepOptions(call);
    setField(call.machine, call.first, "%read_only", TRUE);
  };
  return { extends: [SERIALIZER_FIELD], methods: isReadOnly ? { __init__: { run: initialise } } : {} };
}

export const validationClasses: Record<string, ClassModel> = {
  [SERIALIZER_FIELD]: { hasUnseenState: true, methods: { __init__: { run: keepOptions } } },
  ...each(`${KEY_FIELD} ${SLUG_FIELD}`, { extends: [SERIALIZER_FIELD], methods: { __init__: { run: keepsQueryset } } }),
  ...each(`${UNIQUE} ${UNIQUE_TOGETHER}`, {
    methods: {
      __init__: {
        run(call: Call) {
          setField(call.machine, call.first, "queryset", argument(call, 1, "queryset"));
          setField(call.machine, call.first, "fields", argument(call, 2, "fields"));
        },
      },
    },
  }),
};
