import { each, HARMLESS, keeps, QUERY, type Behaviour, type ClassModel } from "../../../model/library.js";
import { argument, attributeAt, callMethod, fieldOf, isA, setField, type Call } from "../../../model/machine.js";
import { external, functionBehind, isNone, TRUE, UNKNOWN, type Value } from "../../../model/values.js";
import { DJANGO } from "./names.js";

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
  if (functionBehind(clean) && fieldOf(call.machine, call.first, "is_bound"))
    callMethod(call.machine, call.first, "clean");
  call.machine.unknownCall(call);
}

function initialiseForm(call: Call): void {
  const data = argument(call, 1, "data");
  if (data?.kind === "collection") setField(call.machine, call.first, "is_bound", TRUE);
}

/** A model form that is given no row builds one, which calls the model's defaults. */
function initialiseModelForm(call: Call): void {
  const { machine, first: form } = call;
  initialiseForm(call);
  const given = argument(call, 9, "instance");
  if (given ? !isNone(given) : call.open) return;
  const model = attributeAt(machine, form, "Meta", "model");
  if (model.kind === "class") machine.call(model);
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
  },
  [`${FORMS}.ModelForm`]: {
    extends: [`${FORMS}.Form`],
    methods: { __init__: { run: initialiseModelForm }, save: { run: saveForm }, save_m2m: QUERY },
  },
};
