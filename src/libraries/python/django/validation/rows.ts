/** `full_clean()` and its steps. A foreign key, a unique field and a constraint are each checked by a query. */
import { itemsOf, listOf } from "../../../../model/collections.js";
import { each, type Behaviours, type ClassModel } from "../../../../model/library.js";
import {
  argumentOr,
  attributeAt,
  callMethod,
  fieldOf,
  isA,
  setField,
  type Call,
  type Machine,
} from "../../../../model/machine.js";
import {
  allHold,
  anyHolds,
  constant,
  external,
  isNone,
  negated,
  NONE,
  numberOf,
  stringOf,
  TRUE,
  union,
  UNKNOWN,
  type Value,
} from "../../../../model/values.js";
import {
  accepts,
  declaredMembers,
  flagOf,
  holdsText,
  isBlankValue,
  lists,
  membersOfType,
  metaOption,
  optionOf,
} from "../fields.js";
import { AUTH, DJANGO, FIELD, FOREIGN_KEY, MANY_TO_MANY, MODELS } from "../names.js";
import { BUILT, cachedRow } from "../row-caches.js";

const CONSTRAINT = `${MODELS}.BaseConstraint`;
/** On a row whose every field has passed its own checks. */
const IS_CLEAN = "%isClean";
/** For each field: whether validation leaves it out. */
export type Exclusions = ReadonlyMap<string, boolean | undefined>;

/** The unique fields of Django's own models. */
const INHERITED_FIELDS = [
  [`${AUTH}.AbstractUser`, "username", "SlugField"],
  [`${AUTH}.Group`, "name", "CharField"],
] as const;

/** With those that Django adds. */
export function modelFields(machine: Machine, model: Value): Map<string, Value> {
  const fields = new Map(membersOfType(machine, model, FIELD));
  const add = (name: string, type: string, options: Record<string, Value>) =>
    fields.set(name, machine.newInstance(external(`${MODELS}.${type}`), options));
  const declared = declaredMembers(machine, model);
  for (const [owner, name, type] of INHERITED_FIELDS)
    if (isA(machine, model, owner) && !declared.has(name)) add(name, type, { unique: TRUE, max_length: constant(150) });
  const hasKey = [...fields.values()].some((field) => fieldOf(machine, field, "primary_key"));
  if (!hasKey && !machine.hasUnknownAncestor(model)) add("id", "AutoField", { primary_key: TRUE, blank: TRUE });
  return fields;
}

function columnsOf(machine: Machine, row: Value): [string, Value][] {
  return [...modelFields(machine, row)].filter(([, field]) => !isA(machine, field, MANY_TO_MANY));
}

export function isUnique(machine: Machine, field: Value): boolean {
  const isOneToOne = isA(machine, field, `${MODELS}.OneToOneField`);
  return isOneToOne || flagOf(machine, field, "unique") === true || flagOf(machine, field, "primary_key") === true;
}

function keyOf(machine: Machine, row: Value): Value {
  const keys = ["pk", "id"].map((name) => fieldOf(machine, row, name) ?? UNKNOWN);
  return keys.find((key) => key.kind === "constant" && !isNone(key)) ?? keys[0] ?? UNKNOWN;
}

function valueIn(machine: Machine, row: Value, name: string, field: Value): Value {
  const own = fieldOf(machine, row, name);
  if (isA(machine, field, FOREIGN_KEY)) {
    const [key, related] = [fieldOf(machine, row, `${name}_id`), own ?? cachedRow(machine, row, name)];
    if (key) return related ? UNKNOWN : key;
    if (related) return related.kind === "constant" ? related : keyOf(machine, related);
  }
  if (own) return own;
  if (!fieldOf(machine, row, BUILT) || optionOf(machine, field, "db_default")) return UNKNOWN;
  const isNullable = flagOf(machine, field, "null");
  return holdsText(field) && isNullable !== true ? (isNullable === false ? constant("") : UNKNOWN) : NONE;
}

