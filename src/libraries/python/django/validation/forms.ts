/** `is_valid()`: the form's fields, its own methods, and then its model's checks. */
import { changeContents, dictOf, itemsOf, listOf, lookUp, withEntry } from "../../../../model/collections.js";
import { callMethod, fieldOf, isA, setField, type Call, type Machine } from "../../../../model/machine.js";
import {
  allHold,
  ANYTHING,
  constant,
  FALSE,
  functionBehind,
  isNone,
  negated,
  NONE,
  stringOf,
  TRUE,
  UNKNOWN,
  type Value,
} from "../../../../model/values.js";
import { accepts, flagOf, holdsText, includesField, isBlankValue, kindOf, optionOf } from "../fields.js";
import { FORMS, MODEL } from "../names.js";
import { fetchChosenRow, fieldsOf, hookOf, inputFor, overrides } from "./input.js";
import { afterCleaning, asExcludeArgument, modelFields, validatesConstraints } from "./rows.js";

/** Set by `ModelForm.clean()`, so a `clean()` that does not call its base's switches the unique checks off. */
export const CHECKS_UNIQUENESS = "_validate_unique";
/** It runs once, and its own steps may read `errors`. */
const HAS_STARTED = "%isValidated";
const errorField = (name: string): string => `%error ${name}`;

export function addError({ machine, first: form, second: name }: Call): void {
  if (!isNone(name)) setField(machine, form, errorField(stringOf(name) ?? ""), TRUE);
}

function hasNoError(machine: Machine, form: Value, name: string): boolean | undefined {
  const has = (key: string) => machine.truth(fieldOf(machine, form, errorField(key)) ?? FALSE);
  return has("") === false ? negated(has(name)) : undefined;
}

/** Its input may be among the files, or under several names. */
function takesOtherInput(machine: Machine, field: Value): boolean {
  const kind = kindOf(field);
  if (kind === undefined || /^(File|Image|SplitDateTime|MultiValue)$/.test(kind)) return true;
  return !holdsText(field) && !kind.endsWith("Choice") && optionOf(machine, field, "widget") !== undefined;
}

/** Whether the field accepts its input. */
function cleanField(machine: Machine, field: Value, input: Value): boolean | undefined {
  if (field.kind !== "instance" || flagOf(machine, field, "disabled") !== false) return undefined;
  if (overrides(machine, field, "clean", "to_python", "validate", "_check_values")) return undefined;
  if (isBlankValue(input) || machine.contentsOf(input)?.items.length === 0)
    return takesOtherInput(machine, field) ? undefined : negated(flagOf(machine, field, "required", true));
  if (!isA(machine, field, `${FORMS}.ModelChoiceField`)) return accepts(machine, field, input);
  const isMany = isA(machine, field, `${FORMS}.ModelMultipleChoiceField`);
  const chosen = isMany ? (itemsOf(machine, input)[0] ?? UNKNOWN) : input;
  machine.attempt("followed", () => {
    fetchChosenRow(
      machine,
      fieldOf(machine, field, "queryset") ?? UNKNOWN,
      chosen,
      optionOf(machine, field, "to_field_name"),
    );
  });
  return undefined;
}

function cleanedValue(machine: Machine, field: Value, input: Value): Value {
  if (input.kind !== "constant" || !(holdsText(field) || kindOf(field) === "Integer")) return UNKNOWN;
  if (isBlankValue(input)) return holdsText(field) ? (optionOf(machine, field, "empty_value") ?? constant("")) : NONE;
  return constant(holdsText(field) ? String(input.value) : Number(input.value));
}

