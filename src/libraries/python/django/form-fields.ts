/** The fields and widgets of forms, and the fields that a model form takes from its model. */
import { itemsOf, listOf } from "../../../model/collections.js";
import { each, keeps, type Behaviour, type ClassModel } from "../../../model/library.js";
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
  external,
  fromTruth,
  functionBehind,
  isNone,
  negated,
  NONE,
  UNKNOWN,
  type Value,
} from "../../../model/values.js";
import { relatedModel } from "./apps.js";
import { flagOf, includesField, isRelation, keepOptions, kindOf, metaOption, optionOf } from "./fields.js";
import { FORMS, MANAGER, MANY_TO_MANY, QUERYSET } from "./names.js";
import { declaredFields, hasOnlyPlainFields, inputFor, overrides } from "./validation/input.js";
import { modelFields } from "./validation/rows.js";

const FORM_FIELD = `${FORMS}.Field`;
/** A property of a library's form: the names of the fields that it declares. */
export const LIBRARY_FIELDS = "%fields";
const CHOICE_ITERATOR = `${FORMS}.ModelChoiceIterator`;

/** Choices are listed at once, unless they are a callable or Django's own lazy iterator. From 5.0 their groups are too. */
export function listChoices(machine: Machine, choices: Value | undefined): void {
  if (!choices || isA(machine, choices, CHOICE_ITERATOR)) return;
  const { items } = machine.iterate(choices);
  const [major = Infinity] = machine.environment.versionOf("django") ?? [];
  if (major < 5) return;
  const mapping = machine.contentsOf(choices);
  for (const group of mapping?.keys ? mapping.items : items.flatMap((pair) => itemsOf(machine, pair)[1] ?? [])) {
    if (functionBehind(group)) machine.iterate(machine.call(group));
    else if (group.kind === "deferred" || isA(machine, group, QUERYSET)) machine.iterate(group);
  }
}

function listsChoices(position: number): Behaviour {
  return {
    run(call) {
      keepOptions(call);
      // A subclass may have a lazy setter of its own.
      if (!overrides(call.machine, call.first, "choices"))
        listChoices(call.machine, argument(call, position, "choices"));
    },
  };
}

const LAZY_CHOICES: Behaviour = {
  run({ machine, first: field }) {
    const iterator = machine.attribute(field, "iterator");
    return machine.call(iterator.kind === "class" ? iterator : external(CHOICE_ITERATOR), { positional: [field] });
  },
};

/** Setting the queryset reads `choices` for the widget, which a subclass may have made eager. */
function initialiseModelChoiceField(call: Call): void {
  const { machine, first: field } = call;
  const queryset = argument(call, 1, "queryset") ?? UNKNOWN;
  keepOptions(call);
  setField(machine, field, "queryset", queryset);
  if (!isNone(queryset)) machine.attribute(field, "choices");
}

function querysetOf({ machine, first: iterator }: Call): Value {
  const rows = fieldOf(machine, fieldOf(machine, iterator, "field"), "queryset") ?? UNKNOWN;
  return isA(machine, rows, MANAGER) ? callMethod(machine, rows, "all") : rows;
}

function formFieldFor(machine: Machine, form: Value, model: Value, name: string, field: Value): Value {
  const entry = (option: string) => {
    const table = metaOption(machine, form, option);
    return table && inputFor(machine, table, name);
  };
  const options: Record<string, Value> = { "%required": fromTruth(negated(flagOf(machine, field, "blank"))) };
  const widget = entry("widgets");
  if (widget) options["%widget"] = widget;
  if (entry("field_classes") || field.kind !== "instance" || field.type.kind !== "external") return UNKNOWN;
  if (isRelation(machine, field)) {
    const type = isA(machine, field, MANY_TO_MANY) ? "ModelMultipleChoiceField" : "ModelChoiceField";
    const rows = attributeAt(machine, relatedModel(machine, field, model), "_default_manager");
    return machine.newInstance(external(`${FORMS}.${type}`), {
      ...options,
      queryset: callMethod(machine, rows, "all"),
    });
  }
  const kind = kindOf(field);
  if (kind === undefined || kind === "Boolean") return UNKNOWN;
  for (const option of ["max_length", "choices"]) {
    const value = optionOf(machine, field, option);
    if (value) options[`%${option}`] = value;
  }
  if (flagOf(machine, field, "null") !== false) options["%empty_value"] = NONE;
  const type = kind.replace(/^Text$/, "Char").replace(/^\w+Integer$/, "Integer");
  return machine.newInstance(external(`${FORMS}.${type}Field`), options);
}

