/** What becomes of one use of a value, in the words of V8 if it throws. */
import type { Step } from "../../../model/finding.js";
import type { Demand, JavaScriptEventOf, Usage } from "../../../model/javascript/events.js";
import { WHOLE_MODULE } from "../../../model/javascript/facts.js";
import { spanOf, type Location, type Span } from "../../../model/location.js";
import { fateOfArgument } from "./arguments.js";
import { compiledName, isStale, Lookup } from "./lookup.js";
import type { Node } from "./module-graph.js";
import type { Use } from "./plan.js";
import type { Blame, Frame, Held, Missing, Process } from "./process.js";

type UseEvent = JavaScriptEventOf<"use">;

export interface Incident {
  read: Location;
  /** Absent if the program goes on. */
  exception?: string;
  /** What it goes on with. `stale` is an object that `module.exports` no longer is. */
  sees: "undefined" | "either" | "stale";
  source: Node;
  name: string;
  blame: Blame;
  /** The calls that lead to the read. */
  trace: Step[];
  condition?: Location;
}

/** Nothing comes of it if these get `undefined`. */
const HARMLESS = new Set<Demand>(["test", "discard", "metadata"]);

const NOWHERE: Location = { file: "", span: { start: 0, end: 0 } };

export function staleObject(source: Node, blame: Blame): Incident {
  const { trace } = blame;
  return { read: trace.at(-1) ?? NOWHERE, sees: "stale", source, name: WHOLE_MODULE, blame, trace };
}

