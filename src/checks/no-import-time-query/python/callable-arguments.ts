/** Finds the arguments of a field that could be given as a callable. */
import type { Argument, ClassFacts, ExpressionOf } from "../../../model/facts.js";
import { contains, type Span } from "../../../model/location.js";
import { allStatements, expressionsIn } from "../../../model/walk.js";
import { ancestorsOf } from "../../../evaluator/python/classes.js";
import { CALLABLE_ARGUMENTS, type CallableArgument } from "../../../libraries/python/django/callables.js";
import { functionsIn } from "../../../loading/python/test-runs/definitions.js";
import type { PythonFile } from "../../shared/python/file.js";

export type Call = ExpressionOf<"call">;

export interface Slot {
  call: Call;
  argument: Argument;
  rule: CallableArgument;
  /** False if that depends on a version of Django that the project does not state. */
  isCertain: boolean;
  /** Where the project's subclasses hand the argument on. */
  relays: Span[];
}

/** The calls by which a subclass hands a keyword to its base untouched. Undefined if it does anything else with it. */
function relaysOf({ body }: ClassFacts, keyword: string): Span[] | undefined {
  const expressions = expressionsIn(allStatements(body));
  const mentions = new RegExp(`^(_?[gs]et)?_?${keyword}$`);
  const methods = functionsIn(body);
  const looksAtIt = expressions.some(
    (it) => (it.kind === "attribute" && mentions.test(it.name)) || (it.kind === "constant" && it.value === keyword),
  );
  if (looksAtIt || methods.some(({ name }) => mentions.test(name) || name === "__new__")) return undefined;
  const constructor = methods.findLast(({ name }) => name === "__init__");
  if (!constructor) return [];

  const { parameters } = constructor;
  const named = parameters.find(({ name }) => name === keyword);
  const carrier = named ?? parameters.find(({ role }) => role === "restKeywords");
  const inside = expressions.filter((it) => contains(constructor, it));
  const isCarrier = ({ value, name, spread }: Argument) =>
    value.kind === "name" && value.name === carrier?.name && (named ? name === keyword : spread === "entries");
  const relays = inside.filter(
    (it) =>
      it.kind === "call" && it.callee.kind === "attribute" && it.callee.name === "__init__" && it.args.some(isCarrier),
  );
  // `kwargs.pop("other")` and `kwargs["other"]` leave ours alone.
  const aboutOthers = inside.filter((it) => {
    const [object, key] =
      it.kind === "index"
        ? [it.object, it.index]
        : it.kind === "call" && it.callee.kind === "attribute"
          ? [it.callee.object, it.args[0]?.value]
          : [];
    return !named && object?.kind === "name" && object.name === carrier?.name && key?.kind === "constant";
  });
  const uses = inside.filter((it) => it.kind === "name" && it.name === carrier?.name);
  return relays.length > 0 && uses.length === relays.length + aboutOthers.length ? relays : undefined;
}

export function slotFor(file: PythonFile, call: Call, argument: Argument): Slot | undefined {
  const rules = CALLABLE_ARGUMENTS.filter(({ keyword }) => keyword === argument.name);
  const type = rules.length > 0 && file.lookUp(call.callee);
  if (!type || (type.kind !== "class" && type.kind !== "external")) return undefined;
  const ancestors = ancestorsOf(type);
  const foreign = ancestors.flatMap((it) => (it.kind === "class" ? [] : it.kind === "external" ? it.name : ""));
  const rule = rules.find(
    ({ module, classes }) =>
      foreign.every((name) => name.startsWith(`${module}.`)) &&
      classes.test(foreign[0]?.slice(module.length + 1) ?? ""),
  );
  if (!rule) return undefined;

  const [major] = file.project.versionOf("django") ?? [];
  if ((major ?? Infinity) < (rule.since ?? 0)) return undefined;
  const relays = ancestors.map((it) =>
    it.kind === "class" ? it.source && relaysOf(it.source.facts, rule.keyword) : [],
  );
  if (!relays.every((it) => it !== undefined)) return undefined;
  return { call, argument, rule, isCertain: rule.since === undefined || major !== undefined, relays: relays.flat() };
}
