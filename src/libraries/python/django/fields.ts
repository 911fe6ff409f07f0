/** The fields of models, forms and serializers: their options, and which values they accept. */
import { itemsOf } from "../../../model/collections.js";
import { fieldOf, isA, setField, type Call, type Machine } from "../../../model/machine.js";
import { words } from "../../../model/names.js";
import {
  allHold,
  FALSE,
  isNone,
  isSame,
  numberOf,
  stringOf,
  TRUE,
  UNKNOWN,
  type Instance,
  type Value,
} from "../../../model/values.js";
import { FIELD, FOREIGN_KEY, MANY_TO_MANY } from "./names.js";

/** Those that validation reads. */
export const OPTIONS = words(`
  unique null blank editable choices validators max_length min_length max_value min_value required disabled widget
  parent_link db_default auto_now auto_now_add to_field_name read_only allow_null allow_blank many source through empty_value slug_field`);
const HAS_UNSEEN_OPTIONS = "%open";

/** A constructor may keep an option in another form, so each is set aside under a name that no code can read. */
export function keepOptions({ machine, first: field, keywords, open }: Call): void {
  for (const [name, value] of keywords ?? []) if (OPTIONS.includes(name)) setField(machine, field, `%${name}`, value);
  if (open) setField(machine, field, HAS_UNSEEN_OPTIONS, TRUE);
}

/** What code has assigned since comes first. Undefined if the option has its default. */
export function optionOf(machine: Machine, field: Value, name: string): Value | undefined {
  const option = fieldOf(machine, field, name) ?? fieldOf(machine, field, `%${name}`);
  return option ?? (fieldOf(machine, field, HAS_UNSEEN_OPTIONS) ? UNKNOWN : undefined);
}

export function flagOf(machine: Machine, field: Value, name: string, fallback = false): boolean | undefined {
  return machine.truth(optionOf(machine, field, name) ?? (fallback ? TRUE : FALSE));
}

/** Each form and each serializer has copies of its class's fields. */
export function copyOfField(machine: Machine, field: Instance): Instance {
  const keys = [...machine.ownNames(field).names, ...OPTIONS.map((name) => `%${name}`), HAS_UNSEEN_OPTIONS];
  const copy = machine.newInstance(field.type);
  for (const key of keys) setField(machine, copy, key, fieldOf(machine, field, key));
  return copy;
}

/** What the project's classes among the ancestors hold. A subclass's member hides its base's. */
export function declaredMembers(machine: Machine, owner: Value): Map<string, Value> {
  const members = new Map<string, Value>();
  for (const ancestor of machine.ancestorsOf(owner).toReversed())
    if (ancestor.kind === "class") for (const [name, member] of ancestor.slots.values) members.set(name, member);
  return members;
}

export function membersOfType(machine: Machine, owner: Value, className: string): [string, Value][] {
  return [...declaredMembers(machine, owner)].filter(
    ([, member]) => member.kind === "instance" && isA(machine, member, className),
  );
}

/** `Char` for a library's `CharField`. Undefined for the project's own classes, which may validate in any way. */
export function kindOf(field: Value): string | undefined {
  const isLibrarys = field.kind === "instance" && field.type.kind === "external";
  return isLibrarys ? /^(?:django|rest_framework)\..*\.(\w+)Field$/.exec(field.type.name)?.[1] : undefined;
}

export const holdsText = (field: Value): boolean => /^(Char|Text|Slug|Email|URL)$/.test(kindOf(field) ?? "");

export const isBlankValue = (value: Value): boolean => isNone(value) || stringOf(value) === "";

export const isRelation = (machine: Machine, field: Value): boolean =>
  isA(machine, field, FOREIGN_KEY) || isA(machine, field, MANY_TO_MANY);