function withoutNumber(variable: string): string {
  return variable.replace(/#.*/, "");
}

/** The expression as the code that runs spells it. */
function spelling(process: Process, { event, subject }: Use): string {
  const { variable, members, demand } = event;
  const { dialect, table } = process.planOf(subject);
  const path = members.map(({ name }) => `.${name}`).join("");
  if (variable === undefined) return `require(...)${path}`;
  const imported = table.imports.get(variable);
  const isExported = table.exports.has(variable) && ["lexical", "var"].includes(table.declarations.get(variable) ?? "");
  const isProperty = imported ? imported.binding.imported !== WHOLE_MODULE : isExported;
  if (!dialect.isCompiled || !isProperty) return withoutNumber(variable) + path;
  const holder = imported ? compiledName(imported.statement.specifier) : "exports";
  const compiled = `${holder}.${imported?.binding.imported ?? variable}${path}`;
  return demand === "call" && path === "" ? `(0 , ${compiled})` : compiled;
}

const unreadable = (name: string) => `TypeError: Cannot read properties of undefined (reading '${name}')`;

function typeError(
  { demand, property }: Pick<Usage, "demand" | "property">,
  text: string,
  value: "undefined" | "[object Object]",
): string | undefined {
  const forAny: Partial<Record<Demand, string>> = {
    call: `${text} is not a function`,
    construct: `${text} is not a constructor`,
    extend: `Class extends value ${value} is not a constructor or null`,
    iterate: `${text} is not iterable`,
    instanceof: `Right-hand side of 'instanceof' is not ${value === "undefined" ? "an object" : "callable"}`,
  };
  const forUndefined: Partial<Record<Demand, string>> = {
    in: "Cannot use 'in' operator to search for '…' in undefined",
    keys: "Cannot convert undefined or null to object",
    index: "Cannot read properties of undefined (reading '…')",
    write: `Cannot set properties of undefined (setting '${property ?? ""}')`,
  };
  const message = forAny[demand] ?? (value === "undefined" ? forUndefined[demand] : undefined);
  return message && `TypeError: ${message}`;
}

/** What the function that it is passed to throws. */
function calleeError(process: Process, use: Use, value: "undefined" | "[object Object]"): string | undefined {
  const { demand, trace, members } = use.event;
  const last = trace.at(-1);
  if (demand !== "keep" || !last || process.hasMocks) return undefined;
  const read = { file: last.file, span: members.at(-1) ?? last.span };
  const fate = fateOfArgument(process.plan.graph.workspace, read, value !== "undefined");
  if (typeof fate !== "object") return fate;
  const [member] = fate.members;
  if (!member) return typeError(fate, spelling(process, use), value);
  return value === "undefined" ? unreadable(member.name) : undefined;
}

function incidentOf(event: UseEvent, missing: Missing, span: Span | undefined, exception?: string): Incident {
  const { source, name, blame, unset } = missing;
  const last = event.trace.at(-1) ?? NOWHERE;
  const read = { file: last.file, span: span ? spanOf(span) : last.span };
  const sees = unset === "either" ? unset : "undefined";
  return {
    read,
    exception,
    sees,
    source,
    name,
    blame,
    trace: event.trace,
    condition: event.conditional ? read : undefined,
  };
}

/** The compiler reads a decorated member's type only if it is a class, and may work out an enum member itself. */
function isCompiledAway(process: Process, { event, subject }: Use, { source, name }: Missing): boolean {
  const { dialect } = process.planOf(subject);
  const kind = () => process.plan.graph.linker.declarationOf(source.module, name)?.kind;
  if (event.demand === "enumMember") return true;
  if (event.demand !== "metadata" && event.demand !== "injection") return false;
  return !dialect.emitsMetadata || kind() !== "class";
}

/** `taken` counts the members that were read before the value turned out to be missing. */
function useMissing(process: Process, frame: Frame, use: Use, missing: Missing, taken: number): Incident | undefined {
  const { event } = use;
  if (isCompiledAway(process, use, missing)) return undefined;
  const [last, next] = [event.members[taken - 1], event.members[taken]];
  const written = missing.reportedAs ?? last?.name ?? withoutNumber(event.variable ?? "");
  const tooEarly = `ReferenceError: Cannot access '${written}' before initialization`;
  if (missing.unset === "throws") return incidentOf(event, missing, last, tooEarly);

  const exception = next
    ? unreadable(next.name)
    : (typeError(event, spelling(process, use), "undefined") ?? calleeError(process, use, "undefined"));
  if (exception) return incidentOf(event, missing, last, missing.unset === "either" ? tooEarly : exception);
  if (event.demand === "test") frame.hasDiverged = true;

  return HARMLESS.has(event.demand) || missing.isCopy ? undefined : incidentOf(event, missing, last);
}

function useModule(process: Process, frame: Frame, use: Use, held: Held & { kind: "module" }): Incident | undefined {
  const { event } = use;
  const { node, snapshot } = held;
  if (snapshot && (event.demand === "in" || event.demand === "keys")) frame.hasDiverged = true;
  if (!isStale(process.planOf(node), snapshot)) return undefined;
  const exception =
    typeError(event, spelling(process, use), "[object Object]") ?? calleeError(process, use, "[object Object]");
  if (!exception) return snapshot.trace === event.trace ? staleObject(node, snapshot) : undefined;
  const missing: Missing = { kind: "missing", unset: "undefined", source: node, name: WHOLE_MODULE, blame: snapshot };
  return incidentOf(event, missing, event.members.at(-1), exception);
}

export function perform(process: Process, frame: Frame, use: Use): Incident | undefined {
  const { event, subject } = use;
  const lookup = new Lookup(process, frame, event.trace);
  let held = event.variable === undefined ? lookup.required(subject) : lookup.variable(subject, event.variable);
  let taken = 0;
  for (const { name } of event.members) {
    if (held?.kind !== "module") break;
    held = lookup.member(held, name);
    taken++;
  }
  if (event.into) {
    const copy = held?.kind === "missing" ? { ...held, unset: "undefined" as const, isCopy: true } : held;
    const isSure = taken === event.members.length && !event.conditional && !event.caught;
    process.hold(event.into, isSure ? copy : undefined);
  }
  if (!held) return undefined;
  return held.kind === "missing" ? useMissing(process, frame, use, held, taken) : useModule(process, frame, use, held);
}
