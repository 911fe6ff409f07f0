/** Runs the code in a migration's operations as `migrate` would, and notes its queries through today's classes. */
import { itemsOf } from "../../../model/collections.js";
import type { Statement } from "../../../model/facts.js";
import type { Step } from "../../../model/finding.js";
import { contains } from "../../../model/location.js";
import { fieldOf, isA, type Arguments, type Machine } from "../../../model/machine.js";
import { words } from "../../../model/names.js";
import {
  external,
  functionBehind,
  isType,
  optionsOf,
  stringOf,
  UNKNOWN,
  type ClassValue,
  type External,
  type FunctionValue,
  type Value,
} from "../../../model/values.js";
import { statementsAround } from "../../../project/python/statements.js";
import type { Workspace } from "../../../project/workspace.js";
import { SOME_MODEL } from "../../../libraries/python/django/apps.js";
import { ADD_FIELD, RUN_PYTHON, SEPARATE_OPERATIONS, STATE_APPS } from "../../../libraries/python/django/migrations.js";
import { MODEL, QUERYSET } from "../../../libraries/python/django/names.js";
import { isReferenced } from "../../../libraries/python/django/relations.js";
import { runPostponed } from "../../../evaluator/calls.js";
import { exceptionNames } from "../../../evaluator/exceptions.js";
import { resultOf } from "../../../evaluator/flow.js";
import type { Run } from "../../../evaluator/run.js";
import type { PythonFile } from "../../shared/python/file.js";

/** A function that Django calls as it applies or reverses a migration. */
export interface Job {
  kind: "code" | "reverse" | "operation" | "default";
  callee: Value;
  definition: FunctionValue;
}

export interface LiveQuery {
  /** Absent for the loading of a fixture. */
  model?: ClassValue | External;
  /** The only fields that it touches. Absent if it reads or writes whole rows. */
  fields?: string[];
  trace: Step[];
  /** Migrating an empty database may not reach it: it needs old rows, a rollback or some other condition. */
  conditional: boolean;
  isThroughUserSetting: boolean;
}

const NAMES_NO_COLUMNS = new Set(words("count exists contains update bulk_update aggregate"));
const PICKS_COLUMNS = new Set(words("values values_list only dates datetimes defer"));
const CATCHES_DATABASE_ERROR = /^((Base)?Exception|(Operational|Programming|Database)?Error)$/;
const MAX_NESTING = 5;

function jobsOf(machine: Machine, operations: Value | undefined, depth = 0): Job[] {
  const job = (kind: Job["kind"], callee: Value | undefined): Job[] => {
    const definition = functionBehind(callee);
    return callee && definition ? [{ kind, callee, definition }] : [];
  };
  const listed = optionsOf(operations ?? UNKNOWN).flatMap((list) => itemsOf(machine, list));
  return listed.flatMap((operation) => {
    const part = (name: string) => fieldOf(machine, operation, name);
    if (isA(machine, operation, RUN_PYTHON))
      return [...job("code", part("code")), ...job("reverse", part("reverse_code"))];
    if (isA(machine, operation, ADD_FIELD)) return job("default", fieldOf(machine, part("field"), "default"));
    if (isA(machine, operation, SEPARATE_OPERATIONS))
      return depth < MAX_NESTING ? jobsOf(machine, part("database_operations"), depth + 1) : [];
    const isOwn = operation.kind === "instance" && operation.type.kind === "class";
    return isOwn ? job("operation", machine.attribute(operation, "database_forwards")) : [];
  });
}

export function jobsIn({ interpreter, module }: PythonFile, migration: ClassValue): Job[] {
  return interpreter.experiment(module, (machine) => jobsOf(machine, machine.attribute(migration, "operations"))) ?? [];
}

function argumentsFor(machine: Machine, { kind }: Job): Value[] {
  const apps = machine.newInstance(external(STATE_APPS));
  const state = machine.newInstance(external("builtins.object"), { apps });
  // A helper may fall back on today's classes if it is given no editor.
  const editor = machine.newInstance(external("builtins.object"));
  return { code: [apps, editor], reverse: [apps, editor], operation: [UNKNOWN, editor, state, state], default: [] }[
    kind
  ];
}