/** For each kind, text that is sure to pass, and text that is sure to fail. */
const FORMATS: [kinds: RegExp, valid: RegExp, invalid?: RegExp][] = [
  [/^(Char|Text|Choice|TypedChoice)$/, /^\S([^\0]*\S)?$/],
  [/^Slug$/, /^[-\w]+$/, /\S\s\S/],
  [/^Email$/, /^[\w+-]+(\.[\w+-]+)*@([a-z\d]+(-[a-z\d]+)*\.)+[a-z]{2,}$/i, /^[^@]*$/],
  [/^URL$/, /^https?:\/\/([a-z\d]+(-[a-z\d]+)*\.)+[a-z]{2,}(\/[\w/.-]*)?$/i],
  [/^(Big)?Auto$/, /^\d{1,9}$/],
  [/^(Positive)?(Small|Big)?(Integer|Auto)$/, /^\d{1,4}$/, /^[a-z]+$/i],
  [/^Float$/, /^-?\d+(\.\d+)?$/],
  [/^Boolean$/, /^true$/],
  [/^Date$/, /^[12]\d{3}-(0[1-9]|1[0-2])-(0[1-9]|1\d|2[0-8])$/],
  [/^UUID$/, /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i],
];

/** Whether a value that is not blank has the form that the field's kind asks for. */
export function hasFormat(field: Value, value: Value): boolean | undefined {
  const [, valid, invalid] = FORMATS.find(([kinds]) => kinds.test(kindOf(field) ?? "")) ?? [];
  if (value.kind !== "constant" || (holdsText(field) && typeof value.value === "boolean")) return undefined;
  const text = String(value.value);
  return valid?.test(text) ? true : invalid?.test(text) ? false : undefined;
}

function isAChoice(machine: Machine, choices: Value, value: Value): true | undefined {
  const keys =
    machine.contentsOf(choices)?.keys ?? itemsOf(machine, choices).map((it) => itemsOf(machine, it)[0] ?? it);
  return keys.some((key) => isSame(key, value)) || undefined;
}

/** Whether a value that is not blank passes the field's own checks, none of which queries. */
export function accepts(machine: Machine, field: Value, value: Value): boolean | undefined {
  const option = (name: string) => {
    const given = optionOf(machine, field, name);
    return isNone(given) ? undefined : given;
  };
  const text = value.kind === "constant" ? String(value.value) : undefined;
  const within = (name: string, test: (text: string, limit: number) => boolean) => {
    const limit = numberOf(option(name));
    return !option(name) || (text === undefined || limit === undefined ? undefined : test(text, limit));
  };
  const [choices, validators] = [option("choices"), option("validators")];
  const isLimited = !(isA(machine, field, FIELD) && kindOf(field) === "Text");
  return allHold([
    hasFormat(field, value),
    !isLimited || within("max_length", (it, limit) => it.trim().length <= limit),
    within("min_length", (it, limit) => it.length >= limit),
    within("max_value", (it, limit) => Number(it) <= limit),
    within("min_value", (it, limit) => Number(it) >= limit),
    choices ? isAChoice(machine, choices, value) : !kindOf(field)?.endsWith("Choice") || undefined,
    !validators || machine.truth(validators) === false || undefined,
  ]);
}

/** A list of field names, as `Meta.fields` or `exclude=` gives it. */
export function lists(machine: Machine, names: Value | undefined, name: string): boolean | undefined {
  if (!names || isNone(names)) return false;
  const contents = machine.contentsOf(names);
  const entries = contents?.keys ?? contents?.items ?? [];
  if (!contents?.exact) return undefined;
  if (entries.some((entry) => stringOf(entry) === name)) return true;
  const mayBeIt = (entry: Value): boolean =>
    entry.kind === "union" ? entry.options.some(mayBeIt) : entry.kind !== "constant" || entry.value === name;
  return entries.some(mayBeIt) ? undefined : false;
}

/** An option of a class's `Meta`. Undefined if it is certainly not set. */
export function metaOption(machine: Machine, owner: Value, name: string): Value | undefined {
  const meta = machine.attribute(owner, "Meta");
  if (meta.kind === "instance") return fieldOf(machine, meta, name);
  if (meta.kind !== "class") return undefined;
  const isSet = machine.ancestorsOf(meta).some((type) => fieldOf(machine, type, name));
  return isSet ? machine.attribute(meta, name) : undefined;
}

/** Whether a model form or a model serializer takes a field of its model. */
export function includesField(machine: Machine, owner: Value, name: string): boolean | undefined {
  const fields = metaOption(machine, owner, "fields");
  const excluded = lists(machine, metaOption(machine, owner, "exclude"), name);
  const takesAll = fields ? stringOf(fields) === "__all__" || isNone(fields) : !!metaOption(machine, owner, "exclude");
  return allHold([
    takesAll || (fields && lists(machine, fields, name)),
    excluded === undefined ? undefined : !excluded,
  ]);
}