function mayStayBlank(machine: Machine, field: Value): boolean | undefined {
  const flags = ["blank", "auto_now", "auto_now_add"].map((name) => flagOf(machine, field, name));
  return anyHolds([...flags, negated(flagOf(machine, field, "editable", true))]);
}

/** Whether it is other than `None`. */
function hasValue(machine: Machine, row: Value, name: string, field: Value): boolean | undefined {
  const value = valueIn(machine, row, name, field);
  if (value.kind === "constant") return !isNone(value);
  if (optionOf(machine, field, "db_default")) return undefined;
  if (fieldOf(machine, row, IS_CLEAN) && mayStayBlank(machine, field) === false) return true;
  const isFilledIn = holdsText(field) || fieldOf(machine, field, "default") !== undefined;
  return (isFilledIn && value.kind !== "union" && flagOf(machine, field, "null") === false) || undefined;
}

function passes(machine: Machine, row: Value, name: string, field: Value): boolean | undefined {
  const value = valueIn(machine, row, name, field);
  if (isBlankValue(value)) return mayStayBlank(machine, field);
  return isA(machine, field, FOREIGN_KEY) ? numberOf(value) !== undefined || undefined : accepts(machine, field, value);
}

/** A name that may be left out is given as either itself or `None`. */
export function asExcludeArgument(machine: Machine, exclusions: Exclusions): Value {
  const names = [...exclusions].flatMap(([name, isExcluded]) =>
    isExcluded === false ? [] : isExcluded ? constant(name) : union([constant(name), NONE]),
  );
  return listOf(machine, names, "set");
}

/** The fields that are left out already, and those that fail their own checks. */
export function afterCleaning(machine: Machine, row: Value, exclude: Value): Exclusions {
  return new Map(
    columnsOf(machine, row).map(([name, field]) => [
      name,
      anyHolds([lists(machine, exclude, name), negated(passes(machine, row, name, field))]),
    ]),
  );
}

function queryIf(machine: Machine, isNeeded: boolean | undefined): void {
  machine.when(isNeeded, () => {
    machine.useDatabase("query", DJANGO);
  });
}

/** From here on the row is valid: had it not been, validation would have raised. */
function assumeClean(machine: Machine, row: Value, action: () => void): void {
  machine.maybe(() => machine.raise());
  setField(machine, row, IS_CLEAN, TRUE);
  action();
  setField(machine, row, IS_CLEAN, undefined);
}

function cleanFields(call: Call): void {
  const { machine, first: row } = call;
  const exclude = argumentOr(call, 1, "exclude", NONE);
  const isChecked = ([name, field]: [string, Value]) =>
    allHold([
      negated(lists(machine, exclude, name)),
      negated(flagOf(machine, field, "parent_link")),
      hasValue(machine, row, name, field),
      // Text may not be of the form that the key has.
      stringOf(valueIn(machine, row, name, field)) === undefined,
    ]);
  const keys = columnsOf(machine, row).filter(([, field]) => isA(machine, field, FOREIGN_KEY));
  queryIf(machine, anyHolds(keys.map(isChecked)));
}

/** `unique_together` holds one set of names, or several. */
export function uniqueSetsOf(machine: Machine, model: Value): (readonly Value[])[] {
  const entries = itemsOf(machine, metaOption(machine, model, "unique_together"));
  return entries.some((entry) => stringOf(entry)) ? [entries] : entries.map((entry) => itemsOf(machine, entry));
}

/** A set of fields is looked up if none of them is left out or `None`. */
function looksUp(call: Call, names: readonly (string | undefined)[]): boolean | undefined {
  const { machine, first: row } = call;
  const fields = modelFields(machine, row);
  const isReady = (name = "") => {
    const field = fields.get(name);
    if (!field) return undefined;
    const isKept = negated(lists(machine, argumentOr(call, 1, "exclude", NONE), name));
    const isNew =
      !fieldOf(machine, field, "primary_key") || machine.truth(attributeAt(machine, row, "_state", "adding"));
    return allHold([isKept, isNew, hasValue(machine, row, name, field)]);
  };
  return names.length > 0 && allHold(names.map(isReady));
}