/** The author expects the table not to match, and goes on without it. */
function isTolerated(workspace: Workspace, trace: readonly Step[]): boolean {
  const tolerates = (statement: Statement, { span }: Step) =>
    statement.kind === "try" &&
    statement.body.some((inner) => contains(inner, span)) &&
    statement.handlers.some(
      ({ type, body }) =>
        body.at(-1)?.kind !== "raise" && exceptionNames(type).some((name) => CATCHES_DATABASE_ERROR.test(name)),
    );
  return trace.some((step) => statementsAround(workspace, step.file, step.span).some((it) => tolerates(it, step)));
}

/** The model of a row, a manager or a queryset, or the model itself. */
function modelOf(machine: Machine, receiver: Value | undefined): ClassValue | External | undefined {
  const model = isA(machine, receiver, MODEL) ? receiver : fieldOf(machine, receiver, "model");
  const type = model?.kind === "instance" ? model.type : model;
  return isType(type) && type.name !== SOME_MODEL && type.name !== MODEL ? type : undefined;
}

function fieldsNamedIn(machine: Machine, { positional, keywords }: Arguments): string[] {
  const texts = positional.flatMap((it) => [it, ...itemsOf(machine, it)]).flatMap((it) => stringOf(it) ?? []);
  return [...(keywords?.keys() ?? []), ...texts].map((name) => name.replace(/^-|__.*/g, ""));
}

/** What the calls that build a query have said of its columns. */
interface Selection {
  fields: string[];
  picksColumns: boolean;
}

export function liveQueriesOf(file: PythonFile, job: Job): LiveQuery[] {
  const queries: LiveQuery[] = [];
  let model: LiveQuery["model"];
  let method = "";
  let isThroughUserSetting = false;
  let receiver: Value | undefined;
  let needsOldRow = false;
  /** By model, since its last query was sent. */
  const pending = new Map<string, Selection>();
  /** A queryset may be used again. */
  const sent = new Map<Value | undefined, Selection>();

  const note = (run: Run, query: Pick<LiveQuery, "model" | "fields">): void => {
    const trace = run.trace();
    // A handler is the fallback for when the historical way has failed.
    if (run.effects.handlers > 0 || (run.effects.catcher !== "none" && isTolerated(file.workspace, trace))) return;
    const conditional = run.effects.branches > 0 || needsOldRow || job.kind === "reverse";
    queries.push({ ...query, trace, conditional, isThroughUserSetting });
  };
  const calls = (name: string, args: Arguments, run: Run): void => {
    [receiver] = args.positional;
    method = name.slice(name.lastIndexOf(".") + 1);
    model = modelOf(run, receiver);
    isThroughUserSetting ||= name === "django.contrib.auth.get_user_model";
    if (name === "django.core.management.call_command" && stringOf(receiver) === "loaddata") note(run, {});
    if (!model || !name.startsWith(`${QUERYSET}.`)) return;
    const { fields = [], picksColumns = false } = pending.get(model.name) ?? {};
    const named = fieldsNamedIn(run, args);
    const picks = PICKS_COLUMNS.has(method) && (args.positional.length > 1 || named.length > 0 || args.open === true);
    pending.set(model.name, {
      fields: method === "defer" ? fields : [...fields, ...named],
      picksColumns: picksColumns || picks,
    });
  };
  const usesDatabase = (run: Run): void => {
    needsOldRow ||= !model && method === "get";
    if (!model) return;
    const selection = pending.get(model.name);
    const earlier = sent.get(receiver);
    const { fields = [], picksColumns = false } = (earlier?.picksColumns ? earlier : selection) ?? {};
    pending.delete(model.name);
    sent.set(receiver, { fields, picksColumns });
    const deletesUnseen = method === "delete" && isA(run, receiver, QUERYSET) && !isReferenced(run, model.name);
    note(run, { model, fields: picksColumns || deletesUnseen || NAMES_NO_COLUMNS.has(method) ? fields : undefined });
  };

  const run = file.interpreter.startRun(file.module, {
    observer: { calls, usesDatabase },
    runsAnyway: new Set([job.definition.facts]),
    declaredQueries: undefined,
    onGap({ name }, running) {
      if (name === "django.core.serializers.deserialize") note(running, {});
    },
  });
  resultOf(() => run.call(job.callee, { positional: argumentsFor(run, job) }));
  runPostponed(run);
  return queries;
}
