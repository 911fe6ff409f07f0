/** Checks on the project's definitions, for what the evaluator skipped when their modules loaded. */
import type { Expression } from "../../../model/facts.js";
import { fieldOf, isA } from "../../../model/machine.js";
import {
  inherits,
  nameOf,
  UNKNOWN_NAMES,
  type ClassValue,
  type FunctionValue,
  type Instance,
  type Scope,
  type Value,
} from "../../../model/values.js";
import { calleeOf, dottedName, statementsInScope } from "../../../model/walk.js";
import { boundName } from "../../../syntax/python/edits.js";
import { pythonFacts } from "../../../project/python/facts.js";
import { pythonLayout } from "../../../project/python/layout.js";
import type { Workspace } from "../../../project/workspace.js";
import { BUILT } from "../../../libraries/python/django/row-caches.js";
import { FIELD, MANAGER, MODEL, MODELS } from "../../../libraries/python/django/names.js";
import { PLAIN_BASES, PLAIN_DECORATORS } from "../../../libraries/python/purity.js";
import { pythonInterpreter } from "../../../evaluator/python/interpreter.js";
import { knowledge } from "../../../evaluator/python/knowledge.js";
import type { PythonRun } from "../../../evaluator/python/run.js";
import { namesBoundBy } from "../../../evaluator/python/star-names.js";
import { arePlain, ensure } from "./plain.js";

/** Hooks that the evaluator does not run, or runs only in part. */
const HIDDEN_HOOKS = /^__(getattr|getattribute|setattr|delattr|set|delete|del|new|init_subclass|class_getitem)__$/;

function mentions(pattern: RegExp) {
  return (workspace: Workspace): boolean =>
    pythonLayout(workspace).files.some((file) => pattern.test(workspace.read(file) ?? ""));
}

/** Receivers of these signals run when a model instance is made, or a setting is overridden. */
const watchesModelInit = mentions(/\b(pre|post)_init\b/);
export const watchesSettings = mentions(/\bsetting_changed\b/);

function ensurePlainDecorators(run: PythonRun, file: string, decorators: readonly Expression[], allowsOwn: boolean) {
  const interpreter = pythonInterpreter(run.modules.workspace);
  const module = interpreter.layout.moduleOf(file);
  for (const decorator of decorators) {
    const [first = "", ...rest] = dottedName(calleeOf(decorator))?.split(".") ?? [];
    if (rest.join() === "setter") continue;
    const start = interpreter.global(module, first) ?? knowledge.valueOf(`builtins.${first}`);
    const value = interpreter.experiment(module, (machine) =>
      rest.reduce((it, name) => machine.attribute(it, name), start),
    );
    ensure(value?.kind === "external" ? PLAIN_DECORATORS.has(value.name) : allowsOwn && value?.kind === "function");
  }
}

export function ensurePlainFunction(run: PythonRun, { file, facts }: FunctionValue): void {
  ensurePlainDecorators(run, file, facts.decorators, true);
}

/** Django's own fields only store a value. Those of other libraries may watch the row. */
function isPlainModelMember(run: PythonRun, member: Value): boolean {
  if (member.kind === "unknown") return false;
  if (member.kind !== "instance" || arePlain(run, [member]) || isA(run, member, MANAGER)) return true;
  const fallback = fieldOf(run, member, "default");
  return (
    member.type.kind === "external" &&
    member.type.name.startsWith(`${MODELS}.`) &&
    isA(run, member, FIELD) &&
    (!fallback || fallback.kind === "function" || arePlain(run, [fallback]))
  );
}

/** `trusted` are the library's classes that the caller answers for. */
export function ensurePlainClass(run: PythonRun, type: ClassValue, trusted: readonly string[]): void {
  const isModel = inherits(type, MODEL);
  ensure(!isModel || !run.modules.workspace.get(watchesModelInit));
  for (const ancestor of type.mro) {
    if (ancestor.kind !== "class") {
      const name = nameOf(ancestor) ?? "";
      ensure(PLAIN_BASES.test(name) || name === MODEL || trusted.includes(name));
      continue;
    }
    const { source, metaclass, slots } = ancestor;
    ensure(source && !metaclass);
    ensurePlainDecorators(run, source.file, source.facts.decorators, false);
    for (const [name, member] of slots.values) {
      ensure(name !== UNKNOWN_NAMES && !HIDDEN_HOOKS.test(name) && (!isModel || isPlainModelMember(run, member)));
    }
  }
}

/** Any other row stands for one from the database. */
export function isUnsavedOrNoRow(run: PythonRun, instance: Instance): boolean {
  return !isA(run, instance, MODEL) || fieldOf(run, instance, BUILT) !== undefined;
}

/** The one expression that gives a global its value, through any imports of it. */
export function originOf(
  run: PythonRun,
  start: Scope,
  startName: string,
): { scope: Scope; value: Expression } | undefined {
  const { workspace, layout } = run.modules;
  const seen = new Set<Scope>();
  for (let [scope, name] = [start, startName]; !seen.has(scope) && scope.module.file !== undefined;) {
    seen.add(scope);
    const { file } = scope.module;
    if (new RegExp(String.raw`\bglobal\b.*\b${name}\b`).test(workspace.read(file) ?? "")) return undefined;
    const statements = statementsInScope(pythonFacts(workspace, file).body);
    const [only, ...others] = statements.filter((statement) => namesBoundBy(statement).includes(name));
    if (others.length > 0) return undefined;
    if (only?.kind === "assign" && only.value && only.targets.every(({ kind }) => kind === "name"))
      return { scope, value: only.value };
    if (only?.kind !== "importFrom") return undefined;
    const source = layout.imported(file, only.level, only.module);
    const imported = only.names.find((it) => boundName(it) === name);
    if (!source || !imported) return undefined;
    [scope, name] = [run.modules.load(source).scope, imported.name];
  }
  return undefined;
}
