/** Python's special methods: iteration, truth, formatting, subscripts and context managers. */
import { anyItem, changeContents, itemsOf, lookUp, withEntry } from "../../model/collections.js";
import { fieldOf } from "../../model/machine.js";
import { words } from "../../model/names.js";
import {
  ANYTHING,
  isNone,
  isType,
  nameOf,
  NONE,
  numberOf,
  stringOf,
  UNKNOWN,
  type Collection,
  type Contents,
  type Value,
} from "../../model/values.js";
import { isSomething } from "../../libraries/python/standard-library/mock-objects.js";
import { guarded } from "../exceptions.js";
import { flowOf, NEXT, RAISE, RAISED } from "../flow.js";
import { bindMember } from "./attributes.js";
import { isBlank, PART_OF_BLANK } from "./blank-state.js";
import { ancestorsOf, hasUnknownAncestor } from "./classes.js";
import { knowledge } from "./knowledge.js";
import type { PythonRun } from "./run.js";

/** What a runner raises to refuse the database. A test that expects one may be testing that very refusal. */
const REFUSALS = new Set(["DatabaseOperationForbidden", "AssertionError", "RuntimeError", "Exception"]);
/** What a call or a query that is put together wrongly raises, before it reaches the database. */
const MISUSES = new Set(
  words("TypeError FieldError FieldDoesNotExist NotSupportedError SynchronousOnlyOperation CommandError"),
);

/** Undefined if the object's class has no such method. */
export function callSpecial(run: PythonRun, object: Value, name: string, ...positional: Value[]): Value | undefined {
  const method = object.kind === "instance" ? knowledge.findMember(run, ancestorsOf(object), name) : undefined;
  return method && run.call(bindMember(run, method, object), { positional });
}

export function iterate(run: PythonRun, iterable: Value): Contents {
  const iterator = callSpecial(run, iterable, "__iter__");
  if (!iterator) return ANYTHING;
  if (iterator.kind !== "instance" && iterator.kind !== "union") return run.iterate(iterator);
  return { ...ANYTHING, items: [callSpecial(run, iterator, "__next__") ?? UNKNOWN] };
}

export function truth(run: PythonRun, value: Value): boolean | undefined {
  switch (value.kind) {
    case "constant":
      return Boolean(value.value);
    case "collection": {
      const contents = run.contentsOf(value);
      return contents?.exact ? contents.items.length > 0 : undefined;
    }
    case "instance": {
      const answer = callSpecial(run, value, "__bool__") ?? callSpecial(run, value, "__len__");
      if (answer) return answer.kind === "constant" ? Boolean(answer.value) : undefined;
      return hasUnknownAncestor(value) ? undefined : true;
    }
    case "external":
      return knowledge.knows(value.name) ? true : undefined;
    case "unknown":
      return isSomething(run, value) || undefined;
    default:
      return true;
  }
}

export function format(run: PythonRun, value: Value): string | undefined {
  if (value.kind === "constant")
    return typeof value.value === "string" || Number.isInteger(value.value) ? String(value.value) : undefined;
  for (const item of itemsOf(run, value)) callSpecial(run, item, "__repr__");
  return stringOf(callSpecial(run, value, "__str__") ?? callSpecial(run, value, "__repr__"));
}

function sliceOf(run: PythonRun, collection: Collection, { items, exact }: Contents, slice: Value): Value {
  const [start, stop, step] = ["start", "stop", "step"].map((name) => fieldOf(run, slice, name));
  const known = exact && isNone(step) && [start, stop].every((bound) => isNone(bound) || numberOf(bound) !== undefined);
  return run.newCollection(
    collection.type,
    known ? { items: items.slice(numberOf(start), numberOf(stop)), exact } : { items, exact: false },
  );
}