/** Gives, for each field, whether it is valid. Undefined if the fields or their names in the data are not known. */
function cleanFields(machine: Machine, form: Value): Map<string, boolean | undefined> | undefined {
  const fields = fieldsOf(machine, form);
  const prefix = machine.attribute(form, "prefix");
  const isPlain =
    !overrides(machine, form, "_clean_fields", "add_prefix") && !fieldOf(machine, form, "empty_permitted");
  if (!fields || prefix.kind !== "constant" || !isPlain) return undefined;
  const cleaned = dictOf(machine);
  setField(machine, form, "cleaned_data", cleaned);
  const verdicts = new Map<string, boolean | undefined>();
  for (const [name, field] of fields) {
    const key = prefix.value ? `${String(prefix.value)}-${name}` : name;
    const input = inputFor(machine, machine.attribute(form, "data"), key) ?? NONE;
    const keep = (value: Value | undefined) => {
      changeContents(machine, cleaned, (old) => withEntry(old, constant(name), value));
    };
    const isAccepted = cleanField(machine, field, input);
    const hook = hookOf(machine, form, `clean_${name}`);
    let isKept: boolean | undefined = true;
    machine.when(isAccepted, () => {
      keep(isAccepted ? cleanedValue(machine, field, input) : UNKNOWN);
      if (!hook) return;
      let result: Value = UNKNOWN;
      isKept = machine.attempt("any", () => (result = machine.call(hook)));
      keep(isKept === false ? undefined : isKept ? result : UNKNOWN);
    });
    verdicts.set(name, allHold([isAccepted, isKept]));
  }
  return verdicts;
}

/** Gives the row the cleaned values, and has it check those. */
function cleanRow(machine: Machine, form: Value, verdicts: ReadonlyMap<string, boolean | undefined>): void {
  const row = machine.attribute(form, "instance");
  if (!isA(machine, row, MODEL) || overrides(machine, form, "_post_clean", "_get_validation_exclusions")) return;
  const exclusions = new Map<string, boolean | undefined>();
  const cleaned = machine.contentsOf(machine.attribute(form, "cleaned_data")) ?? ANYTHING;
  for (const [name, field] of modelFields(machine, row)) {
    const isValid = verdicts.has(name) && allHold([verdicts.get(name), hasNoError(machine, form, name)]);
    const isTaken = allHold([isValid, includesField(machine, form, name)]);
    const found = lookUp(cleaned, constant(name));
    // The row keeps its default where the form has no value.
    const value = found === "absent" || (isBlankValue(found) && fieldOf(machine, field, "default")) ? UNKNOWN : found;
    if (isTaken !== false) setField(machine, row, name, isTaken ? value : UNKNOWN);
    exclusions.set(name, isTaken && value.kind !== "constant" ? undefined : negated(isTaken));
  }
  const given = asExcludeArgument(machine, exclusions);
  const options = new Map([
    ["exclude", given],
    ["validate_unique", FALSE],
    ["validate_constraints", FALSE],
  ]);
  const isOwn = overrides(machine, row, "full_clean", "clean_fields");
  const isClean = machine.attempt("any", () =>
    isOwn
      ? machine.call(machine.attribute(row, "full_clean"), { positional: [], keywords: options })
      : callMethod(machine, row, "clean"),
  );
  setField(machine, form, "%exclude", asExcludeArgument(machine, afterCleaning(machine, row, given)));
  const isChecked = machine.truth(fieldOf(machine, form, CHECKS_UNIQUENESS) ?? FALSE);
  // An error that the row raises for one field takes that field out of the unique checks, so any error ends them here.
  machine.when(allHold([isChecked, isClean]), () => {
    machine.attempt("followed", () => callMethod(machine, form, "validate_unique"));
    if (validatesConstraints(machine))
      machine.attempt("followed", () => checkRow(machine, form, "validate_constraints"));
  });
}

export function checkRow(machine: Machine, form: Value, step: string): Value {
  const exclude = fieldOf(machine, form, "%exclude") ?? listOf(machine, [UNKNOWN]);
  const method = machine.attribute(machine.attribute(form, "instance"), step);
  return machine.call(method, { positional: [], keywords: new Map([["exclude", exclude]]) });
}

export function validateForm(call: Call): Value {
  const { machine, first: form } = call;
  if (machine.truth(machine.attribute(form, "is_bound")) && !fieldOf(machine, form, HAS_STARTED)) {
    setField(machine, form, HAS_STARTED, TRUE);
    const verdicts = cleanFields(machine, form);
    const clean = machine.attribute(form, "clean");
    // It runs whatever the fields say.
    const runs = verdicts ?? functionBehind(clean);
    const hasEnded = runs && machine.attempt("unraised", () => machine.call(clean));
    if (verdicts && hasEnded && isA(machine, form, `${FORMS}.ModelForm`)) cleanRow(machine, form, verdicts);
  }
  return machine.unknownCall(call);
}
