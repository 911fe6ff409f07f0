/** What forms and serializers share: a table of fields, and data in a dict. */
import { dictOf, lookUp } from "../../../../model/collections.js";
import { callMethod, fieldOf, isA, setField, type Machine } from "../../../../model/machine.js";
import { constant, functionBehind, nameOf, stringOf, UNKNOWN, type Value } from "../../../../model/values.js";
import { matchesNothing } from "../conditions.js";
import { copyOfField, declaredMembers, hasFormat, holdsText } from "../fields.js";
import { MODEL } from "../names.js";
import { modelFields } from "./rows.js";

function mayBeField(machine: Machine, member: Value): boolean {
  return member.kind === "instance" ? machine.hasUnknownAncestor(member) : /^(unknown|union|lazy)$/.test(member.kind);
}

/** Copies of the fields that a class declares. What cannot be told from a field is kept as an unknown one. */
export function declaredFields(machine: Machine, owner: Value, ...classNames: string[]): Map<string, Value> {
  const fields = new Map<string, Value>();
  for (const [name, member] of declaredMembers(machine, owner)) {
    const isField = member.kind === "instance" && classNames.some((type) => isA(machine, member, type));
    if (isField) fields.set(name, copyOfField(machine, member));
    else if (mayBeField(machine, member)) fields.set(name, UNKNOWN);
  }
  return fields;
}

/** Makes `owner.fields`, which its own code may then change. */
export function keepFields(machine: Machine, owner: Value, fields: ReadonlyMap<string, Value> | undefined): Value {
  if (!fields || owner.kind !== "instance") return UNKNOWN;
  const table = dictOf(machine, fields);
  setField(machine, owner, "fields", table);
  return table;
}

/** Undefined unless all of them are known by name. */
export function fieldsOf(machine: Machine, owner: Value): Map<string, Value> | undefined {
  const { exact, keys = [], items = [] } = machine.contentsOf(machine.attribute(owner, "fields")) ?? {};
  const names = keys.flatMap((key) => stringOf(key) ?? []);
  return exact && names.length === items.length
    ? new Map(names.map((it, at) => [it, items[at] ?? UNKNOWN]))
    : undefined;
}

/** Undefined if the data has no such entry. */
export function inputFor(machine: Machine, data: Value, name: string): Value | undefined {
  const contents = machine.contentsOf(data);
  const entry = contents?.keys && contents.exact ? lookUp(contents, constant(name)) : UNKNOWN;
  return entry === "absent" ? undefined : entry;
}

export function overrides(machine: Machine, owner: Value, ...methods: string[]): boolean {
  return methods.some((name) => {
    const member = machine.ancestorsOf(owner).find((type) => fieldOf(machine, type, name));
    return member !== undefined || machine.ownAttribute(owner, name) !== undefined;
  });
}

/** A method of the project that a library calls if it exists. */
export function hookOf(machine: Machine, owner: Value, name: string): Value | undefined {
  if (!overrides(machine, owner, name)) return undefined;
  const hook = machine.attribute(owner, name);
  return functionBehind(hook) ? hook : UNKNOWN;
}

/** Fetches the row that some input names, by its key or another field. Input of the wrong form fails before that. */
export function fetchChosenRow(machine: Machine, source: Value, input: Value, fieldName: Value | undefined): void {
  const key = isA(machine, input, MODEL) ? (fieldOf(machine, input, "pk") ?? UNKNOWN) : input;
  const rows = callMethod(machine, source, "all");
  const [, field] =
    [...modelFields(machine, fieldOf(machine, rows, "model") ?? UNKNOWN)].find(([name, it]) =>
      fieldName ? name === stringOf(fieldName) : fieldOf(machine, it, "primary_key"),
    ) ?? [];
  const isWellFormed = field && (holdsText(field) ? !!stringOf(key) : hasFormat(field, key));
  if (matchesNothing(machine, rows) !== true)
    machine.when(isWellFormed || undefined, () => callMethod(machine, rows, "get"));
}

/** Whether `fields = "__all__"` stands for no more than the fields that the project declares in Django's own terms. */
export function hasOnlyPlainFields(machine: Machine, model: Value): boolean {
  const isOwn = machine.ancestorsOf(model).every((type) => type.kind === "class" || nameOf(type) === MODEL);
  return (
    model.kind === "class" &&
    isOwn &&
    ![...declaredMembers(machine, model).values()].some((it) => mayBeField(machine, it))
  );
}
