import { dictOf } from "../../../model/collections.js";
import { each, QUERY, type Behaviour, type Behaviours, type ClassModel } from "../../../model/library.js";
import {
  argument,
  argumentOr,
  attributeAt,
  callMethod,
  fieldOf,
  isA,
  newSubclass,
  setField,
  setFields,
  type Call,
  type Machine,
} from "../../../model/machine.js";
import {
  agreed,
  anyHolds,
  external,
  fromTruth,
  isType,
  TRUE,
  isNone,
  NONE,
  optionsOf,
  UNKNOWN,
  type Value,
} from "../../../model/values.js";
import { includesField, membersOfType } from "./fields.js";
import { formFields, renderField } from "./form-fields.js";
import { DJANGO, FORMS, MANY_TO_MANY, MODEL } from "./names.js";
import { addError, checkRow, CHECKS_UNIQUENESS, validateForm } from "./validation/forms.js";
import { fieldsOf, keepFields, overrides } from "./validation/input.js";

const MODEL_FORMSET = `${FORMS}.BaseModelFormSet`;

function saveForm(call: Call): void {
  const commit = argument(call, 1, "commit");
  const commits = commit ? call.machine.truth(commit) : !call.open;
  if (commits) call.machine.useDatabase("query", DJANGO);
  else validateForm(call);
}

/** What a form or a filter set keeps of its input. Any one source of data binds it. */
export function boundState(machine: Machine, sources: Readonly<Record<string, Value>>): Record<string, Value> {
  const isGiven = (option: Value) => (option.kind === "unknown" ? undefined : !isNone(option));
  const isBound = anyHolds(Object.values(sources).map((source) => agreed(optionsOf(source).map(isGiven))));
  const kept = Object.entries(sources).map(([name, value]) => [name, isNone(value) ? dictOf(machine) : value] as const);
  return { ...Object.fromEntries(kept), is_bound: fromTruth(isBound) };
}

function initialiseForm(call: Call): void {
  const { machine, first: form } = call;
  const [data, files] = [argumentOr(call, 1, "data", NONE), argumentOr(call, 2, "files", NONE)];
  const [prefix, initial] = [argumentOr(call, 4, "prefix", NONE), argumentOr(call, 5, "initial", NONE)];
  setFields(machine, form, {
    ...boundState(machine, { data, files }),
    initial: isNone(initial) ? dictOf(machine) : initial,
  });
  setField(machine, form, "empty_permitted", call.keywords?.get("empty_permitted"));
  if (!isNone(prefix)) setField(machine, form, "prefix", prefix);
}

/** The initial values of a saved row include those of its many-to-many fields. */
function readManyToMany(machine: Machine, form: Value, row: Value): void {
  if (!machine.truth(fieldOf(machine, row, "pk") ?? UNKNOWN)) return;
  for (const [name] of membersOfType(machine, row, MANY_TO_MANY))
    if (includesField(machine, form, name)) machine.iterate(callMethod(machine, machine.attribute(row, name), "all"));
}

/** A model form that is given no row builds one, which calls the model's defaults. */
function initialiseModelForm(call: Call): void {
  const { machine, first: form } = call;
  initialiseForm(call);
  const given = argumentOr(call, 9, "instance", NONE);
  if (!isNone(given)) {
    setFields(machine, form, { instance: given, initial: UNKNOWN });
    readManyToMany(machine, form, given);
    return;
  }
  const model = attributeAt(machine, form, "Meta", "model");
  setField(
    machine,
    form,
    "instance",
    model.kind === "class" || isA(machine, model, MODEL) ? machine.call(model) : UNKNOWN,
  );
}

/** A form with a template of its own may show any of its fields. */
function renderForm(call: Call): Value {
  const { machine, first: form } = call;
  const isPlain =
    call.positional.length === 1 && !call.keywords?.size && !overrides(machine, form, "template_name", "render");
  for (const field of (isPlain ? fieldsOf(machine, form)?.values() : undefined) ?? []) renderField(machine, field);
  return validateForm(call);
}