export function index(run: PythonRun, object: Value, key: Value): Value {
  if (isBlank(object)) return PART_OF_BLANK;
  // `Generic[T]` and `QuerySet[Product]` stand for the class itself.
  if (object.kind === "class") return key.kind === "constant" && hasUnknownAncestor(object) ? UNKNOWN : object;
  if (object.kind === "external" && object.name === "typing.Annotated")
    return run.newInstance(object, { "%annotated": key });
  if (object.kind === "external") return knowledge.classNamed(object.name) ? object : UNKNOWN;
  const contents = run.contentsOf(object);
  if (!contents || object.kind !== "collection") return callSpecial(run, object, "__getitem__", key) ?? UNKNOWN;
  if (contents.keys) {
    const found = lookUp(contents, key);
    if (found === "absent" && run.store.owns(object.slots) && run.effects.catcher !== "none") run.raise();
    return found === "absent" ? UNKNOWN : found;
  }
  if (key.kind === "instance") return sliceOf(run, object, contents, key);
  const position = numberOf(key);
  return contents.exact && position !== undefined ? (contents.items.at(position) ?? UNKNOWN) : anyItem(contents);
}

export function setIndex(run: PythonRun, object: Value, key: Value, value: Value | undefined): void {
  if (value) callSpecial(run, object, "__setitem__", key, value);
  else callSpecial(run, object, "__delitem__", key);
  if (value && key.kind === "instance" && object.kind === "collection" && object.type === "list") run.iterate(value);
  const position = numberOf(key) ?? Infinity;
  changeContents(run, object, (old) => {
    if (old.keys) return withEntry(old, key, value);
    if (value && old.exact && old.items.at(position)) return { ...old, items: old.items.with(position, value) };
    return { ...old, items: [...old.items, value ?? UNKNOWN], exact: false };
  });
}

/** A library's `__await__` gives the result itself. The project's own gives an iterator, which is not followed. */
export function settle(run: PythonRun, value: Value): Value {
  const result = callSpecial(run, value, "__await__");
  return result?.kind === "deferred" ? UNKNOWN : (result ?? value);
}

/** One of several objects can be entered only if a library made them all alike, as it does two engines' connections. */
function enterable(context: Value): Value {
  if (context.kind !== "union") return context;
  const names = context.options.map((it) =>
    it.kind === "instance" && it.type.kind === "external" ? it.type.name : "",
  );
  return new Set(names).size === 1 && names[0] ? context : UNKNOWN;
}

export function within(run: PythonRun, given: Value, body: (entered: Value) => void): void {
  const context = enterable(given);
  const callEither = (name: string, asyncName: string, ...args: Value[]): Value =>
    run.distribute(
      context,
      (it) => callSpecial(run, it, name, ...args) ?? run.settle(callSpecial(run, it, asyncName, ...args) ?? UNKNOWN),
    );
  const entered = callEither("__enter__", "__aenter__");
  const exceptions = ancestorsOf(context)
    .map((ancestor) => knowledge.classNamed(nameOf(ancestor) ?? "")?.exceptions)
    .find(Boolean);
  const runBody = (): number => (body(entered), NEXT);

  let flow = NEXT;
  if (exceptions) {
    const types = itemsOf(run, fieldOf(run, context, "exceptions"));
    const catches = types.map(exceptionName);
    const { frame, expectsOwnException } = run;
    if (exceptions === "expected")
      run.expectsOwnException = types.length > 0 && types.every(({ kind }) => kind === "class");
    const { events } = guarded(run, exceptions === "expected" ? "expectation" : "handler", () => {
      if (exceptions !== "expected") return runBody();
      if (catches.some((name) => REFUSALS.has(name) || MISUSES.has(name))) run.effects.noteRaise();
      frame.expectsRejection = catches.includes("ValueError");
      return runBody();
    });
    frame.expectsRejection = false;
    run.expectsOwnException = expectsOwnException;
    run.effects.events.push({
      kind: "try",
      body: events,
      handlers: [{ catches, events: [], raises: false }],
      otherwise: [],
    });
  } else {
    flow = flowOf(runBody);
  }
  callEither("__exit__", "__aexit__", flow === RAISE ? UNKNOWN : NONE, UNKNOWN, UNKNOWN);
  if (flow === RAISE) throw RAISED;
}

function exceptionName(type: Value): string {
  return isType(type) ? type.name.slice(type.name.lastIndexOf(".") + 1) : "BaseException";
}