function validateUnique(call: Call): void {
  const { machine, first: row } = call;
  const single = columnsOf(machine, row).flatMap(([name, field]) => (isUnique(machine, field) ? [[name]] : []));
  const sets = [...single, ...uniqueSetsOf(machine, row).map((names) => names.map(stringOf))];
  queryIf(machine, anyHolds(sets.map((names) => looksUp(call, names))));
}

/** Those of the project's own classes may validate in any way. */
function constraintsOf(machine: Machine, model: Value): Value[] {
  return itemsOf(machine, metaOption(machine, model, "constraints")).filter(
    (it) => it.kind === "instance" && it.type.kind === "external" && isA(machine, it, CONSTRAINT),
  );
}

function validateConstraints(call: Call): void {
  const { machine, first: row } = call;
  // Which fields a condition or an expression reads is not known.
  const hasEveryField = machine.truth(argumentOr(call, 1, "exclude", NONE)) === false || undefined;
  const isChecked = (constraint: Value) => {
    const names = fieldOf(machine, constraint, "fields");
    if (!names) return hasEveryField;
    const isConditional = fieldOf(machine, constraint, "condition") !== undefined;
    return allHold([looksUp(call, itemsOf(machine, names).map(stringOf)), !isConditional || hasEveryField]);
  };
  queryIf(machine, anyHolds(constraintsOf(machine, row).map(isChecked)));
}

export function validatesConstraints(machine: Machine): boolean {
  const [major = Infinity, minor = 0] = machine.environment.versionOf("django") ?? [];
  return major > 4 || (major === 4 && minor >= 1);
}

/** The steps are called by name, since a model may override them and a test may replace them. */
function fullClean(call: Call): void {
  const { machine, first: row } = call;
  const given = argumentOr(call, 1, "exclude", NONE);
  const step = (name: string, exclude: Value) =>
    machine.call(machine.attribute(row, name), { positional: [], keywords: new Map([["exclude", exclude]]) });
  const isAsked = (position: number, name: string) => machine.truth(argumentOr(call, position, name, TRUE));
  const checkUniqueness = (exclusions: Exclusions) => {
    const exclude = asExcludeArgument(machine, exclusions);
    machine.when(isAsked(2, "validate_unique"), () => step("validate_unique", exclude));
    if (validatesConstraints(machine))
      machine.when(isAsked(3, "validate_constraints"), () => step("validate_constraints", exclude));
  };
  step("clean_fields", given);
  callMethod(machine, row, "clean");
  const exclusions = afterCleaning(machine, row, given);
  checkUniqueness(exclusions);
  if ([...exclusions.values()].includes(undefined)) {
    assumeClean(machine, row, () => {
      step("clean_fields", given);
      checkUniqueness(new Map([...exclusions].map(([name, it]) => [name, it ?? lists(machine, given, name)])));
    });
  }
}

/** Any step may raise, after its queries. */
function mayFail(step: (call: Call) => void) {
  return { run: (call: Call) => (step(call), call.machine.unknownCall({ positional: [] })) };
}

export const ROW_VALIDATION: Behaviours = {
  full_clean: mayFail(fullClean),
  // `full_clean` goes on after these have raised.
  clean_fields: { run: cleanFields },
  validate_unique: { run: validateUnique },
  validate_constraints: { run: validateConstraints },
};

export const constraintClasses: Record<string, ClassModel> = {
  [CONSTRAINT]: {
    methods: {
      __init__: {
        run({ machine, first, keywords }) {
          for (const name of ["fields", "condition"]) setField(machine, first, name, keywords?.get(name));
        },
      },
    },
  },
  ...each("CheckConstraint UniqueConstraint", { extends: [CONSTRAINT] }, MODELS),
};