function subclassWith(machine: Machine, base: Value, members: Record<string, Value | undefined>): Value {
  const type = newSubclass(machine, base, "Form");
  for (const [name, member] of Object.entries(members))
    if (member && !isNone(member)) type.slots.values.set(name, member);
  return type;
}

function makeModelForm(call: Call): Value {
  const { machine, keywords } = call;
  const base = argumentOr(call, 1, "form", external(`${FORMS}.ModelForm`));
  if (!isType(base)) return UNKNOWN;
  const inherited = machine.attribute(base, "Meta");
  const Meta = subclassWith(machine, inherited.kind === "class" ? inherited : external("builtins.object"), {
    ...Object.fromEntries(keywords ?? []),
    model: argument(call, 0, "model"),
    fields: argument(call, 2, "fields"),
    exclude: argument(call, 3, "exclude"),
  });
  return subclassWith(machine, base, { Meta });
}

function makeModelFormset(call: Call): Value {
  const base = argumentOr(call, 3, "formset", external(MODEL_FORMSET));
  return isType(base) ? subclassWith(call.machine, base, { model: argument(call, 0, "model") }) : UNKNOWN;
}

/** An unbound formset has a form for each row. */
const COUNTS_FORMS: Behaviour = {
  run({ machine, first: formset }) {
    if (machine.truth(machine.attribute(formset, "is_bound")) === false)
      machine.iterate(callMethod(machine, formset, "get_queryset"));
  },
};

export const formFunctions: Behaviours = {
  [`${FORMS}.modelform_factory`]: { run: makeModelForm },
  [`${FORMS}.modelformset_factory`]: { run: makeModelFormset },
};

export const formClasses: Record<string, ClassModel> = {
  [`${FORMS}.Form`]: {
    methods: {
      __init__: { run: initialiseForm },
      ...each("is_valid full_clean non_field_errors has_error", { run: validateForm }),
      ...each("__str__ render as_p as_table as_ul as_div", { run: renderForm }),
      clean: { run: ({ machine, first }) => fieldOf(machine, first, "cleaned_data") },
      add_error: { run: addError },
    },
    properties: {
      prefix: { run: () => NONE },
      fields: { run: ({ machine, first }) => keepFields(machine, first, formFields(machine, first)) },
      errors: { run: (call) => (call.first.kind === "instance" ? validateForm(call) : UNKNOWN) },
    },
  },
  [`${FORMS}.ModelForm`]: {
    extends: [`${FORMS}.Form`],
    methods: {
      __init__: { run: initialiseModelForm },
      clean: {
        run({ machine, first }) {
          setField(machine, first, CHECKS_UNIQUENESS, TRUE);
          return fieldOf(machine, first, "cleaned_data");
        },
      },
      validate_unique: { run: ({ machine, first }) => checkRow(machine, first, "validate_unique") },
      save: { run: saveForm },
      save_m2m: QUERY,
    },
  },
  [MODEL_FORMSET]: {
    methods: {
      __init__: {
        run(call) {
          const [data, files] = [argumentOr(call, 1, "data", NONE), argumentOr(call, 2, "files", NONE)];
          const queryset = argumentOr(call, 5, "queryset", NONE);
          setFields(call.machine, call.first, { ...boundState(call.machine, { data, files }), queryset });
        },
      },
      get_queryset: {
        run({ machine, first: formset }) {
          const given = machine.attribute(formset, "queryset");
          return callMethod(
            machine,
            isNone(given) ? attributeAt(machine, formset, "model", "_default_manager") : given,
            "all",
          );
        },
      },
      ...each("__iter__ __len__ __getitem__ __str__ total_form_count initial_form_count", COUNTS_FORMS),
      __bool__: { run: () => TRUE },
    },
    properties: each("forms initial_forms extra_forms management_form", COUNTS_FORMS),
  },
};
