import { dictOf } from "../../../model/collections.js";
import { each, HARMLESS, keeps, QUERY, type Behaviour, type ClassModel } from "../../../model/library.js";
import {
  argument,
  argumentOr,
  attributeAt,
  callMethod,
  fieldOf,
  isA,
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
  functionBehind,
  isNone,
  NONE,
  optionsOf,
  UNKNOWN,
  type Value,
} from "../../../model/values.js";
import { DJANGO, MODEL } from "./names.js";

export const FORMS = "django.forms";
const CHOICE_ITERATOR = `${FORMS}.ModelChoiceIterator`;

/** Choices are listed at once, unless they are a callable or Django's own lazy iterator. */
function listsChoices(position: number | undefined): Behaviour {
  return {
    run(call) {
      const choices = argument(call, position, "choices");
      const isLazy = isA(call.machine, choices, CHOICE_ITERATOR);
      if (choices && !isLazy) call.machine.iterate(choices);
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
  setField(machine, field, "queryset", queryset);
  if (!isNone(queryset)) machine.attribute(field, "choices");
}

function querysetOf({ machine, first: iterator }: Call): Value {
  return fieldOf(machine, fieldOf(machine, iterator, "field"), "queryset") ?? UNKNOWN;
}

function saveForm(call: Call): void {
  const commit = argument(call, 1, "commit");
  const commits = commit ? call.machine.truth(commit) : !call.open;
  if (commits) call.machine.useDatabase("query", DJANGO);
  else call.machine.unknownCall(call);
}

/** A field that stops validation is not known, but `clean()` runs whatever the fields say. */
function validate(call: Call): void {
  const clean = call.machine.attribute(call.first, "clean");
  if (functionBehind(clean) && call.machine.truth(call.machine.attribute(call.first, "is_bound")))
    callMethod(call.machine, call.first, "clean");
  call.machine.unknownCall(call);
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
  if (!isNone(prefix)) setField(machine, form, "prefix", prefix);
}

/** A model form that is given no row builds one, which calls the model's defaults. */
function initialiseModelForm(call: Call): void {
  const { machine, first: form } = call;
  initialiseForm(call);
  const given = argumentOr(call, 9, "instance", NONE);
  if (!isNone(given)) {
    setFields(machine, form, { instance: given, initial: UNKNOWN });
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

export const formClasses: Record<string, ClassModel> = {
  [`${FORMS}.ChoiceField`]: { methods: { __init__: listsChoices(1) } },
  ...each(
    "TypedChoiceField MultipleChoiceField TypedMultipleChoiceField",
    { extends: [`${FORMS}.ChoiceField`] },
    FORMS,
  ),
  [`${FORMS}.ChoiceWidget`]: { methods: { __init__: listsChoices(2) } },
  ...each("Select SelectMultiple RadioSelect CheckboxSelectMultiple", { extends: [`${FORMS}.ChoiceWidget`] }, FORMS),
  [`${FORMS}.ModelChoiceField`]: {
    methods: { __init__: { run: initialiseModelChoiceField }, _get_choices: LAZY_CHOICES },
    properties: { choices: LAZY_CHOICES },
  },
  [`${FORMS}.ModelMultipleChoiceField`]: { extends: [`${FORMS}.ModelChoiceField`] },
  [CHOICE_ITERATOR]: {
    methods: {
      __init__: keeps("field"),
      ...each("__iter__ __len__", { run: (call: Call) => void call.machine.iterate(querysetOf(call)) }),
    },
    properties: { queryset: { run: querysetOf } },
  },
  [`${FORMS}.Form`]: {
    methods: {
      __init__: { run: initialiseForm },
      ...each("is_valid full_clean", { run: validate }),
      clean: HARMLESS,
    },
    properties: { prefix: { run: () => NONE } },
  },
  [`${FORMS}.ModelForm`]: {
    extends: [`${FORMS}.Form`],
    methods: { __init__: { run: initialiseModelForm }, save: { run: saveForm }, save_m2m: QUERY },
  },
};
