import {
  changeContents,
  commonItems,
  concatenate,
  ENTRIES,
  isComparable,
  itemsOf,
  listOf,
} from "../../model/collections.js";
import {
  ANYTHING,
  isNone,
  isSame,
  optionsOf,
  stringOf,
  UNKNOWN,
  type Contents,
  type Value,
} from "../../model/values.js";
import { isSomething } from "../../libraries/python/standard-library/mock-objects.js";
import { compare, not, ORDERINGS, type Comparison } from "../comparisons.js";
import { isBlank } from "./blank-state.js";
import { knowledge } from "./knowledge.js";
import { callSpecial } from "./protocols.js";
import type { PythonRun } from "./run.js";

const SPECIAL_METHODS: Record<string, string | undefined> = {
  "+": "__add__",
  "-": "__sub__",
  "*": "__mul__",
  "/": "__truediv__",
  "%": "__mod__",
  "|": "__or__",
  "&": "__and__",
  "^": "__xor__",
};

const isIdentical: Comparison = (left, right) => {
  if (left.kind !== "unknown" && isSame(left, right)) return true;
  if (!knowledge.isKnown(left) || !knowledge.isKnown(right)) return undefined;
  return isComparable(left) || isComparable(right) ? false : undefined;
};

function identity(run: PythonRun): Comparison {
  return (left, right) => (isNone(right) && isSomething(run, left) ? false : isIdentical(left, right));
}

const isEqual: Comparison = (left, right) => {
  if (left.kind === "constant" && right.kind === "constant") {
    const asNumber = ({ value }: typeof left): unknown => (typeof value === "boolean" ? Number(value) : value);
    return asNumber(left) === asNumber(right);
  }
  return left.kind === "instance" || right.kind === "instance" ? undefined : isIdentical(left, right);
};

function membership(run: PythonRun): Comparison {
  return (item, container) => {
    if (isBlank(container)) return false;
    const [text, part] = [stringOf(container), stringOf(item)];
    if (text !== undefined) return part === undefined ? undefined : text.includes(part);
    const answer = callSpecial(run, container, "__contains__", item);
    const isSharedDict =
      container.kind === "instance" && !run.store.owns(container.slots) && run.read(container.slots, ENTRIES);
    if (answer) return isSharedDict ? run.truth(answer) || undefined : run.truth(answer);
    const { items, exact } = run.iterate(container);
    const matches = items.map((candidate) => (candidate.kind === "union" ? undefined : isEqual(item, candidate)));
    if (!exact) return undefined;
    if (matches.includes(true)) return true;
    // Another module may have added the key to a shared dict or set.
    const isShared = container.kind === "collection" && !run.store.owns(container.slots) && container.type === "dict";
    return matches.includes(undefined) || isShared ? undefined : false;
  };
}

/** Lists and tuples are equal item by item. */
function equality(run: PythonRun): Comparison {
  return (left, right) => {
    const isSequence = left.kind === "collection" && (left.type === "list" || left.type === "tuple");
    if (!isSequence || right.kind !== "collection" || right.type !== left.type) return isEqual(left, right);
    const [a, b] = [run.contentsOf(left), run.contentsOf(right)];
    if (!a?.exact || !b?.exact || ![...a.items, ...b.items].every(isComparable)) return isEqual(left, right);
    return a.items.length === b.items.length && a.items.every((item, at) => isEqual(item, b.items[at] ?? UNKNOWN));
  };
}

/** `"…%s…" % values` */
function interpolate(run: PythonRun, template: string, values: Value): Value {
  const isTuple = values.kind === "collection" && values.type === "tuple";
  const texts = (isTuple ? itemsOf(run, values) : [values]).map((value) => run.format(value));
  const pieces = template.split(/%[sd]/);
  if (texts.includes(undefined) || pieces.length !== texts.length + 1 || pieces.some((piece) => piece.includes("%")))
    return UNKNOWN;
  return run.joinTexts(pieces.flatMap((piece, position) => [piece, texts[position] ?? ""]));
}

export function binary(run: PythonRun, operator: string, left: Value, right: Value): Value {
  if (operator === "in") return compare(membership(run), left, right);
  if (operator === "not in") return compare(not(membership(run)), left, right);
  if (operator === "==") return compare(equality(run), left, right);
  if (operator === "!=") return compare(not(equality(run)), left, right);
  if (operator === "is") return compare(identity(run), left, right);
  if (operator === "is not") return compare(not(identity(run)), left, right);
  const comparison = ORDERINGS[operator];
  if (comparison) return compare(comparison, left, right);

  return run.distribute(left, (first) => {
    const [text, more] = [stringOf(first), stringOf(right)];
    if (text !== undefined && operator === "%") return interpolate(run, text, right);
    if (text !== undefined && more !== undefined && operator === "+") return run.joinTexts([text, more]);
    const contents = run.contentsOf(first);
    const common = operator === "&" ? commonItems(contents, run.contentsOf(right)) : undefined;
    if (common) return listOf(run, common, "set");
    const collection = first.kind === "collection" ? first : right;
    if (collection.kind === "collection" && (operator === "+" || operator === "|")) {
      const known = (value: Value): Contents =>
        run.contentsOf(value) ?? { ...ANYTHING, items: optionsOf(value).flatMap((option) => itemsOf(run, option)) };
      if (contents ?? first.kind !== "instance")
        return run.newCollection(collection.type, concatenate(known(first), known(right)));
    }
    return callSpecial(run, first, SPECIAL_METHODS[operator] ?? "", right) ?? UNKNOWN;
  });
}

export function update(run: PythonRun, operator: string, left: Value, right: Value): Value {
  if (operator !== "+" || left.kind !== "collection" || left.type !== "list") return binary(run, operator, left, right);
  const more = run.iterate(right);
  changeContents(run, left, (old) => concatenate(old, more));
  return left;
}