/** Undefined if it is not known which fields the form has. */
export function formFields(machine: Machine, form: Value): Map<string, Value> | undefined {
  if (machine.hasUnknownAncestor(form) || metaOption(machine, form, "formfield_callback")) return undefined;
  const declared = declaredFields(machine, form, FORM_FIELD);
  for (const name of itemsOf(machine, machine.attribute(form, LIBRARY_FIELDS)))
    if (name.kind === "constant" && !declared.has(String(name.value))) declared.set(String(name.value), UNKNOWN);
  if (!isA(machine, form, `${FORMS}.ModelForm`)) return declared;
  const model = attributeAt(machine, form, "Meta", "model");
  const listed = metaOption(machine, form, "fields");
  const fields = new Map<string, Value>();
  // What a model inherits from a library is not known.
  for (const name of itemsOf(machine, listed)) if (name.kind === "constant") fields.set(String(name.value), UNKNOWN);
  if (fields.size === 0 && !hasOnlyPlainFields(machine, model)) return undefined;
  for (const [name, field] of modelFields(machine, model)) {
    const isEditable = !kindOf(field)?.endsWith("Auto") && flagOf(machine, field, "editable", true);
    const isTaken = allHold([includesField(machine, form, name), isEditable]);
    if (isTaken === undefined) return undefined;
    if (isTaken) fields.set(name, formFieldFor(machine, form, model, name, field));
    else fields.delete(name);
  }
  return new Map([...fields, ...declared]);
}

/** A widget that was chosen may be one that lists no options, as a hidden input or a search box does. */
export function renderField(machine: Machine, field: Value): void {
  const widget =
    optionOf(machine, field, "widget") ?? (field.kind === "instance" && field.type.kind === "class" && UNKNOWN);
  const isSelect =
    !widget ||
    (isA(machine, widget, `${FORMS}.ChoiceWidget`) && !isOwnClass(widget) && !fieldOf(machine, widget, "choices"));
  if (isSelect && isA(machine, field, `${FORMS}.ModelChoiceField`))
    machine.iterate(machine.attribute(field, "choices"));
}

function isOwnClass(value: Value): boolean {
  return (value.kind === "instance" ? value.type : value).kind === "class";
}

export function recogniseFormField(name: string): ClassModel | undefined {
  return /^django\.forms\.(?!Bound)[A-Z]\w*Field$/.test(name) ? { extends: [FORM_FIELD] } : undefined;
}

export const formFieldClasses: Record<string, ClassModel> = {
  [FORM_FIELD]: {
    hasUnseenState: true,
    methods: { __init__: { run: keepOptions } },
    properties: {
      // Code may add to them.
      validators: {
        run({ machine, first: field }) {
          const validators = optionOf(machine, field, "validators") ?? listOf(machine, []);
          if (field.kind === "instance") setField(machine, field, "validators", validators);
          return validators;
        },
      },
    },
  },
  [`${FORMS}.ChoiceField`]: {
    extends: [FORM_FIELD],
    methods: { __init__: listsChoices(1) },
    assigned(machine, _field, name, value) {
      if (name === "choices") listChoices(machine, value);
    },
  },
  ...each(
    "TypedChoiceField MultipleChoiceField TypedMultipleChoiceField",
    { extends: [`${FORMS}.ChoiceField`] },
    FORMS,
  ),
  [`${FORMS}.ChoiceWidget`]: { methods: { __init__: listsChoices(2) } },
  ...each("Select SelectMultiple RadioSelect CheckboxSelectMultiple", { extends: [`${FORMS}.ChoiceWidget`] }, FORMS),
  [`${FORMS}.ModelChoiceField`]: {
    extends: [FORM_FIELD],
    methods: { __init__: { run: initialiseModelChoiceField }, _get_choices: LAZY_CHOICES },
    properties: {
      choices: LAZY_CHOICES,
      // Code may give it other choices.
      widget: {
        run({ machine, first: field }) {
          if (field.kind !== "instance" || field.type.kind !== "external" || optionOf(machine, field, "widget"))
            return UNKNOWN;
          const widget = machine.newInstance(external(`${FORMS}.Select`));
          setField(machine, field, "widget", widget);
          return widget;
        },
      },
    },
  },
  [`${FORMS}.ModelMultipleChoiceField`]: { extends: [`${FORMS}.ModelChoiceField`] },
  [CHOICE_ITERATOR]: {
    methods: {
      __init__: keeps("field"),
      ...each("__iter__ __len__", { run: (call: Call) => void call.machine.iterate(querysetOf(call)) }),
    },
    properties: { queryset: { run: querysetOf } },
  },
};
